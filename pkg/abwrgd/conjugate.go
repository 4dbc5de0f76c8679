package abwrgd

import (
	"github.com/modewise/modewise/internal/numeric/kernel"
	"github.com/modewise/modewise/internal/tucker/manifold"
)

// conjugate is the Polak–Ribière+ rule, with transport by projection, and the weights as its preconditioner.
type conjugate struct {
	lastGradient, lastDirection, moved manifold.Tangent
	// lastSlope is the slope that turn was given last, or 0 to start afresh.
	lastSlope float64
}

func (c *conjugate) restart() { c.lastSlope = 0 }

// turn adds to z, the weighted gradient, a multiple of the direction taken from the previous point. slope is ⟨gradient, z⟩.
func (c *conjugate) turn(z, gradient *manifold.Tangent, slope float64, space *manifold.Space, previous *manifold.Point) {
	beta := 0.0
	if c.lastSlope > 0 {
		space.Transport(&c.moved, &c.lastGradient, previous)
		beta = (slope - space.Inner(z, &c.moved)) / c.lastSlope
	}
	if beta > 0 {
		space.Transport(&c.moved, &c.lastDirection, previous)
	}
	if beta > 0 && slope+beta*space.Inner(gradient, &c.moved) > 0 {
		for k := range len(z.Factors) + 1 {
			kernel.Axpy(z.Block(k), beta, c.moved.Block(k))
		}
	}
	c.lastGradient.Set(gradient)
	c.lastDirection.Set(z)
	c.lastSlope = slope
}
