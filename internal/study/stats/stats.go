// Package stats holds the few estimates that sweeps report. gonum/stat has
// some of them, but would add much to the wasm binary.
package stats

import (
	"math"
	"slices"
)

// z is the 97.5% point of the normal distribution.
const z = 1.959963984540054

// Estimate is a value with its 95% confidence interval.
type Estimate struct {
	Value float64 `json:"value"`
	Low   float64 `json:"low"`
	High  float64 `json:"high"`
}

// Proportion returns hits/trials with Wilson's score interval, which stays honest at 0% and 100%.
func Proportion(hits, trials int) Estimate {
	n := float64(trials)
	rate := float64(hits) / n
	centre := (rate + z*z/(2*n)) / (1 + z*z/n)
	half := z * math.Sqrt(rate*(1-rate)/n+z*z/(4*n*n)) / (1 + z*z/n)
	return Estimate{rate, min(rate, max(0, centre-half)), max(rate, min(1, centre+half))}
}

// Mean returns the mean with Student's interval. One value has no spread to
// go by, so its interval is the value alone.
func Mean(values []float64) Estimate {
	n := float64(len(values))
	var mean, squares float64
	for _, value := range values {
		mean += value
	}
	mean /= n
	if len(values) < 2 {
		return Estimate{mean, mean, mean}
	}
	for _, value := range values {
		squares += (value - mean) * (value - mean)
	}
	half := student(len(values)-1) * math.Sqrt(squares/(n-1)/n)
	return Estimate{mean, mean - half, mean + half}
}

// GeometricMean is Mean on the logarithms of positive values.
func GeometricMean(values []float64) Estimate {
	logs := make([]float64, len(values))
	for i, value := range values {
		logs[i] = math.Log(value)
	}
	mean := Mean(logs)
	// JSON has no infinity.
	exp := func(power float64) float64 { return min(math.Exp(power), math.MaxFloat64) }
	return Estimate{exp(mean.Value), exp(mean.Low), exp(mean.High)}
}

// Median returns the middle of at least one value.
func Median(values []float64) float64 {
	sorted := slices.Sorted(slices.Values(values))
	return sorted[(len(sorted)-1)/2]/2 + sorted[len(sorted)/2]/2
}

// student returns the 97.5% point of Student's t: from a table while the
// tails are heavy, then by the Cornish–Fisher expansion.
func student(freedom int) float64 {
	table := []float64{12.7062, 4.3027, 3.1824, 2.7764, 2.5706, 2.4469, 2.3646, 2.3060, 2.2622}
	if freedom <= len(table) {
		return table[freedom-1]
	}
	const z2 = z * z
	v := float64(freedom)
	return z * (1 + (z2+1)/(4*v) + ((5*z2+16)*z2+3)/(96*v*v) + (((3*z2+19)*z2+17)*z2-15)/(384*v*v*v))
}
