package penalised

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

// A Model is the fit of one fold: a Tucker tensor whose factors are not orthonormal, plus a constant.
type Model struct {
	tensor.Tucker
	offset float64
	Errors
	// At its last growth the model had the rank before, and got the columns added.
	before, added []int
}

// Errors are a model's absolute and squared errors summed over the held-out measurements, and its squared errors over the others.
type Errors struct{ HeldAbsolute, HeldSquares, FittedSquares float64 }

// Copy sets m to a copy of another model.
func (m *Model) Copy(from *Model) {
	m.Set(&from.Tucker)
	m.offset, m.Errors = from.offset, from.Errors
	m.before, m.added = append(m.before[:0], from.before...), append(m.added[:0], from.added...)
}
