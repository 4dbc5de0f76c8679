package experiment_test

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/modewise/modewise/pkg/experiment"
)

func TestTracesMatchTheNumPyOracle(t *testing.T) {
	cases, _ := filepath.Glob("../../tests/reference/cases/*.json")
	if len(cases) != 8 {
		t.Fatalf("found %d cases, want 8", len(cases))
	}
	for _, file := range cases {
		var oracle struct {
			Eta    float64
			Traces map[string][]experiment.Record
		}
		text, err := os.ReadFile(file)
		if err == nil {
			err = json.Unmarshal(text, &oracle)
		}
		if err != nil || len(oracle.Traces) != 3 {
			t.Fatalf("%s: %d traces, %v", file, len(oracle.Traces), err)
		}
		data := readData(t, strings.TrimSuffix(file, ".json")+".npz")
		for method, trace := range oracle.Traces {
			t.Run(filepath.Base(file)+"/"+method, func(t *testing.T) {
				result := solveWith(t, data, `{"method": %q, "eta": %g, "maxIterations": %d, "tolerance": 0}`, method, oracle.Eta, len(trace))
				worst := 0.0
				compare := func(got, want float64) { worst = max(worst, math.Abs(got/want-1)) }
				for l, want := range trace {
					got := result.Trace[l]
					compare(*got.Error, *want.Error)
					compare(got.Residual, want.Residual)
					compare(*got.Alpha, *want.Alpha)
					for k, weight := range want.Weights {
						if weight > 1e-6 {
							compare(got.Weights[k], weight)
						} else {
							// The block is zero, and the oracle's weight is η blurred by rounding.
							compare(1+got.Weights[k], 1+weight)
						}
					}
				}
				if t.Logf("largest relative difference: %.1e", worst); !(worst <= 1e-8) {
					t.Fail()
				}
			})
		}
	}
}
