package experiment

import (
	"encoding/json"
	"errors"
	"strconv"

	"github.com/modewise/modewise/internal/base/fault"
)

// Spec describes a run. A zero value or nil stands for the default; docs/spec.md lists them.
type Spec struct {
	Shape []int `json:"shape,omitempty"`
	Rank  Sizes `json:"rank,omitempty"`
	// Seed fixes the truth, the operator and the noise, each from its own stream.
	Seed  *int64 `json:"seed,omitempty"`
	Truth Truth  `json:"truth,omitzero"`
	// Noise is ‖noise‖/‖L(T)‖.
	Noise    float64  `json:"noise,omitempty"`
	Operator Operator `json:"operator,omitzero"`

	Method string   `json:"method,omitempty"`
	Eta    *float64 `json:"eta,omitempty"`
	Step   float64  `json:"step,omitempty"`
	// Weights is a formula for a block's weight, and StepScale one for the factor on the exact step.
	Weights   string  `json:"weights,omitempty"`
	StepScale Formula `json:"stepScale,omitempty"`
	// Start is "spectral" or "random".
	Start string `json:"start,omitempty"`
	// MaxRank caps the rank that self-tuning finds, and Smoothing set to false keeps it from smoothing.
	MaxRank       int      `json:"maxRank,omitempty"`
	Smoothing     *bool    `json:"smoothing,omitempty"`
	MaxIterations *int     `json:"maxIterations,omitempty"`
	Tolerance     *float64 `json:"tolerance,omitempty"`
	// TargetError is the only way in which the truth may touch a run.
	TargetError float64 `json:"targetError,omitempty"`
}

// Truth describes the synthetic tensor that is recovered when there is no data.
type Truth struct {
	// Kind is "random" or "picture"; the other fields apply to the first.
	Kind string `json:"kind,omitempty"`
	// Core is "gaussian" or "uniform".
	Core string `json:"core,omitempty"`
	// Condition c scales the core's slices in each mode geometrically from 1 to 1/c.
	Condition float64 `json:"condition,omitempty"`
	// Rank is the truth's own, where it differs from the one that is sought.
	Rank Sizes `json:"rank,omitempty"`
}

// Operator describes the measurements.
type Operator struct {
	// Kind is "two-stage", "one-stage", "vectorized" or "entries".
	Kind string `json:"kind,omitempty"`
	// Ensemble is "sors", "gaussian" or "rademacher".
	Ensemble string `json:"ensemble,omitempty"`
	// Q is the number of modes in a group, M each group's first-stage rows, and P the number of measurements.
	Q int   `json:"q,omitempty"`
	M Sizes `json:"m,omitempty"`
	P int   `json:"p,omitempty"`
}

// Sizes holds one number for each mode or group. A single number stands for all of them.
type Sizes []int

// MarshalJSON writes a single number bare.
func (s Sizes) MarshalJSON() ([]byte, error) {
	if len(s) == 1 {
		return json.Marshal(s[0])
	}
	return json.Marshal([]int(s))
}

// Formula is a number, such as "0.9", or a formula as docs/spec.md describes them.
type Formula string

// MarshalJSON writes a number above 0 bare.
func (f Formula) MarshalJSON() ([]byte, error) {
	if x, err := strconv.ParseFloat(string(f), 64); err == nil && x > 0 && json.Valid([]byte(f)) {
		return json.Marshal(x)
	}
	return json.Marshal(string(f))
}

// SpecError is a fault in a spec, with its cure.
type SpecError struct {
	// Key is the key at fault, such as "operator.p", or "" if no single one is.
	Key     string
	Message string

	coded error
}

func (e *SpecError) Error() string { return e.Message }

// Unwrap carries the error's code and numbers to the JS API and the command.
func (e *SpecError) Unwrap() error { return e.coded }

// asSpecError gives a refusal that names a key its public type, and leaves any other error as it is.
func asSpecError(err error) error {
	if refusal, ok := errors.AsType[*fault.Error](err); ok {
		if key, ok := refusal.Details["key"].(string); ok {
			return &SpecError{key, err.Error(), refusal}
		}
	}
	return err
}
