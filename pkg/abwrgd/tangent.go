package abwrgd

import (
	"math"

	"github.com/modewise/modewise/internal/kernel"
	"github.com/modewise/modewise/internal/linalg"
)

// A point is a Tucker tensor with orthonormal factors: X = B ×ₖ Vₖ.
type point = linalg.Tucker

// A tangent is a change Ḃ in the core (block 0) and changes V̇ₖ ⟂ Vₖ in the
// factors (blocks 1 to d). As tensors, the d+1 blocks are orthogonal.
type tangent = linalg.Tucker

// tangentSpace is the geometry at one point. It knows no solver and no operator.
type tangentSpace struct {
	x *point
	// The Gram matrices of the core's unfoldings, and their generalised inverses.
	grams, inverses []linalg.Tensor
	// Scratch.
	inverter           linalg.Inverter
	complement         linalg.Complement
	chain              linalg.Chain
	product            linalg.Tensor
	inBasis, dxInBasis linalg.Tucker
}

func (t *tangentSpace) moveTo(x *point) {
	d := len(x.Factors)
	t.x, t.grams, t.inverses = x, linalg.Resize(t.grams, d), linalg.Resize(t.inverses, d)
	for k := range d {
		linalg.Cross(&t.grams[k], &x.Core, &x.Core, k)
		t.inverter.Invert(&t.inverses[k], t.grams[k].Mat())
	}
}

// project turns the gradient of ⟨G, X⟩ in the core and the factors into the projection of G on the tangent space.
func (t *tangentSpace) project(g *tangent) {
	for k := range g.Factors {
		linalg.Mul(&t.product, g.Factors[k].Mat(), t.inverses[k].Mat())
		g.Factors[k].Set(&t.product)
		factor := t.x.Factors[k].Mat()
		if factor.Rows == factor.Cols {
			clear(g.Factors[k].Data)
			continue
		}
		t.complement.Remove(g.Factors[k].Mat(), factor)
	}
}

// blockInner is the inner product of the tensors that block k of a and of b stand for.
func (t *tangentSpace) blockInner(k int, a, b *tangent) float64 {
	if k == 0 {
		return kernel.Dot(a.Core.Data, b.Core.Data)
	}
	linalg.Mul(&t.product, a.Factors[k-1].Mat(), t.grams[k-1].Mat())
	return kernel.Dot(t.product.Data, b.Block(k))
}

func (t *tangentSpace) inner(a, b *tangent) (sum float64) {
	for k := range len(a.Factors) + 1 {
		sum += t.blockInner(k, a, b)
	}
	return sum
}

// blockNorms sets dst[k] to ‖Π⁽ᵏ⁾ξ‖.
func (t *tangentSpace) blockNorms(dst []float64, xi *tangent) {
	for k := range dst {
		dst[k] = math.Sqrt(max(t.blockInner(k, xi, xi), 0))
	}
}

// transport projects xi, a tangent at the point from, on this space.
func (t *tangentSpace) transport(dst, xi *tangent, from *point) {
	inFactorsOf(&t.inBasis, from, t.x)
	inFactorsOf(&t.dxInBasis, xi, t.x)
	t.chain.Derivative(&dst.Core, &t.inBasis, &t.dxInBasis)
	dst.SetOrder(len(xi.Factors))
	for k := range dst.Factors {
		plain, moved := t.chain.Both(&t.inBasis, &t.dxInBasis, k)
		linalg.Cross(&t.product, moved, &t.x.Core, k)
		linalg.Mul(&dst.Factors[k], from.Factors[k].Mat(), t.product.Mat())
		linalg.Cross(&t.product, plain, &t.x.Core, k)
		kernel.MulAdd(dst.Factors[k].Mat(), xi.Factors[k].Mat(), t.product.Mat())
	}
	t.project(dst)
}

// inFactorsOf sets dst to x, with each factor in the coordinates of basis's factor.
func inFactorsOf(dst, x *linalg.Tucker, basis *point) {
	dst.Core.Set(&x.Core)
	dst.SetOrder(len(x.Factors))
	for k := range x.Factors {
		linalg.Mul(&dst.Factors[k], basis.Factors[k].Mat().T(), x.Factors[k].Mat())
	}
}

// normalisedWeights sets ωₖ = (d+1)·sₖ/Σs, where sₖ = √(‖Π⁽ᵏ⁾G‖² + η²) and η > 0.
func normalisedWeights(dst, norms []float64, eta float64) {
	mean := 0.0
	for k, norm := range norms {
		dst[k] = math.Hypot(norm, eta)
		mean += dst[k] / float64(len(norms))
	}
	for k := range dst {
		dst[k] /= mean
	}
}
