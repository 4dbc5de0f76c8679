// Package manifold is the geometry of the tensors of one multilinear rank: the tangent space,
// retraction and Transport. It knows no solver and no operator.
package manifold

import (
	"math"

	"github.com/modewise/modewise/internal/numeric/kernel"
	"github.com/modewise/modewise/internal/numeric/linalg"
	"github.com/modewise/modewise/internal/tucker/multilinear"
	"github.com/modewise/modewise/pkg/tensor"
)

// A Point is a Tucker tensor with orthonormal factors: X = B ×ₖ Vₖ.
type Point = tensor.Tucker

// A Tangent is a change Ḃ in the core (block 0) and changes V̇ₖ ⟂ Vₖ in the
// factors (blocks 1 to d). As tensors, the d+1 blocks are orthogonal.
type Tangent = tensor.Tucker

// Space is the tangent space at one point.
type Space struct {
	x *Point
	// The Gram matrices of the core's unfoldings, and their generalised inverses.
	grams, inverses []tensor.Dense
	// Scratch.
	inverter           linalg.Inverter
	complement         linalg.Complement
	chain              multilinear.Chain
	product            tensor.Dense
	inBasis, dxInBasis tensor.Tucker
}

// MoveTo sets the point, which must stay as it is while the space is used.
func (t *Space) MoveTo(x *Point) {
	d := len(x.Factors)
	t.x, t.grams, t.inverses = x, linalg.Resize(t.grams, d), linalg.Resize(t.inverses, d)
	for k := range d {
		t.grams[k].SetCross(x.Core, x.Core, k)
		t.inverter.Invert(&t.inverses[k], t.grams[k].Mat())
	}
}

// Project turns the gradient of ⟨G, X⟩ in the core and the factors into the projection of G on the tangent space.
func (t *Space) Project(g *Tangent) {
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
func (t *Space) blockInner(k int, a, b *Tangent) float64 {
	if k == 0 {
		return kernel.Dot(a.Core.Data, b.Core.Data)
	}
	linalg.Mul(&t.product, a.Factors[k-1].Mat(), t.grams[k-1].Mat())
	return kernel.Dot(t.product.Data, b.Block(k))
}

// Inner is the inner product of the tensors that a and b stand for.
func (t *Space) Inner(a, b *Tangent) (sum float64) {
	for k := range len(a.Factors) + 1 {
		sum += t.blockInner(k, a, b)
	}
	return sum
}

// BlockNorms sets dst[k] to ‖Π⁽ᵏ⁾ξ‖.
func (t *Space) BlockNorms(dst []float64, xi *Tangent) {
	for k := range dst {
		dst[k] = math.Sqrt(max(t.blockInner(k, xi, xi), 0))
	}
}

// Transport projects xi, a tangent at the point from, on this space.
func (t *Space) Transport(dst, xi *Tangent, from *Point) {
	InFactorsOf(&t.inBasis, from, t.x)
	InFactorsOf(&t.dxInBasis, xi, t.x)
	dst.SetOrder(len(xi.Factors))
	t.chain.Derivative(dst.Core, &t.inBasis, &t.dxInBasis)
	for k := range dst.Factors {
		value, change := t.chain.Both(&t.inBasis, &t.dxInBasis, k)
		t.product.SetCross(change, t.x.Core, k)
		linalg.Mul(dst.Factors[k], from.Factors[k].Mat(), t.product.Mat())
		t.product.SetCross(value, t.x.Core, k)
		kernel.MulAdd(dst.Factors[k].Mat(), xi.Factors[k].Mat(), t.product.Mat())
	}
	t.Project(dst)
}

// InFactorsOf sets dst to x, with each factor in the coordinates of basis's factor.
func InFactorsOf(dst, x *tensor.Tucker, basis *Point) {
	dst.SetOrder(len(x.Factors))
	dst.Core.Set(x.Core)
	for k := range x.Factors {
		linalg.Mul(dst.Factors[k], basis.Factors[k].Mat().T(), x.Factors[k].Mat())
	}
}
