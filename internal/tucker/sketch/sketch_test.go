package sketch_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/numeric/kernel"
	"github.com/modewise/modewise/internal/tucker/sketch"
	"github.com/modewise/modewise/internal/tucker/tensortest"
	"github.com/modewise/modewise/pkg/ops"
	"github.com/modewise/modewise/pkg/tensor"
)

func randomDesign(s tensortest.Source) sketch.Design {
	d := sketch.Design{Seed: s.Int64N(1000)}
	for range 3 + s.IntN(3) {
		d.Shape, d.Rank = append(d.Shape, 1+s.IntN(7)), append(d.Rank, 1)
	}
	d.Leading = 1 + s.IntN(len(d.Shape)-2)
	rows, cols := d.Matrix()
	d.M = [2]int{1 + s.IntN(rows), 1 + s.IntN(cols)}
	d.Measurements, d.Checks = 1+s.IntN(d.M[0]*d.M[1]), 1+s.IntN(d.CheckM()[0]*d.CheckM()[1])
	return d
}

func take(d sketch.Design, x *tensor.Dense, span sketch.Span, block int) *sketch.Sketch {
	pass := sketch.NewPass(d)
	pass.ShortenBlock(block)
	_, cols := d.Matrix()
	for row := span[0] * d.RowsInSlice(); row < span[1]*d.RowsInSlice(); row++ {
		pass.Add(row, x.Data[row*cols:][:cols])
	}
	return pass.Finish(span)
}

// byFormula applies a SORS matrix from its definition.
func byFormula(op ops.Operator, x []float64) (y []float64) {
	s, n := ops.StructureOf(op), float64(len(x))
	for _, k := range s.Kept {
		sum := 0.0
		for i, value := range x {
			sum += value * s.Signs[i] * math.Cos(math.Pi*float64(k)*(float64(i)+0.5)/n)
		}
		y = append(y, sum*math.Sqrt(float64(1+min(k, 1))/float64(len(s.Kept))))
	}
	return y
}

// twoStages gives the second stage of A₁·X·A₂ᵀ. Each round measures the rows, and transposes.
func twoStages(op ops.Operator, x []float64) []float64 {
	structure := ops.StructureOf(op)
	for _, matrix := range slices.Backward(structure.Modewise) {
		rows, cols := matrix.Dims()
		image := &tensor.Dense{Shape: []int{len(x) / cols, rows}}
		for row := range slices.Chunk(x, cols) {
			image.Data = append(image.Data, byFormula(matrix, row)...)
		}
		x = image.Unfold(1).Data
	}
	return byFormula(structure.Then, x)
}

func TestAPassAndASumOfPartsGiveTheOperatorsMeasurements(t *testing.T) {
	tensortest.Trials(t, 30, func(s tensortest.Source) {
		d := randomDesign(s)
		x := s.Dense(d.Shape...)
		var sum sketch.Sum
		for _, i := range s.Perm(d.Shape[0]) {
			if err := sum.Add(take(d, x, sketch.Span{i, i + 1}, 1+s.IntN(9)), "part"); err != nil {
				t.Fatal(err)
			}
		}
		y, checks := twoStages(d.Operator(), x.Data), twoStages(d.CheckOperator(), x.Data)
		for name, got := range map[string]*sketch.Sketch{"whole": take(d, x, sketch.Span{0, d.Shape[0]}, 1+s.IntN(40)), "sum": sum.Total()} {
			tensortest.Close(t, name, got.Y, y, 1e-11)
			tensortest.Close(t, name+": checks", got.CheckY, checks, 1e-11)
			if err := got.CheckWhole(); err != nil || len(got.Spans) != 1 {
				t.Fatalf("%s has the spans %v: %v", name, got.Spans, err)
			}
		}
	})
}

func TestChecksSeeWhatTheFirstStageLosesAndASingleEntry(t *testing.T) {
	for seed := range 10 {
		d := sketch.Design{Shape: []int{9, 40, 50}, Seed: int64(seed), Leading: 1, M: [2]int{9, 500}, Measurements: 900, Checks: 128}
		s, spike := tensortest.Seeded(seed), tensor.New(d.Shape...)
		spike.Data[s.IntN(len(spike.Data))] = 1
		// A·Aᵀ is a multiple of the identity, so this takes away all that the first stage sees.
		lost, first := s.Dense(d.Shape...), ops.Modewise(ops.StructureOf(d.Operator()).Modewise...)
		middle, seen := make([]float64, 9*500), make([]float64, len(lost.Data))
		first.Apply(middle, lost.Data)
		first.Adjoint(seen, middle)
		kernel.Axpy(lost.Data, -500.0/2000, seen)
		if y := take(d, lost, sketch.Span{0, 9}, 9).Y; kernel.Norm(y) > 1e-10 {
			t.Fatalf("the measurements see %g of it", kernel.Norm(y))
		}
		for _, x := range []*tensor.Dense{lost, spike} {
			if ratio := kernel.Norm(take(d, x, sketch.Span{0, 9}, 9).CheckY) / x.Norm(); ratio < 0.8 || ratio > 1.25 {
				t.Errorf("seed %d: the checks have %g times its norm", seed, ratio)
			}
		}
	}
}

func TestASumNamesWhatIsWrongWithItsParts(t *testing.T) {
	d := sketch.Design{Shape: []int{9, 2, 2}, Rank: []int{1, 1, 1}, Leading: 1, M: [2]int{9, 4}, Measurements: 5, Checks: 3}
	reseeded, x := d, tensor.New(d.Shape...)
	reseeded.Seed = 7
	var sum sketch.Sum
	expect := func(err error, code string, words ...string) {
		t.Helper()
		if err == nil || fault.Describe(err).Code != code || slices.ContainsFunc(words, func(word string) bool { return !strings.Contains(err.Error(), word) }) {
			t.Errorf("got %v, want %s with %q", err, code, words)
		}
	}
	for name, span := range map[string]sketch.Span{"a": {1, 3}, "b": {5, 8}} {
		if err := sum.Add(take(d, x, span, 9), name); err != nil {
			t.Fatal(err)
		}
	}
	expect(sum.Add(take(d, x, sketch.Span{3, 7}, 9), "c"), "sketch-overlap", "b and c", "slices 5 to 6")
	expect(sum.Add(take(reseeded, x, sketch.Span{3, 5}, 9), "d"), "sketch-mismatch", "d has the seed 7", "has 0")
	expect(sum.Total().CheckWhole(), "sketch-incomplete", "slices 0 and 3 to 4 and 8")
}
