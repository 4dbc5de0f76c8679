package field

import (
	"math"
	"slices"

	"github.com/modewise/modewise/pkg/tensor"
)

const (
	// Each bin is this many times as far from the first coefficient as the last.
	widening = 1.4
	// A bin's variance is drawn towards that of its neighbours, as if by this many coefficients.
	neighbourWeight = 4
	// The least variance, for data whose spread is about 1.
	leastVariance = 1e-10
)

// wideningBins gives the edges of bins that cover n coefficients.
func wideningBins(n int) []int {
	edges := []int{0}
	for edge := 1.0; math.Round(edge) < float64(n); edge *= widening {
		edges = append(edges, int(math.Round(edge)))
	}
	return slices.Compact(append(edges, n))
}

// estimatePrecisions takes each variance as the mean square of the coefficients in its bin.
func (f *Field) estimatePrecisions(coefficients []float64) {
	counts := make([]int, len(f.shape))
	for k, edges := range f.bins {
		counts[k] = len(edges) - 1
	}
	sums, members := make([]float64, tensor.Size(counts)), make([]float64, tensor.Size(counts))
	f.eachRun(func(bin, first, end int) {
		for _, c := range coefficients[first:end] {
			sums[bin] += c * c
		}
		members[bin] += float64(end - first)
	})
	nearby := make([]float64, len(sums))
	for bin, sum := range sums {
		nearby[bin] = math.Log(sum/members[bin] + leastVariance)
	}
	for k := range counts {
		nearby = averageWithNeighbours(nearby, counts[k], tensor.Size(counts[k+1:]))
	}
	for bin, sum := range sums {
		sums[bin] = (members[bin] + neighbourWeight) / (sum + neighbourWeight*math.Exp(nearby[bin]))
	}
	f.eachRun(func(bin, first, end int) {
		for i := first; i < end; i++ {
			f.precisions[i] = sums[bin]
		}
	})
}

// eachRun visits the runs of coefficients that lie in one bin of the row-major table of bins.
func (f *Field) eachRun(visit func(bin, first, end int)) {
	var walk func(k, bin, position int)
	walk = func(k, bin, position int) {
		edges := f.bins[k]
		bin, position = bin*(len(edges)-1), position*f.shape[k]
		for j, end := range edges[1:] {
			if k == len(f.shape)-1 {
				visit(bin+j, position+edges[j], position+end)
				continue
			}
			for i := edges[j]; i < end; i++ {
				walk(k+1, bin+j, position+i)
			}
		}
	}
	walk(0, 0, 0)
}

func averageWithNeighbours(table []float64, n, stride int) []float64 {
	averages := make([]float64, len(table))
	for at, value := range table {
		i := at / stride % n
		averages[at] = (table[at-min(i, 1)*stride] + value + table[at+min(n-1-i, 1)*stride]) / 3
	}
	return averages
}
