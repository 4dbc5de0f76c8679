package experiment

import (
	"cmp"
	"math"
	"slices"

	"github.com/modewise/modewise/internal/assess/diagnosis"
	"github.com/modewise/modewise/internal/base/catalogue"
	"github.com/modewise/modewise/internal/fitting/selftuning"
	"github.com/modewise/modewise/internal/spec/sizing"
	"github.com/modewise/modewise/pkg/abwrgd"
	"github.com/modewise/modewise/pkg/tensor"
)

// Estimate is how well a fit predicts measurements that it did not see: those that self-tuning held out, or a sketch's check numbers.
type Estimate struct {
	// Error is relative, and RMSE is in the data's units.
	Error float64 `json:"error"`
	RMSE  float64 `json:"rmse"`
	// Baseline is the relative error there of predicting the mean.
	Baseline float64 `json:"baseline"`
	HeldOut  int     `json:"heldOut"`
	// Structured is set where they were held out in the shapes of the gaps. The real error may then be higher.
	Structured bool `json:"structured"`
}

func (s *Spec) findsRank() bool { return s.Method == catalogue.SelfTuning }

// sizingRank stands in for a rank that is left out. It sizes the default operator: for the
// measurements that were asked for, or else for about a tenth as many as there are entries.
func (s *Spec) sizingRank() Sizes {
	const least, most = 3, 8
	if s.Truth.Rank != nil {
		return s.Truth.Rank
	}
	suits := func(r int) bool {
		target := sizing.Target{Shape: s.Shape}
		target.Rank, _ = perModeRank("rank", Sizes{r}, s.Shape)
		if s.Operator.P > 0 {
			return 3*target.Freedom() <= s.Operator.P
		}
		return 10*target.DefaultP() <= target.Entries()
	}
	r := min(least, slices.Max(s.Shape))
	for s.Truth.Kind == "" && r < min(most, slices.Max(s.Shape)) && suits(r+1) {
		r++
	}
	return Sizes{r}
}

// resolveTuning fills in self-tuning's keys. Its maxRank is lowered to what there is room for, but not below the spec's rank.
func (p *Plan) resolveTuning(s *Spec, room float64) {
	if !s.findsRank() {
		return
	}
	if s.Smoothing = cmp.Or(s.Smoothing, new(true)); s.MaxRank > 0 {
		return
	}
	s.MaxRank = selftuning.DefaultMaxRank(s.Shape)
	for s.MaxRank > slices.Max(s.Rank) && p.runBytes(*s) > room {
		s.MaxRank--
	}
}

// tuner gives self-tuning the calls of the other solvers.
type tuner struct {
	fit       *selftuning.Solver
	spec      *Spec
	iteration int
}

func newTuner(p *Problem, spec *Spec, start *tensor.Tucker) *tuner {
	return &tuner{spec: spec, fit: selftuning.New(p.operator, p.y, spec.Shape, selftuning.Options{
		MaxRank: spec.MaxRank, Smoothing: *spec.Smoothing, Seed: spec.stream(tuningStream),
		Tolerance: *spec.Tolerance, Start: start, MaxSteps: *spec.MaxIterations,
	})}
}

func (t *tuner) Step() abwrgd.Step {
	t.fit.Step()
	t.iteration++
	return abwrgd.Step{}
}

func (t *tuner) Status() abwrgd.Status {
	switch {
	case !t.fit.Done() && t.iteration < *t.spec.MaxIterations:
		return abwrgd.Running
	case t.Residual() <= *t.spec.Tolerance:
		return abwrgd.Converged
	case !t.fit.Done() || t.fit.CutShort():
		return abwrgd.MaxIterations
	}
	return abwrgd.Stalled
}

func (t *tuner) Err() error        { return nil }
func (t *tuner) Norms() []float64  { return nil }
func (t *tuner) Iteration() int    { return t.iteration }
func (t *tuner) Residual() float64 { return t.fit.Residual() }

func (t *tuner) Iterate(dst *tensor.Tucker) *tensor.Tucker {
	dst = cmp.Or(dst, &tensor.Tucker{})
	t.fit.Iterate(dst)
	return dst
}

// describeTuning adds what self-tuning knows of its fit to a record.
func (r *Run) describeTuning(record *Record) {
	t, ok := r.solver.(*tuner)
	if !ok {
		return
	}
	record.Rank = t.fit.Rank()
	if estimate := t.fit.Estimate(); estimate.HeldOut > 0 {
		record.HeldOut, record.Baseline = &estimate.Error, &estimate.Baseline
	}
}

// Estimate comes from a sketch's check numbers, for every method. For other data, only self-tuning has one, and only if it could hold measurements out.
// Once the run has ended, it includes the error to expect in slices that were filled from their neighbours.
func (r *Run) Estimate() *Estimate {
	if r.checked != nil {
		return new(*r.checked)
	}
	t, ok := r.solver.(*tuner)
	if !ok || t.fit.Estimate().HeldOut == 0 {
		return nil
	}
	estimate := Estimate(t.fit.Estimate())
	if r.status == abwrgd.Running {
		return &estimate
	}
	if miss := r.bridges().Miss; miss > 0 {
		entries := float64(r.problem.Plan.design.Entries())
		unseen := entries - float64(r.problem.Plan.design.Measurements)
		estimate.Error = math.Hypot(estimate.Error, miss*math.Sqrt(entries/unseen))
		estimate.RMSE = math.Hypot(estimate.RMSE, miss*r.iterate.Core.Norm()/math.Sqrt(unseen))
	}
	return &estimate
}

// Smoothed lists the modes, from 0, along which self-tuning's fit is smoothed. It is nil for the other methods.
func (r *Run) Smoothed() []int {
	t, ok := r.solver.(*tuner)
	if !ok {
		return nil
	}
	modes := []int{}
	for k, smoothed := range t.fit.Smoothed() {
		if smoothed {
			modes = append(modes, k)
		}
	}
	return modes
}

// addTuningFacts puts what the fit has found in the place of the spec's rank, which only sized the operator.
func (r *Run) addTuningFacts(f *diagnosis.Facts) {
	design, found := *f.Design, r.iterate.Core.Shape
	if design.Rank = r.problem.Plan.truthRank(); !f.Generated {
		design.Rank = found
	}
	f.Design, f.Improving = &design, r.status == abwrgd.MaxIterations
	f.Floor = func() (float64, bool) { return 0, false }
	f.Tuning = &diagnosis.Tuning{MaxRank: r.spec.MaxRank}
	for k, n := range r.spec.Shape {
		if found[k] >= r.spec.MaxRank && found[k] < n {
			f.Tuning.RankIsCapped = r.spec.MaxRank < selftuning.DefaultMaxRank(r.spec.Shape)
		}
	}
}
