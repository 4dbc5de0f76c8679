package experiment_test

import (
	"bytes"
	"context"
	"encoding/json"
	"io"
	"os"
	"runtime"
	"runtime/debug"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/base/progress"
	"github.com/modewise/modewise/internal/tucker/tensortest"
	"github.com/modewise/modewise/pkg/abwrgd"
	"github.com/modewise/modewise/pkg/experiment"
	"github.com/modewise/modewise/pkg/tensorio"
)

var operatorKinds = []string{
	`{}`, `{"ensemble": "gaussian"}`, `{"ensemble": "rademacher", "q": 3}`, `{"kind": "one-stage", "q": 1}`,
	`{"kind": "vectorized"}`, `{"kind": "vectorized", "ensemble": "gaussian", "p": 300}`, `{"kind": "entries"}`,
}

// The file was written by the first release and must never be rewritten. The JS API's tests read it too.
func TestSeedsDrawTheProblemsThatTheyAlwaysDid(t *testing.T) {
	var frozen []struct {
		Spec     experiment.Spec
		Resolved json.RawMessage
		Error    []float64
		Residual []float64
	}
	text, err := os.ReadFile("../../tests/frozen/problems.json")
	if err == nil {
		err = json.Unmarshal(text, &frozen)
	}
	if err != nil || len(frozen) == 0 {
		t.Fatal(err)
	}
	for _, c := range frozen {
		for _, spec := range []experiment.Spec{c.Spec, parsed(t, "%s", c.Resolved)} {
			var errors, residuals []float64
			for _, record := range solveSpec(t, spec, nil).Trace {
				errors, residuals = append(errors, *record.Error), append(residuals, record.Residual)
			}
			tensortest.Close(t, string(c.Resolved)+": errors", errors, c.Error, 1e-9)
			tensortest.Close(t, string(c.Resolved)+": residuals", residuals, c.Residual, 1e-9)
		}
	}
}

func TestTruthOperatorAndNoiseHaveTheirOwnStreams(t *testing.T) {
	plain, truth := drawn(t, parsed(t, `{%s}`, small), nil).Parts()
	noisy, _ := drawn(t, parsed(t, `{%s, "noise": 0.25, "method": "tiht"}`, small), nil).Parts()
	_, same := drawn(t, parsed(t, `{%s, "operator": {"kind": "vectorized"}}`, small), nil).Parts()
	tensortest.Close(t, "the truth", same.Full().Data, truth.Full().Data, 0)
	tensortest.Close(t, "the truth's norm", []float64{truth.Full().Norm()}, []float64{1}, 1e-14)
	tensortest.Close(t, "the noise level", []float64{floats.Distance(noisy.Y, plain.Y, 2) / floats.Norm(plain.Y, 2)}, []float64{0.25}, 1e-14)
}

func TestABundleGivesTheSameRunWithOrWithoutItsTruth(t *testing.T) {
	for _, operator := range operatorKinds {
		spec := parsed(t, `{%s, "noise": 0.01, "maxIterations": 5, "operator": %s}`, small, operator)
		want := solveSpec(t, spec, nil)
		bundle, err := drawn(t, spec, nil).Bundle()
		var file bytes.Buffer
		if err == nil {
			err = tensorio.WriteBundle(&file, bundle)
		}
		if err != nil {
			t.Fatal(err)
		}
		data, err := tensorio.Read(file.Bytes(), "bundle.npz", tensorio.Options{})
		if err != nil {
			t.Fatal(err)
		}
		got := solveWith(t, data, `{"maxIterations": 5}`)
		tensortest.Close(t, operator, []float64{*got.Error, got.Residual}, []float64{*want.Error, want.Residual}, 1e-10)
		data.Bundle.Truth = nil
		blind := solveWith(t, data, `{"maxIterations": 5}`)
		tensortest.Close(t, operator+" with no truth", blind.Tucker.Core.Data, got.Tucker.Core.Data, 0)
		if _, err := experiment.Solve(t.Context(), parsed(t, `{"targetError": 0.1}`), data); blind.Error != nil || err == nil {
			t.Errorf("%s with no truth: error %v, and targetError gives %v", operator, blind.Error, err)
		}
	}
}

func TestACancelledSolveReturnsItsLastIterate(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer progress.Watch(func(progress.Stage, float64) { cancel() })()
	result, err := experiment.Solve(ctx, parsed(t, `{%s}`, small), nil)
	if err != nil || result.Status != abwrgd.Cancelled || len(result.Trace) != 1 || result.Tucker.Core.Norm() == 0 {
		t.Errorf("result %+v, %v", result, err)
	}
}

