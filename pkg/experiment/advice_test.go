package experiment_test

import (
	"flag"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"testing"

	"github.com/modewise/modewise/internal/tucker/tensortest"
	"github.com/modewise/modewise/pkg/abwrgd"
	"github.com/modewise/modewise/pkg/experiment"
	"github.com/modewise/modewise/pkg/tensor"
	"github.com/modewise/modewise/pkg/tensorio"
)

var troubledRuns = flag.Int("troubled", 100, "how many runs of each kind to judge")

// A case is a run that may well fail, with the means to tell its real error.
type troubled struct {
	spec  experiment.Spec
	data  *tensorio.Data
	truth *tensor.Dense
}

func (c troubled) realError(result *experiment.Result) float64 {
	if c.data == nil {
		return *result.Error
	}
	everyGap := *result
	everyGap.Unfillable = nil
	return realError(&everyGap, c.data, c.truth)
}

func troubledSizes(s tensortest.Source) (shape, rank []int, freedom int) {
	order, r := 2+s.IntN(3), 1+s.IntN(3)
	for range order {
		shape, rank = append(shape, 7+s.IntN([]int{2: 24, 3: 9, 4: 3}[order])), append(rank, r)
	}
	return shape, rank, abwrgd.Dimension(shape, rank)
}

func troubledGenerated(s tensortest.Source) troubled {
	shape, rank, freedom := troubledSizes(s)
	spec := experiment.Spec{
		Shape: shape, Rank: rank, Seed: new(s.Int64N(1000)), MaxIterations: new(200), Method: pick(s, "", "rgd", "tiht", "cg", "auto"),
		Operator: experiment.Operator{Kind: pick(s, "", "", "vectorized", "entries")},
	}
	switch s.IntN(9) {
	case 0, 1:
		spec.Operator.P = min(int(float64(freedom)*(0.5+2*s.Float64())), tensor.Size(shape)/2)
	case 2:
		spec.Operator = experiment.Operator{Kind: pick(s, "", "one-stage"), Q: 1 + s.IntN(2), M: experiment.Sizes{3 + s.IntN(4)}}
	case 3:
		spec.Truth.Rank = experiment.Sizes{rank[0] + 1}
	case 4:
		spec.Noise = pick(s, 0.1, 0.5, 2)
	case 5:
		spec.Method, spec.Step = "tiht", pick(s, 0.001, 5, 50)
	case 6:
		spec.MaxIterations, spec.Tolerance = new(pick(s, 1, 200)), new(pick(s, 0.1, 0.3))
	case 7:
		spec.Method, spec.StepScale, spec.Weights = "", pick[experiment.Formula](s, "3", "0.001", "1 - l"), pick(s, "", "k == 0")
	case 8:
		spec.Start, spec.Truth.Condition = pick(s, "", "random"), 100
	}
	return troubled{spec: spec}
}

// troubledData is low-rank with a tail of further components, and perhaps noise and an offset.
func troubledData(s tensortest.Source) troubled {
	shape, rank, _ := troubledSizes(s)
	tail, weight, offset := lowRank(s, shape, slices.Repeat([]int{5}, len(shape))...), pick(s, 0, 0.1, 0.3), pick(s, 0, 0, 3.0, 100)
	position, noise := -1, pick(s, 0, 0, 0.05)
	truth := changed(lowRank(s, shape, rank...), func(value float64, _ []int) float64 {
		position++
		return value + weight*tail.Data[position] + offset + noise*s.NormFloat64()
	})
	spec := experiment.Spec{Rank: experiment.Sizes{1 + s.IntN(5)}, MaxIterations: new(200), Method: pick(s, "", "cg", "auto", "self-tuning")}
	if s.IntN(3) > 0 {
		return troubled{spec, hidden(s, truth, pick(s, 0.3, 0.6, 0.8)), truth}
	}
	spec.Operator.P = len(truth.Data) / pick(s, 3, 10)
	return troubled{spec, &tensorio.Data{Tensor: truth}, truth}
}

var countsMeasurements = regexp.MustCompile(`^(\d+) measurements are ([\d.]+) times the (\d+) degrees of freedom. Recovery usually takes \d+ to (\d+)`)

func checkNumbers(t *testing.T, result *experiment.Result) {
	t.Helper()
	for _, advice := range result.Advice {
		var n []float64
		for _, match := range countsMeasurements.FindAllStringSubmatch(advice.Message, 1) {
			for _, text := range match[1:] {
				number, _ := strconv.ParseFloat(text, 64)
				n = append(n, number)
			}
			if math.Abs(n[0]/n[2]-n[1]) > 0.051 || n[1] > n[3] {
				t.Errorf("%q contradicts itself", advice.Message)
			}
		}
	}
}

func TestVerdictsAreEarnedAndTheFirstFixHelps(t *testing.T) {
	for name, draw := range map[string]func(tensortest.Source) troubled{"generated": troubledGenerated, "data": troubledData} {
		t.Run(name, func(t *testing.T) { judgeMany(t, draw) })
	}
}

