package claims

import (
	"slices"
	"strings"
	"testing"

	"github.com/modewise/modewise/internal/study/sweep"
)

const (
	grid = `{"version": 1, "trials": 20, "panels": [
	  {"shape": [40, 40, 40, 40], "rank": 6, "m": [150, 250], "p": [2000, 4000, 6000, 8000, 12000]},
	  {"shape": [40, 40, 40, 40], "rank": [5, 6, 7, 8], "m": [150, 250], "p": [2000, 4000, 6000, 8000, 12000]},
	  {"shape": [10, 10, 10, 10], "rank": 3, "ensemble": "gaussian", "m": [150, 250], "p": [2000, 4000, 6000, 8000, 12000]},
	  {"shape": [20, 20, 20, 20], "rank": 6, "ensemble": "gaussian", "m": 200, "p": [8000, 12000]}],
	  "series": [{"methods": ["weighted-rgd", "rgd", "tiht"]}, {"kind": "vectorized", "methods": ["rgd", "tiht"]}]}`
	curves = `{"version": 1, "trials": 20, "panels": [
	  {"shape": [40, 40, 40, 40], "rank": 6, "m": 250, "p": 8000},
	  {"shape": [20, 20, 20, 20], "rank": 6, "ensemble": "gaussian", "m": 250, "p": 8000}],
	  "series": [{"methods": ["weighted-rgd", "rgd", "tiht"]}, {"kind": "vectorized", "methods": ["rgd", "tiht"]}]}`
	control = `{"version": 2, "trials": 20, "axis": {"key": "targetError", "values": [0.01, 1e-6]},
	  "panels": [{"shape": [12, 12, 12, 12], "rank": 3, "m": 250, "p": 8000}],
	  "series": [{"methods": ["weighted-rgd"]}, {"label": "short", "methods": ["rgd"], "spec": {"stepScale": 0.9}}]}`
)

// run is one method on one problem.
type run struct {
	sweep.Problem
	sweep.Method
}

// A world says how many iterations a run takes: 0 if it fails, and -1 if it is not run.
type world func(run) int

// asClaimed is a world in which every claim is right.
func asClaimed(r run) int {
	threshold, iterations := 8000, 200
	if r.M == 250 {
		threshold, iterations = 6000, 100
	}
	switch {
	case r.P < threshold, r.Name == tiht && r.Ensemble == sors, r.P == threshold && r.M == 150 && r.Name == unweighted && r.Seed == 1:
		return 0
	case !r.IsPlain():
		return 10
	case r.Name == weighted && r.P == threshold:
		return iterations / 2
	case r.Name == weighted:
		return iterations * 9 / 10
	}
	return iterations
}

func (w world) summary(t *testing.T, text string) *sweep.Summary {
	t.Helper()
	file, err := sweep.Parse([]byte(text))
	if err != nil {
		t.Fatal(err)
	}
	lines := file.HeaderLine("", "")
	for trial := range file.Shard(0, 1, 20) {
		for _, method := range trial.Methods {
			if iterations := w(run{trial.Problem, method}); iterations >= 0 {
				ended := sweep.Run{Recovered: iterations > 0, Status: "ended", Iterations: iterations, Seconds: float64(iterations), Error: new(1.0)}
				if ended.Recovered {
					ended.Error = new(1e-3)
				}
				lines = append(lines, sweep.Outcome{Problem: trial.Problem, Method: method, Run: ended}.Line()...)
			}
		}
	}
	var results sweep.Results
	if _, err := results.Read(lines); err != nil {
		t.Fatal(err)
	}
	summary, err := results.Summarize()
	if err != nil {
		t.Fatal(err)
	}
	return summary
}

func (w world) judge(t *testing.T) []Claim {
	t.Helper()
	return Judge(Evidence{Grid: w.summary(t, grid), Curves: w.summary(t, curves), Control: w.summary(t, control)})
}

func except(iterations int, where func(run) bool) world {
	return func(r run) int {
		if where(r) {
			return iterations
		}
		return asClaimed(r)
	}
}

func TestTenTrialsMakeAVerdictAndNineDoNot(t *testing.T) {
	for trials, want := range map[int64]Verdict{20: Held, 10: Held, 9: TooFew, 0: NotRun} {
		for _, claim := range except(-1, func(r run) bool { return r.Seed > trials }).judge(t) {
			if claim.Verdict != want || (claim.Basis == "") != (trials == 0) {
				t.Errorf("with %d trials: %+v", trials, claim)
			}
		}
	}
}

func TestNoneHoldsWithoutResults(t *testing.T) {
	for _, claim := range Judge(Evidence{}) {
		if claim.Verdict != NotRun {
			t.Errorf("%+v", claim)
		}
	}
}

