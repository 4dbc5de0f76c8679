package experiment

import (
	"context"
	"time"

	"github.com/modewise/modewise/internal/assess/diagnosis"
	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/base/progress"
	"github.com/modewise/modewise/internal/spec/steprule"
	"github.com/modewise/modewise/internal/tucker/score"
	"github.com/modewise/modewise/pkg/abwrgd"
	"github.com/modewise/modewise/pkg/tensor"
	"github.com/modewise/modewise/pkg/tensorio"
)

// Record describes an iterate, and the step taken from it where one was taken.
type Record struct {
	Iteration int `json:"iteration"`
	// Error is relative, as Residual is; it is nil with no truth.
	Error    *float64 `json:"error"`
	Residual float64  `json:"residual"`
	// Seconds is the solver's time up to this iterate. Measuring the error is not part of it.
	Seconds float64   `json:"seconds"`
	Alpha   *float64  `json:"alpha,omitempty"`
	Norms   []float64 `json:"norms,omitempty"`
	Weights []float64 `json:"weights,omitempty"`
	// From self-tuning: the relative errors of the fit and of the mean on held-out measurements, and the rank.
	HeldOut  *float64 `json:"heldOut,omitempty"`
	Baseline *float64 `json:"baseline,omitempty"`
	Rank     []int    `json:"rank,omitempty"`
}

// Run is one method at work on a problem.
type Run struct {
	problem *Problem
	spec    Spec
	solver  solver
	// rule is nil unless the method has one. steered is set once a caller has chosen a step.
	rule    *steprule.Rule
	steered bool
	// scorer is nil where no error can be measured.
	scorer *score.Scorer
	// checked is what a sketch's check numbers say of the iterate, or nil.
	checked *Estimate
	iterate *tensor.Tucker
	status  abwrgd.Status
	elapsed time.Duration
	current Record
	trace   []Record
	goal    float64
	// reached is the first iteration whose error met the goal, or -1.
	reached int
	// numbers is where the records' slices and pointers live, so that a step seldom allocates.
	numbers  []float64
	reserved float64
	judged   judged
}

// Solve plans, draws and runs a spec within the default memory budget. The data may be nil.
// If the context ends first, the result is the last iterate, with the status cancelled.
// If it has ended already, nothing is drawn, and the result is the tensor of zeros.
func Solve(ctx context.Context, spec Spec, data *tensorio.Data) (*Result, error) {
	plan, err := NewPlan(spec, data, 0)
	if err != nil {
		return nil, err
	}
	if ctx.Err() != nil {
		return plan.resultOfNothing(), nil
	}
	run, err := plan.Draw().Start(Spec{})
	if err != nil {
		return nil, err
	}
	for running := true; running && ctx.Err() == nil; {
		running = run.Step()
	}
	return run.Result(), nil
}

// Start computes iterate 0. Only the keys of spec that choose the solver count. Those left out are the plan's,
// unless spec has its defaults filled in, as that of a result or a fix has.
func (p *Problem) Start(spec Spec) (*Run, error) { return p.StartFrom(spec, nil) }

// StartFrom is Start with iterate 0 given, such as an earlier result. It is truncated or padded to the rank.
func (p *Problem) StartFrom(spec Spec, start *tensor.Tucker) (*Run, error) {
	if err := spec.check(); err != nil {
		return nil, asSpecError(err)
	}
	spec = spec.over(p.Plan.Spec)
	p.Plan.resolveTuning(&spec, p.Plan.budget-p.reserved)
	if spec.TargetError > 0 && p.unseen == nil {
		return nil, asSpecError(fault.Keyf("no-truth", "targetError", "needs a truth that the solver has not seen, and this problem has none: use tolerance instead"))
	}
	if start != nil {
		if err := p.checkGiven("the start", start); err != nil {
			return nil, err
		}
	}
	r := &Run{problem: p, spec: spec, goal: diagnosis.Goal(spec.TargetError, p.baselineError), reached: -1, reserved: p.Plan.runBytes(spec)}
	if err := p.checkRoom("a run of "+spec.Method, r.reserved); err != nil {
		return nil, err
	}
	defer progress.Begin(progress.Starting).End()
	began := time.Now()
	if err := r.newSolver(start); err != nil {
		return nil, err
	}
	r.elapsed = time.Since(began)
	if p.unseen != nil {
		r.scorer = p.unseen.NewScorer()
	}
	p.reserved += r.reserved
	r.observe()
	return r, nil
}

func (r *Run) keep(values ...float64) []float64 {
	if len(values) == 0 {
		return nil
	}
	if cap(r.numbers)-len(r.numbers) < len(values) {
		r.numbers = make([]float64, 0, 2048)
	}
	first := len(r.numbers)
	r.numbers = append(r.numbers, values...)
	return r.numbers[first:len(r.numbers):len(r.numbers)]
}

func (r *Run) observe() {
	r.iterate, r.status = r.solver.Iterate(r.iterate), r.solver.Status()
	r.current = Record{Iteration: r.solver.Iteration(), Residual: r.solver.Residual(), Seconds: r.elapsed.Seconds()}
	r.describeTuning(&r.current)
	if checks := r.problem.checks; checks != nil {
		r.checked = checks.estimate(r.iterate)
		r.current.HeldOut, r.current.Baseline = &r.checked.Error, &r.checked.Baseline
	}
	if r.scorer != nil {
		r.current.Error = &r.keep(r.scorer.Error(r.iterate))[0]
		if *r.current.Error <= r.goal && r.reached < 0 {
			r.reached = r.current.Iteration
		}
		if *r.current.Error <= r.goal && r.spec.TargetError > 0 {
			r.status = abwrgd.Converged
		}
	}
	if r.status != abwrgd.Running {
		r.trace = append(r.trace, r.current)
	}
}

// Step takes one step, and reports whether the run can go on.
func (r *Run) Step() bool {
	if r.status != abwrgd.Running {
		return false
	}
	began := time.Now()
	step := r.solver.Step()
	r.elapsed += time.Since(began)
	if r.solver.Iteration() > r.current.Iteration {
		if step.Taken {
			r.current.Alpha, r.current.Norms, r.current.Weights = &r.keep(step.Alpha)[0], r.keep(step.Norms...), r.keep(step.Weights...)
		}
		r.trace = append(r.trace, r.current)
	}
	r.observe()
	return r.status == abwrgd.Running
}

// Status is [abwrgd.Running] until the run ends. A search of self-tuning that ends in a success has converged, whatever its residual.
func (r *Run) Status() abwrgd.Status {
	if r.status == abwrgd.Stalled && r.spec.findsRank() && r.Verdict().Success {
		return abwrgd.Converged
	}
	return r.status
}

// Trace holds the iterates that have been left behind; the last one joins them when the run ends.
func (r *Run) Trace() []Record { return r.trace[:len(r.trace):len(r.trace)] }

// Current describes the current iterate.
func (r *Run) Current() Record { return r.current }

// Iterate is a copy of the current iterate.
func (r *Run) Iterate() *tensor.Tucker { return r.solver.Iterate(nil) }

// Slice is a slice of the current iterate, as in [tensor.Dense.Slice].
func (r *Run) Slice(modes, index []int) (*tensor.Dense, error) {
	if err := r.problem.checkSlice(modes, index); err != nil {
		return nil, err
	}
	return r.iterate.Slice(modes, index), nil
}

// Close gives the run's share of the memory budget back to the problem.
func (r *Run) Close() {
	r.problem.reserved -= r.reserved
	r.reserved = 0
}
