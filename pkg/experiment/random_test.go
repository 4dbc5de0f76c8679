package experiment_test

import (
	"encoding/json"
	"errors"
	"flag"
	"math"
	"testing"

	"github.com/modewise/modewise/internal/tucker/tensortest"
	"github.com/modewise/modewise/pkg/experiment"
	"github.com/modewise/modewise/pkg/tensorio"
)

var randomSpecs = flag.Int("specs", 2000, "how many random specs to run")

func pick[T any](s tensortest.Source, options ...T) T { return options[s.IntN(len(options))] }

func randomSpec(s tensortest.Source) (experiment.Spec, *tensorio.Data) {
	shape, rank := s.Sizes()
	if s.IntN(30) == 0 {
		shape, rank = []int{2, 3, 1, 2, 2, 3, 2, 2}, []int{2, 2, 1, 1, 2, 2, 1, 2}
	}
	spec := experiment.Spec{
		Shape: shape, Rank: rank, Seed: new(s.Int64N(1 << 53)), Noise: pick(s, 0, 0, 0.1, 100),
		Truth: experiment.Truth{Core: pick(s, "", "uniform"), Condition: pick(s, 0, 100, 1e12), Rank: pick(s, nil, experiment.Sizes{1}, experiment.Sizes(shape))},
		Operator: experiment.Operator{
			Kind: pick(s, "", "one-stage", "vectorized", "entries"), Ensemble: pick(s, "", "gaussian", "rademacher"),
			Q: s.IntN(5), M: pick(s, nil, experiment.Sizes{1 + s.IntN(8)}), P: pick(s, 0, 1, 1+s.IntN(40)),
		},
		Method: pick(s, "", "rgd", "tiht", "cg", "auto", "self-tuning"), Eta: pick(s, nil, new(1e-320), new(1e300)), Step: pick(s, 0, 0, 1, 1e200),
		Weights: pick(s, "", "", "s^2", "1/s"), StepScale: pick[experiment.Formula](s, "", "", "1e300", "2*random()"), Start: pick(s, "", "", "random"), MaxRank: s.IntN(3),
		MaxIterations: new(pick(s, 0, 3, 12, 60)), Tolerance: pick(s, nil, new(0.0)),
	}
	if s.IntN(3) > 0 {
		return spec, nil
	}
	data, scale, gaps := s.Dense(shape...), pick(s, 1, 0, 1e-310, 1e-30, 1e270), pick(s, 0, 0, 0.5)
	for i := range data.Data {
		if data.Data[i] *= scale * float64(s.IntN(2)); i > 0 && s.Float64() < gaps {
			data.Data[i] = math.NaN()
		}
	}
	return spec, &tensorio.Data{Tensor: data}
}

func TestRandomSpecsEndSoundly(t *testing.T) {
	tensortest.Trials(t, *randomSpecs, func(s tensortest.Source) {
		spec, data := randomSpec(s)
		result, err := experiment.Solve(t.Context(), spec, data)
		for fault := new(experiment.SpecError); errors.As(err, &fault) && fault.Key != "shape"; {
			spec, data = randomSpec(s)
			result, err = experiment.Solve(t.Context(), spec, data)
		}
		if err != nil {
			t.Fatal(err)
		}
		// JSON refuses a number that is not finite.
		if _, err := json.Marshal(result); err != nil || result.Status == "" || len(result.Trace) != result.Iterations+1 {
			t.Fatalf("status %q, %d records for %d iterations, %v", result.Status, len(result.Trace), result.Iterations, err)
		}
		if !result.Verdict.Success && len(result.Advice) == 0 {
			t.Fatalf("%+v, with no advice", result.Verdict)
		}
		tensortest.Sound(t, result.Tucker)
	})
}
