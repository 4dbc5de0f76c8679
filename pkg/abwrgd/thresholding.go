package abwrgd

import (
	"github.com/modewise/modewise/internal/kernel"
	"github.com/modewise/modewise/internal/linalg"
)

// thresholding is TIHT: X ← H_r(X − αG), with the whole gradient G. The HOSVD
// needs only the Gram matrices of X − αG, so that tensor is never formed.
type thresholding struct {
	*iterate
	// fixedStep is 0 for the normalised step.
	fixedStep float64
	gradient  linalg.Tucker
	gram      steppedGram
	chain     linalg.Chain
	inBasis   linalg.Tucker
}

func (t *thresholding) step() Step {
	t.operator.Pull(t.difference)
	t.operator.Gradient(&t.gradient, &t.x.Core)
	alpha := t.fixedStep
	if alpha == 0 {
		alpha = t.coreStep(&t.gradient.Core)
	}

	next := t.previous
	next.SetOrder(len(t.x.Factors))
	for k := range next.Factors {
		factor := t.x.Factors[k].Mat()
		t.gram.factor, t.gram.mixed, t.gram.ofGradient, t.gram.alpha = factor, t.gradient.Factors[k].Mat(), t.operator.Gram(k), alpha
		linalg.Cross(&t.gram.ofCore, &t.x.Core, &t.x.Core, k)
		t.dominant.Find(&next.Factors[k], &t.gram, factor.Rows, factor.Cols)
	}
	t.operator.Bind(next.Factors)
	t.operator.CoreGradient(&t.gradient.Core)
	inFactorsOf(&t.inBasis, t.x, next)
	next.Core.Set(t.chain.Expand(&t.inBasis.Core, t.inBasis.Factors, linalg.NoMode))
	kernel.Axpy(next.Core.Data, -alpha, t.gradient.Core.Data)
	t.accept()
	return Step{Taken: true, Alpha: alpha}
}

// steppedGram is the Gram matrix of an unfolding of X − αG:
// V·BBᵀ·Vᵀ − α(V·Mᵀ + M·Vᵀ) + α²·GGᵀ, where M is the gradient in the factor V.
type steppedGram struct {
	factor, mixed   linalg.Mat
	ofCore          linalg.Tensor
	ofGradient      linalg.Symmetric
	alpha           float64
	onFactor, inner linalg.Tensor
}

func (g *steppedGram) Times(dst, block *linalg.Tensor) {
	g.ofGradient.Times(dst, block)
	kernel.Scale(dst.Data, g.alpha*g.alpha)

	linalg.Mul(&g.onFactor, g.factor.T(), block.Mat())
	linalg.Mul(&g.inner, g.mixed.T(), block.Mat())
	kernel.Scale(g.inner.Data, -g.alpha)
	kernel.MulAdd(g.inner.Mat(), g.ofCore.Mat(), g.onFactor.Mat())
	kernel.MulAdd(dst.Mat(), g.factor, g.inner.Mat())

	kernel.Scale(g.onFactor.Data, -g.alpha)
	kernel.MulAdd(dst.Mat(), g.mixed, g.onFactor.Mat())
}
