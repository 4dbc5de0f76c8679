package factored

import (
	"github.com/modewise/modewise/internal/numeric/linalg"
	"github.com/modewise/modewise/internal/tucker/multilinear"
	"github.com/modewise/modewise/pkg/ops"
	"github.com/modewise/modewise/pkg/tensor"
)

// grouped evaluates a modewise first stage and whatever follows it. The first
// stage maps a Tucker tensor to another, whose factors are the groups' K and
// whose core is the same core with its modes grouped.
type grouped struct {
	groups []group
	// second is nil for a one-stage operator.
	second ops.Operator
	// image is the first stage's output in Tucker form. Its core, like change's, is borrowed.
	image, change tensor.Tucker
	// pulled is Z, the second stage's adjoint of z: G = Z ×_g A_gᵀ.
	pulled tensor.Dense
	grams  groupGrams
	// Scratch.
	chain       multilinear.Chain
	middle, inK tensor.Dense
	prefixes    [2]tensor.Dense
	rank        []int
}

func newGrouped(groups []group, second ops.Operator) *grouped {
	e := &grouped{groups: groups, second: second}
	e.image.SetOrder(len(groups))
	e.change.SetOrder(len(groups))
	for g := range groups {
		e.pulled.Shape = append(e.pulled.Shape, groups[g].rows)
	}
	return e
}

func (e *grouped) Bind(factors []*tensor.Dense) {
	e.rank, e.image.Core.Shape = e.rank[:0], e.image.Core.Shape[:0]
	for g := range e.groups {
		group := &e.groups[g]
		group.bind(e.image.Factors[g], group.own(factors))
		e.rank = append(e.rank, group.rank...)
		e.image.Core.Shape = append(e.image.Core.Shape, tensor.Size(group.rank))
	}
	e.change.Core.Shape = e.image.Core.Shape
}

// first is the first stage's output.
func (e *grouped) first(core *tensor.Dense) []float64 {
	e.image.Core.Data = core.Data
	e.middle.SetModeProduct(e.chain.Expand(e.image.Core, e.image.Factors, 0), 0, e.image.Factors[0].Mat())
	return e.middle.Data
}

func (e *grouped) firstDerivative(core *tensor.Dense, change *tensor.Tucker) []float64 {
	e.image.Core.Data, e.change.Core.Data = core.Data, change.Core.Data
	for g := range e.groups {
		e.groups[g].derivative(e.change.Factors[g], e.groups[g].own(change.Factors))
	}
	e.chain.Derivative(&e.middle, &e.image, &e.change)
	return e.middle.Data
}

func (e *grouped) finish(dst, middle []float64) {
	if e.second == nil {
		copy(dst, middle)
		return
	}
	e.second.Apply(dst, middle)
}

func (e *grouped) Apply(dst []float64, core *tensor.Dense) { e.finish(dst, e.first(core)) }

func (e *grouped) ApplyDerivative(dst []float64, core *tensor.Dense, change *tensor.Tucker) {
	e.finish(dst, e.firstDerivative(core, change))
}

// resetPulled returns the entries of Z, for the caller to fill.
func (e *grouped) resetPulled() []float64 {
	e.pulled.Resize(e.pulled.Shape...)
	e.grams.forget()
	return e.pulled.Data
}

func (e *grouped) Pull(z []float64) {
	if e.second == nil {
		copy(e.resetPulled(), z)
		return
	}
	e.second.Adjoint(e.resetPulled(), z)
}

func (e *grouped) CoreGradient(dst *tensor.Dense) {
	dst.Set(e.chain.Contract(&e.pulled, e.image.Factors, 0))
	dst.Resize(e.rank...)
}

func (e *grouped) Gradient(dst *tensor.Tucker, core *tensor.Dense) {
	e.image.Core.Data = core.Data
	dst.SetOrder(len(e.rank))
	// prefix is Z contracted with the K of the groups so far.
	prefix := &e.pulled
	for g := range e.groups {
		e.inK.SetCross(e.chain.Contract(prefix, e.image.Factors, g+1), e.image.Core, g)
		e.groups[g].gradients(e.groups[g].own(dst.Factors), &e.inK)
		e.prefixes[g%2].SetModeProduct(prefix, g, e.image.Factors[g].Mat().T())
		prefix = &e.prefixes[g%2]
	}
	dst.Core.Set(prefix)
	dst.Core.Resize(e.rank...)
}

func (e *grouped) Gram(k int) linalg.Symmetric { return e.grams.of(k, e.groups, &e.pulled) }
