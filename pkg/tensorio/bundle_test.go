package tensorio_test

import (
	"bytes"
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
		"entries":    {Y: []float64{1, 2}, Shape: []int{1e6, 1e6, 1e3}, Entries: []int{5, 1e15 - 1}, Spec: `{"weights":"s^2"}`},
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
	want := sorsBundle()
	want.Spec, want.Truth = `{"method":"rgd","stepScale":0.9}`, nil
	if got := read(t, fixture("frozen/bundle_v1_spec.npz"), "", tensorio.Options{}).Bundle; !reflect.DeepEqual(got, want) {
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
	wantNote(t, data, "arrays-not-read arrays=[{thruth,[1]}]")
}

func TestFaultyBundles(t *testing.T) {
	sound := arrays{
		"y": vector(1, 2, 3), "shape": vector(2, 3, 4), "first_1": counting(2, 6), "first_2": counting(2, 4),
		"second_signs": vector(1, -1, -1, 1), "second_rows": vector(3, 0, 2),
	}
	read(t, sound.npz(), "", tensorio.Options{})
	for name, change := range map[string]arrays{
		"newer-version version=2":                {"version": vector(2)},
		"bad-bundle array=y: NaN":                {"y": vector(1, nan, 3)},
		"bad-array array=y":                      {"y": counting(2, 2)},
		"bad-bundle array=shape: absent":         {"shape": nil},
		"bad-array array=shape":                  {"shape": vector(2, 3, 4.5)},
		"bad-bundle array=shape: negative":       {"shape": vector(2, 3, -4)},
		"damaged":                                {"shape": vector(1e6, 1e6, 1e6, 1e6)},
		"bad-bundle array=rank: too short":       {"rank": vector(1, 1)},
		"bad-bundle array=rank: too high":        {"rank": vector(1, 4, 1)},
		"bad-bundle array=first_1: columns":      {"first_1": counting(2, 5)},
		"bad-bundle array=first_1: a vector":     {"first_1": counting(12)},
		"bad-bundle array=first_2: infinite":     {"first_2": filled(func(int) float64 { return math.Inf(1) }, 2, 4)},
		"bad-bundle array=first_2: absent":       {"first_2": nil},
		"bad-bundle array=first_3":               {"first_3": counting(1, 1)},
		"bad-array array=first_4":                {"first_4": counting(1, 1)},
		"bad-array array=first_0":                {"first_0": counting(1, 1)},
		"bad-bundle array=second_signs: too few": {"second_signs": vector(1, 1, 1)},
		"bad-bundle array=second_signs: zero":    {"second_signs": vector(1, 1, 0, 1)},
		"bad-bundle array=second_rows: too high": {"second_rows": vector(1, 2, 4)},
		"bad-bundle array=second_rows: repeated": {"second_rows": vector(2, 0, 2)},
		"bad-bundle array=second_rows: absent":   {"second_rows": nil},
		"bad-bundle array=second: both kinds":    {"second": counting(3, 4)},
		"bad-bundle array=second: transposed":    {"second": counting(4, 3), "second_signs": nil, "second_rows": nil},
		"bad-bundle array=y: no second stage":    {"second_signs": nil, "second_rows": nil},
		"bad-bundle array=second: no operator":   {"rank": vector(1), "first_1": nil, "first_2": nil, "second_signs": nil, "second_rows": nil},
		"bad-bundle array=entries":               {"entries": vector(0, 1, 2)},
		"bad-bundle array=truth: shape":          {"truth": counting(4, 3, 2)},
		"bad-bundle array=truth: NaN":            {"truth": filled(func(int) float64 { return nan }, 2, 3, 4)},
		"bad-bundle array=truth_core":            {"truth_factor_1": counting(2, 1)},
		"bad-factors":                            {"truth_core": counting(1, 1, 1)},
	} {
		faulty := maps.Clone(sound)
		maps.Copy(faulty, change)
		want, _, _ := strings.Cut(name, ":")
		t.Run(name, func(t *testing.T) { wantRefusal(t, faulty.npz(), "", tensorio.Options{}, want) })
	}

	var out bytes.Buffer
	b := sorsBundle()
	b.Y = b.Y[1:]
	if wantError(t, tensorio.WriteBundle(&out, b), "bad-bundle array=second_rows"); out.Len() > 0 {
		t.Errorf("a faulty bundle gave %d bytes", out.Len())
	}
	for name, spoil := range map[string]func(*tensorio.Bundle){
		"spec":           func(b *tensorio.Bundle) { b.Spec = "[1]" },
		"first_2":        func(b *tensorio.Bundle) { b.First[1] = nil },
		"truth":          func(b *tensorio.Bundle) { b.Truth.Data = b.Truth.Data[1:] },
		"second":         func(b *tensorio.Bundle) { b.Second = dense(nil, 3, 4) },
		"truth_factor_1": func(b *tensorio.Bundle) { b.TruthTucker = &tensor.Tucker{Factors: []*tensor.Dense{nil}} },
	} {
		b := sorsBundle()
		spoil(b)
		wantError(t, b.Check(), "bad-bundle array="+name)
	}
}
