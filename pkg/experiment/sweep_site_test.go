package experiment_test

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"

	"github.com/modewise/modewise/internal/study/sweep"
	"github.com/modewise/modewise/pkg/experiment"
)

func sweepsOfTheSite(t *testing.T, folder string) map[string][]byte {
	t.Helper()
	paths, err := filepath.Glob(filepath.Join("../../site", folder, "*.json"))
	if err != nil || len(paths) == 0 {
		t.Fatalf("no sweeps in %s: %v", folder, err)
	}
	texts := map[string][]byte{}
	for _, path := range paths {
		if texts[path], err = os.ReadFile(path); err != nil {
			t.Fatal(err)
		}
	}
	return texts
}

func TestClassroomSweepsFitAPhone(t *testing.T) {
	for path, text := range sweepsOfTheSite(t, "experiments/sweeps") {
		if _, err := experiment.ParseSweep(text, 128<<20); err != nil {
			t.Errorf("%s: %v", path, err)
		}
	}
}

func TestRecordedResultsAreWholeAndOfTheirSweeps(t *testing.T) {
	for path, text := range sweepsOfTheSite(t, "recorded") {
		s, err := experiment.ParseSweep(text, 0)
		if err != nil {
			t.Fatalf("%s: %v", path, err)
		}
		results, err := os.ReadFile(path + "l")
		if err != nil {
			t.Fatal(err)
		}
		recorded := sweepSummary(t, results)
		if !bytes.Equal(recorded.Sweep, sweepSummary(t, s.Header()).Sweep) || recorded.Missing > 0 {
			t.Errorf("%s has changed, or lacks trials: record it again, as docs/experiments.md says", path)
		}
	}
}

// A change to a solver or a random stream would leave the page showing what the product no longer computes.
func TestRecordedResultsCanBeReproduced(t *testing.T) {
	for _, name := range []string{"methods-sors", "sors-unequal", "sors-unequal-40", "sors-unequal-70", "gaussian", "phase", "control"} {
		results, err := os.ReadFile("../../site/recorded/" + name + ".jsonl")
		if err != nil {
			t.Fatal(err)
		}
		// Only a short run is sure to take the same steps: a long one magnifies the last bits.
		var point *sweep.Point
		for _, series := range sweepSummary(t, results).Panels[0].Series {
			if last := series.Points[len(series.Points)-1]; series.M > 0 && (point == nil || last.Iterations.Value < point.Iterations.Value) {
				point = last
			}
		}
		run := point.Runs[0]
		for _, other := range point.Runs {
			if other.Recovered && other.Iterations < run.Iterations {
				run = other
			}
		}
		spec, err := experiment.ParseSpec(point.Spec)
		if err != nil {
			t.Fatal(err)
		}
		spec.Seed = &run.Seed
		result, err := experiment.Solve(t.Context(), spec, nil)
		if err != nil {
			t.Fatal(err)
		}
		if result.Iterations != run.Iterations {
			t.Errorf("%s, seed %d: recorded with %d iterations, and now takes %d", point.Spec, run.Seed, run.Iterations, result.Iterations)
		}
	}
}