func TestASolveThatIsCancelledBeforehandSetsNothingUp(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	defer progress.Watch(func(stage progress.Stage, _ float64) { t.Errorf("it went on to %s", stage) })()
	result, err := experiment.Solve(ctx, parsed(t, `{%s}`, small), nil)
	if err != nil || result.Status != abwrgd.Cancelled || *result.Error != 1 || result.Write(io.Discard, "npz", true) != nil {
		t.Errorf("result %+v, %v", result, err)
	}
}

func TestNoIterationsAndNoToleranceGiveTheStart(t *testing.T) {
	if result := solveWith(t, nil, `{%s, "maxIterations": 0, "tolerance": 0}`, small); result.Iterations != 0 {
		t.Errorf("%d iterations", result.Iterations)
	}
}

func TestRunsShareTheBudget(t *testing.T) {
	spec := parsed(t, `{%s}`, small)
	plan, err := experiment.NewPlan(spec, nil, int64(drawn(t, spec, nil).Plan.MemoryBytes)+1)
	if err != nil {
		t.Fatal(err)
	}
	problem := plan.Draw()
	first, err := problem.Start(spec)
	_, refusal := problem.Start(spec)
	if err != nil || codeOf(refusal) != "over-budget" {
		t.Fatalf("first run: %v; second run: %v", err, refusal)
	}
	roomy, err := experiment.NewPlan(spec, nil, int64(fault.Describe(refusal).Details["needed"].(float64)))
	if err != nil {
		t.Fatal(err)
	}
	shared := roomy.Draw()
	for range 2 {
		if _, err := shared.Start(spec); err != nil {
			t.Errorf("with the budget that was said to be needed: %v", err)
		}
	}
	first.Close()
	if _, err := problem.Start(spec); err != nil {
		t.Error(err)
	}
}

func allocated() float64 {
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return float64(stats.TotalAlloc)
}

// Counting every allocation bounds the peak from above. bench/memory.js measures real peaks in wasm.
func TestTheEstimateCoversEveryAllocation(t *testing.T) {
	defer debug.SetGCPercent(debug.SetGCPercent(-1)) // a collection would empty the kernels' pools
	tiny := drawn(t, parsed(t, `{"shape": [1, 1], "rank": 1, "maxIterations": 0}`), nil).Plan.MemoryBytes
	for _, operator := range operatorKinds {
		for _, method := range []string{"weighted-rgd", "tiht", "cg", "auto"} {
			measure := func() (used, estimate float64) {
				before := allocated()
				problem := drawn(t, parsed(t, `{"shape": [14, 16, 12, 15], "rank": [3, 4, 3, 2], "maxIterations": 25, "operator": %s, "method": %q}`, operator, method), nil)
				run, err := problem.Start(experiment.Spec{})
				if err != nil {
					t.Fatal(err)
				}
				for run.Step() {
				}
				return allocated() - before, problem.Plan.MemoryBytes - tiny
			}
			used, estimate := measure()
			// The kernels' pools get a buffer for each core when it first needs one. Those belong to no run.
			for range runtime.GOMAXPROCS(0) {
				if used > estimate+1e5 {
					used, _ = measure()
				}
			}
			if used > estimate+1e5 || estimate > 3*used {
				t.Errorf("%s, %s: %.0f bytes allocated, %.0f estimated", operator, method, used, estimate)
			}
		}
	}
}

func TestABundleResumesWithItsSolverUnlessAMethodIsNamed(t *testing.T) {
	bundle, err := drawn(t, parsed(t, `{%s}`, small), nil).Bundle()
	if err != nil {
		t.Fatal(err)
	}
	bundle.Spec = `{"method": "tiht", "step": 0.5, "maxIterations": 7}`
	data := &tensorio.Data{Bundle: bundle}
	if spec := drawn(t, parsed(t, `{"maxIterations": 3}`), data).Plan.Spec; spec.Method != "tiht" || spec.Step != 0.5 || *spec.MaxIterations != 3 {
		t.Errorf("with no method: %+v", spec)
	}
	if spec := drawn(t, parsed(t, `{"method": "tiht"}`), data).Plan.Spec; spec.Step != 0 || *spec.MaxIterations != 1000 {
		t.Errorf("with a method: %+v", spec)
	}
}
