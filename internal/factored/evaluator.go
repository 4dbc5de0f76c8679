// Package factored applies an operator and its adjoint to Tucker tensors
// without expanding them, wherever the operator's structure allows.
package factored

import (
	"github.com/modewise/modewise/internal/linalg"
	"github.com/modewise/modewise/pkg/ops"
)

// Evaluator is all that a solver knows of its operator L. The rank may change from one Bind to the next.
type Evaluator interface {
	// Bind sets the factors V that the other methods use. They must stay as they are until the next Bind.
	Bind(factors []linalg.Tensor)
	// Apply sets dst to L(core ×ₖ Vₖ).
	Apply(dst []float64, core *linalg.Tensor)
	// ApplyDerivative sets dst to the derivative of Apply along a change in the core and the factors.
	ApplyDerivative(dst []float64, core *linalg.Tensor, change *linalg.Tucker)
	// Pull sets the ambient tensor G = L*(z) that the methods below read. It outlasts Bind.
	Pull(z []float64)
	// CoreGradient sets dst to G ×ₖ Vₖᵀ.
	CoreGradient(dst *linalg.Tensor)
	// Gradient sets dst to the gradient of ⟨G, core ×ₖ Vₖ⟩ in the core and in each factor.
	Gradient(dst *linalg.Tucker, core *linalg.Tensor)
	// Gram is G₍ₖ₎·G₍ₖ₎ᵀ, valid until the next call.
	Gram(k int) linalg.Symmetric
}

// The operators of package ops show their structure through these.
type (
	staged interface {
		Stages() (first, rest ops.Operator)
	}
	// Modewise is a stage made by ops.Modewise.
	Modewise interface {
		Matrices() (matrices []linalg.Tensor, rowGrams []float64)
	}
	// Sampling is an operator made by ops.Entries.
	Sampling interface {
		Observed() (positions []int, scale float64)
	}
)

// Split separates a modewise first stage from the rest. Either may be nil.
func Split(op ops.Operator) (Modewise, ops.Operator) {
	first, rest := op, ops.Operator(nil)
	if s, ok := op.(staged); ok {
		first, rest = s.Stages()
	}
	if stage, ok := first.(Modewise); ok {
		return stage, rest
	}
	return nil, op
}

// New picks the cheapest evaluator for an operator on tensors of the given shape.
func New(op ops.Operator, shape []int) Evaluator {
	if sampling, ok := op.(Sampling); ok {
		return newSampled(sampling, shape)
	}
	if stage, rest := Split(op); stage != nil {
		matrices, rowGrams := stage.Matrices()
		cols := make([]int, len(matrices))
		for g := range matrices {
			cols[g] = matrices[g].Shape[1]
		}
		if counts := GroupModes(shape, cols); counts != nil {
			groups, first := make([]group, len(counts)), 0
			for g, count := range counts {
				groups[g] = group{matrix: &matrices[g], rowGram: rowGrams[g], first: first, shape: shape[first : first+count]}
				first += count
			}
			return newGrouped(groups, rest)
		}
	}
	// Any other operator is the second stage after a first one of identities.
	groups := make([]group, len(shape))
	for k := range groups {
		groups[k] = group{first: k, shape: shape[k : k+1]}
	}
	return newGrouped(groups, op)
}

// GroupModes tells how many modes each first-stage matrix covers, from its
// number of columns. It returns nil if the matrices cut across a mode.
func GroupModes(shape, cols []int) []int {
	counts, k := make([]int, len(cols)), 0
	for g, want := range cols {
		size := 1
		for ; k < len(shape) && (counts[g] == 0 || size < want || g == len(cols)-1); k++ {
			size *= shape[k]
			counts[g]++
		}
		if size != want || counts[g] == 0 {
			return nil
		}
	}
	return counts
}
