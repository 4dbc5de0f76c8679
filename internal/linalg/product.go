package linalg

import "github.com/modewise/modewise/internal/kernel"

// ModeProduct sets dst to x ×ₖ m.
func ModeProduct(dst, x *Tensor, k int, m Mat) {
	dst.ResizeLike(x, k, m.Rows)
	modeProduct(kernel.Mul, dst, x, k, m)
}

// AddModeProduct adds x ×ₖ m to dst.
func AddModeProduct(dst, x *Tensor, k int, m Mat) { modeProduct(kernel.MulAdd, dst, x, k, m) }

// ProductAlong is ModeProduct on bare entries, with x read as before × m.Cols × after.
func ProductAlong(dst, x []float64, before, after int, m Mat) {
	productAlong(kernel.Mul, dst, x, before, after, m)
}

func modeProduct(mul func(c, a, b Mat), dst, x *Tensor, k int, m Mat) {
	before, n, after := x.Around(k)
	if n != m.Cols {
		panic("linalg: the matrix does not fit the mode")
	}
	productAlong(mul, dst.Data, x.Data, before, after, m)
}

func productAlong(mul func(c, a, b Mat), dst, x []float64, before, after int, m Mat) {
	if after == 1 {
		mul(kernel.View(dst, before, m.Rows), kernel.View(x, before, m.Cols), m.T())
		return
	}
	for i := range before {
		mul(kernel.View(dst[i*m.Rows*after:], m.Rows, after), m, kernel.View(x[i*m.Cols*after:], m.Cols, after))
	}
}

// Cross sets dst to A₍ₖ₎·B₍ₖ₎ᵀ: a and b contracted in every mode but k.
func Cross(dst, a, b *Tensor, k int) {
	dst.Resize(a.Shape[k], b.Shape[k])
	clear(dst.Data)
	AddCross(dst.Mat(), a, b, k)
}

// AddCross adds A₍ₖ₎·B₍ₖ₎ᵀ to dst.
func AddCross(dst Mat, a, b *Tensor, k int) {
	before, rows, after := a.Around(k)
	cols := b.Shape[k]
	if after == 1 {
		kernel.MulAdd(dst, kernel.View(a.Data, before, rows).T(), kernel.View(b.Data, before, cols))
		return
	}
	for i := range before {
		kernel.MulAdd(dst, kernel.View(a.Data[i*rows*after:], rows, after), kernel.View(b.Data[i*cols*after:], cols, after).T())
	}
}

// Mul sets dst to a·b.
func Mul(dst *Tensor, a, b Mat) { kernel.Mul(dst.Matrix(a.Rows, b.Cols), a, b) }

// Chain multiplies a tensor in one mode after another. What it returns is
// valid until its next use, and may be the input itself.
type Chain struct{ plain, moved [2]Tensor }

// NoMode is the mode to skip where none is.
const NoMode = -1

// Expand returns x ×ₖ mats[k] over the modes other than skip.
func (c *Chain) Expand(x *Tensor, mats []Tensor, skip int) *Tensor {
	turn := 0
	for k := len(mats) - 1; k >= 0; k-- {
		if k != skip {
			ModeProduct(&c.plain[turn], x, k, mats[k].Mat())
			x, turn = &c.plain[turn], 1-turn
		}
	}
	return x
}

// Contract returns x ×ₖ mats[k]ᵀ over the modes from first on.
func (c *Chain) Contract(x *Tensor, mats []Tensor, first int) *Tensor {
	for k := first; k < len(mats); k++ {
		ModeProduct(&c.plain[k%2], x, k, mats[k].Mat().T())
		x = &c.plain[k%2]
	}
	return x
}

// Derivative sets dst to the derivative of the expansion of x along dx, by the
// product rule. The last product of x itself is left out, as it would be the largest.
func (c *Chain) Derivative(dst *Tensor, x, dx *Tucker) {
	plain, moved := c.Both(x, dx, 0)
	ModeProduct(dst, moved, 0, x.Factors[0].Mat())
	AddModeProduct(dst, plain, 0, dx.Factors[0].Mat())
}

// Both returns the expansion of x over the modes other than skip, and its derivative along dx.
func (c *Chain) Both(x, dx *Tucker, skip int) (plain, moved *Tensor) {
	plain, moved = &x.Core, &dx.Core
	turn := 0
	for k := len(x.Factors) - 1; k >= 0; k-- {
		if k == skip {
			continue
		}
		ModeProduct(&c.moved[turn], moved, k, x.Factors[k].Mat())
		AddModeProduct(&c.moved[turn], plain, k, dx.Factors[k].Mat())
		ModeProduct(&c.plain[turn], plain, k, x.Factors[k].Mat())
		plain, moved, turn = &c.plain[turn], &c.moved[turn], 1-turn
	}
	return plain, moved
}
