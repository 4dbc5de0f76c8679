package field

import (
	"errors"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/modewise/modewise/internal/numeric/random"
	"github.com/modewise/modewise/pkg/tensor"
)

// walks has fibres that share one random walk, and have a smaller one of their own.
func walks(shape []int) []float64 {
	n, x := shape[len(shape)-1], make([]float64, tensor.Size(shape))
	random.New(1).Normals(x)
	for i := range x {
		if x[i] *= 0.05; i%n > 0 {
			x[i] += x[i-1]
		}
	}
	for i := range x[n:] {
		x[n+i] += 3 * x[i%n]
	}
	return x
}

func TestTheFieldAgreesWithItsDenseMatrix(t *testing.T) {
	for _, c := range []struct {
		shape   []int
		ordered []bool
		periods []float64
	}{
		{[]int{150}, []bool{true}, []float64{12}},
		{[]int{3, 140}, []bool{false, true}, nil},
		{[]int{14, 13}, []bool{true, true}, nil},
		{[]int{30, 3, 4}, []bool{false, false, true}, nil},
	} {
		x, f := walks(c.shape), New(c.shape, c.ordered, c.periods)
		f.Estimate(x)
		size := len(x)
		precision := mat.NewDense(size, size, nil)
		for i := range size {
			row := precision.RawRowView(i)
			row[i] = 1
			f.applyPrecision(row, nil)
			// The diagonal is exact for learned bases. The ends of a cosine basis differ most.
			if ratio := row[i] / f.diagonal[i]; ratio < 0.25 || ratio > 2 {
				t.Errorf("%v: diagonal entry %d is off by %g times", c.shape, i, ratio)
			}
		}
		if !mat.EqualApprox(precision, precision.T(), 1e-8) {
			t.Errorf("%v: the precision is not symmetric", c.shape)
		}

		gaps := slices.Compact(slices.Sorted(slices.Values(append(random.New(2).Choose(size/5, size), 0, 1, 2, 3, 4, 5, size-2, size-1))))
		block, pull := mat.NewDense(len(gaps), len(gaps), nil), mat.NewVecDense(len(gaps), nil)
		for _, i := range gaps {
			x[i] = 0
		}
		for a, i := range gaps {
			pull.SetVec(a, -mat.Dot(precision.RowView(i), mat.NewVecDense(size, x)))
			for b, j := range gaps {
				block.Set(a, b, precision.At(i, j))
			}
		}
		var want mat.VecDense
		if err := errors.Join(want.SolveVec(block, pull), f.Condition(x, gaps, 500)); err != nil {
			t.Fatal(err)
		}
		for a, i := range gaps {
			if !(math.Abs(x[i]-want.AtVec(a)) < 1e-6) {
				t.Fatalf("%v: the conditional mean at %d is %g, want %g", c.shape, i, x[i], want.AtVec(a))
			}
		}
	}
}

// Without the coarse grids, k steps reach k entries into a gap.
func TestAFewStepsCrossALongGap(t *testing.T) {
	shape := []int{2000}
	x, f := walks(shape), New(shape, []bool{true}, nil)
	f.Estimate(x)
	var gaps []int
	for i := 700; i < 1000; i++ {
		gaps, x[i] = append(gaps, i), 50
	}
	if err := f.Condition(x, gaps, 12); err != nil {
		t.Fatal(err)
	}
	if line := (x[699] + x[1000]) / 2; !(math.Abs(x[850]-line) < 1) {
		t.Errorf("the middle of the gap is %g, and a line gives %g", x[850], line)
	}
}
