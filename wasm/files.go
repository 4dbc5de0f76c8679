//go:build js && wasm && !lean

package main

import (
	"fmt"
	"io"
	"math"

	"github.com/modewise/modewise/internal/limits"
	"github.com/modewise/modewise/pkg/abwrgd"
	"github.com/modewise/modewise/pkg/experiment"
	"github.com/modewise/modewise/pkg/tensor"
	"github.com/modewise/modewise/pkg/tensorio"
)

func init() {
	readBundle = func(content blob) (*tensorio.Data, error) {
		return tensorio.Read(content, "bundle.npz", tensorio.Options{Budget: budget})
	}
	handle("read", read)
	handle("analyze", analyze)
	handle("problem.bundle", exportBundle)
	handle("export", exportResult)
}

type readRequest struct {
	Bytes    blob   `json:"bytes"`
	Name     string `json:"name"`
	Array    string `json:"array"`
	Unlisted string `json:"unlisted"`
}

// fileTensor is the API's FileTensor.
type fileTensor struct {
	jsTensor
	Name    string     `json:"name"`
	Modes   []string   `json:"modes,omitempty"`
	Labels  [][]string `json:"labels,omitempty"`
	Picture bool       `json:"picture"`
	Missing int        `json:"missing"`
	Notes   []string   `json:"notes"`
}

// jsBundle is the API's Bundle.
type jsBundle struct {
	Bundle       bool  `json:"bundle"`
	Shape        []int `json:"shape"`
	Rank         []int `json:"rank"`
	Measurements int   `json:"measurements"`
	HasTruth     bool  `json:"hasTruth"`
	Bytes        blob  `json:"bytes"`
}

func read(r readRequest) (any, error) {
	makeRoom(float64(len(r.Bytes)))
	data, err := tensorio.Read(r.Bytes, r.Name, tensorio.Options{Array: r.Array, Unlisted: r.Unlisted, Budget: budget})
	if err != nil {
		return nil, err
	}
	if b := data.Bundle; b != nil {
		return jsBundle{true, b.Shape, b.Rank, len(b.Y), b.Truth != nil || b.TruthTucker != nil, r.Bytes}, nil
	}
	missing := 0
	for _, value := range data.Tensor.Data {
		if math.IsNaN(value) {
			missing++
		}
	}
	notes := append([]string{}, data.Notes...)
	return fileTensor{*toJS(data.Tensor), data.Name, data.Modes, data.Labels, data.Picture, missing, notes}, nil
}

type analyzeRequest struct {
	Tensor jsTensor `json:"tensor"`
	Rank   []int    `json:"rank"`
}

func analyze(r analyzeRequest) (*experiment.Analysis, error) {
	// The tensor, its scaled copy, and their products with the factors.
	needed := 3 * 8 * float64(len(r.Tensor.Data))
	if needed > float64(budget) {
		return nil, fmt.Errorf("analysing this tensor needs %s, and the memory budget is %s: raise the budget",
			limits.Bytes(needed), limits.Bytes(float64(budget)))
	}
	makeRoom(needed)
	return experiment.Analyze(r.Tensor.dense(), r.Rank)
}

type exportRequest struct {
	Status  abwrgd.Status       `json:"status"`
	Trace   []experiment.Record `json:"trace"`
	Spec    experiment.Spec     `json:"spec"`
	Core    jsTensor            `json:"core"`
	Factors []jsTensor          `json:"factors"`
	Format  string              `json:"format"`
	Full    bool                `json:"full"`
}

func exportResult(r exportRequest) (placeholder, error) {
	tucker := &tensor.Tucker{Core: r.Core.dense()}
	for _, factor := range r.Factors {
		tucker.Factors = append(tucker.Factors, factor.dense())
	}
	result := experiment.Result{Status: r.Status, Trace: r.Trace, Spec: r.Spec, Tucker: tucker}
	return stream(func(w io.Writer) error { return result.Write(w, r.Format, r.Full) })
}

func exportBundle(none) (placeholder, error) {
	return stream(func(w io.Writer) error {
		if held.problem == nil {
			return errNoProblem
		}
		bundle, err := held.problem.Bundle()
		if err != nil {
			return err
		}
		return tensorio.WriteBundle(w, bundle)
	})
}
