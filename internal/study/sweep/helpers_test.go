package sweep

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/modewise/modewise/internal/base/fault"
)

const small = `{
  "version": 1,
  "trials": 3,
  "spec": {"seed": 7, "noise": 0.001, "operator": {"q": 2}},
  "panels": [{"shape": [6, 6, 6, 2], "rank": 3, "m": [10, 8], "p": [40, 60]}],
  "series": [
    {"methods": ["rgd", "weighted-rgd"]},
    {"methods": ["tiht"], "trials": 1, "m": 10, "p": 60},
    {"kind": "vectorized", "methods": ["rgd"], "trials": 2}
  ]
}`

// alongNoise has the keys that version 2 added.
const alongNoise = `{
  "version": 2,
  "trials": 2,
  "spec": {"seed": 7, "truth": {"core": "uniform"}},
  "axis": {"key": "noise", "values": [0.1, 0, 0.1]},
  "panels": [{"shape": [6, 6, 6, 6], "rank": 2, "m": 10, "p": [40, 60]}],
  "series": [
    {"label": "=short, \"ours\"", "methods": ["rgd"], "spec": {"stepScale": 0.90, "eta": null}},
    {"methods": ["rgd"]},
    {"kind": "one-stage", "methods": ["rgd"]}
  ]
}`

func trialsOf(file *File) []Trial { return slices.Collect(file.Shard(0, 1, math.MaxInt)) }

// codeAndKey is "" for no error.
func codeAndKey(err error) string {
	if err == nil {
		return ""
	}
	note := fault.Describe(err)
	key, _ := note.Details["key"].(string)
	return strings.TrimSpace(note.Code + " " + key)
}

func mustParse(t testing.TB, text string) *File {
	t.Helper()
	file, err := Parse([]byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return file
}

// edited returns a sweep with one change.
func edited(t testing.TB, sweep, from, to string) string {
	t.Helper()
	if !strings.Contains(sweep, from) {
		t.Fatalf("the sweep has no %s", from)
	}
	return strings.Replace(sweep, from, to, 1)
}

// invented returns results in which seed 7 stalls, and seed s otherwise recovers in 10·s iterations.
func invented(file *File) string {
	text := file.HeaderLine("a command", "a machine")
	for _, trial := range trialsOf(file) {
		for _, method := range trial.Methods {
			run := Run{Recovered: true, Status: "converged", Iterations: 10 * int(trial.Seed), Error: new(0.001), Seconds: float64(trial.Seed)}
			if trial.Seed == 7 {
				run = Run{Status: "stalled", Iterations: 50, Error: new(1.0), Seconds: 99}
			}
			text = append(text, Outcome{trial.Problem, method, run}.Line()...)
		}
	}
	return string(text)
}

func mustRead(t testing.TB, texts ...string) *Results {
	t.Helper()
	var results Results
	for _, text := range texts {
		if _, err := results.Read([]byte(text)); err != nil {
			t.Fatal(err)
		}
	}
	return &results
}

func mustSummarize(t testing.TB, texts ...string) *Summary {
	t.Helper()
	summary, err := mustRead(t, texts...).Summarize()
	if err != nil {
		t.Fatal(err)
	}
	return summary
}
