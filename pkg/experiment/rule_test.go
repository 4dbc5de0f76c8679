package experiment_test

import (
	"encoding/json"
	"math"
	"strings"
	"testing"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/tucker/tensortest"
	"github.com/modewise/modewise/pkg/abwrgd"
	"github.com/modewise/modewise/pkg/experiment"
	"github.com/modewise/modewise/pkg/tensor"
	"github.com/modewise/modewise/pkg/tensorio"
)

const short = small + `, "operator": {"p": 300}, "maxIterations": 8`

func residuals(result *experiment.Result) (values []float64) {
	for _, record := range result.Trace {
		values = append(values, record.Residual)
	}
	return values
}

func TestFormulasThatRestateAMethodFollowIt(t *testing.T) {
	for own, plain := range map[string]string{
		`"weights": "7 * s / mean", "stepScale": "d / 4"`: `"method": "weighted-rgd"`,
		`"weights": 3`: `"method": "rgd"`,
		`"weights": "1", "stepScale": "l < 99 ? 0.9 : 1"`: `"method": "rgd", "stepScale": 0.9, "weights": "k"`,
		`"method": "cg", "weights": "k", "stepScale": 2`:  `"method": "cg"`,
	} {
		tensortest.Close(t, own, residuals(solveWith(t, nil, `{%s, %s}`, short, own)), residuals(solveWith(t, nil, `{%s, %s}`, short, plain)), 1e-10)
	}
}

func TestAFormulaSeesItsVariables(t *testing.T) {
	result := solveWith(t, nil, `{%s, "eta": 0.5, "weights": "s^2 + k + l"}`, short)
	for l, record := range result.Trace[:8] {
		want, sum := make([]float64, 5), 0.0
		for k, norm := range record.Norms {
			want[k] = norm*norm + 0.25 + float64(k+l)
			sum += want[k]
		}
		for k := range want {
			want[k] *= 5 / sum
		}
		tensortest.Close(t, "the weights", record.Weights, want, 1e-12)
	}
}

func TestChanceFollowsTheSeed(t *testing.T) {
	for _, keys := range []string{`"stepScale": "2 * random()"`, `"start": "random"`} {
		first, plain := solveWith(t, nil, `{%s, %s}`, short, keys), solveWith(t, nil, `{%s}`, short)
		tensortest.Close(t, keys, residuals(solveWith(t, nil, `{%s, %s}`, short, keys)), residuals(first), 0)
		if first.Residual == plain.Residual || (first.Spec.Start == "random" && *first.Trace[0].Error < 1) {
			t.Errorf("%s: errors from %g, to residual %g", keys, *first.Trace[0].Error, first.Residual)
		}
	}
}

func TestAMistakeInAFormulaHasItsPlace(t *testing.T) {
	_, err := experiment.NewPlan(experiment.Spec{Shape: []int{4, 4}, Rank: []int{1}, StepScale: "1 + s"}, nil, 0)
	if note := fault.Describe(err); note.Code != "bad-formula" || note.Details["key"] != "stepScale" || note.Details["position"] != 4 || note.Details["length"] != 1 {
		t.Errorf("got %+v", note)
	}
}

func TestAnUnusableWeightEndsTheRunWithTheReason(t *testing.T) {
	for _, keys := range []string{`"weights": "-s"`, `"weights": "l == 3 ? 1/0 : s"`, `"weights": "log(-1)"`, `"weights": "0"`, `"stepScale": "2 - l"`} {
		result := solveWith(t, nil, `{%s, %s}`, short, keys)
		if _, err := json.Marshal(result); err != nil || result.Status != abwrgd.BadRule || result.Verdict.Code != "bad-rule" || !strings.Contains(result.Verdict.Message, "iteration") {
			t.Errorf("%s: %s, %+v, %v", keys, result.Status, result.Verdict, err)
		}
	}
}

