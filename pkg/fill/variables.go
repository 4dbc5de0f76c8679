package fill

import (
	"cmp"
	"math"
	"slices"

	"github.com/modewise/modewise/internal/fitting/series"
	"github.com/modewise/modewise/pkg/tensor"
)

// findVariables looks for a mode in which some slices vary far less than the whole does, and would be lost in a fit of
// the whole.
func findVariables(x *tensor.Dense, time int) int {
	const fewestKnown, leastDisparity = 4, 8.0
	// A table's columns beside its times are variables, however alike they look.
	if time >= 0 && len(x.Shape) == 2 && x.Shape[1-time] < x.Shape[time] {
		return 1 - time
	}
	found, greatest := OneUnit, leastDisparity
	for k, n := range x.Shape {
		if k == time || n < 2 || len(x.Data) < fewestKnown*n {
			continue
		}
		var spreads, sizes []float64
		var whole moments
		for _, values := range knownOfSlices(x, k) {
			bulk := bulkOf(values)
			if whole.merge(bulk.moments); bulk.count >= fewestKnown && bulk.spread() > 0 {
				spreads, sizes = append(spreads, bulk.spread()), append(sizes, math.Log(math.Hypot(bulk.mean, bulk.spread())))
			}
		}
		if len(spreads) < max(2, n/2) {
			continue
		}
		disparity := whole.spread() / quantiles(spreads, 0.1)[0]
		if disparity > greatest && !isContinuous(x, k, sizes) {
			found, greatest = k, disparity
		}
	}
	return found
}

// isContinuous tells a mode such as the hours of a day or a spectrum: its slices change in size smoothly, and neighbours
// are alike apart from their size. Variables that are listed from small to large meet only the first.
func isContinuous(x *tensor.Dense, k int, logSizes []float64) bool {
	const smoothest = 0.35
	if neighbours, anyTwo := series.Roughness(&tensor.Dense{Shape: []int{len(logSizes)}, Data: logSizes}, 0); neighbours >= smoothest*anyTwo {
		return false
	}
	neighbours, anyTwo := series.Roughness(levelled(x, k), k)
	return neighbours < alike*anyTwo
}

// knownOfSlices lists the known values of each slice of a mode. OneUnit has one slice.
func knownOfSlices(x *tensor.Dense, k int) [][]float64 {
	n, stride := slicing(x, k)
	known := make([][]float64, n)
	for v := range known {
		known[v] = make([]float64, 0, len(x.Data)/n)
	}
	for i, value := range x.Data {
		if !math.IsNaN(value) {
			known[i/stride%n] = append(known[i/stride%n], value)
		}
	}
	return known
}

func slicing(x *tensor.Dense, k int) (n, stride int) {
	if k == OneUnit {
		return 1, 1
	}
	_, n, stride = x.Around(k)
	return n, stride
}

// levelled gives each variable's bulk the mean 0 and the spread 1, and cuts off what lies beyond it.
func levelled(x *tensor.Dense, variables int) *tensor.Dense {
	var bulks []bulk
	for _, values := range knownOfSlices(x, variables) {
		bulks = append(bulks, bulkOf(values))
	}
	n, stride := slicing(x, variables)
	level := clone(x)
	for i, value := range x.Data {
		b := &bulks[i/stride%n]
		level.Data[i] = (clamp(value, b.low, b.high) - b.mean) / cmp.Or(b.spread(), 1)
	}
	return level
}

func clamp(value, low, high float64) float64 { return max(low, min(value, high)) }

// bulk describes values whose extremes have been cut back to low and high, so that no fault sways it.
type bulk struct {
	moments
	low, high float64
}

func bulkOf(values []float64) (b bulk) {
	if len(values) == 0 {
		return b
	}
	ends := quantiles(values, 0.03, 0.97)
	b.low, b.high = ends[0], ends[1]
	for _, value := range values {
		b.add(clamp(value, b.low, b.high))
	}
	return b
}

// quantiles takes them from an even sample of the values, of which there must be some.
func quantiles(values []float64, shares ...float64) []float64 {
	const most = 5000
	sample := make([]float64, min(len(values), most))
	for i := range sample {
		// The golden ratio keeps the sample out of step with any cycle.
		_, jitter := math.Modf(float64(i) * math.Phi)
		sample[i] = values[int((float64(i)+jitter)*float64(len(values))/float64(len(sample)))]
	}
	slices.Sort(sample)
	found := make([]float64, len(shares))
	for j, share := range shares {
		found[j] = sample[int(share*float64(len(sample)))]
	}
	return found
}

// moments has the count and mean of some values, and the sum of their squared deviations.
type moments struct{ count, mean, squares float64 }

func (m *moments) add(value float64) { m.merge(moments{1, value, 0}) }

func (m *moments) merge(other moments) {
	if other.count == 0 {
		return
	}
	count, step := m.count+other.count, other.mean-m.mean
	*m = moments{count, m.mean + step*other.count/count, m.squares + other.squares + step*step*m.count*other.count/count}
}

func (m *moments) spread() float64 { return math.Sqrt(m.squares / max(1, m.count)) }
