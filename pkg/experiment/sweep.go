package experiment

import (
	"context"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/study/sweep"
	"github.com/modewise/modewise/pkg/tensorio"
)

// Sweep is a grid of trials, read from a sweep file. A trial is one drawn
// problem with the methods that share it.
//
// Trials are numbered from 0. What each one draws is fixed by the file, so
// they may run in any order, on any number of goroutines or machines.
type Sweep struct {
	runner *sweep.Runner
}

// ParseSweep reads a sweep file, and plans each of its points, so that an
// impossible one is refused before any is run. The budget is the bytes that
// one trial may take; 0 stands for the default.
func ParseSweep(text []byte, budget int64) (*Sweep, error) {
	return ParseDataSweep(text, nil, budget)
}

// ParseDataSweep is [ParseSweep] for a file with the key "data", given the tensor that it names.
func ParseDataSweep(text []byte, data *tensorio.Data, budget int64) (*Sweep, error) {
	var measured *sweep.Tensor
	if data != nil {
		if data.Tensor == nil {
			return nil, fault.Keyf("bad-sweep", "data", "must be a tensor: a bundle holds one problem, so every trial would be the same")
		}
		measured = &sweep.Tensor{Shape: data.Tensor.Shape, Values: data.Tensor.Data}
	}
	runner, err := sweep.NewRunner(text, measured, sweepSolver{data, budget})
	if err != nil {
		return nil, err
	}
	return &Sweep{runner}, nil
}

// Notes says what was decided for the user.
func (s *Sweep) Notes() []string { return fault.Messages(s.runner.Notes) }

// Trials returns the number of trials.
func (s *Sweep) Trials() int { return s.runner.Count() }

// MemoryBytes estimates the peak memory of a trial.
func (s *Sweep) MemoryBytes(trial int) float64 { return s.runner.MemoryBytes(trial) }

// Header returns the first line of the results. What Run returns goes after it.
func (s *Sweep) Header() []byte { return s.runner.HeaderLine("", "") }

// Run runs a trial, and returns its lines of the results: one JSON object for each method.
func (s *Sweep) Run(ctx context.Context, trial int) ([]byte, error) { return s.runner.Run(ctx, trial) }
