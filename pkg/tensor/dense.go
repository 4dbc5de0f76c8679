package tensor

import (
	"math"
	"math/bits"
	"slices"

	"github.com/modewise/modewise/internal/numeric/kernel"
	"github.com/modewise/modewise/internal/numeric/linalg"
)

// Dense is a tensor with every entry stored. A matrix is a Dense of order 2.
type Dense struct {
	Shape []int
	// Data is row-major: entry (i, j, k) is Data[(i*Shape[1]+j)*Shape[2]+k].
	Data []float64
}

// Mat is a view of a matrix that shares its entries: entry (i, j) is Data[i*Stride+j*Step],
// within Rows and Cols. Its methods T and Block give views of the transpose and of a part.
type Mat = kernel.Mat

// Size is the number of entries of a tensor of this shape.
func Size(shape []int) int {
	size := uint(1)
	for _, n := range shape {
		high, low := bits.Mul(size, uint(n))
		if size = low; n < 0 || high != 0 || low > math.MaxInt {
			panic("tensor: a size is negative, or the shape is too large")
		}
	}
	return int(size)
}

// New returns a tensor of zeros.
func New(shape ...int) *Dense {
	return &Dense{Shape: slices.Clone(shape), Data: make([]float64, Size(shape))}
}

// Resize sets the shape. The entries are undefined unless their number is the same.
func (t *Dense) Resize(shape ...int) {
	t.Shape = append(t.Shape[:0], shape...)
	t.Data = linalg.Resize(t.Data, Size(shape))
}

// Set makes t a copy of x.
func (t *Dense) Set(x *Dense) {
	t.Resize(x.Shape...)
	copy(t.Data, x.Data)
}

// Mat views a tensor of order 2.
func (t *Dense) Mat() Mat {
	if len(t.Shape) != 2 {
		panic("tensor: a matrix has two modes")
	}
	return kernel.View(t.Data, t.Shape[0], t.Shape[1])
}

// ResizeMat resizes t to a matrix, and returns its view.
func (t *Dense) ResizeMat(rows, cols int) Mat {
	t.Resize(rows, cols)
	return t.Mat()
}

// Around gives the sizes of t seen as a tensor of order 3, with mode k in the middle.
func (t *Dense) Around(k int) (before, n, after int) {
	return Size(t.Shape[:k]), t.Shape[k], Size(t.Shape[k+1:])
}

// Norm is the Frobenius norm.
func (t *Dense) Norm() float64 { return kernel.Norm(t.Data) }

// Unfold returns the matrix with mode k along its rows. The other modes run
// row-major along its columns, the last one fastest: the reverse of Kolda's order.
func (t *Dense) Unfold(k int) *Dense {
	before, n, after := t.Around(k)
	matrix := New(n, before*after)
	t.UnfoldTo(matrix.Mat(), k)
	return matrix
}

// UnfoldTo writes the unfolding into dst, which has its shape and contiguous rows.
func (t *Dense) UnfoldTo(dst Mat, k int) {
	before, n, after := t.Around(k)
	if dst.Rows != n || dst.Cols != before*after {
		panic("tensor: the matrix does not fit the unfolding")
	}
	if after == 1 {
		kernel.Copy(dst, kernel.View(t.Data, before, n).T())
		return
	}
	for i := range before {
		kernel.Copy(dst.Block(0, i*after, n, after), kernel.View(t.Data[i*n*after:], n, after))
	}
}

// setPadded sets t to x, padded with zeros to a shape that is nowhere smaller.
func (t *Dense) setPadded(x *Dense, shape []int) {
	t.Resize(shape...)
	clear(t.Data)
	last := len(shape) - 1
	for start := 0; start < len(x.Data); start += x.Shape[last] {
		offset, stride, rest := 0, 1, start
		for k := last; k >= 0; k-- {
			offset, stride, rest = offset+rest%x.Shape[k]*stride, stride*shape[k], rest/x.Shape[k]
		}
		copy(t.Data[offset:], x.Data[start:start+x.Shape[last]])
	}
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
		_, shape[i], strides[i] = t.Around(k)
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
