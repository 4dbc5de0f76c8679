package linalg

import "github.com/modewise/modewise/internal/kernel"

// MulEach multiplies m into each of count matrices of m.Cols × width, which lie one after another in x.
func MulEach(dst []float64, m Mat, x []float64, count, width int) {
	each(kernel.Mul, dst, m, x, count, width)
}

// MulAddEach adds those products to dst.
func MulAddEach(dst []float64, m Mat, x []float64, count, width int) {
	each(kernel.MulAdd, dst, m, x, count, width)
}

func each(mul func(c, a, b Mat), dst []float64, m Mat, x []float64, count, width int) {
	if width == 1 {
		mul(kernel.View(dst, count, m.Rows), kernel.View(x, count, m.Cols), m.T())
		return
	}
	for i := range count {
		mul(kernel.View(dst[i*m.Rows*width:], m.Rows, width), m, kernel.View(x[i*m.Cols*width:], m.Cols, width))
	}
}
