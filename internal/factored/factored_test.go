package factored_test

import (
	"slices"
	"testing"

	"github.com/modewise/modewise/internal/factored"
	"github.com/modewise/modewise/internal/linalg"
	"github.com/modewise/modewise/internal/tensortest"
	"github.com/modewise/modewise/pkg/ops"
	"github.com/modewise/modewise/pkg/tensor"
)

// operators has one of each structure, with groups of uneven length.
func operators(s tensortest.Source, shape []int) map[string]ops.Operator {
	var matrices []ops.Operator
	for rest := shape; len(rest) > 0; {
		count := 1 + s.IntN(len(rest))
		cols := tensor.Size(rest[:count])
		draw := []ops.Ensemble{ops.SORS, ops.Gaussian}[s.IntN(2)]
		matrices, rest = append(matrices, draw(1+s.IntN(min(cols, 220)), cols, s.Uint64())), rest[count:]
	}
	first, size := ops.Modewise(matrices...), tensor.Size(shape)
	middle, _ := first.Dims()
	return map[string]ops.Operator{
		"one-stage":  first,
		"two-stage":  ops.Compose(first, ops.Gaussian(9, middle, 1)),
		"vectorized": ops.SORS(1+s.IntN(size), size, 1),
		"entries":    ops.Entries(size, slices.Sorted(slices.Values(s.Perm(size)[:1+s.IntN(size)]))),
	}
}

func compareWithDense(t *testing.T, s tensortest.Source, name string, op ops.Operator, shape, rank []int) {
	t.Helper()
	rows, _ := op.Dims()
	x, dx, z := s.Tucker(shape, rank), s.Tucker(shape, rank), s.Dense(rows).Data
	got, want, ambient := make([]float64, rows), make([]float64, rows), tensor.New(shape...)
	evaluator := factored.New(op, shape)
	// Buffers left over from another rank must not matter.
	evaluator.Bind(s.Tucker(shape, slices.Repeat([]int{2}, len(shape))).Factors)
	evaluator.Pull(z)
	evaluator.Bind(x.Factors)

	evaluator.Apply(got, x.Core)
	op.Apply(want, x.Full().Data)
	tensortest.Close(t, name+": L(X)", got, want, 1e-12)
	evaluator.ApplyDerivative(got, x.Core, dx)
	op.Apply(want, tensortest.Derivative(x, dx).Data)
	tensortest.Close(t, name+": L(Ẋ)", got, want, 1e-12)

	op.Adjoint(ambient.Data, z)
	var gradient tensor.Tucker
	var core, block, image tensor.Dense
	evaluator.Gradient(&gradient, x.Core)
	evaluator.CoreGradient(&core)
	factors := x.Factors
	for k, n := range shape {
		partial := ambient
		for j, factor := range factors {
			if j != k {
				partial = partial.ModeProduct(j, factor.Unfold(1))
			}
		}
		wantCore := partial.ModeProduct(k, factors[k].Unfold(1))
		tensortest.Close(t, name+": the core's gradient", gradient.Core.Data, wantCore.Data, 1e-12)
		tensortest.Close(t, name+": the core's gradient alone", core.Data, wantCore.Data, 1e-12)
		wantFactor := partial.Unfold(k).ModeProduct(1, x.Core.Unfold(k))
		tensortest.Close(t, name+": a factor's gradient", gradient.Factors[k].Data, wantFactor.Data, 1e-11)

		linalg.Identity(&block, n, n)
		evaluator.Gram(k).Times(image.ResizeMat(n, n), block.Mat())
		tensortest.Close(t, name+": a Gram matrix", image.Data, ambient.Unfold(k).ModeProduct(1, ambient.Unfold(k)).Data, 1e-12)
	}
}

func TestFactoredPathMatchesTheDenseOne(t *testing.T) {
	tensortest.Trials(t, 150, func(s tensortest.Source) {
		shape, rank := s.Sizes()
		for name, op := range operators(s, shape) {
			compareWithDense(t, s, name, op, shape, rank)
		}
	})
}

func TestLongModesAndManyRows(t *testing.T) {
	tensortest.Trials(t, 4, func(s tensortest.Source) {
		shape := []int{linalg.MaxDirectSize + 9, 2, 110}
		for name, op := range operators(s, shape) {
			compareWithDense(t, s, name, op, shape, []int{2, 2, 3})
		}
	})
}

func TestMatricesThatCutAcrossAModeStillWork(t *testing.T) {
	op := ops.Modewise(ops.Gaussian(5, 8, 1), ops.Gaussian(4, 9, 2))
	compareWithDense(t, tensortest.Seeded(1), "across", op, []int{4, 6, 3}, []int{2, 3, 2})
}