func TestEachClaimCanFail(t *testing.T) {
	smallM, weights := func(r run) bool { return r.M == 150 }, func(r run) bool { return r.Name == weighted }
	dense := func(r run) bool { return r.Kind == vectorized }
	failed := map[string]bool{}
	for _, c := range []struct {
		id         string
		want       Verdict
		iterations int
		where      func(run) bool
	}{
		{"transition", Failed, 100, func(r run) bool { return r.Seed <= 10 }},
		{"transition", Held, 100, func(r run) bool { return r.Ensemble == sors }},
		{"m-shifts", Failed, 100, smallM},
		{"m-shifts", Held, 100, func(r run) bool { return smallM(r) && r.Ensemble == sors }},
		{"m-saves", Failed, 10, smallM},
		{"weights-gaussian", Failed, 300, weights},
		{"weights-gaussian", Partly, 300, func(r run) bool { return weights(r) && smallM(r) }},
		{"matches-vectorized", Failed, 100, dense},
		{"unequal-rate", Failed, 100, smallM},
		{"unequal-iterations", Failed, 90, smallM},
		{"weights-sors", Failed, 300, weights},
		{"time-gaussian", Failed, 10, func(r run) bool { return r.Name == tiht }},
		{"time-sors", Held, 10, func(r run) bool { return r.Name == tiht }},
		{"time-sors", Failed, 10, dense},
		{"time-tiht", Partly, 10, func(r run) bool { return r.Name == tiht }},
		{"fewest-gaussian", Failed, 300, weights},
		{"fewest-gaussian", Partly, 10, dense},
		{"weights-rate", Failed, 0, func(r run) bool { return weights(r) && r.Seed <= 2 }},
		{"all-recover", Partly, 0, dense},
		{"all-recover", Failed, 0, func(r run) bool { return r.Seed <= 3 }},
		{"from-6000", Failed, 0, func(r run) bool { return r.P == 6000 && r.Seed <= 3 }},
		{"from-6000", Partly, 0, func(r run) bool { return r.P == 8000 && r.Name == unweighted }},
		{"vectorized-needs-more", Failed, 100, dense},
		{"vectorized-needs-more", Unclear, 100, func(r run) bool { return dense(r) && r.Seed > 2 }},
		{"vectorized-needs-more", TooFew, -1, func(r run) bool { return dense(r) && r.Seed > 4 }},
		{"tiht", Failed, 100, func(r run) bool { return r.Name == tiht }},
		{"tiht", Partly, 100, dense},
		{"weights-threshold", Failed, 10, func(r run) bool { return weights(r) && r.P == 12000 }},
		{"shorter-step", Failed, 0, func(r run) bool { return !r.IsPlain() && r.Seed > 10 }},
		{"shorter-step", Partly, 90, func(r run) bool { return !r.IsPlain() && *r.Value == 0.01 }},
	} {
		judged := except(c.iterations, c.where).judge(t)
		if got := judged[slices.IndexFunc(judged, func(claim Claim) bool { return claim.ID == c.id })]; got.Verdict != c.want {
			t.Errorf("want %s, got %+v", c.want, got)
		}
		failed[c.id] = failed[c.id] || c.want == Failed
	}
	onlyTIHTConverges := world(func(r run) int { return map[string]int{tiht: 10}[r.Name] })
	for _, claim := range onlyTIHTConverges.judge(t) {
		if !failed[claim.ID] && claim.Verdict != Failed {
			t.Errorf("nothing shows that %s can fail", claim.ID)
		}
	}
}

func TestASavingThatRestsOnFewProblemsIsNotCounted(t *testing.T) {
	judged := except(0, func(r run) bool { return r.M == 150 && r.Name == weighted && r.Seed > 1 }).judge(t)
	claim := judged[slices.IndexFunc(judged, func(claim Claim) bool { return claim.ID == "unequal-iterations" })]
	if !strings.Contains(claim.Measured, "1 of 1 comparisons") || !strings.Contains(claim.Measured, "too few (2), 50% (39)") {
		t.Errorf("got %+v", claim)
	}
}

func TestAPointFarAboveTheThresholdDoesNotStandInForIt(t *testing.T) {
	judged := except(-1, func(r run) bool { return r.P < 12000 && r.Seed > 1 }).judge(t)
	if claim := judged[slices.IndexFunc(judged, func(claim Claim) bool { return claim.ID == "fewest-gaussian" })]; claim.Verdict != TooFew {
		t.Errorf("got %+v", claim)
	}
}

// A curve that dips again has still gone from 10% to 90%, which is all that the rule asks.
func TestTheTransitionsAreCountedByThePrintedRule(t *testing.T) {
	claim := except(0, func(r run) bool { return r.P == 12000 || (r.Kind == vectorized && r.Seed <= 3) }).judge(t)[0]
	if !strings.HasPrefix(claim.Measured, "4 of 5 ") {
		t.Errorf("got %+v", claim)
	}
}
