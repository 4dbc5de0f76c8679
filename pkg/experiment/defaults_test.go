package experiment_test

import (
	"slices"
	"testing"

	"github.com/modewise/modewise/internal/spec/sizing"
	"github.com/modewise/modewise/internal/tucker/tensortest"
	"github.com/modewise/modewise/pkg/experiment"
)

// randomSizes has rank 1 in a third of its draws, and a long mode in a quarter.
func randomSizes(s tensortest.Source) (shape, rank []int) {
	order, uneven, r := 2+s.IntN(4), s.IntN(3) == 0, max(1, s.IntN(5)-1)
	for range order {
		shape = append(shape, 2+s.IntN([]int{2: 60, 3: 24, 4: 14, 5: 7}[order]))
		if uneven {
			r = 1 + s.IntN(3)
		}
		rank = append(rank, min(r, shape[len(shape)-1]))
	}
	if s.IntN(4) == 0 {
		shape[s.IntN(order)] = 60 + s.IntN(100)
	}
	return shape, sizing.PossibleRank(rank)
}

func TestDefaultsRecoverRandomShapes(t *testing.T) {
	const trials = 300
	failed := 0
	tensortest.Trials(t, trials, func(s tensortest.Source) {
		shape, rank := randomSizes(s)
		result := solveSpec(t, experiment.Spec{Shape: shape, Rank: rank, Seed: new(s.Int64N(1000)), TargetError: 1e-2}, nil)
		// A default that can work is kept, however tight, so that its seeds keep their problems.
		if !result.Verdict.Success {
			failed++
			result = solveSpec(t, result.Advice[0].Fix.Spec, nil)
		}
		if !result.Verdict.Success || hasNote(result.NoteDetails, "m-too-small") {
			t.Errorf("shape %v, rank %v, %+v: %s", shape, rank, result.Spec.Operator, result.Verdict.Message)
		}
	})
	if t.Logf("%d of %d needed the first fix", failed, trials); failed > trials/50 {
		t.Fail()
	}
}

func TestDefaultsChangeOnlyWhereTheyCouldNotWork(t *testing.T) {
	for spec, want := range map[string][]int{
		// The first release's.
		`{"shape": [20, 20, 20, 20], "rank": 3}`: {116, 116},
		`{"shape": [26, 14, 9, 11], "rank": 1}`:  {46, 29},
		// It gave these fewer rows than their modes have.
		`{"shape": [100, 100], "rank": 1}`:       {100, 100},
		`{"shape": [4, 5, 300], "rank": 1}`:      {20, 300},
		`{"shape": [40, 40, 40, 40], "rank": 1}`: {320, 320},
	} {
		if got := drawn(t, parsed(t, "%s", spec), nil).Plan.Spec.Operator.M; !slices.Equal(got, want) {
			t.Errorf("%s: m is %v, want %v", spec, got, want)
		}
	}
}

func TestAFirstStageThatCannotIdentifyIsNamedBeforeAndAfter(t *testing.T) {
	for _, keys := range []string{
		`"shape": [20, 20, 20], "rank": 2, "operator": {"q": 1, "m": 10}`,
		`"shape": [6, 6, 6], "rank": 2, "operator": {"q": 1, "m": 5, "ensemble": "gaussian"}`,
		`"shape": [20, 20, 20, 20], "rank": 2, "operator": {"kind": "one-stage", "m": 20}`,
	} {
		spec := parsed(t, `{%s, "method": "auto", "maxIterations": 100}`, keys)
		result := solveSpec(t, spec, nil)
		if !hasNote(drawn(t, spec, nil).Plan.NoteDetails, "m-too-small") || result.Verdict.Success || result.Advice[0].Cause != "m-too-small" {
			t.Fatalf("%s: notes %q, %+v, advice %+v", keys, result.Notes, result.Verdict, result.Advice)
		}
		if after := solveSpec(t, result.Advice[0].Fix.Spec, nil); !after.Verdict.Success || len(after.Notes) > 0 {
			t.Errorf("%s: the fix gives %+v, %q", keys, after.Verdict, after.Notes)
		}
	}
}

func TestARankThatNoTensorHasGetsANote(t *testing.T) {
	for rank, want := range map[string]bool{"[9, 2, 2, 2]": true, "[8, 2, 2, 2]": false} {
		if notes := drawn(t, parsed(t, `{"shape": [10, 10, 10, 10], "rank": %s}`, rank), nil).Plan.NoteDetails; hasNote(notes, "impossible-rank") != want {
			t.Errorf("rank %s: notes %v", rank, notes)
		}
	}
}
