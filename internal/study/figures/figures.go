// Package figures computes what the article's figures show beyond a run's trace.
// Each function is one request of the page, and keeps nothing between calls.
package figures

import (
	"errors"
	"math"

	"github.com/modewise/modewise/internal/numeric/linalg"
	"github.com/modewise/modewise/pkg/abwrgd"
	"github.com/modewise/modewise/pkg/experiment"
	"github.com/modewise/modewise/pkg/tensor"
)

// Tensor is tensor.Dense with the names that the JS API gives its fields.
type Tensor struct {
	Shape []int     `json:"shape"`
	Data  []float64 `json:"data"`
}

// drawn is a synthetic problem with its parts at hand.
type drawn struct {
	*experiment.Problem
	posed abwrgd.Problem
	truth *tensor.Tucker
}

func draw(spec experiment.Spec) (drawn, error) {
	plan, err := experiment.NewPlan(spec, nil, 0)
	if err != nil {
		return drawn{}, err
	}
	problem := plan.Draw()
	posed, truth := problem.Parts()
	return drawn{problem, posed, truth}, nil
}

func drawPicture(spec experiment.Spec) (drawn, error) {
	if spec.Truth.Kind != "picture" {
		return drawn{}, errors.New(`this figure shows the picture: set truth.kind to "picture"`)
	}
	return draw(spec)
}

// solve runs one method to its end.
func (d drawn) solve(spec experiment.Spec) (*experiment.Run, error) {
	run, err := d.Start(spec)
	if err != nil {
		return nil, err
	}
	defer run.Close()
	for running := true; running; {
		running = run.Step()
	}
	return run, nil
}

// finite is nil, which JSON can carry, for an infinity.
func finite(x float64) *float64 {
	if !linalg.IsFinite(x) {
		return nil
	}
	return &x
}

// Measurements lays out a problem's y row by row in a square, less the few numbers that do not fill it.
func Measurements(spec experiment.Spec) (Tensor, error) {
	problem, err := draw(spec)
	if err != nil {
		return Tensor{}, err
	}
	return asSquare(problem.posed.Y), nil
}

func asSquare(y []float64) Tensor {
	side := int(math.Sqrt(float64(len(y))))
	return Tensor{[]int{side, side}, y[:side*side]}
}
