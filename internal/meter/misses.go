package meter

import (
	"math"
	"slices"

	"github.com/modewise/modewise/pkg/ops"
	"github.com/modewise/modewise/pkg/tensor"
)

// Miss is a known entry with the fit's value for it.
type Miss struct {
	Index         []int
	Value, Fitted float64
}

const (
	listedMisses = 10
	// Outliers are at most this share of the entries, and hold at least this share of the squared misfit.
	// Under Gaussian noise they would hold 0.2.
	outlierCount, outlierEnergy = 0.03, 0.7
	// The tally has a bin for each binary exponent of a miss, from the largest down.
	bins = 64
)

// Misses tallies how a fit misses the known entries.
type Misses struct {
	// Worst lists the largest misses first.
	Worst []Miss

	shape      []int
	mean       float64
	entries    int
	byExponent map[int]*tally
	largestBin int
}

// tally holds the squares of its misses in units of its power of two. Odd ones are those where the value, not the fit, lies far out.
type tally struct{ count, squares, oddSquares float64 }

func newMisses(shape []int, mean float64) *Misses {
	return &Misses{shape: shape, mean: mean, byExponent: map[int]*tally{}, largestBin: math.MinInt32}
}

// MissesOf compares a fit with the entries of data that are not NaN, whose mean is given.
func MissesOf(fit *tensor.Tucker, data *tensor.Dense, mean float64) *Misses {
	m := newMisses(data.Shape, mean)
	new(slabs).each(fit, func(first int, slab []float64) {
		for i, fitted := range slab {
			m.add(first+i, data.Data[first+i], fitted)
		}
	})
	return m
}

// MissesOfObserved compares a fit with the measurements of an operator that reads entries.
func MissesOfObserved(fit *tensor.Tucker, operator ops.Operator, y []float64, mean float64) *Misses {
	m, structure := newMisses(fit.Shape(), mean), ops.StructureOf(operator)
	for i, fitted := range Measure(operator, fit) {
		m.add(structure.Observed[i], y[i]/structure.Scale, fitted/structure.Scale)
	}
	return m
}

func (m *Misses) add(position int, value, fitted float64) {
	size := math.Abs(value - fitted)
	if !(size <= math.MaxFloat64) {
		return
	}
	if m.entries++; size == 0 {
		return
	}
	fraction, exponent := math.Frexp(size)
	bin := m.byExponent[exponent]
	if bin == nil {
		bin = &tally{}
		m.byExponent[exponent], m.largestBin = bin, max(m.largestBin, exponent)
	}
	bin.count, bin.squares = bin.count+1, bin.squares+fraction*fraction
	if math.Abs(value-m.mean) > math.Abs(fitted-m.mean) {
		bin.oddSquares += fraction * fraction
	}
	place := len(m.Worst)
	for place > 0 && math.Abs(m.Worst[place-1].Value-m.Worst[place-1].Fitted) < size {
		place--
	}
	if place == listedMisses {
		return
	}
	index := make([]int, len(m.shape))
	for k, n := range slices.Backward(m.shape) {
		index[k], position = position%n, position/n
	}
	m.Worst = slices.Insert(m.Worst[:min(len(m.Worst), listedMisses-1)], place, Miss{index, value, fitted})
}

// Outliers gives the number of far-out values that make up most of the misfit, and their share of its square. It is 0 if there are none such.
func (m *Misses) Outliers() (count int, share float64) {
	var total, odd, counted float64
	for below := range bins {
		if bin := m.byExponent[m.largestBin-below]; bin != nil {
			total += math.Ldexp(bin.squares, -2*below)
		}
	}
	for below := 0; below < bins && odd < outlierEnergy*total; below++ {
		if bin := m.byExponent[m.largestBin-below]; bin != nil {
			odd, counted = odd+math.Ldexp(bin.oddSquares, -2*below), counted+bin.count
		}
	}
	if total == 0 || odd < outlierEnergy*total || counted > outlierCount*float64(m.entries) {
		return 0, 0
	}
	return int(counted), odd / total
}
