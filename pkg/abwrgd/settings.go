package abwrgd

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/modewise/modewise/internal/base/catalogue"
	"github.com/modewise/modewise/internal/base/limits"
	"github.com/modewise/modewise/internal/numeric/kernel"
	"github.com/modewise/modewise/internal/numeric/linalg"
	"github.com/modewise/modewise/internal/tucker/multilinear"
	"github.com/modewise/modewise/pkg/ops"
	"github.com/modewise/modewise/pkg/tensor"
)

// Problem asks for the tensor X of this shape and multilinear rank that minimises ‖Operator(X) − Y‖.
// For entries whose plain values are known, use [Completion].
type Problem struct {
	Operator    ops.Operator
	Y           []float64
	Shape, Rank []int
}

// Completion is the Problem of completing a tensor from the plain values of its entries at
// these row-major positions, in any order. It scales them as [ops.Entries] needs.
func Completion(shape, rank, positions []int, values []float64) (Problem, error) {
	size, fits := limits.Product(shape)
	observed := slices.Compact(slices.Sorted(slices.Values(positions)))
	switch count := len(observed); {
	case len(values) != len(positions) || len(values) == 0:
		return Problem{}, fmt.Errorf("there are %d positions and %d values: give as many of each, and at least one", len(positions), len(values))
	case !fits || count < len(positions) || observed[0] < 0 || int64(observed[count-1]) >= size:
		return Problem{}, fmt.Errorf("the positions must be distinct, and lie within shape %v", shape)
	}
	p := Problem{ops.Entries(int(size), observed), make([]float64, len(values)), shape, rank}
	scale := ops.StructureOf(p.Operator).Scale
	for i, position := range positions {
		at, _ := slices.BinarySearch(observed, position)
		p.Y[at] = scale * values[i]
	}
	return p, p.check()
}

// Method names an algorithm.
type Method string

const (
	// WeightedRGD is the paper's method.
	WeightedRGD Method = catalogue.WeightedRGD
	// RGD is Riemannian gradient descent with every weight 1.
	RGD Method = catalogue.RGD
	// TIHT is tensor iterative hard thresholding.
	TIHT Method = catalogue.TIHT
	// CG is Riemannian conjugate gradients, from the paper's start.
	CG Method = catalogue.CG
	// Auto is CG with rank growth, falling back on the paper's start. It suits real data.
	Auto Method = catalogue.Auto
)

// Settings choose the method and when it stops. With no Method, it is that of [DefaultSettings],
// and so are MaxIterations and Tolerance if both are 0.
type Settings struct {
	Method Method
	// Eta is the η in the weights; 0 means 1e-12·‖Y‖, so that scaling the data changes nothing.
	Eta float64
	// Step is TIHT's fixed step; 0 means the normalised step.
	Step          float64
	MaxIterations int
	// Tolerance is the relative residual at which to stop. 0 also turns off the stop on stalling.
	Tolerance float64
	// Rule chooses the steps of WeightedRGD, where nil is the [PaperRule] with Eta. Under CG it weights each
	// gradient before that is made conjugate. The other methods have no use for one, and [Solver.Run] says so.
	Rule Rule
	// Start is iterate 0, truncated or padded to the problem's rank; nil is the paper's H_r(L*y). It is copied.
	Start *tensor.Tucker
}

// DefaultSettings are the paper's method, for at most 1000 iterations, to a residual of 1e-10.
func DefaultSettings() Settings {
	return Settings{Method: WeightedRGD, MaxIterations: catalogue.DefaultMaxIterations, Tolerance: catalogue.DefaultTolerance}
}

// Status says why a solver stopped.
type Status string

const (
	// Running is the status of a solver that has not stopped.
	Running Status = ""
	// Converged means that the residual reached the tolerance.
	Converged Status = "converged"
	// Stalled means that the residual stopped falling: at the noise, or in a wrong minimum.
	Stalled Status = "stalled"
	// MaxIterations means that the iterations ran out.
	MaxIterations Status = "max-iterations"
	// Diverged means that the residual blew up, or ended far above where it had been. The iterate is the last finite one.
	Diverged Status = "diverged"
	// BadRule means that the rule chose a step that cannot be taken: see [Solver.Err].
	BadRule Status = "bad-rule"
	// Cancelled is for callers to give to a run that they stopped.
	Cancelled Status = "cancelled"
)

func (p *Problem) check() error {
	if p.Operator == nil {
		return errors.New("the problem has no operator")
	}
	if len(p.Shape) < limits.MinOrder || len(p.Shape) > limits.MaxOrder || len(p.Rank) != len(p.Shape) {
		return fmt.Errorf("shape %v and rank %v must have the same length, from %d to %d", p.Shape, p.Rank, limits.MinOrder, limits.MaxOrder)
	}
	for k, r := range p.Rank {
		if r < 1 || r > p.Shape[k] {
			return fmt.Errorf("rank %v must lie between 1 and shape %v in every mode", p.Rank, p.Shape)
		}
	}
	rows, cols := p.Operator.Dims()
	if size, ok := limits.Product(p.Shape); !ok || size != int64(cols) || rows != len(p.Y) {
		return fmt.Errorf("the operator is %d × %d, which does not fit %d measurements of shape %v", rows, cols, len(p.Y), p.Shape)
	}
	if !linalg.IsFinite(kernel.Norm(p.Y)) {
		return errors.New("the measurements hold NaN, or are too large: leave out missing values, and scale huge ones down")
	}
	return nil
}

func (s Settings) withDefaults() Settings {
	defaults := DefaultSettings()
	s.Method = cmp.Or(s.Method, defaults.Method)
	if s.MaxIterations == 0 && s.Tolerance == 0 {
		s.MaxIterations, s.Tolerance = defaults.MaxIterations, defaults.Tolerance
	}
	return s
}

func (s *Settings) check(shape []int) error {
	for _, value := range []float64{s.Eta, s.Step, s.Tolerance, float64(s.MaxIterations)} {
		if value < 0 || !linalg.IsFinite(value) {
			return fmt.Errorf("eta %g, step %g, tolerance %g and the most iterations, %d, must be finite and not negative", s.Eta, s.Step, s.Tolerance, s.MaxIterations)
		}
	}
	if s.Start != nil {
		return multilinear.Check("the start", s.Start, shape)
	}
	return nil
}
