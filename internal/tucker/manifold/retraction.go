package manifold

import (
	"github.com/modewise/modewise/internal/numeric/kernel"
	"github.com/modewise/modewise/internal/numeric/linalg"
	"github.com/modewise/modewise/internal/tucker/multilinear"
	"github.com/modewise/modewise/pkg/tensor"
)

// Retraction is the truncated HOSVD of X + ξ, through its core of size 2r.
//
// In orthonormal bases of [Vₖ V̇ₖ] only d+1 of that core's 2ᵈ blocks are not
// zero: B + Ḃ in the corner, and beside it one arm for each mode. Only those
// are stored, which matters at high orders.
type Retraction struct {
	bases, arms     []tensor.Dense
	scaled          Tangent
	qr              linalg.QR
	svd             linalg.SVD
	chain           multilinear.Chain
	wide, small     tensor.Dense
	inBasis, change tensor.Tucker
}

// Retract sets dst to H_r(x + length·xi).
func (r *Retraction) Retract(dst, x *Point, xi *Tangent, length float64) {
	d := len(x.Factors)
	r.bases, r.arms = linalg.Resize(r.bases, d), linalg.Resize(r.arms, d)
	r.scaled.Set(xi)
	for k := range d + 1 {
		kernel.Scale(r.scaled.Block(k), length)
	}
	// X is itself tangent, as a change in the core.
	kernel.Axpy(r.scaled.Core.Data, 1, x.Core.Data)

	for k := range d {
		r.buildArm(k, x)
	}
	dst.SetOrder(d)
	for k, rank := range x.Core.Shape {
		r.svd.Leading(&r.small, r.unfolding(k), rank)
		linalg.Mul(dst.Factors[k], r.bases[k].Mat(), r.small.Mat())
	}
	InFactorsOf(&r.inBasis, x, dst)
	InFactorsOf(&r.change, &r.scaled, dst)
	r.chain.Derivative(dst.Core, &r.inBasis, &r.change)
}

// buildArm extends Vₖ by as many columns as the mode has room for, r at most.
func (r *Retraction) buildArm(k int, x *Point) {
	factor, change := x.Factors[k].Mat(), r.scaled.Factors[k].Mat()
	n, rank := factor.Rows, factor.Cols
	both := r.bases[k].ResizeMat(n, 2*rank)
	kernel.Copy(both.Block(0, 0, n, rank), factor)
	kernel.Copy(both.Block(0, rank, n, rank), change)
	r.qr.Basis(&r.bases[k], both)
	basis := r.bases[k].Mat()
	linalg.Mul(&r.small, basis.Block(0, rank, n, basis.Cols-rank).T(), change)
	r.arms[k].SetModeProduct(x.Core, k, r.small.Mat())
}

// unfolding is the large core's unfolding in mode k, less its columns of zeros.
func (r *Retraction) unfolding(k int) linalg.Mat {
	corner := r.scaled.Core
	rank, extra := corner.Shape[k], r.arms[k].Shape[k]
	width := len(corner.Data) / rank
	cols := width
	for j := range r.arms {
		if j != k {
			cols += len(r.arms[j].Data) / rank
		}
	}
	unfolded := r.wide.ResizeMat(rank+extra, cols)
	clear(unfolded.Data[rank*cols:])
	corner.UnfoldTo(unfolded.Block(0, 0, rank, width), k)
	if extra > 0 {
		r.arms[k].UnfoldTo(unfolded.Block(rank, 0, extra, width), k)
	}
	for j, first := 0, width; j < len(r.arms); j++ {
		if armWidth := len(r.arms[j].Data) / rank; j != k && armWidth > 0 {
			r.arms[j].UnfoldTo(unfolded.Block(0, first, rank, armWidth), k)
			first += armWidth
		}
	}
	return unfolded
}
