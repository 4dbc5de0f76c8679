package experiment_test

import (
	"encoding/json"
	"slices"
	"testing"

	"github.com/modewise/modewise/internal/base/catalogue"
	"github.com/modewise/modewise/internal/tucker/tensortest"
	"github.com/modewise/modewise/pkg/abwrgd"
	"github.com/modewise/modewise/pkg/experiment"
	"github.com/modewise/modewise/pkg/tensorio"
)

func TestSelfTuningNeedsNoRankForAnyOperator(t *testing.T) {
	data := &tensorio.Data{Tensor: lowRank(tensortest.Seeded(1), []int{9, 10, 8, 7}, 2, 3, 2, 1)}
	for _, operator := range operatorKinds {
		result := solveWith(t, data, `{"method": "self-tuning", "operator": %s}`, operator)
		if *result.Error > 1e-8 || !slices.Equal(result.Tucker.Core.Shape, []int{2, 3, 2, 1}) || result.Verdict.Code != "recovered" {
			t.Errorf("%s: rank %v, %+v", operator, result.Tucker.Core.Shape, result.Verdict)
		}
	}
}

func TestSelfTuningUsesEveryKnownEntryAndShowsItsWork(t *testing.T) {
	result := solveWith(t, readData(t, il2), `{"method": "self-tuning", "maxRank": 4, "smoothing": false}`)
	last := result.Trace[len(result.Trace)-1]
	if result.Spec.Operator.P != 4800 || result.Error != nil || result.Verdict.Code != "estimated" || slices.Max(last.Rank) != 4 ||
		*last.HeldOut != result.Estimate.Error || *last.Baseline != result.Estimate.Baseline || result.Advice[0].Cause != "max-rank" {
		t.Errorf("p %d, %+v, last record %+v, advice %+v", result.Spec.Operator.P, result.Verdict, last, result.Advice)
	}
}

func TestSelfTuningCutShortIsNoSuccess(t *testing.T) {
	for _, iterations := range []int{0, 2} {
		result := solveWith(t, readData(t, il2), `{"method": "self-tuning", "maxIterations": %d}`, iterations)
		if result.Status != abwrgd.MaxIterations || result.Iterations != iterations || result.Verdict.Success || len(result.Advice) == 0 {
			t.Errorf("%d iterations: %s after %d, %+v", iterations, result.Status, result.Iterations, result.Verdict)
		}
	}
}

func TestAProposalIsNeverRefusedByItsBudget(t *testing.T) {
	s := tensortest.Seeded(1)
	whole := changed(lowRank(s, []int{60, 50, 30}, 12, 12, 12), func(value float64, _ []int) float64 { return value + 0.1*s.NormFloat64() })
	for _, data := range []*tensorio.Data{{Tensor: whole}, hidden(s, whole, 0.95)} {
		var proposed, refused bool
		for _, megabytes := range []int64{15, 20, 26, 60} {
			analysis, err := experiment.AnalyzeWithin(data.Tensor, nil, megabytes<<20)
			if codeOf(err) == "over-budget" {
				refused = true
				continue
			}
			if proposed = true; err == nil {
				_, err = experiment.NewPlan(analysis.Spec, data, megabytes<<20)
			}
			if err != nil {
				t.Errorf("%d MiB: %v", megabytes, err)
			}
		}
		if !proposed || !refused {
			t.Errorf("some budget gave a proposal: %v; some a refusal: %v", proposed, refused)
		}
	}
}

func TestEveryOptionOfTheCatalogueRuns(t *testing.T) {
	for _, method := range catalogue.Methods.Names() {
		for _, kind := range catalogue.Kinds.Names() {
			for _, ensemble := range catalogue.Ensembles.Names() {
				result := solveWith(t, nil, `{"shape": [5, 4, 5, 4], "rank": 1, "method": %q, "operator": {"kind": %q, "ensemble": %q}, "targetError": 0.01}`, method, kind, ensemble)
				if _, err := json.Marshal(result); err != nil || (!result.Verdict.Success && method != catalogue.TIHT) {
					t.Errorf("%s, %s, %s: %+v, %v", method, kind, ensemble, result.Verdict, err)
				}
			}
		}
	}
}
