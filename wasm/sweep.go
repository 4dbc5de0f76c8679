//go:build js && wasm && !lean

package main

// The calls of the experiments page. Their counterparts are in site/experiments/.

import (
	"bytes"
	"context"
	"errors"
	"fmt"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/base/limits"
	"github.com/modewise/modewise/internal/study/claims"
	"github.com/modewise/modewise/internal/study/paired"
	"github.com/modewise/modewise/internal/study/sweep"
	"github.com/modewise/modewise/pkg/experiment"
	"github.com/modewise/modewise/pkg/tensorio"
)

func init() {
	handle("sweep.open", openSweep)
	handle("sweep.run", runTrial)
	handle("sweep.summarize", func(files resultsFiles) (*sweep.Summary, error) { return files.summary() })
	handle("sweep.csv", sweepCSV)
	handle("sweep.merge", mergeResults)
	handle("sweep.compare", comparePairs)
	handle("sweep.judge", judgeClaims)
}

// currentSweep is the one that this worker runs trials of.
var currentSweep *experiment.Sweep

type sweepRequest struct {
	Text   string    `json:"text"`
	Tensor *jsTensor `json:"tensor"`
	// Picture is as in planRequest.
	Picture bool `json:"picture"`
}

type openedSweep struct {
	Header string `json:"header"`
	// MemoryBytes is that of the largest trial.
	MemoryBytes float64  `json:"memoryBytes"`
	Notes       []string `json:"notes"`
}

func openSweep(request sweepRequest) (reply openedSweep, err error) {
	var data *tensorio.Data
	if request.Tensor != nil {
		data = &tensorio.Data{Tensor: request.Tensor.dense(), Picture: request.Picture}
	}
	if currentSweep, err = experiment.ParseDataSweep([]byte(request.Text), data, budget); err != nil {
		return reply, err
	}
	// The first round has a trial of every point.
	for trial := range min(currentSweep.Trials(), limits.MaxSweepPoints) {
		reply.MemoryBytes = max(reply.MemoryBytes, currentSweep.MemoryBytes(trial))
	}
	reply.Header, reply.Notes = string(currentSweep.Header()), currentSweep.Notes()
	return reply, nil
}

func runTrial(trial int) (string, error) {
	if currentSweep == nil {
		return "", errors.New("no sweep is open")
	}
	makeRoom(currentSweep.MemoryBytes(trial))
	lines, err := currentSweep.Run(context.Background(), trial)
	return string(lines), err
}

// resultsFiles are read together, as the shards of a sweep are.
type resultsFiles []struct {
	Name    string `json:"name"`
	Content blob   `json:"content"`
}

func (files resultsFiles) read() (*sweep.Results, error) {
	var results sweep.Results
	for _, file := range files {
		whole, err := results.Read(file.Content)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", file.Name, err)
		}
		if !bytes.ContainsRune(file.Content[:whole], '{') {
			return nil, fault.Errorf("not-results", nil, "%s is empty: the sweep that writes it may not have begun", file.Name)
		}
	}
	return &results, nil
}

func (files resultsFiles) summary() (*sweep.Summary, error) {
	results, err := files.read()
	if err != nil {
		return nil, err
	}
	return results.Summarize()
}

func sweepCSV(files resultsFiles) (blob, error) {
	summary, err := files.summary()
	if err != nil {
		return nil, err
	}
	return summary.CSV(), nil
}

func mergeResults(files resultsFiles) (blob, error) {
	results, err := files.read()
	if err != nil {
		return nil, err
	}
	return results.Merged(), nil
}

func comparePairs(files resultsFiles) (*paired.Report, error) {
	summary, err := files.summary()
	if err != nil {
		return nil, err
	}
	return paired.NewReport(summary)
}

type evidence struct {
	Grid    resultsFiles `json:"grid"`
	Curves  resultsFiles `json:"curves"`
	Control resultsFiles `json:"control"`
}

func judgeClaims(request evidence) ([]claims.Claim, error) {
	grid, gridErr := request.Grid.summary()
	curves, curvesErr := request.Curves.summary()
	control, controlErr := request.Control.summary()
	return claims.Judge(claims.Evidence{Grid: grid, Curves: curves, Control: control}), errors.Join(gridErr, curvesErr, controlErr)
}
