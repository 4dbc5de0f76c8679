package experiment

import (
	"context"
	"fmt"
	"time"

	"github.com/modewise/modewise/internal/limits"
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
}

// Run is one method at work on a problem.
type Run struct {
	problem *Problem
	spec    Spec
	solver  *abwrgd.Solver
	meter   *meter
	iterate *tensor.Tucker
	status  abwrgd.Status
	elapsed time.Duration
	current Record
	trace   []Record
	// numbers is where the records' slices and pointers live, so that a step seldom allocates.
	numbers  []float64
	reserved float64
}

// Solve plans, draws and runs a spec within the default memory budget. The data may be nil.
// If the context ends first, the result is the last iterate, with the status cancelled.
func Solve(ctx context.Context, spec Spec, data *tensorio.Data) (*Result, error) {
	plan, err := NewPlan(spec, data, 0)
	if err != nil {
		return nil, err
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

func (p *Problem) checkRoom(what string, bytes float64) error {
	if p.reserved+bytes <= p.Plan.budget {
		return nil
	}
	return fmt.Errorf("%s needs %s on top of the %s in use, and the memory budget is %s: make the problem smaller, or raise the budget",
		what, limits.Bytes(bytes), limits.Bytes(p.reserved), limits.Bytes(p.Plan.budget))
}

// Start computes iterate 0. Only the keys of spec that choose the solver count; those left out are the plan's.
func (p *Problem) Start(spec Spec) (*Run, error) {
	spec, err := spec.checked()
	if err != nil {
		return nil, err
	}
	spec = spec.over(p.Plan.Spec)
	if spec.TargetError > 0 && !p.hasError() {
		return nil, refuse("targetError", "needs a truth that the solver has not seen, and this problem has none: use tolerance instead")
	}
	r := &Run{problem: p, spec: spec, reserved: p.Plan.runBytes(spec)}
	if err := p.checkRoom("a run of "+spec.Method, r.reserved); err != nil {
		return nil, err
	}
	settings := abwrgd.Settings{Method: abwrgd.Method(spec.Method), Step: spec.Step, MaxIterations: *spec.MaxIterations, Tolerance: *spec.Tolerance}
	if spec.Eta != nil {
		settings.Eta = *spec.Eta
	}
	measurements, _ := p.Parts()
	began := time.Now()
	if r.solver, err = abwrgd.New(measurements, settings); err != nil {
		return nil, err
	}
	r.elapsed, r.meter = time.Since(began), p.newMeter()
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
	if r.problem.hasError() {
		r.current.Error = &r.keep(r.meter.error(r.iterate))[0]
		if r.spec.TargetError > 0 && *r.current.Error <= r.spec.TargetError {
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

// Status is [abwrgd.Running] until the run ends.
func (r *Run) Status() abwrgd.Status { return r.status }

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
