package experiment_test

import (
	"testing"

	"github.com/modewise/modewise/pkg/experiment"
)

// One iteration of each headline case, for the profiler. bench/run.js makes the comparison with NumPy.
func BenchmarkIteration(b *testing.B) {
	for _, c := range []struct{ name, keys string }{
		{"sors40", `"shape": [40, 40, 40, 40], "rank": 6, "operator": {"m": 250, "p": 8000}`},
		{"prime", `"shape": [40, 40, 40, 40], "rank": 6, "operator": {"m": 251, "p": 8000}`},
		{"sors100", `"shape": [100, 100, 100, 100], "rank": 4, "operator": {"m": 300, "p": 14000}`},
		{"order3", `"shape": [120, 100, 150], "rank": 16, "operator": {"q": 2, "m": [1200, 150], "p": 40000}`},
		{"gaussian20", `"shape": [20, 20, 20, 20], "rank": 6, "operator": {"ensemble": "gaussian", "m": 200, "p": 4000}`},
		{"vectorized40", `"shape": [40, 40, 40, 40], "rank": 6, "operator": {"kind": "vectorized", "p": 8000}`},
		{"classroom", `"shape": [12, 12, 12, 12], "rank": 3, "operator": {"m": 72, "p": 700}`},
	} {
		b.Run(c.name, func(b *testing.B) {
			run, err := drawn(b, parsed(b, `{%s, "tolerance": 0, "maxIterations": 100000}`, c.keys), nil).Start(experiment.Spec{})
			if err != nil {
				b.Fatal(err)
			}
			b.ReportAllocs()
			for b.Loop() {
				run.Step()
			}
		})
	}
}
