package tensorio_test

import (
	"archive/zip"
	"bytes"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/pkg/tensor"
	"github.com/modewise/modewise/pkg/tensorio"
)

var nan = math.NaN()

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func fixture(name string) []byte { return must(os.ReadFile(filepath.Join("testdata", name))) }

// fixtures lists the names that match a pattern, of which there must be some.
func fixtures(tb testing.TB, pattern string) []string {
	tb.Helper()
	paths := must(filepath.Glob(filepath.Join("testdata", pattern)))
	if len(paths) == 0 {
		tb.Fatalf("no fixture matches %s", pattern)
	}
	for i, path := range paths {
		paths[i] = must(filepath.Rel("testdata", path))
	}
	return paths
}

func read(t *testing.T, content []byte, name string, options tensorio.Options) *tensorio.Data {
	t.Helper()
	data, err := tensorio.Read(content, name, options)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// fits reports whether a note has a code and some details, written as "repeated-entry firstLine=3 line=7".
func fits(note fault.Note, want string) bool {
	fields := strings.Fields(want)
	return note.Code == fields[0] && !slices.ContainsFunc(fields[1:], func(field string) bool {
		name, value, _ := strings.Cut(field, "=")
		return strings.ReplaceAll(fmt.Sprint(note.Details[name]), " ", ",") != value
	})
}

func wantError(t *testing.T, err error, want string) fault.Note {
	t.Helper()
	if err == nil {
		t.Fatalf("got no error, want %s", want)
	}
	got := fault.Describe(err)
	if !fits(got, want) {
		t.Errorf("got %v, want %s", got, want)
	}
	return got
}

func wantRefusal(t *testing.T, content []byte, name string, options tensorio.Options, want string) fault.Note {
	t.Helper()
	_, err := tensorio.Read(content, name, options)
	return wantError(t, err, want)
}

func wantNote(t *testing.T, data *tensorio.Data, want string) fault.Note {
	t.Helper()
	at := slices.IndexFunc(data.NoteDetails, func(note fault.Note) bool { return fits(note, want) })
	if at < 0 || data.Notes[at] != data.NoteDetails[at].Message {
		t.Fatalf("got notes %v, want %s", data.NoteDetails, want)
	}
	return data.NoteDetails[at]
}

// answer adds the options of a choice or an offer to those in use.
func answer(options tensorio.Options, given any) tensorio.Options {
	must(0, json.Unmarshal(must(json.Marshal(given)), &options))
	return options
}

func wantTensor(t *testing.T, got, want *tensor.Dense, tolerance float64) {
	t.Helper()
	if !slices.Equal(got.Shape, want.Shape) || len(got.Data) != len(want.Data) {
		t.Fatalf("got shape %v with %d entries, want %v", got.Shape, len(got.Data), want.Shape)
	}
	for i, v := range got.Data {
		if math.IsNaN(v) != math.IsNaN(want.Data[i]) || math.Abs(v-want.Data[i]) > tolerance {
			t.Fatalf("entry %d is %v, want %v", i, v, want.Data[i])
		}
	}
}

func filled(entry func(flat int) float64, shape ...int) *tensor.Dense {
	t := tensor.New(shape...)
	for i := range t.Data {
		t.Data[i] = entry(i)
	}
	return t
}

func dense(values []float64, shape ...int) *tensor.Dense {
	return &tensor.Dense{Shape: shape, Data: values}
}

func vector(values ...float64) *tensor.Dense { return dense(values, len(values)) }

// ramp is what every file in testdata/forms/ramp holds.
func ramp() *tensor.Dense {
	return filled(func(i int) float64 { return float64(i)/4 - 1 }, 2, 3, 4)
}

// npyFile makes a .npy file whose header need not be true.
func npyFile(descr, shape string, data []byte) []byte {
	header := fmt.Sprintf("{'descr': '%s', 'fortran_order': False, 'shape': (%s)}\n", descr, shape)
	return slices.Concat(binary.LittleEndian.AppendUint16([]byte("\x93NUMPY\x01\x00"), uint16(len(header))), []byte(header), data)
}

func npyOf(t *tensor.Dense) []byte {
	shape := ""
	for _, n := range t.Shape {
		shape += fmt.Sprint(n, ",")
	}
	return npyFile("<f8", shape, must(binary.Append(nil, binary.LittleEndian, t.Data)))
}

func zipOf(members map[string][]byte) []byte {
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	for name, content := range members {
		must(must(archive.Create(name)).Write(content))
	}
	must(0, archive.Close())
	return out.Bytes()
}

// arrays is a .npz file to be. A nil tensor is left out.
type arrays map[string]*tensor.Dense

func (a arrays) npz() []byte {
	members := map[string][]byte{}
	for name, t := range a {
		if t != nil {
			members[name+".npy"] = npyOf(t)
		}
	}
	return zipOf(members)
}
