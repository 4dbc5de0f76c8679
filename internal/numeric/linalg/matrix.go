// Package linalg is matrix algebra that reuses its memory.
//
// A result goes into a dst, which is resized to fit and may not overlap an
// input. Types with scratch space work from their zero value, and allocate
// only while their inputs grow.
package linalg

import "github.com/modewise/modewise/internal/numeric/kernel"

// Mat is a view of a matrix.
type Mat = kernel.Mat

// Target is where a matrix result goes: a [*Buffer], or a *tensor.Dense.
type Target interface {
	// ResizeMat makes room for a row-major matrix. Its entries are undefined.
	ResizeMat(rows, cols int) Mat
}

// Buffer is a matrix that owns its entries.
type Buffer struct{ Mat }

// ResizeMat implements Target.
func (b *Buffer) ResizeMat(rows, cols int) Mat {
	b.Mat = kernel.View(Resize(b.Data, rows*cols), rows, cols)
	return b.Mat
}

// Resize returns a slice of length n, reusing s if it can. The contents are undefined.
func Resize[T any](s []T, n int) []T {
	if cap(s) < n {
		return make([]T, n)
	}
	return s[:n]
}

// Copy sets dst to m.
func Copy(dst Target, m Mat) { kernel.Copy(dst.ResizeMat(m.Rows, m.Cols), m) }

// Mul sets dst to a·b.
func Mul(dst Target, a, b Mat) { kernel.Mul(dst.ResizeMat(a.Rows, b.Cols), a, b) }

// Identity makes dst the identity matrix and returns its view.
func Identity(dst Target, rows, cols int) Mat {
	m := dst.ResizeMat(rows, cols)
	clear(m.Data)
	for i := range min(rows, cols) {
		m.Data[i*cols+i] = 1
	}
	return m
}

// Complement takes the part of a matrix that is orthogonal to a basis.
type Complement struct {
	// Inside holds the coordinates of the part that Remove took away.
	Inside  Buffer
	negated Buffer
}

// Remove subtracts from m its projection on the orthonormal columns of basis.
func (c *Complement) Remove(m, basis Mat) {
	Mul(&c.Inside, basis.T(), m)
	Copy(&c.negated, c.Inside.Mat)
	kernel.Scale(c.negated.Data, -1)
	kernel.MulAdd(m, basis, c.negated.Mat)
}
