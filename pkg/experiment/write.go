package experiment

import (
	"cmp"
	"encoding/json"
	"io"
	"math"

	"github.com/modewise/modewise/pkg/tensorio"
)

// Write stores the result as "npz" or "mat", with the expanded tensor if full is set,
// its trace as "csv", or a picture as "png" or "gif".
func (r *Result) Write(w io.Writer, format string, full bool) error {
	spec, err := json.Marshal(r.Spec)
	if err != nil {
		return err
	}
	stored := &tensorio.Result{
		Tucker: r.Tucker, Spec: string(spec), Status: string(r.Status), Full: full,
		Modes: r.Modes, Labels: r.Labels, Verdict: r.Verdict.Code, Unfillable: r.Unfillable,
	}
	if r.Estimate != nil {
		estimate, err := json.Marshal(r.Estimate)
		if err != nil {
			return err
		}
		stored.Estimate = string(estimate)
	}
	orNaN := func(value *float64) float64 {
		if value == nil {
			return math.NaN()
		}
		return *value
	}
	stored.Trace = make([]tensorio.Step, 0, len(r.Trace))
	for _, record := range r.Trace {
		stored.Trace = append(stored.Trace, tensorio.Step{
			Iteration: record.Iteration, Error: orNaN(record.Error), Residual: record.Residual, Seconds: record.Seconds,
			Alpha: orNaN(record.Alpha), Norms: record.Norms, Weights: record.Weights, HeldOut: record.HeldOut, Baseline: record.Baseline,
		})
	}
	return tensorio.WriteResult(w, format, stored)
}

// WriteFilled stores the data with its gaps filled from the result, as [tensorio.WriteFilled] describes.
func (r *Result) WriteFilled(w io.Writer, format string, data *tensorio.Data) error {
	return tensorio.WriteFilled(w, format, data, &tensorio.Result{Tucker: r.Tucker, Unfillable: r.Unfillable})
}

// BundleOptions says what a stored bundle holds beside the measurements and the operator.
type BundleOptions struct {
	// NoTruth leaves the answer out.
	NoTruth bool
	// Solver has the solver keys to store. With nil, they are the problem's.
	Solver *Spec
}

// WriteBundle stores the problem as a measurement bundle. The seed, from which the truth could be drawn again, is never in it.
func (p *Problem) WriteBundle(w io.Writer, options BundleOptions) error {
	solver := *cmp.Or(options.Solver, &p.Plan.Spec)
	if err := solver.check(); err != nil {
		return asSpecError(err)
	}
	bundle, err := p.Bundle()
	if err != nil {
		return err
	}
	solver.Shape, solver.Rank, solver.Seed, solver.Truth, solver.Noise, solver.Operator = nil, nil, nil, Truth{}, 0, Operator{}
	if options.NoTruth {
		bundle.Truth, bundle.TruthTucker, solver.TargetError = nil, nil, 0
	}
	keys, err := json.Marshal(solver)
	if err != nil {
		return err
	}
	bundle.Spec = string(keys)
	return tensorio.WriteBundle(w, bundle)
}
