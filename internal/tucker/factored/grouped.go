package factored

import (
	"slices"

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
	// slicedAt is the group that takes the core into its K, or none. The image's core is
	// then the first half of selector, and the change's is the zeros in the other half.
	slicedAt int
	selector []float64
	// pulled is Z, the second stage's adjoint of z: G = Z ×_g A_gᵀ.
	pulled tensor.Dense
	grams  groupGrams
	// Scratch.
	chain       multilinear.Chain
	middle, inK tensor.Dense
	prefixes    [2]tensor.Dense
	rank        []int
}

const none = -1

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
	if !slices.EqualFunc(e.rank, factors, func(r int, factor *tensor.Dense) bool { return r == factor.Shape[1] }) {
		e.setRank(factors)
	}
	for g := range e.groups {
		if group := &e.groups[g]; g == e.slicedAt {
			group.sliced.bind(group.own(factors))
		} else {
			group.bind(e.image.Factors[g], group.own(factors))
		}
	}
}

func (e *grouped) setRank(factors []*tensor.Dense) {
	e.rank, e.image.Core.Shape, e.slicedAt = e.rank[:0], e.image.Core.Shape[:0], none
	for _, factor := range factors {
		e.rank = append(e.rank, factor.Shape[1])
	}
	for g := range e.groups {
		group := &e.groups[g]
		group.choose(e.rank)
		size := tensor.Size(group.rank)
		if group.route == byCore {
			e.slicedAt, size = g, tensor.Size(e.rank)/size
		}
		e.image.Core.Shape = append(e.image.Core.Shape, size)
	}
	if e.change.Core.Shape = e.image.Core.Shape; e.slicedAt != none {
		size := tensor.Size(e.image.Core.Shape)
		e.selector = linalg.Resize(e.selector, 2*size)
		clear(e.selector)
		e.image.Core.Data, e.change.Core.Data = e.selector[:size], e.selector[size:]
		e.groups[e.slicedAt].sliced.writeSelector(e.image.Core.Data)
	}
}

// setCore completes the image.
func (e *grouped) setCore(core *tensor.Dense) {
	if e.slicedAt == none {
		e.image.Core.Data = core.Data
		return
	}
	e.groups[e.slicedAt].sliced.multiply(e.image.Factors[e.slicedAt], core)
}

// first is the first stage's output.
func (e *grouped) first(core *tensor.Dense) []float64 {
	e.setCore(core)
	e.middle.SetModeProduct(e.chain.Expand(e.image.Core, e.image.Factors, 0), 0, e.image.Factors[0].Mat())
	return e.middle.Data
}

func (e *grouped) firstDerivative(core *tensor.Dense, change *tensor.Tucker) []float64 {
	if e.setCore(core); e.slicedAt == none {
		e.change.Core.Data = change.Core.Data
	}
	for g := range e.groups {
		if group := &e.groups[g]; g == e.slicedAt {
			group.sliced.derivative(e.change.Factors[g], change.Core, group.own(change.Factors))
		} else {
			group.derivative(e.change.Factors[g], group.own(change.Factors))
		}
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

// inProduct is the gradient in K·B: Z contracted with every other group's K.
func (e *grouped) inProduct() *tensor.Dense {
	z := e.chain.ContractExcept(&e.pulled, e.image.Factors, e.slicedAt)
	z.UnfoldTo(e.inK.ResizeMat(z.Shape[e.slicedAt], len(z.Data)/z.Shape[e.slicedAt]), e.slicedAt)
	return &e.inK
}

func (e *grouped) CoreGradient(dst *tensor.Dense) {
	if e.slicedAt == none {
		dst.Set(e.chain.Contract(&e.pulled, e.image.Factors, 0))
		dst.Resize(e.rank...)
		return
	}
	dst.Resize(e.rank...)
	e.groups[e.slicedAt].sliced.coreGradient(dst.Data, e.inProduct())
}

func (e *grouped) Gradient(dst *tensor.Tucker, core *tensor.Dense) {
	e.setCore(core)
	dst.SetOrder(len(e.rank))
	dst.Core.Resize(e.rank...)
	// prefix is Z contracted with the K of the groups so far.
	prefix := &e.pulled
	for g := range e.groups {
		e.inK.SetCross(e.chain.Contract(prefix, e.image.Factors, g+1), e.image.Core, g)
		if group := &e.groups[g]; g == e.slicedAt {
			group.sliced.gradients(dst.Core.Data, group.own(dst.Factors), &e.inK)
		} else {
			group.gradients(group.own(dst.Factors), &e.inK)
		}
		e.prefixes[g%2].SetModeProduct(prefix, g, e.image.Factors[g].Mat().T())
		prefix = &e.prefixes[g%2]
	}
	if e.slicedAt == none {
		copy(dst.Core.Data, prefix.Data)
	}
}

func (e *grouped) Gram(k int) linalg.Symmetric { return e.grams.of(k, e.groups, &e.pulled) }
