package experiment_test

import (
	"encoding/json"
	"errors"
	"math"
	"reflect"
	"testing"

	"github.com/modewise/modewise/pkg/experiment"
	"github.com/modewise/modewise/pkg/tensor"
	"github.com/modewise/modewise/pkg/tensorio"
)

const small = `"shape": [6, 6, 6, 6], "rank": 2`

var badSpecs = []struct{ text, key, code string }{
	{`{"shape": [6, 6`, "", "bad-json"},
	{`[1]`, "", "bad-json"},
	{`{"rank": 2}`, "shape", "missing-key"},
	{`{"shape": [6, 6]}`, "rank", "missing-key"},
	{`{"shape": [6], "rank": 1}`, "shape", "bad-value"},
	{`{"shape": [6, 6.5], "rank": 1}`, "shape", "bad-value"},
	{`{"shape": [1000000, 1000000, 1000000, 1000000], "rank": 1}`, "shape", "bad-shape"},
	{`{"shape": [6, 6, 6], "rank": [2, 2]}`, "rank", "wrong-length"},
	{`{"shape": [6, 3, 6], "rank": [2, 4, 2]}`, "rank", "rank-too-large"},
	{`{"shape": [6, 6], "rank": 7}`, "rank", "rank-too-large"},
	{`{` + small + `, "Seed": 1}`, "Seed", "unknown-key"},
	{`{` + small + `, "seed": 9007199254740992}`, "seed", "bad-value"},
	{`{` + small + `, "seed": "1"}`, "seed", "bad-value"},
	{`{` + small + `, "noise": -1}`, "noise", "bad-value"},
	{`{` + small + `, "eta": 0}`, "eta", "bad-value"},
	{`{` + small + `, "method": "newton"}`, "method", "bad-value"},
	{`{` + small + `, "maxIterations": 1.5}`, "maxIterations", "bad-value"},
	{`{` + small + `, "truth": {"condition": 0.5}}`, "truth.condition", "bad-value"},
	{`{` + small + `, "truth": {"kind": "picture"}}`, "shape", "bad-shape"},
	{`{` + small + `, "operator": "sors"}`, "operator", "bad-json"},
	{`{` + small + `, "operator": {"rows": 3}}`, "operator.rows", "unknown-key"},
	{`{` + small + `, "operator": {"p": 0}}`, "operator.p", "bad-value"},
	{`{` + small + `, "operator": {"m": 37}}`, "operator.m", "too-many-measurements"},
	{`{` + small + `, "operator": {"m": [9, 9, 9]}}`, "operator.m", "wrong-length"},
	{`{` + small + `, "operator": {"m": 10, "p": 101}}`, "operator.p", "too-many-measurements"},
	{`{` + small + `, "operator": {"kind": "entries", "p": 1297}}`, "operator.p", "too-many-measurements"},
	{`{"shape": [40, 40, 40, 40], "rank": 6, "operator": {"kind": "vectorized", "ensemble": "gaussian", "p": 6000}}`, "operator.ensemble", "over-budget"},
	{`{"shape": [40, 40, 40, 40], "rank": 6, "operator": {"ensemble": "gaussian", "m": 900, "p": 6000}}`, "operator.ensemble", "over-budget"},
	{`{` + small + `, "weights": ""}`, "weights", "bad-value"},
	{`{` + small + `, "weights": "s +"}`, "weights", "bad-formula"},
	{`{` + small + `, "stepScale": -1}`, "stepScale", "bad-value"},
	{`{` + small + `, "start": 1}`, "start", "bad-value"},
	{`{` + small + `, "smoothing": "no"}`, "smoothing", "bad-value"},
	{`{` + small + `, "maxRank": [2]}`, "maxRank", "bad-value"},
	{`{"shape": [4, 4, 4], "rank": 50}`, "rank", "rank-too-large"},
	{`{"shape": [3, 3, 3], "rank": 1, "maxIterations": 1000000, "method": "auto"}`, "maxIterations", "over-budget"},
	{`{"shape": [9000, 9000, 9000, 9000], "rank": 9000}`, "operator.m", "over-budget"},
}

