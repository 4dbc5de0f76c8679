package abwrgd

import (
	"slices"

	"github.com/modewise/modewise/internal/kernel"
)

// descent is Riemannian descent with exact line search. Its methods differ only in the direction that they pick.
type descent struct {
	*iterate
	pick                func(d *descent)
	space               tangentSpace
	retraction          retraction
	gradient, direction tangent
	norms, weights      []float64
}

func newDescent(start *iterate, pick func(*descent)) *descent {
	blocks := len(start.x.Factors) + 1
	return &descent{iterate: start, pick: pick, norms: make([]float64, blocks), weights: slices.Repeat([]float64{1}, blocks)}
}

// step is one pass of the loop in the paper's Algorithm 2.
func (d *descent) step() Step {
	// G = L*(L(X) − y), in its d+1 tangent blocks.
	d.operator.Pull(d.difference)
	d.operator.Gradient(&d.gradient, &d.x.Core)
	d.space.moveTo(d.x)
	d.space.project(&d.gradient)
	d.space.blockNorms(d.norms, &d.gradient)

	// Z = Σ ωₖ·Π⁽ᵏ⁾G, or another method's direction.
	d.pick(d)

	// α = ⟨G, Z⟩ / ‖L(Z)‖².
	d.operator.ApplyDerivative(d.image, &d.x.Core, &d.direction)
	alpha := d.exactStep(d.space.inner(&d.gradient, &d.direction))

	// X ← H_r(X − αZ).
	d.retraction.retract(d.previous, d.x, &d.direction, -alpha)
	d.operator.Bind(d.previous.Factors)
	d.accept()
	return Step{Taken: true, Alpha: alpha, Norms: d.norms, Weights: d.weights}
}

func steepest(d *descent) { d.direction.Set(&d.gradient) }

func weighted(eta float64) func(*descent) {
	return func(d *descent) {
		normalisedWeights(d.weights, d.norms, eta)
		d.direction.Set(&d.gradient)
		for k, weight := range d.weights {
			kernel.Scale(d.direction.Block(k), weight)
		}
	}
}

// conjugate is the Polak–Ribière+ rule, with transport by projection.
type conjugate struct {
	lastGradient, moved tangent
	// lastSquare is ‖lastGradient‖², or 0 to start afresh.
	lastSquare float64
}

func (c *conjugate) pick(d *descent) {
	square, beta := kernel.Dot(d.norms, d.norms), 0.0
	if c.lastSquare > 0 {
		d.space.transport(&c.moved, &c.lastGradient, d.previous)
		beta = (square - d.space.inner(&d.gradient, &c.moved)) / c.lastSquare
	}
	if beta > 0 {
		d.space.transport(&c.moved, &d.direction, d.previous)
	}
	steepest(d)
	if beta > 0 && square+beta*d.space.inner(&d.gradient, &c.moved) > 0 {
		for k := range d.norms {
			kernel.Axpy(d.direction.Block(k), beta, c.moved.Block(k))
		}
	}
	c.lastGradient.Set(&d.gradient)
	c.lastSquare = square
}
