package tensorio_test

import (
	"bytes"
	"fmt"
	"maps"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/modewise/modewise/pkg/tensor"
	"github.com/modewise/modewise/pkg/tensorio"
)

func counting(shape ...int) *tensor.Dense {
	return filled(func(i int) float64 { return float64(i+1) / 8 }, shape...)
}

// sorsBundle is what testdata/frozen/bundle_v1.npz holds.
func sorsBundle() *tensorio.Bundle {
	return &tensorio.Bundle{
		Y: []float64{0.5, -1, 2}, Shape: []int{2, 3, 4}, Rank: []int{2, 2, 2},
		First:       []*tensor.Dense{counting(2, 6), counting(2, 4)},
		SecondSigns: []float64{1, -1, -1, 1}, SecondRows: []int{3, 0, 2},
		Truth: ramp(),
	}
}

func bundleFile(b *tensorio.Bundle) []byte {
	var out bytes.Buffer
	must(0, tensorio.WriteBundle(&out, b))
	return out.Bytes()
}

func TestBundlesComeBack(t *testing.T) {
	shape := []int{2, 3, 4}
	for name, want := range map[string]*tensorio.Bundle{
		"SORS":       sorsBundle(),
		"one-stage":  {Y: counting(6).Data, Shape: []int{2, 1, 3, 1}, First: []*tensor.Dense{counting(2, 2), counting(3, 3)}},
		"vectorized": {Y: []float64{1, 2}, Shape: shape, Second: counting(2, 24), TruthTucker: rampTucker()},
		"entries":    {Y: []float64{1, 2}, Shape: []int{1e6, 1e6, 1e3}, Entries: []int{5, 1e15 - 1}},
	} {
		data := read(t, bundleFile(want), "", tensorio.Options{})
		if !reflect.DeepEqual(data.Bundle, want) || data.Tensor != nil || data.Notes != nil {
			t.Errorf("%s: got %+v with notes %q, want %+v", name, data.Bundle, data.Notes, want)
		}
	}
}

func TestFrozenBundle(t *testing.T) {
	if got := read(t, fixture("frozen/bundle_v1.npz"), "", tensorio.Options{}).Bundle; !reflect.DeepEqual(got, sorsBundle()) {
		t.Errorf("got %+v", got)
	}
}

func TestBundleAsPeopleWriteIt(t *testing.T) {
	data := read(t, arrays{
		"y": dense([]float64{7, 8, 9}, 3, 1), "shape": vector(2, 5), "rank": vector(3), "entries": vector(9, 0, 4),
		"truth": filled(func(int) float64 { return nan }, 2, 5), "thruth": vector(1),
	}.npz(), "", tensorio.Options{})
	if b := data.Bundle; !slices.Equal(b.Entries, []int{0, 4, 9}) || !slices.Equal(b.Y, []float64{8, 9, 7}) || !slices.Equal(b.Rank, []int{2, 3}) {
		t.Errorf("got %+v", b)
	}
	wantNote(t, data, `not read: "thruth"`)
}

func TestFaultyBundles(t *testing.T) {
	sound := arrays{
		"y": vector(1, 2, 3), "shape": vector(2, 3, 4), "first_1": counting(2, 6), "first_2": counting(2, 4),
		"second_signs": vector(1, -1, -1, 1), "second_rows": vector(3, 0, 2),
	}
	read(t, sound.npz(), "", tensorio.Options{})
	for words, change := range map[string]arrays{
		"bundle of version 2":                  {"version": vector(2)},
		`"y" holds NaN`:                        {"y": vector(1, nan, 3)},
		`"y" is 2×2, but must be a vector`:     {"y": counting(2, 2)},
		`"shape" must give 2 to 8`:             {"shape": nil},
		`"shape" must hold whole numbers`:      {"shape": vector(2, 3, 4.5)},
		"each size must be from 1":             {"shape": vector(2, 3, -4)},
		"overflow":                             {"shape": vector(1e6, 1e6, 1e6, 1e6)},
		`"rank" has 2 numbers`:                 {"rank": vector(1, 1)},
		`"rank" is 4 in mode 2`:                {"rank": vector(1, 4, 1)},
		`"first_1" has 5 columns`:              {"first_1": counting(2, 5)},
		`"first_1" is 12, but must be a matri`: {"first_1": counting(12)},
		`"first_2" holds NaN`:                  {"first_2": filled(func(int) float64 { return math.Inf(1) }, 2, 4)},
		`add "first_2"`:                        {"first_2": nil},
		`"first_3" has no mode left`:           {"first_3": counting(1, 1)},
		`"first_4" is out of sequence`:         {"first_4": counting(1, 1)},
		`"first_0" is out of sequence`:         {"first_0": counting(1, 1)},
		`"second_signs" has 3 numbers`:         {"second_signs": vector(1, 1, 1)},
		"only 1 and -1":                        {"second_signs": vector(1, 1, 0, 1)},
		"holds 4, but counts from 0 to 3":      {"second_rows": vector(1, 2, 4)},
		"holds 2 twice":                        {"second_rows": vector(2, 0, 2)},
		`"second_rows" has 0 numbers`:          {"second_rows": nil},
		"two second stages":                    {"second": counting(3, 4)},
		`"second" is 4×3, but must be 3×4`:     {"second": counting(4, 3), "second_signs": nil, "second_rows": nil},
		"the first stage gives 4 and there is": {"second_signs": nil, "second_rows": nil},
		"no operator":                          {"rank": vector(1), "first_1": nil, "first_2": nil, "second_signs": nil, "second_rows": nil},
		`"entries" is the whole operator`:      {"entries": vector(0, 1, 2)},
		"the truth is 4×3×2":                   {"truth": counting(4, 3, 2)},
		`"truth" holds NaN`:                    {"truth": filled(func(int) float64 { return nan }, 2, 3, 4)},
		`have no "truth_core"`:                 {"truth_factor_1": counting(2, 1)},
		"needs as many factors":                {"truth_core": counting(1, 1, 1)},
	} {
		faulty := maps.Clone(sound)
		maps.Copy(faulty, change)
		t.Run(words, func(t *testing.T) { wantRefusal(t, faulty.npz(), "", tensorio.Options{}, words) })
	}

	var out bytes.Buffer
	b := sorsBundle()
	b.Y = b.Y[1:]
	if err := tensorio.WriteBundle(&out, b); !strings.Contains(fmt.Sprint(err), `"y" has 2`) || out.Len() > 0 {
		t.Errorf("a faulty bundle gave error %v and %d bytes", err, out.Len())
	}
}
