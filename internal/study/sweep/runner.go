package sweep

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"math"
	"slices"

	"github.com/modewise/modewise/internal/base/catalogue"
	"github.com/modewise/modewise/internal/base/fault"
)

// Solver plans and solves specs. It is an interface because pkg/experiment, which provides it, imports this package.
type Solver interface {
	Plan(spec json.RawMessage) (Plan, error)
	// Solve runs specs that differ only in their solver keys. It ends each after so many seconds, unless that is 0.
	Solve(ctx context.Context, specs []json.RawMessage, seconds float64) ([]Ending, error)
}

// Plan is what a spec would build.
type Plan struct {
	Kind         string
	Measurements int
	MemoryBytes  float64
	Notes        []fault.Note
}

// Ending is all that a solver tells of a run. The protocol decides how much of it is kept.
type Ending struct {
	// Run has its curve only if its time was limited, and is Recovered if its verdict is a success.
	Run
	// Cut says that the time ran out.
	Cut bool
}

// Tensor is a user's data, with NaN where an entry is missing.
type Tensor struct {
	Shape  []int
	Values []float64
}

// Runner runs the trials of a sweep, in any order and on any number of goroutines.
type Runner struct {
	*File
	solver    Solver
	cellBytes []float64
}

// NewRunner reads a sweep file and plans each of its points, so that an impossible one is refused before any is run.
// The data is the tensor that the solver measures, or nil.
func NewRunner(text []byte, data *Tensor, solver Solver) (*Runner, error) {
	file, err := Parse(text)
	switch {
	case err != nil:
		return nil, err
	case data == nil && file.Data != "":
		return nil, fault.Errorf(codeNeedsData, fault.Details{"key": "data", "file": file.Data}, "this sweep measures the tensor in %q: give it that data", file.Data)
	case data != nil && file.Data == "":
		return nil, refuse("data", "must name the file of the tensor that is measured")
	case data != nil && file.shared.kind == "" && slices.ContainsFunc(data.Values, math.IsNaN):
		// The header must say what the planner would choose, since results are read without their data.
		if file, err = file.with("spec.operator.kind", catalogue.Entries); err != nil {
			return nil, err
		}
	}
	if data != nil {
		file.Protocol.dataDigest = digest(data.Shape, data.Values)
	}
	r := &Runner{File: file, solver: solver, cellBytes: make([]float64, file.Cells())}
	for cell := range file.Cells() {
		trial := file.Trial(cell)
		for _, method := range trial.Methods {
			if err := r.plan(trial, method); err != nil {
				return nil, file.blame(trial, method, err)
			}
		}
	}
	return r, nil
}

func (r *Runner) plan(trial Trial, method Method) error {
	plan, err := r.solver.Plan(r.Protocol.Spec(trial.Problem, method))
	if err != nil {
		return err
	}
	// The planner may put another operator in the place of one that the data does not allow; a figure would then be mislabelled.
	if plan.Kind != trial.Kind {
		return refuse("operator.kind", fmt.Sprintf("must be %s, since the data has gaps", plan.Kind))
	}
	r.cellBytes[trial.Cell] = max(r.cellBytes[trial.Cell], plan.MemoryBytes)
	for _, note := range plan.Notes {
		// One of a kind is enough: the other points would repeat it with other numbers.
		if !slices.ContainsFunc(r.Notes, func(other fault.Note) bool { return other.Code == note.Code }) {
			note.Message = fmt.Sprintf("At %s: %s", r.Protocol.Describe(trial.Problem), note.Message)
			r.Notes = append(r.Notes, note)
		}
	}
	return nil
}

// MemoryBytes estimates the peak memory of a trial.
func (r *Runner) MemoryBytes(number int) float64 {
	return r.cellBytes[r.Trial(number).Cell]
}

// Run runs a trial, and returns its lines of the results.
func (r *Runner) Run(ctx context.Context, number int) (lines []byte, err error) {
	if number < 0 || number >= r.Count() {
		return nil, fmt.Errorf("the sweep has trials 0 to %d, and no trial %d", r.Count()-1, number)
	}
	trial := r.Trial(number)
	var specs []json.RawMessage
	for _, method := range trial.Methods {
		specs = append(specs, r.Protocol.Spec(trial.Problem, method))
	}
	endings, err := r.solver.Solve(ctx, specs, r.Protocol.CurveSeconds)
	if err != nil {
		return nil, err
	}
	for i, method := range trial.Methods {
		lines = append(lines, Outcome{trial.Problem, method, r.Protocol.kept(trial.Problem, endings[i])}.Line()...)
	}
	return lines, nil
}

// kept returns what the results hold of an ending. With a target, the verdict is whether that was reached.
func (p Protocol) kept(problem Problem, ending Ending) Run {
	run := ending.Run
	if ending.Cut {
		run.Status = OutOfTime
	}
	if run.Error != nil {
		run.Estimate = 0
	}
	if !p.ByVerdict {
		run.Residual = 0
	}
	if !run.Recovered || *cmp.Or(run.Reached, &run.Iterations) == run.Iterations {
		run.Reached = nil
	}
	if problem.P != 0 {
		run.Measurements = 0
	}
	return run
}
