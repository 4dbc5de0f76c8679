package diagnosis

import (
	"math"
	"slices"

	"github.com/modewise/modewise/internal/fitting/gaps"
	"github.com/modewise/modewise/internal/numeric/kernel"
)

const (
	// A slice is small if its values are this many times smaller than those of its mode's largest slice,
	wideRatio = 30
	// and the fit's overall RMSE is this many times their standard deviation. That RMSE then says nothing about them.
	swampingRatio = 2
	// Fewer known entries do not tell a slice's scale.
	leastInSlice = 5
	// Quiet slices, such as nights in a count of traffic, are usually a smaller share of their mode than this.
	manySmall = 0.1
)

// Scales holds the size of the known entries of each slice, in units of the root mean square of them all.
type Scales [][]sliceScale

type sliceScale struct{ count, meanAbsolute, mean, squaredDeviations float64 }

// ScalesOf takes the known values with their row-major positions.
func ScalesOf(shape, positions []int, values []float64) Scales {
	scales, unit := make(Scales, len(shape)), kernel.Norm(values)/math.Sqrt(float64(len(values)))
	for k, n := range shape {
		scales[k] = make([]sliceScale, n)
	}
	for i, position := range positions {
		value := values[i] / unit
		for k, n := range slices.Backward(shape) {
			s := &scales[k][position%n]
			position /= n
			s.count++
			deviation := value - s.mean
			s.mean += deviation / s.count
			s.squaredDeviations += deviation * (value - s.mean)
			s.meanAbsolute += (math.Abs(value) - s.meanAbsolute) / s.count
		}
	}
	return scales
}

// Small gives the slices that a fit with this relative error cannot vouch for, or nil.
// It takes the mode of which they are the largest share, and gives that share.
func (scales Scales) Small(misfit float64) (small *gaps.Unfillable, share float64) {
	for k, mode := range scales {
		var largest float64
		for _, s := range mode {
			largest = max(largest, s.meanAbsolute)
		}
		var indices []int
		for i, s := range mode {
			deviation := math.Sqrt(s.squaredDeviations / s.count)
			if s.count >= leastInSlice && deviation > 0 && wideRatio*s.meanAbsolute < largest && swampingRatio*deviation < misfit {
				indices = append(indices, i)
			}
		}
		if ofMode := float64(len(indices)) / float64(len(mode)); ofMode > share {
			small, share = &gaps.Unfillable{Slices: make([][]int, len(scales))}, ofMode
			small.Slices[k] = indices
		}
	}
	return small, share
}

// SmallSlices are those that the error of a run that has ended says nothing about. It is nil if there are none.
func (f *Facts) SmallSlices() *gaps.Unfillable {
	small, _ := f.Scales().Small(measured(f).misfit)
	return small
}

func (r run) hasManySmallSlices() bool {
	_, share := r.Scales().Small(r.misfit)
	return share >= manySmall && !r.is(BadRule, Diverged)
}
