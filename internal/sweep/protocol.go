package sweep

import (
	"encoding/json"
	"fmt"
	"maps"
	"reflect"

	"github.com/modewise/modewise/internal/limits"
	"github.com/modewise/modewise/internal/strictjson"
)

// Protocol is what all runs of a sweep share. Results may be pooled only where it is the same.
type Protocol struct {
	// A run has recovered the tensor if it reaches TargetError within MaxIterations.
	TargetError   float64 `json:"targetError"`
	MaxIterations int     `json:"maxIterations"`
	// CurveSeconds, unless 0, keeps each run's error against time, and ends the run after so long.
	CurveSeconds float64 `json:"curveSeconds"`

	// spec holds the other keys of the sweep's spec. They are the planner's to check.
	spec map[string]any
}

func (f *File) readSpec(text json.RawMessage) error {
	protocol := &f.Protocol
	protocol.TargetError, protocol.MaxIterations, f.firstSeed = defaultTargetError, defaultMaxIterations, 1
	o := strictjson.OpenPart(text, "spec")
	if seed := o.Whole("seed", 0, limits.MaxSeed); seed != nil {
		f.firstSeed = *seed
	}
	const wantTarget = "a number between 0 and 1: the error that counts as recovery"
	o.Take("targetError", &protocol.TargetError, wantTarget)
	o.Require(protocol.TargetError > 0 && protocol.TargetError < 1, "targetError", wantTarget)
	if most := o.Count("maxIterations", limits.MaxIterations); most != 0 {
		protocol.MaxIterations = most
	}
	var operator map[string]json.RawMessage
	o.Take("operator", &operator, "a JSON object, {…}")
	const varied = "left out, since the panels and series set it"
	for _, key := range []string{"shape", "rank", "method"} {
		o.Require(!o.Has(key), key, varied)
	}
	for _, key := range []string{"kind", "ensemble", "m", "p"} {
		o.Require(operator[key] == nil, "operator."+key, varied)
	}
	if err := o.Fault(); err != nil {
		return err
	}
	if err := json.Unmarshal(text, &protocol.spec); err != nil {
		return fmt.Errorf("spec holds a number that is out of range: %w", err)
	}
	for _, key := range []string{"seed", "targetError", "maxIterations"} {
		delete(protocol.spec, key)
	}
	return nil
}

func (p Protocol) equal(other Protocol) bool {
	return reflect.DeepEqual(p, other)
}

// Spec returns the spec, as JSON, of one method's run on a problem.
func (p Protocol) Spec(problem Problem, method string) json.RawMessage {
	operator := map[string]any{"kind": problem.Kind, "ensemble": problem.Ensemble, "p": problem.P}
	if problem.Kind == TwoStage {
		operator["m"] = problem.M
	}
	if shared, ok := p.spec["operator"].(map[string]any); ok {
		maps.Copy(operator, shared)
	}
	spec := map[string]any{}
	maps.Copy(spec, p.spec)
	maps.Copy(spec, map[string]any{
		"shape": problem.Shape, "rank": problem.Rank, "seed": problem.Seed, "operator": operator,
		"method": method, "targetError": p.TargetError, "maxIterations": p.MaxIterations,
	})
	return mustMarshal(spec)
}

// mustMarshal encodes values that hold only finite numbers, text and valid JSON.
func mustMarshal(value any) []byte {
	text, err := json.Marshal(value)
	if err != nil {
		panic(err)
	}
	return text
}
