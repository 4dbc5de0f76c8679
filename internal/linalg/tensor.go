// Package linalg is tensor algebra that reuses its memory.
//
// A result goes into a dst, which is resized to fit and may not overlap an
// input. Types with scratch space work from their zero value, and allocate
// only while their inputs grow.
package linalg

import "github.com/modewise/modewise/internal/kernel"

// Mat is a view of a matrix.
type Mat = kernel.Mat

// Tensor has the fields of tensor.Dense, so that pointers to them convert.
type Tensor struct {
	Shape []int
	Data  []float64
}

// Size is the product of the sizes.
func Size(shape []int) int {
	size := 1
	for _, n := range shape {
		size *= n
	}
	return size
}

// Resize returns a slice of length n, reusing s if it can. The contents are undefined.
func Resize[T any](s []T, n int) []T {
	if cap(s) < n {
		return make([]T, n)
	}
	return s[:n]
}

// Resize sets the shape. The entries are undefined unless their number is the same.
func (t *Tensor) Resize(shape ...int) {
	t.Shape = append(t.Shape[:0], shape...)
	t.Data = Resize(t.Data, Size(shape))
}

// ResizeLike gives t the shape of x, but for size n in mode k.
func (t *Tensor) ResizeLike(x *Tensor, k, n int) {
	t.Shape = append(t.Shape[:0], x.Shape...)
	t.Shape[k] = n
	t.Data = Resize(t.Data, Size(t.Shape))
}

// Matrix resizes t to a matrix and returns its view.
func (t *Tensor) Matrix(rows, cols int) Mat {
	t.Resize(rows, cols)
	return t.Mat()
}

// Identity makes t the identity matrix and returns its view.
func (t *Tensor) Identity(rows, cols int) Mat {
	m := t.Matrix(rows, cols)
	clear(t.Data)
	for i := range min(rows, cols) {
		t.Data[i*cols+i] = 1
	}
	return m
}

// Mat views a tensor of order 2.
func (t *Tensor) Mat() Mat { return kernel.View(t.Data, t.Shape[0], t.Shape[1]) }

// Set copies x.
func (t *Tensor) Set(x *Tensor) {
	t.Resize(x.Shape...)
	copy(t.Data, x.Data)
}

// SetMat copies m.
func (t *Tensor) SetMat(m Mat) { kernel.Copy(t.Matrix(m.Rows, m.Cols), m) }

// Around gives the sizes of t seen as a tensor of order 3 with mode k in the middle.
func (t *Tensor) Around(k int) (before, n, after int) {
	return Size(t.Shape[:k]), t.Shape[k], Size(t.Shape[k+1:])
}

// Unfold writes x with mode k along the rows of dst, and the other modes row-major along its columns.
func Unfold(dst Mat, x *Tensor, k int) {
	before, n, after := x.Around(k)
	if after == 1 {
		kernel.Copy(dst, kernel.View(x.Data, before, n).T())
		return
	}
	for i := range before {
		kernel.Copy(dst.Block(0, i*after, n, after), kernel.View(x.Data[i*n*after:], n, after))
	}
}

// Embed sets dst to x, padded with zeros to a shape that is nowhere smaller.
func Embed(dst, x *Tensor, shape []int) {
	dst.Resize(shape...)
	clear(dst.Data)
	last := len(shape) - 1
	for start := 0; start < len(x.Data); start += x.Shape[last] {
		offset, stride, rest := 0, 1, start
		for k := last; k >= 0; k-- {
			offset, stride, rest = offset+rest%x.Shape[k]*stride, stride*shape[k], rest/x.Shape[k]
		}
		copy(dst.Data[offset:], x.Data[start:start+x.Shape[last]])
	}
}
