package tensor

import (
	"github.com/modewise/modewise/internal/numeric/kernel"
	"github.com/modewise/modewise/internal/numeric/linalg"
)

// ModeProduct returns t ×ₖ matrix: the matrix applied to every fibre along mode k.
func (t *Dense) ModeProduct(k int, matrix *Dense) *Dense {
	product := &Dense{}
	product.SetModeProduct(t, k, matrix.Mat())
	return product
}

// SetModeProduct sets t to x ×ₖ m.
func (t *Dense) SetModeProduct(x *Dense, k int, m Mat) {
	before, after := x.aroundFitting(k, m)
	t.Shape = append(t.Shape[:0], x.Shape...)
	t.Shape[k] = m.Rows
	t.Data = linalg.Resize(t.Data, before*m.Rows*after)
	linalg.MulEach(t.Data, m, x.Data, before, after)
}

// AddModeProduct adds x ×ₖ m to t.
func (t *Dense) AddModeProduct(x *Dense, k int, m Mat) {
	before, after := x.aroundFitting(k, m)
	if len(t.Data) != before*m.Rows*after {
		panic("tensor: the product does not fit the sum")
	}
	linalg.MulAddEach(t.Data, m, x.Data, before, after)
}

func (t *Dense) aroundFitting(k int, m Mat) (before, after int) {
	before, n, after := t.Around(k)
	if n != m.Cols {
		panic("tensor: the matrix does not fit the mode")
	}
	return before, after
}

// SetCross sets t to the matrix A₍ₖ₎·B₍ₖ₎ᵀ: a and b contracted in every mode but k.
func (t *Dense) SetCross(a, b *Dense, k int) {
	clear(t.ResizeMat(a.Shape[k], b.Shape[k]).Data)
	t.AddCross(a, b, k)
}

// AddCross adds A₍ₖ₎·B₍ₖ₎ᵀ to the matrix t.
func (t *Dense) AddCross(a, b *Dense, k int) {
	before, rows, after := a.Around(k)
	sum, cols := t.Mat(), b.Shape[k]
	if len(b.Data) != before*cols*after {
		panic("tensor: the tensors differ outside the mode")
	}
	if after == 1 {
		kernel.MulAdd(sum, kernel.View(a.Data, before, rows).T(), kernel.View(b.Data, before, cols))
		return
	}
	left, right := Mat{Data: a.Data, Rows: rows, Cols: after, Stride: after, Step: 1}, Mat{Data: b.Data, Rows: cols, Cols: after, Stride: after, Step: 1}
	kernel.Series{C: sum, A: left, B: right.T(), Count: before, AGap: rows * after, BGap: cols * after}.MulAdd()
}
