package linalg

import "github.com/modewise/modewise/internal/numeric/kernel"

// MulEach multiplies m into each of count matrices of m.Cols × width, which lie one after another in x.
func MulEach(dst []float64, m Mat, x []float64, count, width int) {
	each(dst, m, x, count, width).Mul()
}

// MulAddEach adds those products to dst.
func MulAddEach(dst []float64, m Mat, x []float64, count, width int) {
	each(dst, m, x, count, width).MulAdd()
}

func each(dst []float64, m Mat, x []float64, count, width int) kernel.Series {
	if width == 1 || count == 0 {
		return kernel.Series{C: kernel.View(dst, count, m.Rows), A: kernel.View(x, count, m.Cols), B: m.T(), Count: 1}
	}
	c, b := kernel.View(dst, m.Rows, width), kernel.View(x, m.Cols, width)
	c.Data, b.Data = dst, x
	return kernel.Series{C: c, A: m, B: b, Count: count, CGap: m.Rows * width, BGap: m.Cols * width}
}
