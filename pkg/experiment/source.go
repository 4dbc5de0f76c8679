package experiment

import (
	"math"
	"slices"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/base/limits"
	"github.com/modewise/modewise/pkg/tensor"
	"github.com/modewise/modewise/pkg/tensorio"
)

// source is the data of a plan, once it has been checked. With neither a tensor nor a bundle, the problem is generated.
type source struct {
	tensorio.Data
	// missing counts the truth's NaN.
	missing int
}

func (s source) generated() bool { return s.Tensor == nil && s.Bundle == nil }

// shape is nil for a generated problem.
func (s source) shape() []int {
	switch {
	case s.Tensor != nil:
		return s.Tensor.Shape
	case s.Bundle != nil:
		return s.Bundle.Shape
	}
	return nil
}

// denseTruth may be nil.
func (s source) denseTruth() *tensor.Dense {
	if s.Bundle != nil {
		return s.Bundle.Truth
	}
	return s.Tensor
}

// withStoredSolver fills in a spec that names no method from the solver keys of a bundle, so that it resumes as it was made.
func (s source) withStoredSolver(spec Spec) (Spec, error) {
	if s.Bundle == nil || s.Bundle.Spec == "" || spec.Method != "" {
		return spec, nil
	}
	stored, err := ParseSpec([]byte(s.Bundle.Spec))
	if err != nil {
		return spec, fault.Errorf("bad-bundle", nil, "the bundle's own spec cannot be used (%v): name a method, and it is left aside", err)
	}
	if s.Bundle.Truth == nil && s.Bundle.TruthTucker == nil {
		stored.TargetError = 0
	}
	return spec.over(stored.over(spec)), nil
}

// Sums over 2^53 such values still do not overflow.
const largestValue = 1e280

func inspect(data *tensorio.Data) (s source, err error) {
	if data != nil {
		s.Data = *data
	}
	if s.generated() {
		return s, nil
	}
	if s.Bundle != nil {
		if err := s.Bundle.Check(); err != nil {
			return s, fault.Errorf("bad-bundle", nil, "the bundle cannot be solved: %v", err)
		}
	}
	shape := s.shape()
	if len(shape) < limits.MinOrder || len(shape) > limits.MaxOrder || slices.Min(shape) < 1 || slices.Max(shape) > limits.MaxSize {
		return s, fault.Keyf("bad-shape", "shape", "of the data is %s, but a tensor needs %d to %d modes of size 1 to %d: reshape it",
			limits.List(shape), limits.MinOrder, limits.MaxOrder, limits.MaxSize)
	}
	if dense := s.denseTruth(); dense != nil {
		s.missing, err = countMissing(dense)
	}
	return s, err
}

func countMissing(t *tensor.Dense) (missing int, err error) {
	if size, _ := limits.Product(t.Shape); int64(len(t.Data)) != size {
		return 0, fault.Errorf("bad-tensor", nil, "the data has %d values, but its shape %s needs %d", len(t.Data), limits.List(t.Shape), size)
	}
	for i, value := range t.Data {
		if value >= -largestValue && value <= largestValue {
			continue
		}
		if !math.IsNaN(value) {
			return 0, fault.Errorf("bad-tensor", nil, "entry %d of the data is %g: mark infinite values as missing with NaN, and scale values beyond %g down", i, value, largestValue)
		}
		missing++
	}
	if missing == len(t.Data) {
		return 0, fault.Errorf("all-missing", nil, "every entry of the data is missing (NaN): there is nothing to recover from")
	}
	return missing, nil
}
