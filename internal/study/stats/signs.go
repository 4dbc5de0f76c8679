package stats

import (
	"math"
	"slices"
)

// Level is the chance that an interval misses, and below which a difference is called real.
const Level = 0.05

// SignTest returns the chance that a fair coin would split wins+losses tosses at least this unevenly.
func SignTest(wins, losses int) float64 {
	chance := 0.0
	for heads := range min(wins, losses) + 1 {
		chance += 2 * tosses(heads, wins+losses)
	}
	return min(chance, 1)
}

// tosses returns the chance of exactly so many heads.
func tosses(heads, n int) float64 {
	logFactorial := func(k int) float64 {
		value, _ := math.Lgamma(float64(k) + 1)
		return value
	}
	return math.Exp(logFactorial(n) - logFactorial(heads) - logFactorial(n-heads) - float64(n)*math.Ln2)
}

// MedianInterval returns the median with the interval that the sign test gives it at a level: two of the
// values themselves. It assumes nothing of their distribution, and they may be infinite.
// Too few values bound nothing, and their interval is the whole line.
func MedianInterval(values []float64, level float64) Estimate {
	sorted := slices.Sorted(slices.Values(values))
	n := len(sorted)
	estimate := Estimate{Median(sorted), math.Inf(-1), math.Inf(1)}
	if math.IsNaN(estimate.Value) {
		// Halfway between the two infinities.
		estimate.Value = 0
	}
	for k, miss := 0, 2*tosses(0, n); miss <= level; k, miss = k+1, miss+2*tosses(k+1, n) {
		estimate.Low, estimate.High = sorted[k], sorted[n-1-k]
	}
	return estimate
}
