package sweep

import (
	"errors"
	"math"
	"slices"
	"strconv"

	"github.com/modewise/modewise/internal/base/limits"
)

// OutOfTime is the status of a run that curveSeconds ended.
const OutOfTime = "out-of-time"

// curvePoints bounds the length of a stored curve.
const curvePoints = 150

// Outcome is one line of the results: how one method fared on one problem.
type Outcome struct {
	Problem
	Method
	Run
}

// Run is how a solve ended.
type Run struct {
	Recovered  bool   `json:"recovered"`
	Status     string `json:"status"`
	Iterations int    `json:"iterations"`
	// Reached is the iteration at which the verdict's goal was reached, where the run went on past it.
	Reached *int `json:"reached,omitempty"`
	// Measurements is their number, where the problem has no p.
	Measurements int `json:"measurements,omitempty"`
	// Error is nil if it was not finite, or if there was no truth to measure it by.
	Error *float64 `json:"error"`
	// Estimate is self-tuning's of the error, where that could not be measured.
	Estimate float64 `json:"estimate,omitempty"`
	// Residual is kept only where the verdict decides, and is finite.
	Residual float64 `json:"residual,omitempty"`
	Seconds  float64 `json:"seconds"`
	// Curve holds pairs of seconds and error.
	Curve [][2]float64 `json:"curve,omitempty"`
}

// Needed returns the iterations that a run which recovered took to do so.
func (r Run) Needed() int {
	if r.Reached != nil {
		return *r.Reached
	}
	return r.Iterations
}

// Line encodes the outcome as it is stored: with six digits, and its curve thinned.
func (o Outcome) Line() []byte {
	if o.Error != nil && isFinite(*o.Error) {
		o.Error = new(rounded(*o.Error))
	} else {
		o.Error = nil
	}
	for _, value := range []*float64{&o.Estimate, &o.Residual, &o.Seconds} {
		if *value = rounded(*value); !isFinite(*value) {
			*value = 0
		}
	}
	curve := o.Curve
	o.Curve = nil
	stride := 1 + len(curve)/curvePoints
	for i, point := range curve {
		if (i%stride == 0 || i == len(curve)-1) && isFinite(point[1]) {
			o.Curve = append(o.Curve, [2]float64{rounded(point[0]), rounded(point[1])})
		}
	}
	return append(mustMarshal(o), '\n')
}

func isFinite(value float64) bool { return math.Abs(value) <= math.MaxFloat64 }

func rounded(value float64) float64 {
	short, err := strconv.ParseFloat(strconv.FormatFloat(value, 'g', 6, 64), 64)
	if err != nil {
		return value
	}
	return short
}

func (o Outcome) check(protocol Protocol) error {
	isSizes := func(sizes []int) bool {
		return sizes == nil || (len(sizes) > 0 && len(sizes) <= limits.MaxOrder && slices.Min(sizes) > 0)
	}
	switch {
	case !isSizes(o.Shape) || !isSizes(o.Rank) || o.Order < 0 || o.Order > limits.MaxOrder,
		o.Shape != nil && (len(o.Shape) < limits.MinOrder || (o.Rank != nil && len(o.Rank) != len(o.Shape))):
		return errors.New("its shape and rank are not those of a tensor")
	case !slices.Contains(ensembles, o.Ensemble) || !slices.Contains(kinds, o.Kind) || !slices.Contains(methods, o.Name):
		return errors.New("its ensemble, kind or method is unknown")
	case !isLabel(o.Label) || o.Keys.foreign() != "":
		return errors.New("its label or solver keys are not those of a series")
	case o.P < 0 || o.Measurements < 0 || o.P+o.Measurements < 1 || o.M < 0 || (o.M > 0 && !hasM(o.Kind)) || o.Seed < 0 || o.Seed > limits.MaxSeed:
		return errors.New("its m, p or seed is out of range")
	case (o.Value != nil) != (protocol.Axis != ""):
		return errors.New("its value does not go with the sweep's axis")
	case o.Status == "" || o.Iterations < 0 || o.Iterations > limits.MaxIterations || o.Seconds < 0,
		o.Error != nil && *o.Error < 0, o.Estimate < 0, o.Reached != nil && (*o.Reached < 0 || *o.Reached > o.Iterations):
		return errors.New("its status, iterations, error or seconds is missing or out of range")
	}
	return nil
}

// runKey tells runs apart.
type runKey struct {
	cell   cellKey
	method Method
	seed   int64
}

func keyOf(problem Problem, method Method) runKey {
	return runKey{problem.cellKey(), method, problem.Seed}
}
