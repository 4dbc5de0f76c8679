package tensorio_test

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"compress/zlib"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"io"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/modewise/modewise/pkg/tensorio"
)

func words(values ...uint32) []byte { return must(binary.Append(nil, binary.LittleEndian, values)) }

func matElement(kind uint32, parts ...[]byte) []byte {
	data := slices.Concat(parts...)
	return slices.Concat(words(kind, uint32(len(data))), data, make([]byte, -len(data)&7))
}

// matArray makes an array of a class, named X, whose sizes need not be true.
func matArray(class uint32, sizes []uint32, contents ...[]byte) []byte {
	return matElement(14, matElement(6, words(class, 0)), matElement(5, words(sizes...)), matElement(1, []byte("X")), slices.Concat(contents...))
}

func matFile(variables ...[]byte) []byte {
	return append(fmt.Appendf(nil, "%-124s\x00\x01IM", "MATLAB 5.0 MAT-file"), slices.Concat(variables...)...)
}

func packed[W io.WriteCloser](newWriter func(io.Writer) W, content []byte) []byte {
	var out bytes.Buffer
	w := newWriter(&out)
	must(w.Write(content))
	must(0, w.Close())
	return out.Bytes()
}

func matCompressed(variable []byte) []byte {
	stored := packed(zlib.NewWriter, variable)
	return append(words(15, uint32(len(stored))), stored...)
}

func allocatedBy(work func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	work()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}

func lyingZip() []byte {
	var out bytes.Buffer
	archive, member := zip.NewWriter(&out), npyFile("<f8", "1000,1000,100", nil)
	header := &zip.FileHeader{Name: "x.npy", Method: zip.Deflate, CompressedSize64: uint64(len(member)), UncompressedSize64: 1e9}
	must(must(archive.CreateRaw(header)).Write(member))
	must(0, archive.Close())
	return out.Bytes()
}

func lyingPNG() []byte {
	content := fixture("forms/images/alpha.png")
	copy(content[16:], "\x00\x00\x20\x00\x00\x00\x20\x00")
	binary.BigEndian.PutUint32(content[29:], crc32.ChecksumIEEE(content[12:29]))
	return content
}

func lyingJPEG() []byte {
	content := fixture("forms/images/turned_1.jpg")
	copy(content[bytes.Index(content, []byte("\xff\xc0"))+5:], "\x20\x00\x20\x00")
	return content
}

