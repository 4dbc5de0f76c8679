package multilinear

import (
	"slices"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/base/limits"
	"github.com/modewise/modewise/internal/numeric/linalg"
	"github.com/modewise/modewise/pkg/tensor"
)

// Check refuses a user's Tucker tensor, which name describes, unless it is whole, finite and of this shape.
func Check(name string, t *tensor.Tucker, shape []int) error {
	whole := isWhole(t.Core) && len(t.Core.Shape) == len(t.Factors)
	for k, factor := range t.Factors {
		whole = whole && isWhole(factor) && len(factor.Shape) == 2 && factor.Shape[1] == t.Core.Shape[k]
	}
	if !whole {
		return fault.Errorf("bad-tensor", nil, "%s needs a core, and for each of its modes a factor with as many columns, all finite", name)
	}
	return CheckShape(name, t.Shape(), shape)
}

// CheckShape refuses a user's tensor that is not of the problem's shape.
func CheckShape(name string, shape, expected []int) error {
	if !slices.Equal(shape, expected) {
		return fault.Errorf("other-shape", fault.Details{"shape": shape, "expected": expected},
			"%s has shape %s, but the problem's is %s: use a result of this problem", name, limits.List(shape), limits.List(expected))
	}
	return nil
}

func isWhole(t *tensor.Dense) bool {
	if t == nil {
		return false
	}
	size, ok := limits.Product(t.Shape)
	return ok && size > 0 && size == int64(len(t.Data)) && linalg.IsFinite(t.Norm())
}
