package experiment

import (
	"encoding/json"
	"io"
	"math"

	"github.com/modewise/modewise/pkg/tensorio"
)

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
