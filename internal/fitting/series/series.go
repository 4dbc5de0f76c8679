// Package series treats the fibres of a tensor as series: it tells whether neighbours are alike, finds cycles, and
// interpolates. NaN marks a gap.
package series

import (
	"iter"
	"math"
	"slices"

	"github.com/modewise/modewise/pkg/tensor"
)

// fibres yields the position of each fibre's first entry along mode k, and a copy of the fibre. With store, what the
// caller writes into the copy goes back into x.
func fibres(x *tensor.Dense, k int, store bool) iter.Seq2[int, []float64] {
	return func(yield func(int, []float64) bool) {
		before, n, after := x.Around(k)
		fibre := make([]float64, n)
		for f := range before * after {
			first := f/after*n*after + f%after
			for i := range fibre {
				fibre[i] = x.Data[first+i*after]
			}
			if !yield(first, fibre) {
				return
			}
			for i := 0; store && i < n; i++ {
				x.Data[first+i*after] = fibre[i]
			}
		}
	}
}

// Roughness gives half the mean square difference of neighbours along mode k, and that of any two entries of a fibre.
// Where the mode has no order, the two are equal. Both are NaN if no fibre has two known entries.
func Roughness(x *tensor.Dense, k int) (neighbours, anyTwo float64) {
	var weights float64
	for _, fibre := range fibres(x, k, false) {
		var count, sum, squares, weight float64
		previous := -1
		for i, value := range fibre {
			if math.IsNaN(value) {
				continue
			}
			if previous >= 0 {
				// Among many gaps the nearest known entry may be far off, and then counts for little.
				w, step := 1/float64((i-previous)*(i-previous)), value-fibre[previous]
				neighbours, weight = neighbours+w*step*step/2, weight+w
			}
			previous, count, sum, squares = i, count+1, sum+value, squares+value*value
		}
		if count > 1 {
			anyTwo, weights = anyTwo+weight*(squares-sum*sum/count)/(count-1), weights+weight
		}
	}
	return neighbours / weights, anyTwo / weights
}

// Lines fills the gaps of each fibre along mode k with straight lines, which stay level beyond its first and last known
// entries. At gives the ascending place of each index, and is nil for even steps. A fibre with no known entry stays empty.
func Lines(x *tensor.Dense, k int, at []float64) {
	for _, fibre := range fibres(x, k, true) {
		join(fibre, at)
	}
}

func join(fibre, at []float64) {
	for first, end := range Runs(fibre) {
		for i := first; i < end; i++ {
			switch {
			case first > 0 && end < len(fibre):
				share := float64(i-first+1) / float64(end-first+1)
				if at != nil {
					share = (at[i] - at[first-1]) / (at[end] - at[first-1])
				}
				fibre[i] = fibre[first-1] + share*(fibre[end]-fibre[first-1])
			case first > 0:
				fibre[i] = fibre[first-1]
			case end < len(fibre):
				fibre[i] = fibre[end]
			}
		}
	}
}

// Runs yields the first index and the end of each run of gaps.
func Runs(fibre []float64) iter.Seq2[int, int] {
	return func(yield func(int, int) bool) {
		for end := 0; end < len(fibre); end++ {
			first := end
			for end < len(fibre) && math.IsNaN(fibre[end]) {
				end++
			}
			if end > first && !yield(first, end) {
				return
			}
		}
	}
}

// SliceMeans is the sum of a mean for each slice of each mode, as in an analysis of variance. A slice gets less of its
// own mean the more of that may be noise. Complete may replace the NaN that stand for the means of empty slices.
func SliceMeans(x *tensor.Dense, complete func(k int, means []float64)) []float64 {
	total := make([]float64, len(x.Data))
	modes := make([]int, len(x.Shape))
	for k := range modes {
		modes[k] = k
	}
	slices.SortStableFunc(modes, func(a, b int) int { return x.Shape[a] - x.Shape[b] })
	for _, k := range modes {
		_, n, after := x.Around(k)
		if len(x.Data) < 4*n {
			continue
		}
		means, counts := make([]float64, n), make([]float64, n)
		var squares, products, entries, pairs float64
		for i, value := range x.Data {
			if slice, rest := i/after%n, value-total[i]; !math.IsNaN(value) {
				products, pairs = products+rest*means[slice], pairs+counts[slice]
				squares, entries = squares+rest*rest, entries+1
				means[slice], counts[slice] = means[slice]+rest, counts[slice]+1
			}
		}
		share := agreement{squares, entries, products, pairs}.share()
		for slice, count := range counts {
			if means[slice] *= share / (share*count + 1 - share); count == 0 {
				means[slice] = math.NaN()
			}
		}
		complete(k, means)
		for i := range total {
			if mean := means[i/after%n]; !math.IsNaN(mean) {
				total[i] += mean
			}
		}
	}
	return total
}

// Distances gives the steps from each entry to the nearest known one along one of the marked modes. It is the longest
// of those modes where there is none, and 1 if no mode is marked.
func Distances(x *tensor.Dense, along []bool) []float64 {
	farthest := 1
	for k, marked := range along {
		if marked {
			farthest = max(farthest, x.Shape[k])
		}
	}
	distances := slices.Repeat([]float64{float64(farthest)}, len(x.Data))
	for k, marked := range along {
		if !marked {
			continue
		}
		_, n, stride := x.Around(k)
		for start, fibre := range fibres(x, k, false) {
			for first, end := range Runs(fibre) {
				for i := first; i < end; i++ {
					nearest := &distances[start+i*stride]
					if first > 0 {
						*nearest = min(*nearest, float64(i-first+1))
					}
					if end < n {
						*nearest = min(*nearest, float64(end-i))
					}
				}
			}
		}
	}
	return distances
}

// InEmptySlice marks the entries of the slices that have no known entry. Counts is asked about each mode that has one.
func InEmptySlice(x *tensor.Dense, counts func(k int) bool) []bool {
	empty := make([]bool, len(x.Data))
	for k := range x.Shape {
		_, n, stride := x.Around(k)
		known := make([]bool, n)
		for i, value := range x.Data {
			known[i/stride%n] = known[i/stride%n] || !math.IsNaN(value)
		}
		if !slices.Contains(known, false) || !counts(k) {
			continue
		}
		for i := range empty {
			empty[i] = empty[i] || !known[i/stride%n]
		}
	}
	return empty
}

// Bursts gives each known entry's distance from the median of the five known ones nearest along mode k, itself included.
// So it is large only in a spike of one or two entries. It is 0 in a fibre with fewer than five.
func Bursts(x *tensor.Dense, k int) []float64 {
	const window = 5
	bursts := &tensor.Dense{Shape: x.Shape, Data: slices.Clone(x.Data)}
	var known []float64
	for _, fibre := range fibres(bursts, k, true) {
		known = slices.DeleteFunc(append(known[:0], fibre...), math.IsNaN)
		j := 0
		for i, value := range fibre {
			if math.IsNaN(value) {
				continue
			}
			if fibre[i] = 0; len(known) >= window {
				near := [window]float64(known[max(0, min(j-window/2, len(known)-window)):])
				slices.Sort(near[:])
				fibre[i] = math.Abs(value - near[window/2])
			}
			j++
		}
	}
	return bursts.Data
}
