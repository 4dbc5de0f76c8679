package abwrgd

import (
	"github.com/modewise/modewise/internal/factored"
	"github.com/modewise/modewise/internal/kernel"
	"github.com/modewise/modewise/internal/linalg"
)

// iterate is what every method keeps: its point, and that point's residual.
type iterate struct {
	operator factored.Evaluator
	y        []float64
	// A step writes to previous, then exchanges it with x.
	x, previous *point
	// difference is L(X) − y, and residual its norm.
	difference []float64
	residual   float64
	history    history
	// image is scratch for L of a direction.
	image    []float64
	dominant linalg.Dominant
}

// newIterate starts from X₀ = H_r(L*y).
func newIterate(p *Problem, rank []int) *iterate {
	it := &iterate{
		operator: factored.New(p.Operator, p.Shape), y: p.Y, x: &point{}, previous: &point{},
		difference: make([]float64, len(p.Y)), image: make([]float64, len(p.Y)),
	}
	start := it.previous
	start.SetOrder(len(rank))
	it.operator.Pull(p.Y)
	for k, r := range rank {
		it.dominant.Find(&start.Factors[k], it.operator.Gram(k), p.Shape[k], r)
	}
	it.operator.Bind(start.Factors)
	it.operator.CoreGradient(&start.Core)
	it.accept()
	return it
}

// accept moves to the point in previous, whose factors are bound already.
func (it *iterate) accept() {
	it.x, it.previous = it.previous, it.x
	it.operator.Apply(it.difference, &it.x.Core)
	kernel.Axpy(it.difference, -1, it.y)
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
func (it *iterate) coreStep(gradient *linalg.Tensor) float64 {
	it.operator.Apply(it.image, gradient)
	return it.exactStep(kernel.Dot(gradient.Data, gradient.Data))
}

func (it *iterate) current() *iterate { return it }
func (it *iterate) stalled() bool     { return it.history.stalled() }
