package tensor

import (
	"slices"

	"github.com/modewise/modewise/internal/kernel"
	"github.com/modewise/modewise/internal/linalg"
)

// Dense is a tensor with every entry stored. A matrix is a Dense of order 2.
type Dense struct {
	Shape []int
	// Data is row-major: entry (i, j, k) is Data[(i*Shape[1]+j)*Shape[2]+k].
	Data []float64
}

// New returns a tensor of zeros.
func New(shape ...int) *Dense {
	return &Dense{Shape: slices.Clone(shape), Data: make([]float64, linalg.Size(shape))}
}

func (t *Dense) raw() *linalg.Tensor { return (*linalg.Tensor)(t) }

// Norm is the Frobenius norm.
func (t *Dense) Norm() float64 { return kernel.Norm(t.Data) }

// Unfold returns the matrix with mode k along its rows. The other modes run
// row-major along its columns, the last one fastest: the reverse of Kolda's order.
func (t *Dense) Unfold(k int) *Dense {
	before, n, after := t.raw().Around(k)
	matrix := New(n, before*after)
	linalg.Unfold(matrix.raw().Mat(), t.raw(), k)
	return matrix
}

// ModeProduct returns t ×ₖ matrix: the matrix applied to every fibre along mode k.
func (t *Dense) ModeProduct(k int, matrix *Dense) *Dense {
	product := &Dense{}
	linalg.ModeProduct(product.raw(), t.raw(), k, matrix.raw().Mat())
	return product
}

// Slice returns the part of t in which the given modes stay free, in that
// order, and every other mode k is held at index[k].
func (t *Dense) Slice(modes, index []int) *Dense {
	start := 0
	for k, n := range t.Shape {
		start *= n
		if !slices.Contains(modes, k) {
			if index[k] < 0 || index[k] >= n {
				panic("tensor: index out of range")
			}
			start += index[k]
		}
	}
	shape, strides := make([]int, len(modes)), make([]int, len(modes))
	for i, k := range modes {
		_, shape[i], strides[i] = t.raw().Around(k)
	}
	slice := New(shape...)
	for entry := range slice.Data {
		offset, rest := start, entry
		for i := len(modes) - 1; i >= 0; i-- {
			offset, rest = offset+rest%shape[i]*strides[i], rest/shape[i]
		}
		slice.Data[entry] = t.Data[offset]
	}
	return slice
}
