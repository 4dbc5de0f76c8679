package tensorio_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/modewise/modewise/internal/formats/array"
	"github.com/modewise/modewise/pkg/tensor"
	"github.com/modewise/modewise/pkg/tensorio"
)

func TestSciPySparseArrays(t *testing.T) {
	for _, name := range fixtures(t, "forms/sparse_*.npz") {
		t.Run(name, func(t *testing.T) {
			if name == "forms/sparse_bsr.npz" {
				wantRefusal(t, fixture(name), "", tensorio.Options{}, "unsupported-format format=scipy-bsr")
			} else {
				wantTensor(t, read(t, fixture(name), "", tensorio.Options{}).Tensor, dense(ramp().Data, 4, 6), 0)
			}
		})
	}
	cube := readLab(t, "scipy_coo.npz", tensorio.Options{}).Tensor
	coords, values := readLab(t, "scipy_coo.npz", tensorio.Options{Array: "coords"}).Tensor.Data, readLab(t, "scipy_coo.npz", tensorio.Options{Array: "data"}).Tensor.Data
	want := tensor.New(2, 3, 4)
	for i, v := range values {
		want.Data[int(12*coords[i]+4*coords[len(values)+i]+coords[2*len(values)+i])] = v
	}
	wantTensor(t, cube, want, 0)
}

func TestMATLABVariablesThatCannotBeRead(t *testing.T) {
	wantRefusal(t, fixture("lab/sptenmat.mat"), "", tensorio.Options{}, "unsupported-class array=SPM")
	wantRefusal(t, fixture("lab/symktensor.mat"), "", tensorio.Options{}, "unsupported-class array=SY")
	data := readLab(t, "one_bad_variable.mat", tensorio.Options{})
	bad := wantNote(t, data, "variable-damaged").Details["array"].(string)
	if data.Name != "X" {
		t.Errorf("took %q", data.Name)
	}
	wantRefusal(t, fixture("lab/one_bad_variable.mat"), "", tensorio.Options{Array: bad}, "truncated")

	// An opaque sptensor is not passed over for the matrix beside it, which can still be chosen.
	opaque := matElement(14, matElement(6, words(17, 0)), matElement(1, []byte("S")), matElement(1, []byte("MCOS")), matElement(1, []byte("sptensor")))
	content := matFile(opaque, matArray(6, []uint32{2, 2}, matElement(2, []byte{1, 2, 3, 4})))
	choices, _ := wantRefusal(t, content, "", tensorio.Options{}, "unsupported-class array=S").Details["choices"].([]array.Choice)
	wantTensor(t, read(t, content, "", answer(tensorio.Options{}, choices[0].Options)).Tensor, dense([]float64{1, 3, 2, 4}, 2, 2), 0)
}

func TestEveryArrayCanBeChosenAgain(t *testing.T) {
	for _, each := range readLab(t, "mixed_orders.mat", tensorio.Options{}).Arrays {
		data := readLab(t, "mixed_orders.mat", tensorio.Options{Array: each.Name})
		if got := fmt.Sprint(data.Arrays); !slices.Equal(data.Tensor.Shape, each.Shape) || got != "[{scan [4 5 3 2]} {eem [4 5 6]} {sheet [6 5]}]" {
			t.Errorf("%s: got %v, and the arrays %s", each.Name, data.Tensor.Shape, got)
		}
	}
	if got := readLab(t, "mixed_orders.mat", tensorio.Options{}).Arrays; len(got) != 3 {
		t.Errorf("got the arrays %v", got)
	}
}

// withGaps has the mark in every seventh entry, and elsewhere what draw gives.
func withGaps(mark float64, draw func(*rand.Rand) float64) *tensor.Dense {
	random := rand.New(rand.NewPCG(3, 9))
	return filled(func(i int) float64 {
		if v := draw(random); i%7 != 3 {
			return v
		}
		return mark
	}, 10, 9, 8)
}

func offered(data *tensorio.Data) (codes []any) {
	for _, note := range data.NoteDetails {
		if note.Code == "missing-offer" {
			codes = append(codes, note.Details["options"].(array.Options)["missing"])
		}
	}
	return codes
}

