package experiment_test

import (
	"bytes"
	"encoding/json"
	"math"
	"os"
	"runtime"
	"slices"
	"testing"

	"github.com/modewise/modewise/internal/base/progress"
	"github.com/modewise/modewise/pkg/abwrgd"
	"github.com/modewise/modewise/pkg/experiment"
)

// Each of these is just large enough for a fast path that small problems never take.
var fastPaths = map[string]string{
	"a followed Gaussian stage":  `"shape": [12, 12, 12, 12], "rank": 2, "operator": {"ensemble": "gaussian", "m": 70, "p": 1201}`,
	"a transformed first stage":  `"shape": [60, 64, 60, 50], "rank": 3, "operator": {"m": 240, "p": 9000}`,
	"a pruned transform":         `"shape": [24, 24, 24, 25], "rank": 1, "operator": {"kind": "vectorized", "p": 1500}`,
	"a stored first stage":       `"shape": [30, 30, 20, 20], "rank": 3, "operator": {"kind": "one-stage", "ensemble": "gaussian", "m": 300}`,
	"a shared Rademacher matrix": `"shape": [10, 10, 10, 10], "rank": 2, "operator": {"kind": "vectorized", "ensemble": "rademacher", "p": 1200}`,
	"a long mode":                `"shape": [3, 2500, 3], "rank": 2, "operator": {"q": 1, "m": [3, 2500, 3], "p": 20000}`,
}

// The file holds every fifth iterate of runs of the first release.
func TestThePapersMethodsFollowTheRelease(t *testing.T) {
	lines, err := os.ReadFile("testdata/release-traces.jsonl")
	if err != nil {
		t.Fatal(err)
	}
	for line := range bytes.Lines(lines) {
		var frozen struct {
			Spec              json.RawMessage
			Errors, Residuals []float64
		}
		if err := json.Unmarshal(line, &frozen); err != nil {
			t.Fatal(err)
		}
		trace := solveWith(t, nil, "%s", frozen.Spec).Trace
		for i := range frozen.Errors {
			got := trace[5*i]
			if gap := max(math.Abs(*got.Error/frozen.Errors[i]-1), math.Abs(got.Residual/frozen.Residuals[i]-1)); !(gap < 1e-6) {
				t.Errorf("%s: iterate %d is off by %g", frozen.Spec, 5*i, gap)
			}
		}
	}
}

func TestFastPathsConvergeToTheLastDigits(t *testing.T) {
	for name, keys := range fastPaths {
		result := solveWith(t, nil, `{%s, "method": "auto", "tolerance": 1e-12}`, keys)
		if result.Status != abwrgd.Converged || !(*result.Error < 1e-11) {
			t.Errorf("%s: %s at error %g", name, result.Status, *result.Error)
		}
	}
}

func solverOn(t *testing.T, keys string, method abwrgd.Method) *abwrgd.Solver {
	t.Helper()
	problem, _ := drawn(t, parsed(t, "{%s}", keys), nil).Parts()
	solver, err := abwrgd.New(problem, abwrgd.Settings{Method: method, MaxIterations: 100})
	if err != nil {
		t.Fatal(err)
	}
	return solver
}

func TestResultsDoNotDependOnTheNumberOfCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for name, keys := range fastPaths {
		var cores [][]float64
		for _, count := range []int{1, 5} {
			runtime.GOMAXPROCS(count)
			solver := solverOn(t, keys, abwrgd.WeightedRGD)
			for range 3 {
				solver.Step()
			}
			cores = append(cores, solver.Iterate(nil).Core.Data)
		}
		if !slices.Equal(cores[0], cores[1]) {
			t.Errorf("%s: one core gives %v, and five give %v", name, cores[0], cores[1])
		}
	}
}

func TestFastPathsAllocateNothingInASteadyStep(t *testing.T) {
	for name, keys := range fastPaths {
		solver := solverOn(t, keys, abwrgd.WeightedRGD)
		for range 3 {
			solver.Step()
		}
		if count := testing.AllocsPerRun(5, func() { solver.Step() }); count != 0 || solver.Iteration() != 9 {
			t.Errorf("%s: %g allocations a step, up to iteration %d", name, count, solver.Iteration())
		}
	}
}

func TestLargeProblemsFitInLittleMemory(t *testing.T) {
	for keys, mebibytes := range map[string]int64{
		`"shape": [200, 200, 200, 200], "rank": 3, "operator": {"m": 600, "p": 30000}`:  128,
		`"shape": [300, 300, 300, 300], "rank": 3, "operator": {"m": 1000, "p": 60000}`: 256,
		`"shape": [10000, 3, 3], "rank": 2`:                                             256,
		`"shape": [2, 2, 100000], "rank": 2`:                                            256,
	} {
		func() {
			// Each further core has buffers of its own.
			defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
			if _, err := experiment.NewPlan(parsed(t, `{%s, "method": "auto"}`, keys), nil, mebibytes<<20); err != nil {
				t.Errorf("%s: %v", keys, err)
			}
		}()
	}
}

func TestSetUpAndTheStartReportTheirProgress(t *testing.T) {
	for name, stage := range map[string]progress.Stage{"a followed Gaussian stage": progress.Drawing, "a transformed first stage": progress.Starting} {
		reports := map[progress.Stage][]float64{}
		stop := progress.Watch(func(stage progress.Stage, done float64) { reports[stage] = append(reports[stage], done) })
		solveWith(t, nil, `{%s, "method": "tiht", "maxIterations": 2}`, fastPaths[name])
		stop()
		shares := reports[stage]
		if !slices.IsSorted(shares) || len(slices.Compact(slices.Clone(shares))) < 10 || shares[0] != 0 || shares[len(shares)-1] != 1 {
			t.Errorf("%s reports %v while %s", name, shares, stage)
		}
	}
}
