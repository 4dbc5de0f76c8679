package multilinear

import (
	"github.com/modewise/modewise/internal/kernel"
	"github.com/modewise/modewise/internal/linalg"
	"github.com/modewise/modewise/pkg/tensor"
)

// UnfoldingGram is X₍ₖ₎·X₍ₖ₎ᵀ, for the tensor and the mode that it is given.
type UnfoldingGram struct {
	X                *tensor.Dense
	Mode             int
	scratch, product tensor.Dense
}

// Times implements linalg.Symmetric.
func (g *UnfoldingGram) Times(dst, block linalg.Mat) {
	if block.Rows <= linalg.MaxDirectSize {
		g.scratch.SetCross(g.X, g.X, g.Mode)
		kernel.Mul(dst, g.scratch.Mat(), block)
		return
	}
	g.scratch.SetModeProduct(g.X, g.Mode, block.T())
	g.product.SetCross(g.X, &g.scratch, g.Mode)
	kernel.Copy(dst, g.product.Mat())
}
