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

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/study/sweep"
	"github.com/modewise/modewise/pkg/experiment"
	"github.com/modewise/modewise/pkg/tensor"
	"github.com/modewise/modewise/pkg/tensorio"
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
	return runDataSweep(t, text, nil)
}

func runDataSweep(t *testing.T, text string, data *tensorio.Data) *sweep.Summary {
	t.Helper()
	s, err := experiment.ParseDataSweep([]byte(text), data, 0)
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
	for _, name := range []string{"sweep-v1.json", "sweep-v2.json"} {
		checkFrozen(t, runSweep(t, string(sweepFixture(t, name))), sweepSummary(t, sweepFixture(t, name+"l")))
	}
}

func checkFrozen(t *testing.T, got, want *sweep.Summary) {
	t.Helper()
	if want.Missing > 0 || !bytes.Equal(got.Sweep, want.Sweep) {
		t.Fatal("the frozen results are not those of the frozen sweep")
	}
	for i, panel := range want.Panels {
		for _, series := range panel.Series {
			for _, point := range series.Points {
				runs := got.Panels[i].Find(series.Curve).At(point.X).Runs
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
	for _, name := range []string{"sweep-v1.json", "sweep-v2.json"} {
		checkAlone(t, runSweep(t, string(sweepFixture(t, name))), nil)
	}
}

func checkAlone(t *testing.T, summary *sweep.Summary, data *tensorio.Data) {
	t.Helper()
	for _, panel := range summary.Panels {
		for _, series := range panel.Series {
			point := series.Points[len(series.Points)-1]
			run := point.Runs[len(point.Runs)-1]
			var spec experiment.Spec
			if err := json.Unmarshal(point.Spec, &spec); err != nil {
				t.Fatal(err)
			}
			spec.Seed = &run.Seed
			alone, err := experiment.Solve(t.Context(), spec, data)
			if err != nil {
				t.Fatal(err)
			}
			if alone.Iterations != run.Iterations || alone.Verdict.Success != run.Recovered || math.Abs(*alone.Error / *run.Error - 1) > 1e-5 {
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

func TestAnImpossibleSweepIsRefusedAtTheKeyThatMakesItSo(t *testing.T) {
	second := strings.Replace(timedSweep, `"version": 1`, `"version": 2`, 1)
	for _, c := range []struct{ from, to, key string }{
		{`"p": 400`, `"p": [400, 1601]`, "panels[0].p"},
		{`"methods"`, `"p": 1601, "methods"`, "series[0].p"},
		{`"rank": 2`, `"rank": [9, 2, 2, 2]`, "panels[0].rank"},
		{`"rank": 2`, `"rank": 50`, "panels[0].rank"},
		{`"trials": 1`, `"spec": {"nois": 1}`, "spec.nois"},
		{`"trials": 1`, `"axis": {"key": "noise", "values": [0, -1]}`, "axis.values"},
		{`"methods"`, `"spec": {"stepScale": "1 +"}, "methods"`, "series[0].spec.stepScale"},
		{`"trials": 1`, `"data": "scan.npy"`, "data"},
	} {
		_, err := experiment.ParseSweep([]byte(strings.Replace(second, c.from, c.to, 1)), 0)
		if err == nil || fault.Describe(err).Details["key"] != c.key {
			t.Errorf("with %s: got %v, want a fault at %s", c.to, err, c.key)
		}
	}
	large := strings.Replace(timedSweep, `"m": 40, "p": 400`, `"ensemble": "gaussian", "m": 60, "p": 3000`, 1)
	if _, err := experiment.ParseSweep([]byte(large), 10<<20); err == nil || fault.Describe(err).Code != "over-budget" {
		t.Errorf("got %v", err)
	}
}

// sumOfIndices has rank 2 in every mode.
func sumOfIndices(gaps bool) *tensorio.Data {
	data := tensor.New(8, 9, 10)
	for i := range data.Data {
		if data.Data[i] = float64(i/90 + i/10%9 + i%10); gaps && i%7 == 3 {
			data.Data[i] = math.NaN()
		}
	}
	return &tensorio.Data{Tensor: data}
}

func TestASweepOfDataFindsTheRankThatItNeeds(t *testing.T) {
	const text = `{"version": 2, "trials": 3, "data": "sum", "spec": {"targetError": 0.001}, "axis": {"key": "rank", "values": [1, 2]},
		"panels": [{"p": 500}], "series": [{"methods": ["auto"]}]}`
	for _, gaps := range []bool{false, true} {
		summary := runDataSweep(t, text, sumOfIndices(gaps))
		if points := summary.Panels[0].Series[0].Points; points[0].Recovered != 0 || points[1].Recovered != 3 {
			t.Errorf("gaps %v: recovered %d at rank 1, and %d at rank 2", gaps, points[0].Recovered, points[1].Recovered)
		}
		checkAlone(t, summary, sumOfIndices(gaps))
	}
}

func TestSelfTuningGivesItsEstimateWhereNoEntryIsLeftToMeasure(t *testing.T) {
	const text = `{"version": 2, "trials": 1, "data": "sum", "axis": {"key": "maxRank", "values": [1, 2]}, "series": [{"methods": ["self-tuning"]}]}`
	series := runDataSweep(t, text, sumOfIndices(true)).Panels[0].Series[0]
	low, enough := series.At(1), series.At(2)
	if series.Kind != "entries" || low.Runs[0].Error != nil || math.Abs(low.Error.Value-low.Runs[0].Estimate) > 1e-12 || enough.Error.Value > low.Error.Value/10 {
		t.Errorf("on %s: %+v at rank 1, and %+v at rank 2", series.Kind, low.Runs, enough.Runs)
	}
}

// A figure must not show entries under the name of another operator, or at another p.
func TestWhatGapsRuleOutIsRefused(t *testing.T) {
	for series, key := range map[string]string{`"kind": "vectorized"`: "series[0].kind", `"p": 700`: "series[0].p", `"m": 9`: "series[0].m"} {
		text := `{"version": 2, "data": "sum", "spec": {"rank": 2}, "series": [{"methods": ["auto"], ` + series + `}]}`
		if _, err := experiment.ParseDataSweep([]byte(text), sumOfIndices(true), 0); err == nil || fault.Describe(err).Details["key"] != key {
			t.Errorf("with %s: got %v", series, err)
		}
	}
}

func TestOneStageOperatorsMakeOneCurveOverTheirMeasurements(t *testing.T) {
	series := runSweep(t, `{"version": 2, "trials": 2, "panels": [{"shape": [6, 6, 6, 6], "rank": 2, "m": [5, 30]}],
		"series": [{"kind": "one-stage", "methods": ["weighted-rgd"]}]}`).Panels[0].Series
	if len(series) != 1 || series[0].At(25).Recovered != 0 || series[0].At(900).Recovered != 2 {
		t.Errorf("got %+v", series)
	}
}

// By the verdict a run goes on past the goal, and must count the iterations that a run to that target takes.
func TestTheVerdictCountsIterationsToTheGoal(t *testing.T) {
	const text = `{"version": 2, "trials": 3, "recovery": "target",
		"panels": [{"shape": [8, 8, 8, 8], "rank": 2, "m": 40, "p": 400}], "series": [{"methods": ["weighted-rgd"]}]}`
	want := runSweep(t, text).Panels[0].Series[0].Points[0]
	got := runSweep(t, strings.Replace(text, "target", "verdict", 1)).Panels[0].Series[0].Points[0]
	if got.Recovered != 3 || got.Iterations != want.Iterations || got.Error.Value > 1e-6 {
		t.Errorf("by the verdict %+v, by the target %+v", got, want)
	}
}
