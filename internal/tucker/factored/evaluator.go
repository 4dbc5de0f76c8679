// Package factored applies an operator and its adjoint to Tucker tensors
// without expanding them, wherever the operator's structure allows.
package factored

import (
	"github.com/modewise/modewise/internal/numeric/linalg"
	"github.com/modewise/modewise/pkg/ops"
	"github.com/modewise/modewise/pkg/tensor"
)

// Evaluator is all that a solver knows of its operator L. The rank may change from one Bind to the next.
type Evaluator interface {
	// Bind sets the factors V that the other methods use. They must stay as they are until the next Bind.
	Bind(factors []*tensor.Dense)
	// Apply sets dst to L(core ×ₖ Vₖ).
	Apply(dst []float64, core *tensor.Dense)
	// ApplyDerivative sets dst to the derivative of Apply along a change in the core and the factors.
	ApplyDerivative(dst []float64, core *tensor.Dense, change *tensor.Tucker)
	// Pull sets the ambient tensor G = L*(z) that the methods below read. It outlasts Bind.
	Pull(z []float64)
	// CoreGradient sets dst to G ×ₖ Vₖᵀ.
	CoreGradient(dst *tensor.Dense)
	// Gradient sets dst to the gradient of ⟨G, core ×ₖ Vₖ⟩ in the core and in each factor.
	Gradient(dst *tensor.Tucker, core *tensor.Dense)
	// Gram is G₍ₖ₎·G₍ₖ₎ᵀ, valid until the next call.
	Gram(k int) linalg.Symmetric
}

// New picks the cheapest evaluator for an operator on tensors of the given shape.
func New(op ops.Operator, shape []int) Evaluator {
	structure := ops.StructureOf(op)
	if structure.Observed != nil {
		return newSampled(structure, shape)
	}
	cols := make([]int, len(structure.Modewise))
	for g, matrix := range structure.Modewise {
		_, cols[g] = matrix.Dims()
	}
	if counts := GroupModes(shape, cols); len(counts) > 0 {
		groups, first := make([]group, len(counts)), 0
		for g, count := range counts {
			groups[g] = newGroup(structure.Modewise[g], first, shape[first:first+count])
			first += count
		}
		return newGrouped(groups, structure.Then)
	}
	// Any other operator is the second stage after a first one of identities.
	return newGrouped(identities(shape), op)
}

func identities(shape []int) []group {
	groups := make([]group, len(shape))
	for k := range groups {
		groups[k] = group{rows: shape[k], first: k, shape: shape[k : k+1]}
	}
	return groups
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
