package abwrgd

import (
	"github.com/modewise/modewise/internal/numeric/kernel"
	"github.com/modewise/modewise/internal/numeric/linalg"
	"github.com/modewise/modewise/internal/tucker/manifold"
	"github.com/modewise/modewise/internal/tucker/multilinear"
	"github.com/modewise/modewise/pkg/tensor"
)

// thresholding is TIHT: X ← H_r(X − αG), with the whole gradient G. The HOSVD
// needs only the Gram matrices of X − αG, so that tensor is never formed.
type thresholding struct {
	*iterate
	// fixedStep is 0 for the normalised step.
	fixedStep float64
	gradient  tensor.Tucker
	gram      steppedGram
	dominant  linalg.Dominant
	chain     multilinear.Chain
	inBasis   tensor.Tucker
}

func (t *thresholding) step() (Step, error) {
	t.operator.Pull(t.difference)
	t.operator.Gradient(&t.gradient, t.x.Core)
	alpha := t.fixedStep
	if alpha == 0 {
		alpha = t.coreStep(t.gradient.Core)
	}

	next := t.next
	next.SetOrder(len(t.x.Factors))
	for k := range next.Factors {
		factor := t.x.Factors[k].Mat()
		t.gram.factor, t.gram.mixed, t.gram.ofGradient, t.gram.alpha = factor, t.gradient.Factors[k].Mat(), t.operator.Gram(k), alpha
		t.gram.ofCore.SetCross(t.x.Core, t.x.Core, k)
		t.dominant.Find(next.Factors[k], &t.gram, factor.Rows, factor.Cols)
	}
	t.operator.Bind(next.Factors)
	t.operator.CoreGradient(t.gradient.Core)
	manifold.InFactorsOf(&t.inBasis, t.x, next)
	next.Core.Set(t.chain.Expand(t.inBasis.Core, t.inBasis.Factors, multilinear.NoMode))
	kernel.Axpy(next.Core.Data, -alpha, t.gradient.Core.Data)
	t.accept()
	return Step{Taken: true, Alpha: alpha}, nil
}

// steppedGram is the Gram matrix of an unfolding of X − αG:
// V·BBᵀ·Vᵀ − α(V·Mᵀ + M·Vᵀ) + α²·GGᵀ, where M is the gradient in the factor V.
type steppedGram struct {
	factor, mixed   linalg.Mat
	ofCore          tensor.Dense
	ofGradient      linalg.Symmetric
	alpha           float64
	onFactor, inner tensor.Dense
}

func (g *steppedGram) Times(dst, block linalg.Mat) {
	g.ofGradient.Times(dst, block)
	kernel.Scale(dst.Data, g.alpha*g.alpha)

	linalg.Mul(&g.onFactor, g.factor.T(), block)
	linalg.Mul(&g.inner, g.mixed.T(), block)
	kernel.Scale(g.inner.Data, -g.alpha)
	kernel.MulAdd(g.inner.Mat(), g.ofCore.Mat(), g.onFactor.Mat())
	kernel.MulAdd(dst, g.factor, g.inner.Mat())

	kernel.Scale(g.onFactor.Data, -g.alpha)
	kernel.MulAdd(dst, g.mixed, g.onFactor.Mat())
}
