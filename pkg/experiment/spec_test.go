package experiment_test

import (
	"encoding/json"
	"errors"
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/modewise/modewise/pkg/experiment"
	"github.com/modewise/modewise/pkg/tensor"
	"github.com/modewise/modewise/pkg/tensorio"
)

const small = `"shape": [6, 6, 6, 6], "rank": 2`

var badSpecs = []struct{ text, key, words string }{
	{`{"shape": [6, 6`, "", "not valid JSON"},
	{`[1]`, "", "must be a JSON object"},
	{`{"rank": 2}`, "shape", "is missing"},
	{`{"shape": [6, 6]}`, "rank", "is missing"},
	{`{"shape": [6], "rank": 1}`, "shape", "2 to 8"},
	{`{"shape": [6, 6.5], "rank": 1}`, "shape", "whole numbers"},
	{`{"shape": [1000000, 1000000, 1000000, 1000000], "rank": 1}`, "shape", "2^53"},
	{`{"shape": [6, 6, 6], "rank": [2, 2]}`, "rank", "[2, 2, 2]"},
	{`{"shape": [6, 3, 6], "rank": [2, 4, 2]}`, "rank", "[2, 3, 2]"},
	{`{"shape": [6, 6], "rank": 7}`, "rank", "[6, 6]"},
	{`{` + small + `, "Seed": 1}`, "Seed", "seed"},
	{`{` + small + `, "seed": 9007199254740992}`, "seed", "9007199254740991"},
	{`{` + small + `, "seed": "1"}`, "seed", "whole number"},
	{`{` + small + `, "noise": -1}`, "noise", "from 0"},
	{`{` + small + `, "eta": 0}`, "eta", "above 0"},
	{`{` + small + `, "method": "newton"}`, "method", "weighted-rgd"},
	{`{` + small + `, "maxIterations": 1.5}`, "maxIterations", "whole number"},
	{`{` + small + `, "truth": {"condition": 0.5}}`, "truth.condition", "from 1"},
	{`{` + small + `, "truth": {"kind": "picture"}}`, "shape", "3 colours"},
	{`{` + small + `, "operator": "sors"}`, "operator", "must be a JSON object"},
	{`{` + small + `, "operator": {"rows": 3}}`, "operator.rows", "unknown key"},
	{`{` + small + `, "operator": {"p": 0}}`, "operator.p", "from 1"},
	{`{` + small + `, "operator": {"m": 37}}`, "operator.m", "[36, 36]"},
	{`{` + small + `, "operator": {"m": [9, 9, 9]}}`, "operator.m", "2 groups"},
	{`{` + small + `, "operator": {"m": 10, "p": 101}}`, "operator.p", "100"},
	{`{` + small + `, "operator": {"kind": "entries", "p": 1297}}`, "operator.p", "1296"},
	{`{"shape": [40, 40, 40, 40], "rank": 6, "operator": {"kind": "vectorized", "ensemble": "gaussian", "p": 6000}}`, "operator.ensemble", "123 GB"},
	{`{"shape": [40, 40, 40, 40], "rank": 6, "operator": {"ensemble": "gaussian", "m": 900, "p": 6000}}`, "operator.ensemble", "two-stage SORS"},
	{`{"shape": [9000, 9000, 9000, 9000], "rank": 9000}`, "operator.m", "budget"},
}

func TestBadSpecsNameTheKeyAndTheCure(t *testing.T) {
	for _, c := range badSpecs {
		spec, err := experiment.ParseSpec([]byte(c.text))
		if err == nil {
			_, err = experiment.NewPlan(spec, nil, 0)
		}
		var fault *experiment.SpecError
		if !errors.As(err, &fault) || fault.Key != c.key || !strings.Contains(fault.Message, c.words) {
			t.Errorf("%s: got %#v, want key %q and %q", c.text, err, c.key, c.words)
		}
	}
}

func TestBadDataIsRefused(t *testing.T) {
	for words, data := range map[string]*tensor.Dense{
		"reshape":     tensor.New(5),
		"needs 4":     {Shape: []int{2, 2}, Data: []float64{1}},
		"infinite":    {Shape: []int{1, 2}, Data: []float64{1, math.Inf(1)}},
		"every entry": {Shape: []int{1, 1}, Data: []float64{math.NaN()}},
	} {
		if _, err := experiment.NewPlan(parsed(t, `{"rank": 1}`), &tensorio.Data{Tensor: data}, 0); err == nil || !strings.Contains(err.Error(), words) {
			t.Errorf("got %v, want %q", err, words)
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
