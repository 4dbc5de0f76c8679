package tensor

import (
	"slices"

	"github.com/modewise/modewise/internal/linalg"
)

// Tucker is the tensor Core ×₀ Factors[0] ×₁ Factors[1] ⋯, where factor k is nₖ × rₖ.
type Tucker struct {
	Core    *Dense
	Factors []*Dense
}

// raw shares t's data.
func (t *Tucker) raw() *linalg.Tucker {
	view := &linalg.Tucker{Core: *t.Core.raw()}
	for _, factor := range t.Factors {
		view.Factors = append(view.Factors, *factor.raw())
	}
	return view
}

// Shape is the shape of the tensor that t stands for.
func (t *Tucker) Shape() []int {
	shape := make([]int, len(t.Factors))
	for k, factor := range t.Factors {
		shape[k] = factor.Shape[0]
	}
	return shape
}

// Full expands t.
func (t *Tucker) Full() *Dense {
	var chain linalg.Chain
	full := Dense(*chain.Expand(t.Core.raw(), t.raw().Factors, linalg.NoMode))
	return &full
}

// Slice is t.Full().Slice(modes, index), without expanding t.
func (t *Tucker) Slice(modes, index []int) *Dense {
	part := t.Core
	for k, factor := range t.Factors {
		if !slices.Contains(modes, k) {
			row := factor.raw().Mat().Row(index[k])
			part = part.ModeProduct(k, &Dense{Shape: []int{1, len(row)}, Data: row})
		}
	}
	for _, k := range modes {
		part = part.ModeProduct(k, t.Factors[k])
	}
	return part.Slice(modes, make([]int, len(t.Factors)))
}

// Distance is ‖a − b‖, accurate down to rounding, without expanding either. Their ranks may differ.
func Distance(a, b *Tucker) float64 {
	var x, y linalg.Tucker
	x.Set(a.raw())
	y.Set(b.raw())
	x.Orthonormalise()
	y.Orthonormalise()
	return new(linalg.Ruler).Distance(&x, &y)
}

// HOSVD is the truncated higher-order SVD: factor k holds the rank[k] leading
// left singular vectors of t.Unfold(k). Each rank is from 1 to its mode's size.
func HOSVD(t *Dense, rank []int) *Tucker {
	if len(rank) != len(t.Shape) {
		panic("tensor: one rank is needed for each mode")
	}
	result := &Tucker{}
	var svd linalg.SVD
	for k, r := range rank {
		if r < 1 || r > t.Shape[k] {
			panic("tensor: rank out of range")
		}
		result.Factors = append(result.Factors, &Dense{})
		svd.Leading(result.Factors[k].raw(), t.Unfold(k).raw().Mat(), r)
	}
	result.Core = t
	for k, factor := range result.Factors {
		result.Core = result.Core.ModeProduct(k, factor.Unfold(1))
	}
	return result
}
