//go:build js && wasm && !lean

package main

// Files out.

import (
	"io"

	"github.com/modewise/modewise/pkg/abwrgd"
	"github.com/modewise/modewise/pkg/experiment"
)

func init() {
	handle("export", exportResult)
	handle("export.filled", exportFilled)
	handle("problem.bundle", exportBundle)
}

// fitted is what every export takes of a result.
type fitted struct {
	jsTucker
	Unfillable *experiment.Unfillable `json:"unfillable"`
}

func (f fitted) result() *experiment.Result {
	return &experiment.Result{Tucker: f.tucker(), Unfillable: f.Unfillable}
}

type exportRequest struct {
	fitted
	Status   abwrgd.Status        `json:"status"`
	Trace    []experiment.Record  `json:"trace"`
	Spec     experiment.Spec      `json:"spec"`
	Verdict  experiment.Verdict   `json:"verdict"`
	Estimate *experiment.Estimate `json:"estimate"`
	Modes    []string             `json:"modes"`
	Labels   [][]string           `json:"labels"`
	Format   string               `json:"format"`
	Full     bool                 `json:"full"`
}

func exportResult(r exportRequest) (placeholder, error) {
	result := r.result()
	result.Status, result.Trace, result.Spec = r.Status, r.Trace, r.Spec
	result.Verdict, result.Estimate, result.Modes, result.Labels = r.Verdict, r.Estimate, r.Modes, r.Labels
	return stream(func(w io.Writer) error { return result.Write(w, r.Format, r.Full) })
}

type filledRequest struct {
	fitted
	Data   described `json:"data"`
	Format string    `json:"format"`
}

func exportFilled(r filledRequest) (placeholder, error) {
	makeRoom(8 * float64(len(r.Data.Data)))
	return stream(func(w io.Writer) error { return r.result().WriteFilled(w, r.Format, r.Data.data()) })
}

type bundleRequest struct {
	Truth *bool            `json:"truth"`
	Spec  *experiment.Spec `json:"spec"`
}

func exportBundle(r bundleRequest) (placeholder, error) {
	return stream(func(w io.Writer) error {
		if held.problem == nil {
			return errNoProblem
		}
		return held.problem.WriteBundle(w, experiment.BundleOptions{NoTruth: r.Truth != nil && !*r.Truth, Solver: r.Spec})
	})
}
