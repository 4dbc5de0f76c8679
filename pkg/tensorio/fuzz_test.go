package tensorio_test

import (
	"bytes"
	"encoding/json"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/pkg/tensorio"
)

// fuzzRead holds Read to its promises, whatever wrap makes of the fuzzer's bytes.
func fuzzRead(f *testing.F, name string, wrap func([]byte) []byte, patterns ...string) {
	f.Helper()
	for _, pattern := range patterns {
		for _, seed := range fixtures(f, pattern) {
			f.Add(fixture(seed))
		}
	}
	f.Fuzz(func(t *testing.T, content []byte) { checkRead(t, wrap(content), name, len(content)) })
}

// checkRead takes the options that pick stands for, so that a fuzzer reaches each.
func checkRead(t *testing.T, content []byte, name string, pick int) {
	t.Helper()
	options := []tensorio.Options{
		{}, {}, {}, {Layout: "wide"}, {Layout: "long"}, {Layout: "matrix"}, {Values: "2"}, {Unlisted: "zero"},
		{Table: &tensorio.TableOptions{Labels: []string{"1"}}}, {Table: &tensorio.TableOptions{Time: []string{"1,2"}}},
		{Table: &tensorio.TableOptions{Time: []string{"2"}, Header: []int{1, 2}}}, {Table: &tensorio.TableOptions{Header: []int{}, Keep: []int{1}}},
	}[pick%12]
	options.Budget = 4 << 20
	data, err := tensorio.Read(content, name, options)
	switch {
	case err != nil:
		note := fault.Describe(err)
		if _, err := json.Marshal(note); err != nil || note.Code == "failed" || len(note.Message) > 1<<15 || !utf8.ValidString(note.Message) {
			t.Fatalf("unusable error %q", note)
		}
	case (data.Tensor == nil) == (data.Bundle == nil):
		t.Fatalf("got %+v", data)
	case data.Bundle != nil:
		if err := tensorio.WriteBundle(io.Discard, data.Bundle); err != nil {
			t.Fatal(err)
		}
	default:
		checkTensorData(t, data)
		if data.Table != nil && data.Extension() == ".csv" && !bytes.HasPrefix(content, []byte("\x1f\x8b")) {
			var out bytes.Buffer
			if must(0, tensorio.WriteOriginal(&out, data, tensorio.Filled{Values: data.Tensor.Data, AddRows: true})); !bytes.Equal(out.Bytes(), content) &&
				!slices.ContainsFunc(data.NoteDetails, func(note fault.Note) bool { return note.Code == "replicates" }) {
				t.Fatalf("with no fill, it came back as %q", out.Bytes())
			}
			writtenBack(data, 1, true)
			data.Table.FirstRows()
		}
	}
}

// Changed bytes seldom make a new layout, so here each column draws its cells from one small stock.
func TestTablesOfRandomCells(t *testing.T) {
	stocks := [][]string{
		{"a", "b"}, {"1", "2"}, {"0", "1", "2", "3"}, {"0.5", "1.1", "1.10", "7", ""}, {"x1", "x2", "x3", "total", "#"}, {""}, {"NA", "1,5", "-"},
		{"2024-01-01", "1/2/2024", "3:00", "Jan"}, {"year", "month", "date", "<1", "5%"},
	}
	for trial := range 3000 {
		random := rand.New(rand.NewPCG(uint64(trial), 1))
		rows := make([][]string, 1+random.IntN(9))
		for range 2 + random.IntN(5) + 14*(random.IntN(8)/7) {
			stock, period := stocks[random.IntN(len(stocks))], 1<<random.IntN(3)
			for i := range rows {
				cell := stock[i/period%len(stock)]
				if random.IntN(25) == 0 || i == 0 && trial%3 == 0 {
					other := stocks[random.IntN(len(stocks))]
					cell = other[random.IntN(len(other))]
				}
				rows[i] = append(rows[i], cell)
			}
		}
		content := ""
		for _, cells := range rows {
			content += strings.Join(cells, ";") + "\n"
		}
		t.Run("", func(t *testing.T) {
			t.Log(content)
			checkRead(t, []byte(content), "x.csv", random.IntN(12))
		})
	}
}

