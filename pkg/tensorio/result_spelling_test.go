package tensorio_test

import (
	"math"
	"slices"
	"testing"

	"github.com/modewise/modewise/pkg/tensor"
	"github.com/modewise/modewise/pkg/tensorio"
)

func TestCoreAndFactorsAsPeopleNameThem(t *testing.T) {
	wave := func(phase float64, shape ...int) *tensor.Dense {
		return filled(func(i int) float64 { return math.Sin(phase + float64(i*i)) }, shape...)
	}
	g, a, b, c := wave(0, 2, 2, 2), wave(1, 5, 2), wave(2, 5, 2), wave(3, 5, 2)
	want := (&tensor.Tucker{Core: g, Factors: []*tensor.Dense{a, b, c}}).Full()
	for name, file := range map[string]arrays{
		"from 0":     {"core": g, "factor_0": a, "factor_1": b, "factor_2": c},
		"no dash":    {"core": g, "factor1": a, "factor2": b, "factor3": c, "history": wave(4, 7, 2)},
		"G and U":    {"G": g, "U1": a, "U2": b, "U3": c},
		"letters":    {"S": g, "A": a, "B": b, "C": c},
		"unnamed":    {"arr_0": g, "arr_1": a, "arr_2": b, "arr_3": c},
		"transposed": {"G": g, "V_1": a.Unfold(1), "V_2": b.Unfold(1), "V_3": c.Unfold(1)},
		"a stack":    {"core": g, "factors": dense(slices.Concat(a.Data, b.Data, c.Data), 3, 5, 2)},
	} {
		t.Run(name, func(t *testing.T) {
			wantTensor(t, read(t, file.npz(), "mine.npz", tensorio.Options{}).Tensor, want, 1e-12)
			wantTensor(t, must(tensorio.ReadResult(file.npz(), "mine.npz", 0)).Tucker.Full(), want, 1e-12)
		})
	}
	square := wave(5, 5, 5)
	for name, file := range map[string]arrays{
		"data beside its factors":   {"X": want, "A": a, "B": b, "C": c},
		"data beside its distances": {"X": want, "D1": square, "D2": square, "D3": square},
	} {
		if data := read(t, file.npz(), "mine.npz", tensorio.Options{}); data.Result != nil || data.Name != "X" {
			t.Errorf("%s was not read as X", name)
		}
	}
}
