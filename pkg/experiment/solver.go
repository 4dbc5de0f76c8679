package experiment

import (
	"cmp"
	"math"

	"github.com/modewise/modewise/internal/base/catalogue"
	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/numeric/kernel"
	"github.com/modewise/modewise/internal/spec/steprule"
	"github.com/modewise/modewise/internal/tucker/synthetic"
	"github.com/modewise/modewise/pkg/abwrgd"
	"github.com/modewise/modewise/pkg/tensor"
)

// solver is what a run needs of a method. [abwrgd.Solver] describes each call.
type solver interface {
	Step() abwrgd.Step
	Status() abwrgd.Status
	Err() error
	Norms() []float64
	Iteration() int
	Residual() float64
	Iterate(dst *tensor.Tucker) *tensor.Tucker
}

func (r *Run) newSolver(start *tensor.Tucker) (err error) {
	spec, norm := &r.spec, kernel.Norm(r.problem.y)
	if spec.findsRank() {
		r.solver = newTuner(r.problem, spec, start)
		return nil
	}
	if start == nil && spec.Start == catalogue.RandomStart {
		// The operators keep norms on average, so this has about the truth's.
		start = synthetic.Random(spec.Shape, spec.Rank, false, 1, spec.stream(startStream))
		kernel.Scale(start.Core.Data, norm)
	}
	settings := abwrgd.Settings{Method: abwrgd.Method(spec.Method), Step: spec.Step, MaxIterations: *spec.MaxIterations, Tolerance: *spec.Tolerance, Start: start}
	if settings.MaxIterations == 0 {
		// Beside a tolerance of 0, the solver would take this for "not set".
		settings.Tolerance = max(settings.Tolerance, math.SmallestNonzeroFloat64)
	}
	if spec.uses("stepScale") {
		eta := cmp.Or(spec.Eta, new(catalogue.DefaultEta*cmp.Or(norm, 1)))
		r.rule = steprule.New(spec.uses("weights"), spec.Weights, string(spec.StepScale), *eta, spec.stream(ruleStream))
		settings.Method, settings.Rule = abwrgd.WeightedRGD, r.rule
	}
	measurements, _ := r.problem.Parts()
	r.solver, err = abwrgd.New(measurements, settings)
	return err
}

// Norms are the d+1 block norms of the gradient that the next step will follow: the core, then each factor.
// They are valid until that step. Only weighted-rgd, rgd and cg have them.
func (r *Run) Norms() ([]float64, error) {
	if norms := r.solver.Norms(); norms != nil {
		return norms, nil
	}
	return nil, fault.Errorf("other-method", nil, "this run has no block norms: only weighted-rgd, rgd and cg have them, and only until they diverge")
}

// StepWith is [Run.Step] with the caller's weights and factor on the exact step. Either may be nil, for the spec's.
// The weights are scaled to mean 1. One that is negative or not finite ends the run, as a formula's would.
func (r *Run) StepWith(weights []float64, stepScale *float64) (bool, error) {
	switch blocks := len(r.spec.Shape) + 1; {
	case weights == nil && stepScale == nil:
		return r.Step(), nil
	case r.rule == nil || (weights != nil && !r.spec.uses("weights")):
		return false, fault.Errorf("other-method", nil, "a run of %s does not take these: weights need weighted-rgd, and stepScale needs that or rgd", r.spec.Method)
	case weights != nil && len(weights) != blocks:
		return false, fault.Errorf("wrong-length", fault.Details{"expected": blocks}, "there are %d weights, but the gradient has %d blocks: the core, then each factor", len(weights), blocks)
	}
	r.rule.Weights, r.rule.StepScale, r.steered = weights, stepScale, true
	running := r.Step()
	r.rule.Weights, r.rule.StepScale = nil, nil
	return running, nil
}
