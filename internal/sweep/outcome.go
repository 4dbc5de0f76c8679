package sweep

import (
	"errors"
	"slices"
	"strconv"

	"github.com/modewise/modewise/internal/limits"
	"github.com/modewise/modewise/internal/linalg"
)

// OutOfTime is the status of a run that curveSeconds ended.
const OutOfTime = "out-of-time"

// curvePoints bounds the length of a stored curve.
const curvePoints = 150

// Outcome is one line of the results: how one method fared on one problem.
type Outcome struct {
	Problem
	Method string `json:"method"`
	Run
}

// Run is how a solve ended.
type Run struct {
	Recovered  bool   `json:"recovered"`
	Status     string `json:"status"`
	Iterations int    `json:"iterations"`
	// Error is nil if it was not finite.
	Error   *float64 `json:"error"`
	Seconds float64  `json:"seconds"`
	// Curve holds pairs of seconds and error.
	Curve [][2]float64 `json:"curve,omitempty"`
}

// Line encodes the outcome as it is stored: with six digits, and its curve thinned.
func (o Outcome) Line() []byte {
	if o.Error != nil && linalg.IsFinite(*o.Error) {
		o.Error = new(rounded(*o.Error))
	} else {
		o.Error = nil
	}
	o.Seconds = rounded(o.Seconds)
	curve := o.Curve
	o.Curve = nil
	stride := 1 + len(curve)/curvePoints
	for i, point := range curve {
		if (i%stride == 0 || i == len(curve)-1) && linalg.IsFinite(point[1]) {
			o.Curve = append(o.Curve, [2]float64{rounded(point[0]), rounded(point[1])})
		}
	}
	return append(mustMarshal(o), '\n')
}

func rounded(value float64) float64 {
	short, err := strconv.ParseFloat(strconv.FormatFloat(value, 'g', 6, 64), 64)
	if err != nil {
		return value
	}
	return short
}

func (o Outcome) check() error {
	order := len(o.Shape)
	switch {
	case order < limits.MinOrder || order > limits.MaxOrder || len(o.Rank) != order,
		slices.Min(o.Shape) < 1 || slices.Min(o.Rank) < 1:
		return errors.New("its shape and rank are not those of a tensor")
	case !slices.Contains(ensembles, o.Ensemble) || !slices.Contains(kinds, o.Kind) || !slices.Contains(methods, o.Method):
		return errors.New("its ensemble, kind or method is unknown")
	case o.P < 1 || o.M < 0 || (o.M > 0) != (o.Kind == TwoStage) || o.Seed < 0 || o.Seed > limits.MaxSeed:
		return errors.New("its m, p or seed is out of range")
	case o.Status == "" || o.Iterations < 0 || o.Iterations > limits.MaxIterations || o.Seconds < 0,
		o.Error != nil && *o.Error < 0:
		return errors.New("its status, iterations, error or seconds is missing or out of range")
	}
	return nil
}

// runKey tells runs apart.
type runKey struct {
	problem, method string
	seed            int64
}

func keyOf(problem Problem, method string) runKey {
	return runKey{problem.String(), method, problem.Seed}
}