func checkTensorData(t *testing.T, data *tensorio.Data) {
	t.Helper()
	count, shape := 1, data.Tensor.Shape
	for k, n := range shape {
		if count *= n; n < 1 || data.Labels != nil && len(data.Labels[k]) != n && len(data.Labels[k]) > 0 {
			t.Fatalf("got shape %v with labels %q", shape, data.Labels)
		}
	}
	if count != len(data.Tensor.Data) || data.Modes != nil && len(data.Modes) != len(shape) {
		t.Fatalf("got shape %v with %d entries and modes %q", shape, len(data.Tensor.Data), data.Modes)
	}
	for _, v := range data.Tensor.Data {
		if math.IsInf(v, 0) || data.Picture && (v < 0 || v > 1 || math.IsNaN(v)) {
			t.Fatalf("got the value %v", v)
		}
	}
}

func FuzzNPY(f *testing.F) {
	fuzzRead(f, "x.npy", slices.Clone, "forms/ramp/*.npy", "forms/refused/*.npy")
}

func FuzzNPZ(f *testing.F) {
	fuzzRead(f, "x.npz", slices.Clone, "forms/ramp/*.npz", "frozen/*.npz", "lab/*.npz")
}

func FuzzMAT(f *testing.F) {
	fuzzRead(f, "x.mat", slices.Clone, "forms/ramp/*.mat", "forms/*.mat", "frozen/*.mat", "lab/*.mat")
}

func FuzzTNS(f *testing.F) { fuzzRead(f, "x.tns", slices.Clone, "forms/ramp/*.tns*") }

func FuzzTable(f *testing.F) {
	f.Add([]byte(square(";", "1.234,5", "NA", `"2,5"`, "1e3")))
	fuzzRead(f, "x.csv", slices.Clone, "forms/ramp/*.csv", "forms/ramp/*.txt", "lab/*_[msfl][adi]*.csv", "lab/stack/s1.csv")
}

// A zip's checksums would keep the fuzzer away from a sheet, so the sheet is fuzzed and then zipped.
func FuzzSheet(f *testing.F) {
	f.Add([]byte(sheetOf("drug,1,2,4\nnone,0.5,,0.6\namp,0.1,0.3,0.2")))
	f.Add([]byte(`<worksheet><row r="1"><c r="A1" t="s"><v>0</v></c><c r="B1" s="1"><f/><v>0.5</v></c></row><mergeCell ref="A1:A2"/></worksheet>`))
	fuzzRead(f, "x.xlsx", func(sheet []byte) []byte { return zipOf(workbookParts(string(sheet))) })
}

func FuzzPicture(f *testing.F) {
	fuzzRead(f, "x.png", slices.Clone, "forms/images/*.png", "forms/images/*_[16].jpg", "forms/images/*.gif")
}

// A zip's checksums keep FuzzNPZ away from the bundle's own checks, so here the arrays are fuzzed and then zipped.
// Each line is an array: its name's number, its order, its sizes and then its values, a byte each.
func FuzzBundle(f *testing.F) {
	names := []string{
		"y", "shape", "rank", "first_1", "first_2", "second", "second_signs", "second_rows", "entries",
		"truth", "truth_core", "truth_factor_1", "truth_factor_2", "version", "core", "factor_1", "factor_2",
	}
	const measured = "\x00\x01\x02\x01\n\x01\x01\x02\x02\n"
	f.Add([]byte(measured + "\x03\x02\x02\x02\x01\n\x04\x02\x01\x02\x01\n\x06\x01\x02\x01\n\x07\x01\x02\x01\x00"))
	f.Add([]byte(measured + "\x08\x01\x02\x03\x01\n\x1b\x02\x01\x01\x01\n\x0b\x02\x02\x01\x01\n\x0c\x02\x02\x01\x01"))
	f.Add([]byte("\x0e\x02\x01\x02\x01\n\x0f\x02\x02\x01\x01\n\x10\x02\x03\x02\x01"))
	fuzzRead(f, "x.npz", func(content []byte) []byte {
		all := arrays{}
		for line := range bytes.SplitSeq(content, []byte("\n")) {
			if len(line) < 2 || len(line) < 3+int(line[1]%4) {
				continue
			}
			shape, values := make([]int, line[1]%4), line[2+line[1]%4:]
			for k := range shape {
				shape[k] = int(line[2+k] % 9)
			}
			all[names[int(line[0])%len(names)]] = filled(func(i int) float64 { return float64(int8(values[i%len(values)])) }, shape...)
		}
		return all.npz()
	})
}
