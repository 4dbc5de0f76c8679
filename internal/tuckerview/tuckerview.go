// Package tuckerview converts between the public Tucker tensor and the one that
// the solvers work in. A view shares its entries.
package tuckerview

import (
	"github.com/modewise/modewise/internal/linalg"
	"github.com/modewise/modewise/pkg/tensor"
)

// Borrow makes dst a view of t, and returns it. A dst that is reused allocates nothing.
func Borrow(dst *linalg.Tucker, t *tensor.Tucker) *linalg.Tucker {
	dst.Core = linalg.Tensor(*t.Core)
	dst.SetOrder(len(t.Factors))
	for k, factor := range t.Factors {
		dst.Factors[k] = linalg.Tensor(*factor)
	}
	return dst
}

// Public is a view of t.
func Public(t *linalg.Tucker) *tensor.Tucker {
	public := &tensor.Tucker{Core: (*tensor.Dense)(&t.Core)}
	for k := range t.Factors {
		public.Factors = append(public.Factors, (*tensor.Dense)(&t.Factors[k]))
	}
	return public
}

// Orthonormal is a copy of t with orthonormal factors.
func Orthonormal(t *tensor.Tucker) *linalg.Tucker {
	copied := &linalg.Tucker{}
	copied.Set(Borrow(&linalg.Tucker{}, t))
	copied.Orthonormalise()
	return copied
}