func TestACallerCanBeTheRule(t *testing.T) {
	problem := drawn(t, parsed(t, `{%s}`, short), nil)
	run, err := problem.Start(experiment.Spec{})
	for running := err == nil; running; {
		var norms []float64
		if norms, err = run.Norms(); err == nil {
			weights := make([]float64, len(norms))
			for k, norm := range norms {
				weights[k] = math.Sqrt(norm)
			}
			running, err = run.StepWith(weights, new(0.8))
		}
		running = running && err == nil
	}
	if err != nil {
		t.Fatal(err)
	}
	tensortest.Close(t, "the residuals", residuals(run.Result()), residuals(finish(t, problem, parsed(t, `{"weights": "sqrt(s)", "stepScale": 0.8}`), nil)), 1e-6)
	if _, err := run.StepWith([]float64{1, 1}, nil); codeOf(err) != "wrong-length" {
		t.Errorf("two weights: %v", err)
	}
	other, _ := problem.Start(experiment.Spec{Method: "tiht"})
	if _, err := other.StepWith(nil, new(1.0)); codeOf(err) != "other-method" {
		t.Errorf("a scale for TIHT: %v", err)
	}
}

func TestASteadyStepWithFormulasAllocatesNothing(t *testing.T) {
	run, err := drawn(t, parsed(t, `{%s, "tolerance": 0, "weights": "max(s, mean)^2", "stepScale": "0.5 + random()"}`, small), nil).Start(experiment.Spec{})
	if err != nil {
		t.Fatal(err)
	}
	for range 5 {
		run.Step()
	}
	if allocations := testing.AllocsPerRun(100, func() { run.Step() }); allocations > 0 || run.Current().Iteration < 100 {
		t.Errorf("%g allocations in a step, up to iteration %d", allocations, run.Current().Iteration)
	}
}

func TestARunGoesOnFromAResultAndScoresIt(t *testing.T) {
	problem := drawn(t, parsed(t, `{%s}`, short), nil)
	half, whole := finish(t, problem, parsed(t, `{"maxIterations": 4}`), nil), finish(t, problem, experiment.Spec{}, nil)
	tensortest.Close(t, "the second half", residuals(finish(t, problem, parsed(t, `{"maxIterations": 4}`), half.Tucker)), residuals(whole)[4:], 1e-9)
	score, err := problem.Score(half.Tucker)
	if err != nil {
		t.Fatal(err)
	}
	tensortest.Close(t, "the score", []float64{score}, []float64{*half.Error}, 1e-12)
	other := tensor.HOSVD(tensortest.Seeded(1).Dense(6, 6, 5), []int{2, 2, 2})
	_, startErr := problem.StartFrom(experiment.Spec{}, other)
	if _, err := problem.Score(other); codeOf(err) != "other-shape" || codeOf(startErr) != "other-shape" {
		t.Errorf("another shape: %v, %v", err, startErr)
	}
}

func TestAFullTensorScoresAsItsFactorsDo(t *testing.T) {
	data := &tensorio.Data{Tensor: tensortest.Seeded(1).Dense(6, 6, 5)}
	data.Tensor.Data[7] = math.NaN()
	for _, problem := range []*experiment.Problem{
		drawn(t, parsed(t, `{%s}`, short), nil),
		drawn(t, parsed(t, `{"shape": [6, 6, 5], "rank": 2, "operator": {"kind": "entries", "p": 90}}`), nil),
		drawn(t, parsed(t, `{"rank": 2, "operator": {"kind": "entries", "p": 90}}`), data),
	} {
		result := finish(t, problem, parsed(t, `{"maxIterations": 2}`), nil)
		full := result.Tucker.Full()
		score, err := problem.ScoreDense(full)
		if err != nil {
			t.Fatal(err)
		}
		tensortest.Close(t, "the score", []float64{score}, []float64{*result.Error}, 1e-9)
		for i := range 100 {
			full.Data[i] = math.NaN()
		}
		if _, err := problem.ScoreDense(full); codeOf(err) != "bad-tensor" {
			t.Errorf("with gaps: %v", err)
		}
		if _, err := problem.ScoreDense(tensor.New(5, 6, 6)); codeOf(err) != "other-shape" {
			t.Errorf("another shape: %v", err)
		}
	}
}

func TestABundleBuiltInGoIsChecked(t *testing.T) {
	for name, bundle := range map[string]*tensorio.Bundle{
		"no operator":       {Y: []float64{1, 2}, Shape: []int{3, 3}},
		"an entry too far":  {Y: []float64{1, 2}, Shape: []int{3, 3}, Entries: []int{0, 9}},
		"a matrix too wide": {Y: []float64{1, 2}, Shape: []int{3, 3}, Second: tensor.New(2, 10)},
	} {
		if _, err := experiment.Solve(t.Context(), experiment.Spec{Rank: []int{1}}, &tensorio.Data{Bundle: bundle}); codeOf(err) != "bad-bundle" {
			t.Errorf("%s: %v", name, err)
		}
	}
}
