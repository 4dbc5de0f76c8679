package tensorio_test

import (
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/modewise/modewise/pkg/tensor"
	"github.com/modewise/modewise/pkg/tensorio"
)

func TestEveryFormOfOneTensor(t *testing.T) {
	for _, name := range fixtures(t, "forms/ramp/*") {
		t.Run(filepath.Base(name), func(t *testing.T) {
			wantTensor(t, read(t, fixture(name), name, tensorio.Options{}).Tensor, ramp(), 0)
			// The content decides, whatever the name says.
			wantTensor(t, read(t, fixture(name), "wrong.png", tensorio.Options{}).Tensor, ramp(), 0)
		})
	}
}

func TestIntegersAndTruthValues(t *testing.T) {
	content := fixture("forms/integers.npz")
	check := func(name string, entry func(i int) float64) {
		t.Run(name, func(t *testing.T) {
			wantTensor(t, read(t, content, "", tensorio.Options{Array: name}).Tensor, filled(entry, 2, 3, 4), 0)
		})
	}
	check("bool", func(i int) float64 { return float64(1 - min(i%3, 1)) })
	for _, size := range []int{1, 2, 4, 8} {
		for _, order := range []string{"little", "big"} {
			check(fmt.Sprintf("signed_%d_%s", size, order), func(i int) float64 { return float64(i - 12) })
			check(fmt.Sprintf("unsigned_%d_%s", size, order), func(i int) float64 { return math.Ldexp(float64(i), 8*size-5) })
		}
	}
}

func TestRareFloats(t *testing.T) {
	halves := read(t, fixture("forms/every_half.npy"), "", tensorio.Options{}).Tensor
	wantTensor(t, halves, vector(0x1p-24, 0x1p-14, -65504, nan, 1364.0/4096), 0)

	// ARM's long double is IEEE binary128: 1, -2.5 and 0.
	zeros := strings.Repeat("\x00", 13)
	quads := zeros + "\x00\xff\x3f" + zeros + "\x40\x00\xc0" + zeros + "\x00\x00\x00"
	wantTensor(t, read(t, npyFile("<f16", "3,", []byte(quads)), "", tensorio.Options{}).Tensor, vector(1, -2.5, 0), 0)
}

func TestMATLABClasses(t *testing.T) {
	for name, want := range map[string]*tensor.Dense{
		"mask":        filled(func(i int) float64 { return float64(1 - min(i%3, 1)) }, 3, 4),
		"counts":      filled(func(i int) float64 { return float64(i - 12) }, 3, 4),
		"trials(2).x": filled(func(i int) float64 { return -ramp().Data[i] }, 2, 3, 4),
	} {
		data := read(t, fixture("forms/two.mat"), "", tensorio.Options{Array: name})
		if wantTensor(t, data.Tensor, want, 0); data.Name != name {
			t.Errorf("got name %q, want %q", data.Name, name)
		}
	}
	wantTensor(t, read(t, fixture("forms/sparse.mat"), "", tensorio.Options{}).Tensor, dense(ramp().Data[:12], 3, 4), 0)
}

func TestChoice(t *testing.T) {
	shape := []int{2, 3, 4}
	for _, c := range []struct {
		file, array string
		want        []tensorio.ArrayInfo
	}{
		{"two.npz", "", []tensorio.ArrayInfo{{"first", shape}, {"second", shape}}},
		{"two.npz", "third", []tensorio.ArrayInfo{{"first", shape}, {"second", shape}, {"axis", []int{3}}}},
		{"two.mat", "", []tensorio.ArrayInfo{{"trials(1).x", shape}, {"trials(2).x", shape}}},
	} {
		_, err := tensorio.Read(fixture("forms/"+c.file), c.file, tensorio.Options{Array: c.array})
		if choice, ok := errors.AsType[*tensorio.ChoiceError](err); !ok || !reflect.DeepEqual(choice.Arrays, c.want) {
			t.Errorf("%s, %q: got %v, want a choice of %v", c.file, c.array, err, c.want)
		}
	}
	wantNote(t, read(t, fixture("forms/ramp/with_axes.npz"), "", tensorio.Options{}), "array-taken")
	// Neither "y" nor "version" makes a user's file a bundle.
	own := arrays{"X": ramp(), "y": vector(1, 2), "shape": vector(2, 3, 4), "version": vector(7)}
	wantTensor(t, read(t, own.npz(), "", tensorio.Options{}).Tensor, ramp(), 0)
}

