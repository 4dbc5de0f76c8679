package tensor

import (
	"slices"

	"github.com/modewise/modewise/internal/numeric/linalg"
)

// Tucker is the tensor Core ×₀ Factors[0] ×₁ Factors[1] ⋯, where factor k is nₖ × rₖ.
type Tucker struct {
	Core    *Dense
	Factors []*Dense
}

// SetOrder makes room for a core and d factors. It keeps those that t has.
func (t *Tucker) SetOrder(d int) {
	if t.Core == nil {
		t.Core = &Dense{}
	}
	t.Factors = t.Factors[:min(d, len(t.Factors))]
	for len(t.Factors) < d {
		t.Factors = append(t.Factors, &Dense{})
	}
}

// Set makes t a copy of x.
func (t *Tucker) Set(x *Tucker) {
	t.SetOrder(len(x.Factors))
	t.Core.Set(x.Core)
	for k, factor := range x.Factors {
		t.Factors[k].Set(factor)
	}
}

// Block is the entries of the core for k = 0, and otherwise those of factor k, counted from 1 as in the paper.
func (t *Tucker) Block(k int) []float64 {
	if k == 0 {
		return t.Core.Data
	}
	return t.Factors[k-1].Data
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
	full := t.Core
	for k, factor := range slices.Backward(t.Factors) {
		full = full.ModeProduct(k, factor)
	}
	return full
}

// Slice is t.Full().Slice(modes, index), without expanding t.
func (t *Tucker) Slice(modes, index []int) *Dense {
	part := t.Core
	for k, factor := range t.Factors {
		if !slices.Contains(modes, k) {
			row := factor.Mat().Row(index[k])
			part = part.ModeProduct(k, &Dense{Shape: []int{1, len(row)}, Data: row})
		}
	}
	for _, k := range modes {
		part = part.ModeProduct(k, t.Factors[k])
	}
	return part.Slice(modes, make([]int, len(t.Factors)))
}

// Orthonormal returns the same tensor with orthonormal factors.
func (t *Tucker) Orthonormal() *Tucker {
	var qr linalg.QR
	var coordinates Dense
	result := &Tucker{Core: t.Core}
	for k, factor := range t.Factors {
		basis := &Dense{}
		qr.Basis(basis, factor.Mat())
		linalg.Mul(&coordinates, basis.Mat().T(), factor.Mat())
		result.Core, result.Factors = result.Core.ModeProduct(k, &coordinates), append(result.Factors, basis)
	}
	return result
}

// Pad raises the rank with slices of zeros. The factors must be orthonormal, and stay so.
func (t *Tucker) Pad(rank []int) {
	var qr linalg.QR
	var padded Dense
	for k, factor := range t.Factors {
		if n, r := factor.Shape[0], factor.Shape[1]; rank[k] < r || rank[k] > n {
			panic("tensor: rank out of range")
		} else if r < rank[k] {
			padded.setPadded(factor, []int{n, rank[k]})
			qr.Basis(factor, padded.Mat())
		}
	}
	padded.setPadded(t.Core, rank)
	t.Core.Set(&padded)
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
		svd.Leading(result.Factors[k], t.Unfold(k).Mat(), r)
	}
	result.Core = t
	for k, factor := range result.Factors {
		result.Core = result.Core.ModeProduct(k, factor.Unfold(1))
	}
	return result
}
