// Package score measures how far a fit is from the truth, and how far the mean is.
package score

import (
	"math"

	"github.com/modewise/modewise/internal/numeric/kernel"
	"github.com/modewise/modewise/internal/tucker/factored"
	"github.com/modewise/modewise/pkg/ops"
	"github.com/modewise/modewise/pkg/tensor"
)

// Truth is what errors are measured against. In completion, that is its known entries that the operator does not read.
type Truth struct {
	operator ops.Operator
	shape    []int
	// One of the two is set. The Tucker one has orthonormal factors.
	dense  *tensor.Dense
	tucker *tensor.Tucker
	// observed is nil except in completion. There, exact is L(tucker).
	observed []int
	exact    []float64
	norm     float64
}

// NewTruth takes the truth in one of its two forms.
func NewTruth(operator ops.Operator, shape []int, dense *tensor.Dense, tucker *tensor.Tucker) *Truth {
	t := &Truth{operator: operator, shape: shape, dense: dense, tucker: tucker, observed: ops.StructureOf(operator).Observed, norm: 1}
	if tucker != nil && t.observed != nil {
		t.exact = Measure(operator, tucker)
	}
	// Where the truth is zero, the error is absolute.
	if norm := t.NewScorer().Error(Constant(shape, 0)); norm > 0 {
		t.norm = norm
	}
	return t
}

// DenseError is the relative error of a full tensor. It is not finite unless x is, at every entry that counts.
func (t *Truth) DenseError(x *tensor.Dense) float64 {
	truth := t.dense
	if truth == nil {
		truth = t.tucker.Full()
	}
	difference := make([]float64, len(x.Data))
	for i, value := range truth.Data {
		if !math.IsNaN(value) {
			difference[i] = x.Data[i] - value
		}
	}
	for _, i := range t.observed {
		difference[i] = 0
	}
	return kernel.Norm(difference) / t.norm
}

// Measure is L(x).
func Measure(operator ops.Operator, x *tensor.Tucker) []float64 {
	rows, _ := operator.Dims()
	y, evaluator := make([]float64, rows), factored.New(operator, x.Shape())
	evaluator.Bind(x.Factors)
	evaluator.Apply(y, x.Core)
	return y
}

// Scorer measures the error of one iterate after another, without allocating.
type Scorer struct {
	truth    *Truth
	comparer tensor.Comparer
	slabs    slabs
	// seen evaluates the observed entries, for a Tucker truth.
	seen  factored.Evaluator
	image []float64
}

// NewScorer returns one with scratch space of its own.
func (t *Truth) NewScorer() *Scorer {
	s := &Scorer{truth: t}
	if t.exact != nil {
		s.seen, s.image = factored.New(t.operator, t.shape), make([]float64, len(t.exact))
	}
	return s
}

// Error is the relative error of x, whose factors are orthonormal.
func (s *Scorer) Error(x *tensor.Tucker) float64 {
	var distance float64
	switch t := s.truth; {
	case t.dense != nil:
		distance = s.slabs.distance(x, t.dense, t.observed)
	case t.observed == nil:
		distance = s.comparer.Distance(x, t.tucker)
	default:
		distance = s.unseenDistance(x)
	}
	return min(distance/s.truth.norm, math.MaxFloat64)
}

const (
	// Where the unseen entries hold less than this share of the squared distance, subtraction has lost half its digits.
	leastUnseenShare = 1e-8
	// A Tucker truth of up to this many entries may be expanded.
	largestExpanded = 1 << 20
)

// unseenDistance takes the observed part from the whole, since the unseen entries may be far too many to visit.
func (s *Scorer) unseenDistance(x *tensor.Tucker) float64 {
	t := s.truth
	whole := s.comparer.Distance(x, t.tucker)
	if whole == 0 {
		return 0
	}
	s.seen.Bind(x.Factors)
	s.seen.Apply(s.image, x.Core)
	kernel.Axpy(s.image, -1, t.exact)
	seen := kernel.Norm(s.image) / ops.StructureOf(t.operator).Scale / whole
	unseen := 1 - seen*seen
	if unseen < leastUnseenShare && tensor.Size(t.shape) <= largestExpanded {
		t.dense = t.tucker.Full()
		return s.slabs.distance(x, t.dense, t.observed)
	}
	// What rounding hides counts as error, not as success.
	return whole * math.Sqrt(max(unseen, 1e-15))
}