func TestMissingCodesAreOfferedAndNeverAssumed(t *testing.T) {
	large := func(r *rand.Rand) float64 { return 1e5 * r.Float64() }
	for _, c := range []struct {
		code float64
		draw func(*rand.Rand) float64
	}{
		{-9999, (*rand.Rand).Float64}, {-9999, large}, {-1, large}, {0, large}, {0, (*rand.Rand).NormFloat64},
		{999, (*rand.Rand).NormFloat64}, {1e20, large}, {-777, (*rand.Rand).NormFloat64},
	} {
		stored := withGaps(c.code, c.draw)
		data := read(t, npyOf(stored), "", tensorio.Options{})
		if wantTensor(t, data.Tensor, stored, 0); fmt.Sprint(offered(data)) != fmt.Sprint([][]float64{{c.code}}) {
			t.Errorf("for %v, got the offers %v", c.code, offered(data))
		}
		data.MarkMissing(c.code)
		wantNote(t, data, "missing-marked count=103")
		if wantTensor(t, data.Tensor, withGaps(nan, c.draw), 0); offered(data) != nil {
			t.Errorf("after %v, got the offers %v", c.code, offered(data))
		}
	}
	for name, draw := range map[string]func(*rand.Rand) float64{
		"normal":      (*rand.Rand).NormFloat64,
		"heavy tails": func(r *rand.Rand) float64 { return math.Exp(4 * r.NormFloat64()) },
		"counts":      func(r *rand.Rand) float64 { return math.Floor(2 * r.ExpFloat64()) },
		"binary":      func(r *rand.Rand) float64 { return float64(r.IntN(10) / 9) },
		"signs":       func(r *rand.Rand) float64 { return float64(r.IntN(3) - 1) },
	} {
		if got := offered(read(t, npyOf(withGaps(nan, draw)), "", tensorio.Options{})); got != nil {
			t.Errorf("%s: got the offers %v", name, got)
		}
	}
	// A second offer keeps the first code, which a file of float32 holds only roughly.
	stored := withGaps(0, large)
	stored.Data[0] = float64(float32(-999.9))
	data := read(t, npyOf(stored), "", tensorio.Options{})
	data.MarkMissing(-999.9, 5)
	wantNote(t, data, "missing-unused value=5")
	if got := fmt.Sprint(data.Tensor.Data[0], offered(data)); got != "NaN [[-999.9 5 0]]" {
		t.Errorf("got %s", got)
	}
}

func TestMasks(t *testing.T) {
	stored, want := withGaps(0, (*rand.Rand).Float64), withGaps(nan, (*rand.Rand).Float64)
	truths := func(known byte) []byte {
		values := make([]byte, len(stored.Data))
		for i := range values {
			if values[i] = known; i%7 == 3 {
				values[i] = 1 - known
			}
		}
		return npyFile("|b1", "10,9,8", values)
	}
	content := zipOf(map[string][]byte{"x.npy": npyOf(stored), "seen.npy": truths(1), "axis.npy": npyOf(counting(8))})
	wantTensor(t, read(t, content, "", tensorio.Options{Mask: "seen"}).Tensor, want, 0)
	choices, _ := wantRefusal(t, content, "", tensorio.Options{}, "choose-array").Details["choices"].([]array.Choice)
	wantTensor(t, read(t, content, "", answer(tensorio.Options{}, choices[0].Options)).Tensor, want, 0)
	unmasked := read(t, content, "", tensorio.Options{Array: "x"})
	wantTensor(t, unmasked.Tensor, stored, 0)
	wantTensor(t, read(t, content, "", answer(tensorio.Options{Array: "x"}, wantNote(t, unmasked, "mask-offer").Details["options"])).Tensor, want, 0)
	for _, mask := range []string{"absent", "axis", "x"} {
		wantRefusal(t, content, "", tensorio.Options{Array: "x", Mask: mask}, "bad-mask array="+mask)
	}
	wantRefusal(t, npyOf(stored), "", tensorio.Options{Mask: "seen"}, "bad-mask")

	content = zipOf(map[string][]byte{"x.npy": npyOf(stored), "mask.npy": truths(0)})
	offer := wantNote(t, read(t, content, "", tensorio.Options{Mask: "mask"}), "mask-reversed")
	wantTensor(t, read(t, content, "", answer(tensorio.Options{}, offer.Details["options"])).Tensor, want, 0)
}

func TestAMaskMayLackModes(t *testing.T) {
	sea := npyOf(dense([]float64{1, 0, 1, 1, 1, 1, 1, 0}, 2, 4))
	content := zipOf(map[string][]byte{"x.npy": npyOf(ramp()), "mask.npy": sea})
	offer := wantNote(t, read(t, content, "", tensorio.Options{}), "mask-offer")
	data := read(t, content, "", answer(tensorio.Options{}, offer.Details["options"]))
	for flat, value := range data.Tensor.Data {
		onLand := flat < 12 && flat%4 == 1 || flat >= 12 && flat%4 == 3
		if math.IsNaN(value) != onLand || data.Excluded[flat] != onLand {
			t.Errorf("entry %d is %g, and excluded is %t", flat, value, data.Excluded[flat])
		}
	}
	eitherWay := zipOf(map[string][]byte{"x.npy": npyOf(dense(ramp().Data[:16], 2, 2, 4)), "mask.npy": sea})
	wantRefusal(t, eitherWay, "", tensorio.Options{Mask: "mask"}, "bad-mask")
}
