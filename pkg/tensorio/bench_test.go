package tensorio_test

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"fmt"
	"image"
	"image/png"
	"math/rand/v2"
	"testing"

	"github.com/modewise/modewise/pkg/tensorio"
)

// BenchmarkRead reads each format at about 10 and 100 MB. Reading is in
// proportion to the file if MB/s and the bytes allocated for each byte stay level.
func BenchmarkRead(b *testing.B) {
	random := rand.New(rand.NewPCG(1, 2))
	const slab = 100 * 100
	numbers := func(size int) (slabs int, stored []byte) {
		slabs = size / (8 * slab)
		return slabs, must(binary.Append(nil, binary.LittleEndian, filled(func(int) float64 { return random.NormFloat64() }, slabs*slab).Data))
	}
	npy := func(size int) []byte {
		slabs, stored := numbers(size)
		return npyFile("<f8", fmt.Sprint(slabs, ",100,100"), stored)
	}
	mat := func(size int) []byte {
		slabs, stored := numbers(size)
		return matArray(6, []uint32{100, 100, uint32(slabs)}, matElement(9, stored))
	}
	lines := func(format string, size int) (content []byte) {
		for i := 0; len(content) < size || i%slab != 0; i++ {
			content = fmt.Appendf(content, format, i/slab+1, i/100%100+1, i%100+1, random.NormFloat64())
		}
		return content
	}
	for _, format := range []struct {
		name string
		make func(size int) []byte
	}{
		{"x.npy", npy},
		{"x.npz", func(size int) []byte { return zipOf(map[string][]byte{"x.npy": npy(size)}) }},
		{"v6.mat", func(size int) []byte { return matFile(mat(size)) }},
		{"v7.mat", func(size int) []byte { return matFile(matCompressed(mat(size))) }},
		{"x.tns", func(size int) []byte { return lines("%d %d %d %g\n", size) }},
		{"x.csv", func(size int) []byte { return lines("sample %d,%d,%d,%g\n", size) }},
		{"wide.csv", func(size int) (content []byte) {
			for i := 0; len(content) < size || i%100 != 0; i++ {
				content = fmt.Appendf(content, "sample %d,%d", i/100, i%100)
				for range 10 {
					content = fmt.Appendf(content, ",%g", random.NormFloat64())
				}
				content = append(content, '\n')
			}
			return append([]byte("sample,dose,1,2,3,4,5,6,7,8,9,10\n"), content...)
		}},
		{"x.npy.gz", func(size int) []byte { return packed(gzip.NewWriter, npy(size)) }},
		{"x.png", func(size int) []byte {
			_, stored := numbers(size)
			var out bytes.Buffer
			must(0, png.Encode(&out, &image.NRGBA{Pix: stored, Stride: 4 * 2000, Rect: image.Rect(0, 0, 2000, len(stored)/(4*2000))}))
			return out.Bytes()
		}},
	} {
		for _, megabytes := range []int{10, 100} {
			b.Run(fmt.Sprintf("%s/%dMB", format.name, megabytes), func(b *testing.B) {
				content := format.make(megabytes * 1e6)
				b.SetBytes(int64(len(content)))
				allocated := allocatedBy(func() {
					for b.Loop() {
						must(tensorio.Read(content, format.name, tensorio.Options{}))
					}
				})
				b.ReportMetric(float64(allocated)/float64(b.N*len(content)), "allocated/byte")
			})
		}
	}
}

// BenchmarkReadWorkbook counts the bytes of the unpacked sheet, at about 10 and 100 MB.
func BenchmarkReadWorkbook(b *testing.B) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, rows := range []int{20_000, 200_000} {
		b.Run(fmt.Sprint(rows), func(b *testing.B) {
			table := []byte("sample,1,2,3,4,5,6,7,8,9,10")
			for i := range rows {
				table = fmt.Appendf(table, "\ns%d", i)
				for range 10 {
					table = fmt.Appendf(table, ",%g", random.NormFloat64())
				}
			}
			sheet := sheetOf(string(table))
			content := zipOf(workbookParts(sheet))
			b.SetBytes(int64(len(sheet)))
			for b.Loop() {
				must(tensorio.Read(content, "x.xlsx", tensorio.Options{}))
			}
		})
	}
}
