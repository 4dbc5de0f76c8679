package abwrgd

import (
	"math"
	"slices"

	"github.com/modewise/modewise/internal/numeric/kernel"
	"github.com/modewise/modewise/internal/numeric/linalg"
	"github.com/modewise/modewise/internal/tucker/factored"
	"github.com/modewise/modewise/internal/tucker/manifold"
	"github.com/modewise/modewise/pkg/tensor"
)

// scaledProblem has Y in units of a power of two near its norm, so that no square overflows.
type scaledProblem struct {
	Problem
	unit float64
}

func scale(p Problem) *scaledProblem {
	scaled := &scaledProblem{Problem{p.Operator, slices.Clone(p.Y), slices.Clone(p.Shape), slices.Clone(p.Rank)}, powerOfTwoNear(kernel.Norm(p.Y))}
	kernel.Scale(scaled.Y, 1/scaled.unit)
	return scaled
}

// powerOfTwoNear is a unit for x. Dividing by it rounds nothing.
func powerOfTwoNear(x float64) float64 {
	_, exponent := math.Frexp(x)
	return math.Ldexp(0.5, max(exponent, -1000))
}

// iterate is what every method keeps: its point, and that point's residual.
type iterate struct {
	operator factored.Misfit
	unit     float64
	// A step builds next, and accept moves there.
	previous, x, next *manifold.Point
	// difference is L(X) − y, and residual its norm.
	difference []float64
	residual   float64
	history    history
	// image is scratch for L of a direction.
	image []float64
}

// newIterate has no point until the first accept.
func newIterate(p *scaledProblem) *iterate {
	return &iterate{
		operator: factored.NewMisfit(p.Operator, p.Shape, p.Y), unit: p.unit,
		previous: &manifold.Point{}, x: &manifold.Point{}, next: &manifold.Point{},
		difference: make([]float64, len(p.Y)), image: make([]float64, len(p.Y)),
	}
}

// accept moves to next, whose factors are bound already.
func (it *iterate) accept() {
	it.previous, it.x, it.next = it.x, it.next, it.previous
	it.operator.Difference(it.difference, it.x.Core)
	it.residual = kernel.Norm(it.difference)
	it.history.add(it.residual)
}

// exactStep minimises f(X − αZ), given slope = ⟨G, Z⟩ and L(Z) in image. Along Z = 0 it stays put.
func (it *iterate) exactStep(slope float64) float64 {
	if alpha := slope / kernel.Dot(it.image, it.image); linalg.IsFinite(alpha) {
		return alpha
	}
	return 0
}

// coreStep is the exact step along a core gradient, with the bound factors held still.
func (it *iterate) coreStep(gradient *tensor.Dense) float64 {
	it.operator.Apply(it.image, gradient)
	return it.exactStep(kernel.Dot(gradient.Data, gradient.Data))
}

func (it *iterate) current() *iterate { return it }
func (it *iterate) stalled() bool     { return it.history.stalled() }
