package factored_test

import (
	"slices"
	"testing"

	"github.com/modewise/modewise/internal/numeric/linalg"
	"github.com/modewise/modewise/internal/tucker/factored"
	"github.com/modewise/modewise/internal/tucker/tensortest"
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

func TestTransformsMatchTheWrittenOutMatrices(t *testing.T) {
	for seed, c := range []struct {
		shape, rank, m []int
		q              int
	}{
		{[]int{20, 24, 16, 25}, []int{2, 3, 1, 2}, []int{150, 130}, 2},
		{[]int{31, 29, 3}, []int{2, 1, 2}, []int{500, 2}, 2},
		{[]int{10, 12, 9, 2}, []int{2, 1, 3, 2}, []int{700, 2}, 3},
		{[]int{6, 5, 8, 4, 3}, []int{1, 2, 2, 1, 2}, []int{600}, 5},
		{[]int{3, 400, 4}, []int{2, 3, 2}, []int{3, 300, 3}, 1},
		{[]int{120, 30, 20}, []int{2, 3, 2}, []int{100, 12, 11}, 1},
	} {
		s, op := tensortest.Seeded(seed), ops.OneStage(ops.SORS, c.shape, c.q, c.m, 1)
		evaluator := factored.New(op, c.shape)
		if evaluator.Bind(s.Tucker(c.shape, c.rank).Factors); factored.Transforms(evaluator) == 0 {
			t.Fatalf("shape %v uses no transform", c.shape)
		}
		compareWithDense(t, s, "by transform", op, c.shape, c.rank)

		var matrices []ops.Operator
		for _, matrix := range ops.StructureOf(op).Modewise {
			matrices = append(matrices, ops.FromMatrix(ops.ToMatrix(matrix)))
		}
		rows, cols := op.Dims()
		x, got, want := s.Dense(cols).Data, make([]float64, rows), make([]float64, rows)
		op.Apply(got, x)
		ops.Modewise(matrices...).Apply(want, x)
		tensortest.Close(t, "the operator itself", got, want, 1e-12)
	}
}

func TestMultiplyingByTheCoreFirstGivesTheSameProducts(t *testing.T) {
	for seed, c := range []struct{ shape, rank, cols, m []int }{
		{[]int{24, 30, 7}, []int{4, 3, 3}, []int{720, 7}, []int{400, 6}},
		{[]int{7, 31, 29}, []int{4, 3, 4}, []int{7, 899}, []int{5, 500}},
		{[]int{3, 25, 24, 4}, []int{2, 5, 4, 3}, []int{3, 600, 4}, []int{3, 450, 3}},
		{[]int{2, 9, 8, 10}, []int{2, 3, 2, 3}, []int{2, 720}, []int{2, 500}},
		{[]int{9, 8, 10}, []int{3, 2, 3}, []int{720}, []int{500}},
	} {
		s := tensortest.Seeded(seed)
		var matrices []ops.Operator
		for g, cols := range c.cols {
			matrices = append(matrices, ops.SORS(c.m[g], cols, s.Uint64()))
		}
		op, x := ops.Modewise(matrices...), s.Tucker(c.shape, c.rank)
		evaluator := factored.New(op, c.shape)
		if evaluator.Bind(x.Factors); !factored.MultipliesCoreFirst(evaluator) {
			t.Fatalf("shape %v takes another route", c.shape)
		}
		compareWithDense(t, s, "core first", op, c.shape, c.rank)

		// What is kept of one product must not outlive its core or its factors, even where they change in place.
		got, want := make([]float64, tensor.Size(c.m)), make([]float64, tensor.Size(c.m))
		for block := range len(c.shape) + 1 {
			evaluator.Apply(got, x.Core)
			if x.Block(block)[1]++; block > 0 {
				evaluator.Bind(x.Factors)
			}
			evaluator.Apply(got, x.Core)
			op.Apply(want, x.Full().Data)
			tensortest.Close(t, "after a change", got, want, 1e-12)
		}
	}
}

// captured is the share of the truth's norm that lies in the factors' spans.
func captured(truth *tensor.Tucker, factors []*tensor.Dense) float64 {
	core := truth.Core
	for k, factor := range factors {
		core = core.ModeProduct(k, truth.Factors[k].ModeProduct(0, factor.Unfold(1)))
	}
	return core.Norm() / truth.Core.Norm()
}

func TestRoughFactorsHoldAsMuchOfTheTruthAsSpectralOnes(t *testing.T) {
	for name, c := range map[string]struct {
		shape []int
		op    func(shape []int) ops.Operator
	}{
		"two-stage":  {[]int{70, 70, 70, 70}, func(n []int) ops.Operator { return ops.TwoStage(ops.SORS, n, 2, []int{300, 300}, 8000, 1) }},
		"Gaussian":   {[]int{170, 6, 30}, func(n []int) ops.Operator { return ops.OneStage(ops.Gaussian, n, 2, []int{600, 30}, 1) }},
		"long mode":  {[]int{600, 3, 3}, func(n []int) ops.Operator { return ops.OneStage(ops.SORS, n, 2, []int{1500, 3}, 1) }},
		"vectorized": {[]int{170, 20, 20}, func(n []int) ops.Operator { return ops.Vectorized(ops.SORS, n, 9000, 1) }},
	} {
		op, rank := c.op(c.shape), slices.Repeat([]int{2}, len(c.shape))
		truth, evaluator := tensortest.Seeded(1).Tucker(c.shape, rank).Orthonormal(), factored.New(op, c.shape)
		rows, _ := op.Dims()
		y := make([]float64, rows)
		evaluator.Bind(truth.Factors)
		evaluator.Apply(y, truth.Core)
		evaluator.Pull(y)
		rough, spectral := tensortest.Seeded(2).Tucker(c.shape, rank), tensortest.Seeded(2).Tucker(c.shape, rank)
		factored.RoughFactors(rough.Factors, evaluator, c.shape, rank)
		factored.SpectralFactors(spectral.Factors, evaluator, c.shape, rank)
		tensortest.Sound(t, rough)
		got, want := captured(truth, rough.Factors), captured(truth, spectral.Factors)
		if !(got > 0.9*want && want > 0.3) || slices.Equal(rough.Block(1), spectral.Block(1)) {
			t.Errorf("%s: the rough factors hold %g of the truth, and the spectral ones %g", name, got, want)
		}
	}
}
