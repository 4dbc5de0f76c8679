package experiment

import (
	"encoding/json"
	"io"
	"math"
	"runtime"
	"slices"

	"github.com/modewise/modewise/internal/kernel"
	"github.com/modewise/modewise/pkg/abwrgd"
	"github.com/modewise/modewise/pkg/tensor"
	"github.com/modewise/modewise/pkg/tensorio"
)

// Result is where a run ended, and how it got there.
type Result struct {
	Status     abwrgd.Status `json:"status"`
	Iterations int           `json:"iterations"`
	// Error is relative, as Residual is; it is nil with no truth.
	Error    *float64 `json:"error"`
	Residual float64  `json:"residual"`
	// Seconds covers the start and the iterations; SetupSeconds, drawing the problem.
	Seconds      float64 `json:"seconds"`
	SetupSeconds float64 `json:"setupSeconds"`
	// MemoryBytes is what the Go runtime has taken from the system.
	MemoryBytes float64  `json:"memoryBytes"`
	Trace       []Record `json:"trace"`
	// Spec has every default filled in.
	Spec   Spec           `json:"spec"`
	Notes  []string       `json:"notes"`
	Advice []Advice       `json:"advice"`
	Tucker *tensor.Tucker `json:"-"`
}

// Result reports the run so far, as cancelled if it has not ended. The run can go on.
func (r *Run) Result() *Result {
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	p := r.problem
	result := &Result{
		Status: r.status, Iterations: r.current.Iteration, Error: r.current.Error, Residual: r.current.Residual,
		Seconds: r.current.Seconds, SetupSeconds: p.SetupSeconds, MemoryBytes: float64(memory.Sys),
		Trace: r.Trace(), Spec: r.spec, Notes: slices.Clone(p.Plan.Notes), Advice: []Advice{}, Tucker: r.Iterate(),
	}
	if kernel.Norm(p.y) == 0 {
		result.Notes = append(result.Notes, "Every measurement is zero, so the answer is the tensor of zeros.")
	}
	if p.HasTruth() && !p.hasError() {
		result.Notes = append(result.Notes, "The solver saw every known entry, so none is left to measure an error on. Lower p to hold some back.")
	}
	if r.status == abwrgd.Running {
		result.Status, result.Trace = abwrgd.Cancelled, append(result.Trace, r.current)
	} else {
		result.Advice = append(result.Advice, r.advise()...)
	}
	return result
}

// Write stores the result as "npz" or "mat", with the expanded tensor if full is set, or its trace as "csv".
func (r *Result) Write(w io.Writer, format string, full bool) error {
	spec, err := json.Marshal(r.Spec)
	if err != nil {
		return err
	}
	orNaN := func(value *float64) float64 {
		if value == nil {
			return math.NaN()
		}
		return *value
	}
	stored := &tensorio.Result{Tucker: r.Tucker, Spec: string(spec), Status: string(r.Status), Full: full}
	for _, record := range r.Trace {
		stored.Trace = append(stored.Trace, tensorio.Step{
			Iteration: record.Iteration, Error: orNaN(record.Error), Residual: record.Residual, Seconds: record.Seconds,
			Alpha: orNaN(record.Alpha), Norms: record.Norms, Weights: record.Weights,
		})
	}
	return tensorio.WriteResult(w, format, stored)
}
