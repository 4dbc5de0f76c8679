//go:build js && wasm

package main

import (
	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/pkg/experiment"
	"github.com/modewise/modewise/pkg/tensorio"
)

// held is this worker's one problem: planned, then drawn, then run.
var held holding

type holding struct {
	plan    *experiment.Plan
	problem *experiment.Problem
	runs    map[int]*heldRun
	started int
	// job is a sketch in progress. Its type stays out of the lean binary.
	job any
}

var errNoProblem = fault.Errorf("closed", nil, "no problem has been drawn")

// readBundle is set by files.go, which the lean binary leaves out. JavaScript sends that one no bundle.
var readBundle func(content blob) (*tensorio.Data, error)

func init() {
	handle("problem.plan", planProblem)
	handle("problem.draw", drawProblem)
	handle("problem.slice", sliceTruth)
	handle("problem.score", score)
	handle("problem.scoreDense", scoreDense)
	handle("clear", func(none) (none, error) {
		held = holding{}
		return none{}, nil
	})
}

type planRequest struct {
	Spec    experiment.Spec `json:"spec"`
	Tensor  *jsTensor       `json:"tensor"`
	Picture bool            `json:"picture"`
	Modes   []string        `json:"modes"`
	Labels  [][]string      `json:"labels"`
	Bundle  blob            `json:"bundle"`
}

func (r planRequest) data() (*tensorio.Data, error) {
	switch {
	case r.Bundle != nil:
		return readBundle(r.Bundle)
	case r.Tensor != nil:
		return &tensorio.Data{Tensor: r.Tensor.dense(), Picture: r.Picture, Modes: r.Modes, Labels: r.Labels}, nil
	}
	return nil, nil
}

func planProblem(r planRequest) (*experiment.Plan, error) {
	data, err := r.data()
	if err != nil {
		return nil, err
	}
	plan, err := experiment.NewPlan(r.Spec, data, budget)
	held = holding{plan: plan}
	return plan, err
}

type drawn struct {
	HasTruth     bool    `json:"hasTruth"`
	SetupSeconds float64 `json:"setupSeconds"`
}

func drawProblem(none) (drawn, error) {
	if held.plan == nil {
		return drawn{}, fault.Errorf("closed", nil, "no problem has been planned")
	}
	makeRoom(held.plan.MemoryBytes)
	held.problem, held.runs = held.plan.Draw(), map[int]*heldRun{}
	return drawn{held.problem.HasTruth(), held.problem.SetupSeconds}, nil
}

func score(result jsTucker) (float64, error) {
	if held.problem == nil {
		return 0, errNoProblem
	}
	return held.problem.Score(result.tucker())
}

func scoreDense(result jsTensor) (float64, error) {
	if held.problem == nil {
		return 0, errNoProblem
	}
	return held.problem.ScoreDense(result.dense())
}

type sliceAt struct {
	Modes []int `json:"modes"`
	Index []int `json:"index"`
}

func sliceTruth(at sliceAt) (*jsTensor, error) {
	if held.problem == nil {
		return nil, errNoProblem
	}
	slice, err := held.problem.Slice(at.Modes, at.Index)
	return toJS(slice), err
}