func judgeMany(t *testing.T, draw func(tensortest.Source) troubled) {
	var offered int
	var useless []string
	tensortest.Trials(t, *troubledRuns, func(s tensortest.Source) {
		c := draw(s)
		result := solveSpec(t, c.spec, c.data)
		before, verdict := c.realError(result), result.Verdict
		about := fmt.Sprintf("%s %v at rank %v, %+v: %s, real error %.3g", result.Spec.Method, result.Spec.Shape, result.Spec.Rank, result.Spec.Operator, verdict.Message, before)
		most := map[string]float64{"recovered": 0.05, "fits": 0.05, "near-floor": 0.4, "at-noise": 0.4, "estimated": 0.7}[verdict.Code]
		if verdict.Success != (most > 0) || (verdict.Success && before > most) || (!verdict.Success && len(result.Advice) == 0) {
			t.Errorf("%s, with advice %+v", about, result.Advice)
		}
		checkNumbers(t, result)
		if first := slices.IndexFunc(result.Advice, func(a experiment.Advice) bool { return a.Fix != nil }); first >= 0 {
			offered++
			fix := result.Advice[first].Fix
			if after := c.realError(solveSpec(t, fix.Spec, c.data)); after >= before {
				useless = append(useless, fmt.Sprintf("\n%s; %q gives %.3g", about, fix.Label, after))
			}
		}
	})
	if t.Logf("%d of %d first fixes did not help: %s", len(useless), offered, useless); offered < *troubledRuns/3 || len(useless) > offered/10 {
		t.Fail()
	}
}

func TestNoiseIsCalledNoise(t *testing.T) {
	result := solveWith(t, &tensorio.Data{Tensor: tensortest.Seeded(1).Dense(15, 15, 15)}, `{"rank": 2, "maxIterations": 50}`)
	if len(result.Advice) != 1 || result.Advice[0].Cause != "not-low-rank" || result.Advice[0].Fix != nil {
		t.Errorf("advice %+v", result.Advice)
	}
}

func TestAdviceNamesTheCauseAndItsFixHelps(t *testing.T) {
	const base = `{"shape": [10, 10, 10, 10], "rank": 2, "maxIterations": 300, %s}`
	for cause, keys := range map[string]string{
		"too-few-measurements": `"operator": {"p": 100}`,
		"m-too-small":          `"operator": {"m": [4, 100], "p": 400}`,
		"not-low-rank":         `"truth": {"rank": 3}`,
		"noise":                `"noise": 0.3`,
		"step":                 `"method": "tiht", "step": 30`,
		"rule":                 `"weights": "s - mean"`,
		"iterations":           `"maxIterations": 2`,
		"tolerance":            `"tolerance": 0.2`,
		"max-rank":             `"method": "self-tuning", "maxRank": 1`,
		"method":               `"method": "tiht", "operator": {"m": 30, "p": 300}`,
	} {
		result := solveWith(t, nil, base, keys)
		if len(result.Advice) == 0 || result.Advice[0].Cause != cause || result.Advice[0].Fix == nil {
			t.Errorf("%s: advice %+v", cause, result.Advice)
		} else if after := solveSpec(t, result.Advice[0].Fix.Spec, nil); *after.Error > 0.85**result.Error {
			t.Errorf("%s: the fix takes the error from %g to %g", cause, *result.Error, *after.Error)
		}
	}
	if result := solveWith(t, nil, base, `"seed": 2`); len(result.Advice) != 0 {
		t.Errorf("a recovery got advice %+v", result.Advice)
	}
}

func TestTheVerdictGoesByTheRunsOwnTarget(t *testing.T) {
	const base = `{"shape": [14, 14, 14], "rank": 2, "noise": 0.002, "targetError": %g}`
	if strict := solveWith(t, nil, base, 1e-6); *strict.Error > 1e-2 || strict.Verdict.Success || strict.Advice[0].Cause != "noise" {
		t.Errorf("%+v, advice %+v", strict.Verdict, strict.Advice)
	}
	if loose := solveWith(t, nil, base, 0.2); *loose.Error < 1e-2 || !loose.Verdict.Success || *loose.Verdict.Iteration != loose.Iterations || len(loose.Advice) > 0 {
		t.Errorf("%+v, advice %+v", loose.Verdict, loose.Advice)
	}
}

func TestAFixStartsOnItsProblemWithoutWhatItRemoved(t *testing.T) {
	problem := drawn(t, parsed(t, `{%s, "method": "tiht", "step": 50}`, small), nil)
	inherited := finish(t, problem, parsed(t, `{"method": "tiht"}`), nil)
	if inherited.Status != abwrgd.Diverged {
		t.Fatalf("with the problem's step: %s", inherited.Status)
	}
	if fixed := finish(t, problem, inherited.Advice[0].Fix.Spec, nil); !fixed.Verdict.Success {
		t.Errorf("with the fix: %+v", fixed.Verdict)
	}
}
