package experiment

import (
	"context"
	"fmt"

	"github.com/modewise/modewise/internal/sweep"
)

// Sweep is a grid of trials, read from a sweep file. A trial is one drawn
// problem with the methods that share it.
//
// Trials are numbered from 0. What each one draws is fixed by the file, so
// they may run in any order, on any number of goroutines or machines.
type Sweep struct {
	file   *sweep.File
	trials []sweep.Trial
	budget int64
	// cellBytes holds the memory that a trial takes, by its cell.
	cellBytes []float64
}

// ParseSweep reads a sweep file, and plans each of its points, so that an
// impossible one is refused before any is run. The budget is the bytes that
// one trial may take; 0 stands for the default.
func ParseSweep(text []byte, budget int64) (*Sweep, error) {
	file, err := sweep.Parse(text)
	if err != nil {
		return nil, err
	}
	s := &Sweep{file: file, trials: file.Trials(), budget: budget}
	// The first round has every cell, in order, with all of its methods.
	for _, trial := range s.trials {
		if trial.Round > 0 {
			break
		}
		most := 0.0
		for _, method := range trial.Methods {
			plan, err := s.plan(trial.Problem, method)
			if err != nil {
				return nil, err
			}
			most = max(most, plan.MemoryBytes)
		}
		s.cellBytes = append(s.cellBytes, most)
	}
	return s, nil
}

func (s *Sweep) plan(problem sweep.Problem, method string) (*Plan, error) {
	spec, err := ParseSpec(s.file.Protocol.Spec(problem, method))
	if err != nil {
		return nil, fmt.Errorf("spec: %w", err)
	}
	plan, err := NewPlan(spec, nil, s.budget)
	if err != nil {
		return nil, fmt.Errorf("at %v: %w", problem, err)
	}
	return plan, nil
}

// Trials returns the number of trials.
func (s *Sweep) Trials() int {
	return len(s.trials)
}

// MemoryBytes estimates the peak memory of a trial.
func (s *Sweep) MemoryBytes(trial int) float64 {
	return s.cellBytes[s.trials[trial].Cell]
}

// Header returns the first line of the results. What Run returns goes after it.
func (s *Sweep) Header() []byte {
	return s.file.HeaderLine("", "")
}

// Run runs a trial, and returns its lines of the results: one JSON object for each method.
func (s *Sweep) Run(ctx context.Context, trial int) ([]byte, error) {
	if trial < 0 || trial >= len(s.trials) {
		return nil, fmt.Errorf("the sweep has trials 0 to %d, and no trial %d", len(s.trials)-1, trial)
	}
	chosen := s.trials[trial]
	var problem *Problem
	var lines []byte
	for _, method := range chosen.Methods {
		plan, err := s.plan(chosen.Problem, method)
		if err != nil {
			return nil, err
		}
		if problem == nil {
			problem = plan.Draw()
		}
		run, err := s.solve(ctx, problem, plan.Spec)
		if err != nil {
			return nil, err
		}
		lines = append(lines, sweep.Outcome{Problem: chosen.Problem, Method: method, Run: run}.Line()...)
	}
	return lines, nil
}

func (s *Sweep) solve(ctx context.Context, problem *Problem, spec Spec) (sweep.Run, error) {
	run, err := problem.Start(spec)
	if err != nil {
		return sweep.Run{}, err
	}
	defer run.Close()
	protocol := s.file.Protocol
	timed := protocol.CurveSeconds > 0
	for ctx.Err() == nil && run.Step() {
		if timed && run.Current().Seconds >= protocol.CurveSeconds {
			break
		}
	}
	if err := ctx.Err(); err != nil && run.Status() == "" {
		return sweep.Run{}, err
	}
	result := run.Result()
	outcome := sweep.Run{
		Recovered: result.Error != nil && *result.Error <= protocol.TargetError,
		Status:    string(result.Status), Iterations: result.Iterations, Error: result.Error, Seconds: result.Seconds,
	}
	if run.Status() == "" {
		outcome.Status = sweep.OutOfTime
	}
	for _, record := range result.Trace {
		if timed && record.Error != nil {
			outcome.Curve = append(outcome.Curve, [2]float64{record.Seconds, *record.Error})
		}
	}
	return outcome, nil
}
