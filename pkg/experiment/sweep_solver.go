package experiment

import (
	"context"
	"encoding/json"
	"reflect"
	"slices"

	"github.com/modewise/modewise/internal/study/sweep"
	"github.com/modewise/modewise/pkg/abwrgd"
	"github.com/modewise/modewise/pkg/tensorio"
)

// sweepSolver lends this package's plans and runs to a sweep.
type sweepSolver struct {
	data   *tensorio.Data
	budget int64
}

func (s sweepSolver) plan(text json.RawMessage) (*Plan, error) {
	spec, err := ParseSpec(text)
	if err != nil {
		return nil, err
	}
	return NewPlan(spec, s.data, s.budget)
}

func (s sweepSolver) Plan(spec json.RawMessage) (sweep.Plan, error) {
	plan, err := s.plan(spec)
	if err != nil {
		return sweep.Plan{}, err
	}
	return sweep.Plan{Kind: plan.Spec.Operator.Kind, Measurements: plan.Measurements, MemoryBytes: plan.MemoryBytes, Notes: plan.NoteDetails}, nil
}

func (s sweepSolver) Solve(ctx context.Context, specs []json.RawMessage, seconds float64) (endings []sweep.Ending, err error) {
	var problem *Problem
	for _, spec := range specs {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		plan, err := s.plan(spec)
		if err != nil {
			return nil, err
		}
		// What a spec leaves out can depend on its method.
		if problem == nil || !slices.Equal(plan.Spec.Rank, problem.Plan.Spec.Rank) || !reflect.DeepEqual(plan.Spec.Operator, problem.Plan.Spec.Operator) {
			problem = plan.Draw()
		}
		// A run inherits solver keys from the problem's plan, which must not be those of the series before it.
		problem.Plan = plan
		ending, err := runToEnd(ctx, problem, seconds)
		if err != nil {
			return nil, err
		}
		endings = append(endings, ending)
	}
	return endings, nil
}

func runToEnd(ctx context.Context, problem *Problem, seconds float64) (sweep.Ending, error) {
	run, err := problem.Start(Spec{})
	if err != nil {
		return sweep.Ending{}, err
	}
	defer run.Close()
	for ctx.Err() == nil && run.Step() {
		if seconds > 0 && run.Current().Seconds >= seconds {
			break
		}
	}
	cut := run.Status() == abwrgd.Running
	if cut && ctx.Err() != nil {
		return sweep.Ending{}, ctx.Err()
	}
	last, verdict := run.Current(), run.Verdict()
	ending := sweep.Ending{Cut: cut, Run: sweep.Run{
		Recovered: verdict.Success, Reached: verdict.Iteration, Status: string(run.Status()), Measurements: problem.Plan.Measurements,
		Iterations: last.Iteration, Error: last.Error, Residual: last.Residual, Seconds: last.Seconds,
	}}
	if estimate := run.Estimate(); estimate != nil {
		ending.Estimate = estimate.Error
	}
	if seconds == 0 || last.Error == nil {
		return ending, nil
	}
	trace := run.Trace()
	if cut {
		trace = append(trace, last)
	}
	for _, record := range trace {
		ending.Curve = append(ending.Curve, [2]float64{record.Seconds, *record.Error})
	}
	return ending, nil
}
