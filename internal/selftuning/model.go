package selftuning

import (
	"github.com/modewise/modewise/internal/linalg"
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
	// The squared errors on the measurements that are held out, and on the others.
	heldSquare, fittedSquare float64
	// added is how many columns each mode got at the last growth, and kept how many more it had after the fit.
	added, before []int
}

func (m *model) set(from *model) {
	m.Set(&from.Tucker)
	m.offset, m.heldSquare, m.fittedSquare = from.offset, from.heldSquare, from.fittedSquare
	m.added, m.before = append(m.added[:0], from.added...), append(m.before[:0], from.before...)
}

// penalty is λ·(‖core‖² + Σ tr UₖᵀQₖUₖ).
type penalty struct {
	lambda    float64
	roughness []*roughness
}

// A candidate is one penalty, with its model on every fold.
type candidate struct {
	penalty
	models []model
	// score is the root of the squared error on all that is held out, scaled to all the measurements.
	score float64
}

func (c *candidate) set(from *candidate) {
	c.lambda, c.roughness, c.score = from.lambda, append(c.roughness[:0], from.roughness...), from.score
	if len(c.models) != len(from.models) {
		c.models = make([]model, len(from.models))
	}
	for f := range c.models {
		c.models[f].set(&from.models[f])
	}
}
