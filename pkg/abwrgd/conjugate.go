package abwrgd

import (
	"github.com/modewise/modewise/internal/numeric/kernel"
	"github.com/modewise/modewise/internal/tucker/manifold"
)

// conjugate is the Polak–Ribière+ rule, with transport by projection.
type conjugate struct {
	lastGradient, moved manifold.Tangent
	// lastSquare is ‖lastGradient‖², or 0 to start afresh.
	lastSquare float64
}

func (c *conjugate) restart() { c.lastSquare = 0 }

// turn replaces the direction that was taken from the previous point by the next. square is ‖gradient‖².
func (c *conjugate) turn(direction, gradient *manifold.Tangent, square float64, space *manifold.Space, previous *manifold.Point) {
	beta := 0.0
	if c.lastSquare > 0 {
		space.Transport(&c.moved, &c.lastGradient, previous)
		beta = (square - space.Inner(gradient, &c.moved)) / c.lastSquare
	}
	if beta > 0 {
		space.Transport(&c.moved, direction, previous)
	}
	direction.Set(gradient)
	if beta > 0 && square+beta*space.Inner(gradient, &c.moved) > 0 {
		for k := range len(direction.Factors) + 1 {
			kernel.Axpy(direction.Block(k), beta, c.moved.Block(k))
		}
	}
	c.lastGradient.Set(gradient)
	c.lastSquare = square
}