func TestUnlistedEntries(t *testing.T) {
	const zeroAt = 4
	gap := ramp()
	gap.Data[zeroAt] = nan
	for _, name := range []string{"frostt.tns", "sptensor.tns", "sptensor.mat"} {
		content := fixture("forms/ramp/" + name)
		wantNote(t, read(t, content, name, tensorio.Options{}), "unlisted-zero listed=23 entries=24")
		wantTensor(t, read(t, content, name, tensorio.Options{Unlisted: "missing"}).Tensor, gap, 0)
	}
	// The same lines are a table under a table's name.
	content := fixture("forms/ramp/frostt.tns")
	table := read(t, content, "ramp.txt", tensorio.Options{})
	wantTensor(t, table.Tensor, gap, 0)
	wantNote(t, table, "unlisted-missing")
	wantTensor(t, read(t, content, "ramp.txt", tensorio.Options{Unlisted: "zero"}).Tensor, ramp(), 0)
	wantRefusal(t, content, "", tensorio.Options{Unlisted: "nan"}, "bad-option option=unlisted")
}

func TestRefusedFixtures(t *testing.T) {
	causes := map[string]string{
		"bundle.mat": "bad-bundle", "v4.mat": "unsupported-format",
		"complex.npy": "complex", "complex.mat": "complex", "complex_tensor.mat": "complex", "complex_with_axis.npz": "complex",
		"object.npy": "not-numbers", "structured.npy": "not-numbers", "dates.npy": "not-numbers", "text.npy": "not-numbers",
		"empty.npy": "empty", "infinite.npy": "infinite entry=[1,1,1]",
	}
	for _, name := range fixtures(t, "forms/refused/*") {
		t.Run(filepath.Base(name), func(t *testing.T) {
			cause, ok := causes[filepath.Base(name)]
			if !ok {
				t.Fatal("no cause is listed")
			}
			wantRefusal(t, fixture(name), name, tensorio.Options{}, cause)
		})
	}
}

func TestRefusedContent(t *testing.T) {
	for content, want := range map[string]string{
		" \n": "empty",
		fmt.Sprintf("%-124s\x00\x02IM", "MATLAB 7.3 MAT-file"): "hdf5",
		"\x89HDF\r\n\x1a\n":                                      "hdf5",
		"%PDF-1.7\n1 0 obj\n":                                    "unsupported-format format=pdf",
		"RIFF\x00\x00\x00\x00WEBPVP8 ":                           "undecodable-picture format=webp",
		"BM\x46\x00\x00\x00\x00\x00\x00\x00":                     "undecodable-picture format=bmp",
		string(zipOf(map[string][]byte{"content.xml": nil})):     "unsupported-format format=workbook",
		string(zipOf(map[string][]byte{"xl/workbook.xml": nil})): "damaged",
		string(zipOf(map[string][]byte{"data.csv": nil})):        "no-array",
		"\x00\x01\x02\x03\x00\x00\x00\x07":                       "unknown-format",
		"\x93NUMPY\x04\x00\x00\x00\x00\x00":                      "unsupported-format version=4",
		string(npyFile("<f8", "2, x", nil)):                      "damaged",
		"1 1 1 5\n2 2 2 6\n1 1 1 7\n":                            "repeated-entry firstLine=1 line=3",
		"1 1 1 5\n2 2 2":                                         "bad-row line=2",
		"1 1 1 5\n2 -1 2 6\n":                                    "bad-index line=2",
		"1 1 1 inf\n":                                            "infinite line=1",
		"1 1 1 2,5\n":                                            "not-a-number line=1",
		"sptensor\n2\n2 2\n2\n1 1 5\n":                           "truncated needed=2 held=1",
		"sptensor\n2\n2 2\n2\n0 1 5\n2 1 6\n":                    "bad-index line=6",
		"tensor\n2\n2 2\n1.0\n2.0\n3.0\n":                        "truncated needed=4 held=3",
		"tensor\n2\n1 1\n1.0\n2.0\n":                             "bad-row line=5",
		"matrix\n2\n1 1\n1.0\n":                                  "unsupported-format",
		"ktensor\n1\n1\n1\n1e300\nmatrix\n2\n1 1\n1e300\n":       "infinite",
	} {
		t.Run(want, func(t *testing.T) { wantRefusal(t, []byte(content), "", tensorio.Options{}, want) })
	}
}

// A binary file that is cut short or altered must never give other numbers.
func TestDamagedFiles(t *testing.T) {
	for _, name := range []string{"f4.npy", "compressed.npz", "tensor.mat", "ttensor_sparse_core.mat", "frostt.tns.gz"} {
		content := fixture("forms/ramp/" + name)
		for size := range len(content) {
			if _, err := tensorio.Read(content[:size], name, tensorio.Options{}); err == nil {
				t.Errorf("%s was read from its first %d bytes", name, size)
			}
		}
		wantRefusal(t, content[:len(content)-9], name, tensorio.Options{}, "truncated")
		if name == "f4.npy" || name == "tensor.mat" {
			continue // they have no checksum
		}
		for at := range content {
			content[at] ^= 0x10
			if data, err := tensorio.Read(content, name, tensorio.Options{}); err == nil {
				wantTensor(t, data.Tensor, ramp(), 0)
			}
			content[at] ^= 0x10
		}
	}
}