func TestRefusalsComeBeforeAllocation(t *testing.T) {
	const budget, slack = 8 << 20, 2 << 20
	zeros := make([]byte, 4*budget)
	nested := matArray(6, []uint32{0, 0})
	for range 40 {
		nested = matArray(1, []uint32{1, 1}, nested)
	}
	for _, c := range []struct {
		name, want string
		budget     int64
		content    []byte
	}{
		{"npy sizes", "truncated", 0, npyFile("<f8", "1000,1000,100", nil)},
		{"npy overflow", "damaged", 0, npyFile("<f8", "4294967296,4294967296", nil)},
		{"npy long size", "damaged", 0, npyFile("<f8", "99999999999999999999,", nil)},
		{"npy negative", "damaged", 0, npyFile("<f8", "-1,-1", zeros[:8])},
		{"npy header", "truncated", 0, []byte("\x93NUMPY\x02\x00\xff\xff\xff\xff")},
		{"npy bytes", "over-budget needed=1.6e+07 budget=8.388608e+06", budget, npyFile("|u1", "1000,2000", zeros[:2e6])},
		{"zip sizes", "damaged", 0, lyingZip()},
		{"zip bomb", "over-budget", budget, zipOf(map[string][]byte{"x.npy": npyFile("<f8", "2048,2048", zeros)})},
		{"gzip bomb", "over-budget", budget, packed(gzip.NewWriter, zeros)},
		{"gzip parts", "truncated", 0, append(packed(gzip.NewWriter, zeros), packed(gzip.NewWriter, zeros[:9])...)},
		{"mat sizes", "truncated", 0, matFile(matArray(6, []uint32{1e4, 1e4}, matElement(9, zeros[:8])))},
		{"mat overflow", "damaged", 0, matFile(matArray(6, []uint32{1 << 30, 1 << 30, 1 << 30}))},
		{"mat cells", "damaged", 0, matFile(matArray(1, []uint32{1e4, 1e4}))},
		{"mat nesting", "too-large most=32", 0, matFile(nested)},
		{"mat sparse", "too-large", 0, matFile(matArray(5, []uint32{1e6, 1e6}, matElement(5), matElement(5), matElement(9)))},
		{"zlib sizes", "damaged", 0, matFile(matCompressed(words(14, 1e9)))},
		{"zlib bomb", "over-budget", budget, matFile(matCompressed(matArray(6, []uint32{2048, 2048}, matElement(9, zeros))))},
		{"tns sizes", "truncated", 0, []byte("tensor\n3\n1000 1000 100\n1\n")},
		{"tns overflow", "damaged", 0, []byte("sptensor\n2\n4294967296 4294967296\n0\n")},
		{"tns sparse", "too-large", 0, []byte("12092 9184 28818 1.5\n")},
		{"png sizes", "damaged width=8192", 0, lyingPNG()},
		{"jpeg sizes", "damaged width=8192", 0, lyingJPEG()},
		{"gif sizes", "damaged width=65535", 0, slices.Replace(fixture("forms/images/kept.gif"), 6, 10, 255, 255, 255, 255)},
	} {
		t.Run(c.name, func(t *testing.T) {
			allocated := allocatedBy(func() { wantRefusal(t, c.content, "", tensorio.Options{Budget: c.budget}, c.want) })
			if allocated > slack {
				t.Errorf("the refusal came after %d bytes were allocated", allocated)
			}
		})
	}
}

// An array that is not asked for costs no memory, however large it is.
func TestOnlyTheChosenArrayIsUnpacked(t *testing.T) {
	zeros := make([]byte, 32<<20)
	for _, content := range [][]byte{
		zipOf(map[string][]byte{"large.npy": npyFile("<f8", "2048,2048", zeros), "small.npy": npyFile("<f8", "1,1,2", zeros[:16])}),
		matFile(matCompressed(matArray(1, []uint32{2, 1},
			matArray(6, []uint32{2048, 2048}, matElement(9, zeros)), matArray(6, []uint32{1, 1, 2}, matElement(9, zeros[:16]))))),
	} {
		allocated := allocatedBy(func() {
			wantTensor(t, read(t, content, "", tensorio.Options{Budget: 1 << 20}).Tensor, dense([]float64{0, 0}, 1, 1, 2), 0)
		})
		if allocated > 1<<20 {
			t.Errorf("%d bytes were allocated", allocated)
		}
	}
}

func TestLongNamesAddUp(t *testing.T) {
	name := bytes.Repeat([]byte("x"), 1<<20)
	variable := matCompressed(matElement(14, matElement(6, words(6, 0)), matElement(5, words(0, 0)), matElement(1, name)))
	wantRefusal(t, matFile(bytes.Repeat(variable, 1000)), "", tensorio.Options{}, "too-large most=67108864")
}

func TestLongLinesAndManyLabels(t *testing.T) {
	wantRefusal(t, []byte(strings.Repeat("1 ", 1<<20)), "x.csv", tensorio.Options{}, "too-large line=1")
	wantRefusal(t, []byte("1 1 1\n"+strings.Repeat("1 ", 1<<20)), "x.tns", tensorio.Options{}, "too-large line=2")
	var table []byte
	for i := range 20_000 {
		table = fmt.Appendf(table, "a%d,b%d,1\n", i, i)
	}
	wantRefusal(t, table, "x.csv", tensorio.Options{Budget: 1 << 20}, "over-budget")
	wantRefusal(t, table, "x.csv", tensorio.Options{Unlisted: "zero"}, "too-large most=2147483648")
}