func TestBadSpecsNameTheKeyAndTheCure(t *testing.T) {
	for _, c := range badSpecs {
		spec, err := experiment.ParseSpec([]byte(c.text))
		if err == nil {
			_, err = experiment.NewPlan(spec, nil, 1<<29)
		}
		var fault *experiment.SpecError
		if !errors.As(err, &fault) || fault.Key != c.key || codeOf(err) != c.code {
			t.Errorf("%s: got %#v, want key %q and %q", c.text, err, c.key, c.code)
		}
	}
}

func TestASpecBuiltInGoIsHeldToTheSameRules(t *testing.T) {
	for key, spec := range map[string]experiment.Spec{
		"noise": {Noise: math.NaN()}, "eta": {Eta: new(math.Inf(1))}, "seed": {Seed: new(int64(1 << 53))}, "shape": {Shape: []int{6}},
		"rank": {Rank: experiment.Sizes{2, 0}}, "operator.kind": {Operator: experiment.Operator{Kind: "sketch"}}, "maxRank": {MaxRank: -1},
	} {
		_, err := experiment.NewPlan(spec, nil, 0)
		if fault, ok := errors.AsType[*experiment.SpecError](err); !ok || fault.Key != key || codeOf(err) != "bad-value" {
			t.Errorf("%s: %v", key, err)
		}
	}
}

func TestAPlanSharesNothingWithItsSpec(t *testing.T) {
	spec := parsed(t, `{%s, "seed": 4, "operator": {"m": [20, 21]}}`, small)
	plan := drawn(t, spec, nil).Plan
	if *spec.Seed, spec.Shape[0], spec.Operator.M[0] = 5, 7, 8; *plan.Spec.Seed != 4 || plan.Spec.Shape[0] != 6 || plan.Spec.Operator.M[0] != 20 {
		t.Errorf("%+v", plan.Spec)
	}
}

func TestBadDataIsRefused(t *testing.T) {
	for data, code := range map[*tensor.Dense]string{
		tensor.New(5):                                         "bad-shape",
		{Shape: []int{2, 2}, Data: []float64{1}}:              "bad-tensor",
		{Shape: []int{1, 2}, Data: []float64{1, math.Inf(1)}}: "bad-tensor",
		{Shape: []int{1, 1}, Data: []float64{math.NaN()}}:     "all-missing",
	} {
		if _, err := experiment.NewPlan(parsed(t, `{"rank": 1}`), &tensorio.Data{Tensor: data}, 0); codeOf(err) != code {
			t.Errorf("got %v, want %s", err, code)
		}
	}
}

// A spec that is accepted resolves to one that resolves to itself.
func FuzzSpec(f *testing.F) {
	for _, c := range badSpecs {
		f.Add(c.text)
	}
	f.Add(`{"truth": {"kind": "picture"}, "operator": {"kind": "one-stage", "q": 3, "m": 100}, "eta": 1e-3}`)
	f.Add("\ufeff" + `{"shape": [1000, 300], "rank": [3, 2], "seed": 0, "noise": null, "truth": {"rank": 4}}`)
	f.Add(`{"shape": [9, 8, 7], "method": "self-tuning", "weights": 2, "stepScale": "0.9"}`)
	f.Fuzz(func(t *testing.T, text string) {
		spec, err := experiment.ParseSpec([]byte(text))
		if err != nil {
			return
		}
		plan, err := experiment.NewPlan(spec, nil, 0)
		if err != nil {
			return
		}
		resolved, err := json.Marshal(plan.Spec)
		if err != nil {
			t.Fatal(err)
		}
		again, err := experiment.NewPlan(parsed(t, "%s", resolved), nil, 0)
		if err != nil || !reflect.DeepEqual(again.Spec, plan.Spec) || !(plan.MemoryBytes > 0) {
			t.Fatalf("%s resolves to %s, and that to %+v, %v", text, resolved, again, err)
		}
	})
}
