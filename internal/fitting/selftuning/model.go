package selftuning

import (
	"github.com/modewise/modewise/internal/numeric/linalg"
	"github.com/modewise/modewise/pkg/tensor"
)

// blocks is a Tucker tensor whose core and factors lie in one vector.
type blocks struct {
	tensor.Tucker
	all []float64
}

// layOut gives b the sizes of x. Its entries are undefined.
func (b *blocks) layOut(x *tensor.Tucker) {
	size := len(x.Core.Data)
	for _, factor := range x.Factors {
		size += len(factor.Data)
	}
	b.SetOrder(len(x.Factors))
	b.all = linalg.Resize(b.all, size)
	rest := b.all
	place := func(dst, like *tensor.Dense) {
		n := len(like.Data)
		dst.Shape, dst.Data, rest = append(dst.Shape[:0], like.Shape...), rest[:n:n], rest[n:]
	}
	place(b.Core, x.Core)
	for k, factor := range x.Factors {
		place(b.Factors[k], factor)
	}
}

func (b *blocks) set(x *tensor.Tucker) {
	b.layOut(x)
	for k := range len(x.Factors) + 1 {
		copy(b.Block(k), x.Block(k))
	}
}

// A model is the fit of one fold: a Tucker tensor whose factors are not orthonormal, plus a constant.
type model struct {
	tensor.Tucker
	offset float64
	misses
	// At its last growth the model had the rank before, and got the columns added.
	before, added []int
}

// misses sums a model's errors: their sizes and squares on the held-out measurements, and their squares on the others.
type misses struct{ heldSum, heldSquare, fittedSquare float64 }

func (m *model) set(from *model) {
	m.Set(&from.Tucker)
	m.offset, m.misses = from.offset, from.misses
	m.before, m.added = append(m.before[:0], from.before...), append(m.added[:0], from.added...)
}

// penalty is λ·(‖core‖² + Σ tr UₖᵀQₖUₖ).
type penalty struct {
	lambda    float64
	roughness []*roughness
}

func (p penalty) isSmootherThan(other penalty) bool {
	for k, q := range p.roughness {
		if q.mu > other.roughness[k].mu || q.stiffness > other.roughness[k].stiffness {
			return true
		}
	}
	return false
}

// A candidate is one penalty, with its model on every fold.
type candidate struct {
	penalty
	models []model
	grade
}

// A grade tells how well the held-out measurements were predicted. Both numbers stand for a norm over all the measurements.
type grade struct {
	// score comes from the mean size of the errors. Choices go by it, as a few large errors sway it far less.
	score float64
	// miss comes from their mean square, and gives the estimate.
	miss float64
}

func (c *candidate) set(from *candidate) {
	c.lambda, c.roughness, c.grade = from.lambda, append(c.roughness[:0], from.roughness...), from.grade
	if len(c.models) != len(from.models) {
		c.models = make([]model, len(from.models))
	}
	for f := range c.models {
		c.models[f].set(&from.models[f])
	}
}
