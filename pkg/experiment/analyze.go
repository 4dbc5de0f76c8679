package experiment

import (
	"math"
	"slices"

	"github.com/modewise/modewise/internal/kernel"
	"github.com/modewise/modewise/internal/linalg"
	"github.com/modewise/modewise/internal/multilinear"
	"github.com/modewise/modewise/pkg/abwrgd"
	"github.com/modewise/modewise/pkg/tensor"
	"github.com/modewise/modewise/pkg/tensorio"
)

// Analysis tells how low-rank a tensor is, and how to recover it.
type Analysis struct {
	// SingularValues holds each mode's leading ones, over the tensor's norm. They
	// are accurate to 1e-8, or to a few per cent where they cluster in a mode longer than 256.
	// Missing entries count as the mean of the rest.
	SingularValues [][]float64 `json:"singularValues"`
	// Spec has a rank, an operator and a method that suit the data.
	Spec Spec `json:"spec"`
	// Floor is the relative error of the truncated HOSVD at that rank; nil where entries are missing.
	Floor *float64 `json:"floor"`
}

const (
	shownValues = 32
	// A proposed rank leaves at least this many known entries to each degree of freedom, unless it is exact.
	// For a strong component, fewer will do.
	entriesPerFreedom, entriesPerStrongFreedom = 16, 5
	largestProposedRank                        = 16
)

// Analyze proposes a spec for the data: at the given rank, or at one of its own choice if that is nil.
func Analyze(t *tensor.Dense, rank []int) (*Analysis, error) {
	data, spec := &tensorio.Data{Tensor: t}, Spec{Rank: rank, Method: string(abwrgd.Auto)}
	if rank == nil {
		spec.Rank = Sizes{1}
	}
	// The proposal is the same on every device; the budget has its say when it is run.
	plan, err := NewPlan(spec, data, math.MaxInt64)
	if err != nil {
		return nil, err
	}
	counts := slices.Clone(plan.Spec.Rank)
	for k, n := range t.Shape {
		counts[k] = max(counts[k], min(n, shownValues))
	}
	spectrum := newSpectrum(t, counts)
	if rank == nil {
		spec.Rank = spectrum.proposeRank(plan.known)
	} else {
		spec.Rank = plan.Spec.Rank
	}
	spec.Operator = proposeOperator(t.Shape, spec.Rank, plan.known)
	if plan, err = NewPlan(spec, data, math.MaxInt64); err != nil {
		return nil, err
	}
	analysis := &Analysis{SingularValues: spectrum.values, Spec: plan.Spec}
	if plan.known == len(t.Data) {
		analysis.Floor = new(spectrum.floor(plan.Spec.Rank))
	}
	return analysis, nil
}

// proposeOperator departs from the defaults where they would hardly compress.
func proposeOperator(shape, rank []int, known int) (op Operator) {
	if known < tensor.Size(shape) {
		return op
	}
	if len(shape) == 2 {
		// One group of both modes would be a dense matrix.
		op.Q = 1
	}
	freedom := abwrgd.Dimension(shape, rank)
	if half := known / 2; defaultP(freedom) > half {
		op.P = min(max(half, 4*freedom), known)
	}
	return op
}

// A spectrum holds the leading singular values and vectors of each unfolding of a tensor.
type spectrum struct {
	// unit is the tensor with its gaps filled, at norm 1.
	unit    *tensor.Dense
	values  [][]float64
	vectors []tensor.Dense
}

func newSpectrum(t *tensor.Dense, counts []int) *spectrum {
	s := &spectrum{unit: &tensor.Dense{Shape: t.Shape, Data: slices.Clone(t.Data)}, vectors: make([]tensor.Dense, len(counts))}
	sum, known := 0.0, 0.0
	for _, value := range t.Data {
		if !math.IsNaN(value) {
			sum, known = sum+value, known+1
		}
	}
	for i, value := range t.Data {
		if math.IsNaN(value) {
			s.unit.Data[i] = sum / known
		}
	}
	kernel.Scale(s.unit.Data, 1/max(s.unit.Norm(), 1e-300))
	dominant := linalg.Dominant{Rough: true}
	for k, count := range counts {
		dominant.Find(&s.vectors[k], &multilinear.UnfoldingGram{X: s.unit, Mode: k}, t.Shape[k], count)
		values := make([]float64, count)
		for i := range values {
			values[i] = math.Sqrt(max(dominant.Values()[i], 0))
		}
		s.values = append(s.values, values)
	}
	return s
}

// floor is the relative error of the truncated HOSVD.
func (s *spectrum) floor(rank []int) float64 {
	var truncated tensor.Tucker
	truncated.SetOrder(len(rank))
	for k, r := range rank {
		linalg.Copy(truncated.Factors[k], s.vectors[k].Mat().Block(0, 0, s.unit.Shape[k], r))
	}
	truncated.Core = new(multilinear.Chain).Contract(s.unit, truncated.Factors, 0)
	return new(denseRuler).distance(&truncated, s.unit)
}

func countAbove(values []float64, level float64) (count int) {
	for count < len(values) && values[count] > level {
		count++
	}
	return max(count, 1)
}

// proposeRank takes the exact rank where there is one, and otherwise the
// components that stand out of the noise, as far as the known entries can bear them.
func (s *spectrum) proposeRank(known int) []int {
	const rounding, faint, strong = 3e-7, 3e-3, 0.1
	shape := s.unit.Shape
	exact, rank := make([]int, len(shape)), make([]int, len(shape))
	for k, values := range s.values {
		exact[k], rank[k] = countAbove(values, rounding), countAbove(values, faint)
		if last := min(len(values), len(s.unit.Data)/shape[k]); last >= 8 {
			rank[k] = min(rank[k], countAbove(values, 1.5*values[3*last/4]), largestProposedRank)
		}
	}
	if slices.Max(exact) < shownValues && 3*abwrgd.Dimension(shape, exact) <= max(2*known, 300) {
		return exact
	}
	for slices.Max(rank) > 1 && entriesPerFreedom*abwrgd.Dimension(shape, rank) > known {
		weakest, least := 0, math.Inf(1)
		for k, r := range rank {
			// A component's energy for each degree of freedom that it takes.
			last := s.values[k][r-1]
			if worth := last * last / float64(shape[k]+tensor.Size(rank)/r); r > 1 && worth < least {
				weakest, least = k, worth
			}
		}
		if s.values[weakest][rank[weakest]-1] > strong && entriesPerStrongFreedom*abwrgd.Dimension(shape, rank) <= known {
			break
		}
		rank[weakest]--
	}
	for k := range rank {
		rank[k] = min(rank[k], tensor.Size(rank)/rank[k])
	}
	return rank
}
