package multilinear

import (
	"cmp"

	"github.com/modewise/modewise/internal/base/progress"
	"github.com/modewise/modewise/internal/numeric/kernel"
	"github.com/modewise/modewise/internal/numeric/linalg"
	"github.com/modewise/modewise/pkg/tensor"
)

// UnfoldingGram is X₍ₖ₎·Y₍ₖ₎ᵀ, for the tensors and the mode that it is given. A nil Y stands for X.
type UnfoldingGram struct {
	X, Y             *tensor.Dense
	Mode             int
	scratch, product tensor.Dense
}

// Times implements linalg.Symmetric.
func (g *UnfoldingGram) Times(dst, block linalg.Mat) {
	y := cmp.Or(g.Y, g.X)
	if block.Rows <= 2*block.Cols {
		g.scratch.SetCross(g.X, y, g.Mode)
		kernel.Mul(dst, g.scratch.Mat(), block)
		return
	}
	g.scratch.SetModeProduct(y, g.Mode, block.T())
	g.product.SetCross(g.X, &g.scratch, g.Mode)
	kernel.Copy(dst, g.product.Mat())
}

// AddUpperCross adds A₍ₖ₎·B₍ₖ₎ᵀ to the upper triangle of sum, and spoils the rest. The tensors have one shape.
func AddUpperCross(sum linalg.Mat, a, b *tensor.Dense, k int) {
	before, n, after := a.Around(k)
	series := kernel.Series{Count: before, AGap: n * after, BGap: n * after}
	left := linalg.Mat{Rows: n, Cols: after, Stride: after, Step: 1}
	if after == 1 {
		series, left = kernel.Series{Count: 1}, linalg.Mat{Rows: n, Cols: before, Stride: 1, Step: n}
	}
	right := left
	left.Data, right.Data = a.Data, b.Data
	const band = 48
	for first := 0; first < n; first += band {
		rows := min(band, n-first)
		series.C = sum.Block(first, first, rows, n-first)
		series.A, series.B = left.Block(first, 0, rows, left.Cols), right.Block(first, 0, n-first, left.Cols).T()
		series.MulAdd()
		progress.Pulse()
	}
}

// Mirror copies the upper triangle of a square matrix to the lower one.
func Mirror(m linalg.Mat) {
	for i := range m.Rows {
		kernel.Copy(m.Block(i, 0, 1, i), m.Block(0, i, i, 1).T())
	}
}
