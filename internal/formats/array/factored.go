package array

import (
	"slices"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/base/limits"
	"github.com/modewise/modewise/pkg/tensor"
)

// TuckerShape checks that a core and its factors fit together, and returns the shape that they stand for.
func TuckerShape(t *tensor.Tucker) ([]int, error) {
	if len(t.Factors) == 0 || len(t.Factors) != len(t.Core.Shape) {
		return nil, fault.Errorf("bad-factors", nil, "a core of order %d needs as many factors, but there are %d", len(t.Core.Shape), len(t.Factors))
	}
	if !IsWhole(t.Core) || slices.ContainsFunc(t.Factors, func(f *tensor.Dense) bool { return !IsWhole(f) }) {
		return nil, fault.Errorf("bad-factors", nil, "the core and each factor must hold as many numbers as their shapes have entries, and at least one")
	}
	return factorRows(t.Factors, t.Core.Shape)
}

// IsWhole reports whether a tensor that a program has built has a number for each of its entries, and has any.
func IsWhole(t *tensor.Dense) bool {
	if t == nil {
		return false
	}
	count, ok := limits.Product(t.Shape)
	return ok && count > 0 && count == int64(len(t.Data))
}

func factorRows(factors []*tensor.Dense, columns []int) ([]int, error) {
	shape := make([]int, len(factors))
	for k, factor := range factors {
		if len(factor.Shape) != 2 || factor.Shape[1] != columns[k] || len(factor.Data) == 0 {
			return nil, fault.Errorf("bad-factors", fault.Details{"mode": k},
				"factor %d is %s, but must be a matrix with %d columns", k+1, ShapeText(factor.Shape), columns[k])
		}
		shape[k] = factor.Shape[0]
	}
	return shape, nil
}

// Expand multiplies a Tucker tensor out within the budget.
func (s *Session) Expand(t *tensor.Tucker) (*tensor.Dense, error) {
	shape, err := TuckerShape(t)
	if err != nil {
		return nil, err
	}
	// A rank above a size makes a half-way product larger than the result.
	largest := make([]int, len(shape))
	for k, n := range shape {
		largest[k] = max(n, t.Core.Shape[k])
	}
	if err := s.Reserve(2*denseBytes(largest), "expanding the core and factors to "+ShapeText(shape)); err != nil {
		return nil, err
	}
	if err := checkExpansion(largest, slices.Max(t.Core.Shape), t.Core.Data, t.Factors); err != nil {
		return nil, err
	}
	return finiteProduct(t.Full())
}

// ExpandKruskal multiplies out a sum of weighted outer products of the factors' columns.
func (s *Session) ExpandKruskal(weights []float64, factors []*tensor.Dense) (*tensor.Dense, error) {
	rank, last := len(weights), len(factors)-1
	if last < 0 {
		return nil, fault.Errorf("bad-factors", nil, "the ktensor has no factors")
	}
	shape, err := factorRows(factors, slices.Repeat([]int{rank}, len(factors)))
	if err != nil {
		return nil, err
	}
	if err := checkExpansion(shape, rank, weights, factors); err != nil {
		return nil, err
	}
	t, err := s.New(shape)
	if err != nil {
		return nil, err
	}
	store, partial := Filler(t, false), make([]float64, rank*len(factors))
	var descend func(mode int, above []float64)
	descend = func(mode int, above []float64) {
		products := partial[mode*rank:][:rank]
		for row := range slices.Chunk(factors[mode].Data, rank) {
			sum := 0.0
			for c, v := range row {
				products[c] = above[c] * v
				sum += products[c]
			}
			if mode == last {
				store(sum)
			} else {
				descend(mode+1, products)
			}
		}
	}
	descend(0, weights)
	return finiteProduct(t)
}

// CheckFactors refuses a factored tensor that is not finite.
func CheckFactors(core []float64, factors []*tensor.Dense) error {
	if !Finite(core) || slices.ContainsFunc(factors, func(f *tensor.Dense) bool { return !Finite(f.Data) }) {
		return fault.Errorf("bad-factors", nil, "the factored tensor holds NaN or an infinity, so it stands for no tensor")
	}
	return nil
}

func checkExpansion(shape []int, rank int, core []float64, factors []*tensor.Dense) error {
	if err := CheckFactors(core, factors); err != nil {
		return err
	}
	if work := denseBytes(shape) / 8 * float64(rank*len(shape)); work > limits.MaxExpansionWork {
		return fault.Errorf("too-large", fault.Details{"most": limits.MaxExpansionWork},
			"expanding a %s tensor of rank %d takes up to %.2g multiplications, and the limit is %.2g: save a part of it",
			ShapeText(shape), rank, work, float64(limits.MaxExpansionWork))
	}
	return nil
}

// finiteProduct keeps an overflow, which may leave NaN, from passing for a missing entry.
func finiteProduct(t *tensor.Dense) (*tensor.Dense, error) {
	if !Finite(t.Data) {
		return nil, fault.Errorf("infinite", nil, "the factored tensor overflows to infinity when it is expanded: scale it down")
	}
	return t, nil
}
