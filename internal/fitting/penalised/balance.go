package penalised

import (
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/lapack/gonum"

	"github.com/modewise/modewise/internal/numeric/kernel"
	"github.com/modewise/modewise/internal/numeric/linalg"
	"github.com/modewise/modewise/pkg/tensor"
)

var lapack gonum.Implementation

// balancer splits a tensor between its core and its factors at the least penalty.
type balancer struct {
	scaler                              scaler
	curvature                           curvature
	eigen                               linalg.Eigen
	rough, root, inverse, small, turned linalg.Buffer
	intoFactor, intoCore                linalg.Buffer
	gram, product                       tensor.Dense
}

// balance leaves each factor with orthogonal columns. It drops those whose strength is below least.
func (b *balancer) balance(x *tensor.Tucker, pen Penalty, least float64) {
	b.scaler.equalise(x, pen)
	for k, q := range pen.roughness {
		b.balanceMode(x, k, q, least)
	}
}

// balanceMode makes UᵀQU and the core's Gram matrix equal. With UᵀQU = RᵀR and
// R·B·Bᵀ·Rᵀ = W·S²·Wᵀ, the factor becomes U·R⁻¹·W·√S and the core √S⁻¹·Wᵀ·R·B.
func (b *balancer) balanceMode(x *tensor.Tucker, k int, q *roughness, least float64) {
	u := x.Factors[k].Mat()
	r := u.Cols
	clear(b.rough.ResizeMat(u.Rows, r).Data)
	q.addTimes(b.rough.Mat, 1, u)
	linalg.Mul(&b.root, u.T(), b.rough.Mat)
	if !b.takeRoot() {
		return
	}
	b.gram.SetCross(x.Core, x.Core, k)
	linalg.Mul(&b.turned, b.root.Mat, b.gram.Mat())
	linalg.Mul(&b.small, b.turned.Mat, b.root.T())
	b.eigen.Factorise(b.small.Mat)
	squares := b.eigen.Values
	for r > 1 && !(squares[r-1] > 1e-24*squares[0]) {
		r--
	}
	if !(squares[0] > tiny) {
		return
	}
	w := b.eigen.Vectors.Block(0, 0, u.Cols, r)
	linalg.Mul(&b.intoFactor, b.inverse.Mat, w)
	linalg.Mul(&b.intoCore, b.root.T(), w)
	for at := range b.intoFactor.Data {
		scale := math.Sqrt(math.Sqrt(squares[at%r]))
		b.intoFactor.Data[at] *= scale
		b.intoCore.Data[at] /= scale
	}
	b.transform(x, k, b.intoFactor.Mat, b.intoCore.Mat)

	if least > 0 {
		b.curvature.measure(x)
		kept := r
		for kept > 1 && b.curvature.strengths[k][kept-1] < least {
			kept--
		}
		b.truncate(x, k, kept)
	}
	if q.smooths() {
		// A rotation changes no part of the penalty.
		u = x.Factors[k].Mat()
		linalg.Mul(&b.small, u.T(), u)
		b.eigen.Factorise(b.small.Mat)
		b.transform(x, k, b.eigen.Vectors.Mat, b.eigen.Vectors.Mat)
	}
}

// takeRoot replaces root by its Cholesky factor, and inverts that. Any invertible
// R leaves the tensor as it is, so the nudge that keeps it so does no harm.
func (b *balancer) takeRoot() bool {
	r := b.root.Cols
	for i := range r {
		row := b.root.Row(i)
		clear(row[:i])
		row[i] = row[i]*(1+1e-10) + tiny
	}
	if !lapack.Dpotf2(blas.Upper, r, b.root.Data, r) {
		return false
	}
	linalg.Copy(&b.inverse, b.root.Mat)
	lapack.Dtrti2(blas.Upper, blas.NonUnit, r, b.inverse.Data, r)
	return true
}

// truncate keeps the first columns of factor k.
func (b *balancer) truncate(x *tensor.Tucker, k, kept int) {
	if r := x.Core.Shape[k]; kept < r {
		first := linalg.Identity(&b.small, r, kept)
		b.transform(x, k, first, first)
	}
}

// transform multiplies factor k by one matrix, and the core by the transpose of the other.
func (b *balancer) transform(x *tensor.Tucker, k int, intoFactor, intoCore kernel.Mat) {
	linalg.Mul(&b.product, x.Factors[k].Mat(), intoFactor)
	x.Factors[k].Set(&b.product)
	b.product.SetModeProduct(x.Core, k, intoCore.T())
	x.Core.Set(&b.product)
}
