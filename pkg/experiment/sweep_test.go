package experiment_test

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/modewise/modewise/internal/sweep"
	"github.com/modewise/modewise/pkg/experiment"
)

func ExampleSweep() {
	s, err := experiment.ParseSweep([]byte(`{
		"version": 1, "trials": 5,
		"panels": [{"shape": [8, 8, 8, 8], "rank": 2, "m": 40, "p": [40, 400]}],
		"series": [{"methods": ["weighted-rgd"]}]
	}`), 0)
	if err != nil {
		panic(err)
	}
	results := s.Header()
	for trial := range s.Trials() {
		lines, err := s.Run(context.Background(), trial)
		if err != nil {
			panic(err)
		}
		results = append(results, lines...)
	}
	fmt.Println(bytes.Count(results, []byte(`"recovered":true`)), "of", s.Trials(), "recovered")
	// Output: 5 of 10 recovered
}

func sweepSummary(t *testing.T, results []byte) *sweep.Summary {
	t.Helper()
	var read sweep.Results
	if _, err := read.Read(results); err != nil {
		t.Fatal(err)
	}
	summary, err := read.Summarize()
	if err != nil {
		t.Fatal(err)
	}
	return summary
}

// runSweep goes backwards, since the order must not matter.
func runSweep(t *testing.T, text string) *sweep.Summary {
	t.Helper()
	s, err := experiment.ParseSweep([]byte(text), 0)
	if err != nil {
		t.Fatal(err)
	}
	results := s.Header()
	for trial := s.Trials() - 1; trial >= 0; trial-- {
		lines, err := s.Run(t.Context(), trial)
		if err != nil {
			t.Fatal(err)
		}
		results = append(results, lines...)
	}
	return sweepSummary(t, results)
}

func sweepFixture(t *testing.T, name string) []byte {
	t.Helper()
	text, err := os.ReadFile("testdata/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return text
}

func TestFrozenSweepGivesItsFrozenResults(t *testing.T) {
	got := runSweep(t, string(sweepFixture(t, "sweep-v1.json")))
	want := sweepSummary(t, sweepFixture(t, "sweep-v1.jsonl"))
	if len(want.Pending) > 0 || !bytes.Equal(got.Sweep, want.Sweep) {
		t.Fatal("the frozen results are not those of the frozen sweep")
	}
	for i, panel := range want.Panels {
		for _, series := range panel.Series {
			for _, point := range series.Points {
				runs := got.Panels[i].Find(series.Kind, series.M, series.Method).At(point.P).Runs
				for j, frozen := range point.Runs {
					run := runs[j]
					if run.Seed != frozen.Seed || run.Recovered != frozen.Recovered || run.Status != frozen.Status ||
						run.Iterations != frozen.Iterations || math.Abs(*run.Error / *frozen.Error - 1) > 1e-4 {
						t.Errorf("%s: got %+v, want %+v", point.Spec, run, frozen)
					}
				}
			}
		}
	}
}

// Methods share a drawn problem in a sweep, and each must still run as it would alone.
func TestEachRunOfASweepIsTheSolveOfItsSpec(t *testing.T) {
	for _, panel := range runSweep(t, string(sweepFixture(t, "sweep-v1.json"))).Panels {
		for _, series := range panel.Series {
			point := series.Points[len(series.Points)-1]
			run := point.Runs[len(point.Runs)-1]
			var spec experiment.Spec
			if err := json.Unmarshal(point.Spec, &spec); err != nil {
				t.Fatal(err)
			}
			spec.Seed = &run.Seed
			alone, err := experiment.Solve(t.Context(), spec, nil)
			if err != nil {
				t.Fatal(err)
			}
			if alone.Iterations != run.Iterations || math.Abs(*alone.Error / *run.Error - 1) > 1e-5 {
				t.Errorf("%s: alone %d iterations and error %v, in the sweep %+v", point.Spec, alone.Iterations, *alone.Error, run)
			}
		}
	}
}

// A one-sided sign test on paired trials, at the level of one in a thousand.
func TestWeightsSaveIterations(t *testing.T) {
	panel := runSweep(t, `{"version": 1, "trials": 30,
		"panels": [{"shape": [10, 10, 10, 10], "rank": 2, "ensemble": "gaussian", "m": 50, "p": 400}],
		"series": [{"methods": ["weighted-rgd", "rgd"]}]}`).Panels[0]
	with, without := panel.Series[0].Points[0], panel.Series[1].Points[0]
	var wins, losses float64
	for i, run := range with.Runs {
		switch rival := without.Runs[i]; {
		case run.Recovered && (!rival.Recovered || run.Iterations < rival.Iterations):
			wins++
		case rival.Recovered && (!run.Recovered || rival.Iterations < run.Iterations):
			losses++
		}
	}
	if chance := (distuv.Binomial{N: wins + losses, P: 0.5}).CDF(losses); !(chance < 1e-3) {
		t.Errorf("the weights won %v trials and lost %v, which has a chance of %.2g by luck", wins, losses, chance)
	}
	if with.Iterations.Value > 0.9*without.Iterations.Value {
		t.Errorf("mean iterations: %v with weights, %v without", with.Iterations, without.Iterations)
	}
}

const timedSweep = `{"version": 1, "trials": 1, "curveSeconds": 1000,
	"panels": [{"shape": [8, 8, 8, 8], "rank": 2, "m": 40, "p": 400}], "series": [{"methods": ["rgd"]}]}`

func TestCurveSecondsKeepsTheCurveAndEndsALongRun(t *testing.T) {
	run := runSweep(t, timedSweep).Panels[0].Series[0].Points[0].Runs[0]
	if !run.Recovered || len(run.Curve) != run.Iterations+1 || run.Curve[run.Iterations][1] != *run.Error {
		t.Errorf("got %+v", run)
	}
	run = runSweep(t, strings.Replace(timedSweep, "1000", "1e-12", 1)).Panels[0].Series[0].Points[0].Runs[0]
	if run.Recovered || run.Status != sweep.OutOfTime {
		t.Errorf("got %+v", run)
	}
}

func TestACancelledTrialLeavesNoLines(t *testing.T) {
	s, err := experiment.ParseSweep([]byte(timedSweep), 0)
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if lines, err := s.Run(ctx, 0); lines != nil || !errors.Is(err, context.Canceled) {
		t.Errorf("got %q, %v", lines, err)
	}
}

func TestAnImpossibleSweepIsRefusedBeforeItRuns(t *testing.T) {
	for _, c := range []struct{ from, to, message string }{
		{`"p": 400`, `"p": [400, 1601]`, "m 40, p 1601"},
		{`"rank": 2`, `"rank": [9, 2, 2, 2]`, "rank"},
		{`"trials": 1`, `"spec": {"nois": 1}`, "nois"},
		{`"m": 40, "p": 400`, `"ensemble": "gaussian", "m": 60, "p": 3000`, "memory"},
	} {
		_, err := experiment.ParseSweep([]byte(strings.Replace(timedSweep, c.from, c.to, 1)), 30<<20)
		if err == nil || !strings.Contains(err.Error(), c.message) {
			t.Errorf("with %s: got %v, want %q", c.to, err, c.message)
		}
	}
}
