package claims

import (
	"slices"
	"strings"
	"testing"

	"github.com/modewise/modewise/internal/sweep"
)

const everything = `{"version": 1, "trials": 20,
  "panels": [{"shape": [40, 40, 40, 40], "rank": 6, "m": [150, 250], "p": [2000, 4000, 6000, 8000, 12000]}],
  "series": [{"methods": ["weighted-rgd", "rgd", "tiht"]}, {"kind": "vectorized", "methods": ["rgd", "tiht"]}]}`

// A world says how many iterations a run takes: 0 if it fails, and -1 if it is not run.
type world func(trial sweep.Trial, method string) int

// asClaimed is a world in which the paper is right about everything.
func asClaimed(trial sweep.Trial, method string) int {
	threshold := 8000
	if trial.M == 250 {
		threshold = 6000
	}
	switch {
	case method == tiht || trial.P < threshold:
		return 0
	case method == weighted && trial.P == threshold:
		return 50
	case method == weighted:
		return 90
	}
	return 100
}

func summaryOf(t *testing.T, w world) *sweep.Summary {
	t.Helper()
	file, err := sweep.Parse([]byte(everything))
	if err != nil {
		t.Fatal(err)
	}
	text := file.HeaderLine("", "")
	for _, trial := range file.Trials() {
		for _, method := range trial.Methods {
			if iterations := w(trial, method); iterations >= 0 {
				run := sweep.Run{Recovered: iterations > 0, Status: "ended", Iterations: iterations, Seconds: float64(iterations)}
				text = append(text, sweep.Outcome{Problem: trial.Problem, Method: method, Run: run}.Line()...)
			}
		}
	}
	var results sweep.Results
	if _, err := results.Read(text); err != nil {
		t.Fatal(err)
	}
	summary, err := results.Summarize()
	if err != nil {
		t.Fatal(err)
	}
	return summary
}

// verdicts judges a world, whose timed runs are those at one p.
func verdicts(t *testing.T, w world) []Claim {
	t.Helper()
	return Judge(summaryOf(t, w), summaryOf(t, except(w, -1, func(r sweep.Trial, _ string) bool { return r.P != 8000 })))
}

func except(w world, iterations int, where func(sweep.Trial, string) bool) world {
	return func(trial sweep.Trial, method string) int {
		if where(trial, method) {
			return iterations
		}
		return w(trial, method)
	}
}

func TestAllHoldWhereThePaperIsRight(t *testing.T) {
	for _, claim := range verdicts(t, asClaimed) {
		if claim.Verdict != Held {
			t.Errorf("%+v", claim)
		}
	}
}

func TestNoneHoldsWithoutResults(t *testing.T) {
	for _, claim := range Judge(nil, nil) {
		if claim.Verdict != NotRun {
			t.Errorf("%+v", claim)
		}
	}
}

func TestEachClaimCanFail(t *testing.T) {
	type trial = sweep.Trial
	for _, c := range []struct {
		claim      string
		want       Verdict
		iterations int
		where      func(r trial, method string) bool
	}{
		{"sharply", Failed, 100, func(r trial, _ string) bool { return r.P > 2000 && r.Seed <= 10 }},
		{"sharply", Unclear, 100, func(trial, string) bool { return true }},
		{"larger m", Failed, 100, func(r trial, _ string) bool { return r.M == 150 }},
		{"save iterations", Failed, 101, func(_ trial, method string) bool { return method == weighted }},
		{"save iterations", Partly, 101, func(r trial, method string) bool { return method == weighted && r.M == 150 }},
		{"near the threshold", Failed, 10, func(r trial, method string) bool { return method == weighted && r.P == 12000 }},
		{"p ≈ 6000", Failed, 0, func(r trial, _ string) bool { return r.P == 6000 && r.Seed <= 3 }},
		{"p ≈ 6000", Partly, 0, func(r trial, method string) bool { return r.P == 8000 && method == unweighted }},
		{"p ≈ 6000", Unclear, -1, func(r trial, _ string) bool { return r.Seed > 9 }},
		{"Vectorized RGD", Failed, 100, func(r trial, _ string) bool { return r.Kind == vectorized }},
		{"Vectorized RGD", Unclear, 100, func(r trial, _ string) bool { return r.Kind == vectorized && r.Seed > 2 }},
		{"Vectorized RGD", NotRun, -1, func(r trial, _ string) bool { return r.Kind == vectorized }},
		{"TIHT", Failed, 100, func(_ trial, method string) bool { return method == tiht }},
		{"TIHT", Partly, -1, func(r trial, _ string) bool { return r.Kind == vectorized }},
		{"fastest", Failed, 10, func(r trial, _ string) bool { return r.Kind == vectorized }},
	} {
		judged := verdicts(t, except(asClaimed, c.iterations, c.where))
		got := judged[slices.IndexFunc(judged, func(claim Claim) bool { return strings.Contains(claim.Claim, c.claim) })]
		if got.Verdict != c.want {
			t.Errorf("want %s, got %+v", c.want, got)
		}
	}
}
