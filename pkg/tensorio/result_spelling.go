package tensorio

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/modewise/modewise/internal/formats/array"
	"github.com/modewise/modewise/pkg/tensor"
)

// respell gives somebody's core and factors the names that a result has, whatever they were called:
// G with U1, U2, U3, core with factor_0 and so on, S with A, B, C. Their sizes tell what they are.
func (s *store) respell() {
	names := slices.Sorted(maps.Keys(s.arrays))
	names = slices.DeleteFunc(names, func(name string) bool { return !usable(s.arrays[name]) })
	// A file of very many arrays is no decomposition, and comparing them all would take long.
	const most = 64
	if len(names) > most {
		return
	}
	for _, coreName := range names {
		core := s.arrays[coreName]
		for _, family := range s.families(names, coreName) {
			if factors := factorsOf(core, family); factors != nil {
				for _, a := range append(family, core) {
					delete(s.arrays, a.Name)
				}
				s.arrays["core"] = core
				for k, factor := range factors {
					s.arrays[fmt.Sprintf(factorPattern, k+1)] = factor
				}
				return
			}
		}
	}
}

// families groups the matrices whose names differ only in a number or a last letter. A stack named "factors" is one too.
func (s *store) families(names []string, without string) (families [][]*array.Array) {
	byStem := map[string][]*array.Array{}
	for _, name := range names {
		switch a := s.arrays[name]; {
		case name == without:
		case len(a.Shape) == 2 && a.Shape[0]*a.Shape[1] > 1:
			stem := strings.TrimRight(name, "}])")
			stem = stem[:max(len(stem)-1, 0)]
			byStem[stem] = append(byStem[stem], a)
		case len(a.Shape) == 3 && strings.EqualFold(name, "factors") && a.Shape[0] == len(s.arrays[without].Shape):
			families = append(families, unstack(a))
		}
	}
	for _, stem := range slices.Sorted(maps.Keys(byStem)) {
		families = append(families, byStem[stem])
	}
	return families
}

// factorsOf is nil unless the matrices expand the core, each as it stands or transposed.
func factorsOf(core *array.Array, matrices []*array.Array) (factors []*array.Array) {
	if len(matrices) != len(core.Shape) {
		return nil
	}
	expands := false
	for k, a := range matrices {
		if min(a.Shape[0], a.Shape[1]) != core.Shape[k] {
			return nil
		}
		expands = expands || a.Shape[0] != a.Shape[1]
		if a.Shape[0] < a.Shape[1] {
			a = derived(a, []int{a.Shape[1], a.Shape[0]}, func(t *tensor.Dense) []float64 { return t.Unfold(1).Data })
		}
		factors = append(factors, a)
	}
	if !expands {
		return nil
	}
	return factors
}

// unstack splits what NumPy makes of a list of equal matrices.
func unstack(stack *array.Array) (matrices []*array.Array) {
	size := stack.Shape[1] * stack.Shape[2]
	for k := range stack.Shape[0] {
		matrices = append(matrices, derived(stack, stack.Shape[1:], func(t *tensor.Dense) []float64 { return t.Data[k*size : (k+1)*size] }))
	}
	return matrices
}

func derived(from *array.Array, shape []int, entries func(*tensor.Dense) []float64) *array.Array {
	return &array.Array{Name: from.Name, Shape: shape, Order: len(shape), Load: func(s *array.Session) (*tensor.Dense, error) {
		t, err := from.Dense(s)
		if err != nil {
			return nil, err
		}
		return &tensor.Dense{Shape: shape, Data: entries(t)}, nil
	}}
}
