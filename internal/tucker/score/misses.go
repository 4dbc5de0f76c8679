package score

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
	// Outliers hold at least this share of the squared misfit.
	outlierEnergy = 0.7
	// A value lies far out from this many standard deviations on.
	farOut = 4
	// The tally has a bin for each binary exponent of a miss, from the largest down.
	bins = 64
)

// Spread is the mean of the data, and the root mean square of its distance from that.
type Spread struct{ Mean, Deviation float64 }

// Misses tallies how a fit misses the known entries.
type Misses struct {
	// Worst lists the largest misses first.
	Worst []Miss

	shape      []int
	around     Spread
	byExponent map[int]*tally
	largestBin int
}

// tally holds the squares of its misses in units of its power of two. Far ones are those whose value lies far out.
type tally struct {
	squares, farSquares float64
	farCount            int
}

func newMisses(shape []int, around Spread) *Misses {
	return &Misses{shape: shape, around: around, byExponent: map[int]*tally{}, largestBin: math.MinInt32}
}

// MissesOf compares a fit with the entries of data that are not NaN.
func MissesOf(fit *tensor.Tucker, data *tensor.Dense, around Spread) *Misses {
	m := newMisses(data.Shape, around)
	new(slabs).each(fit, func(first int, slab []float64) {
		for i, fitted := range slab {
			m.add(first+i, data.Data[first+i], fitted)
		}
	})
	return m
}

// MissesOfObserved compares a fit with the measurements of an operator that reads entries.
func MissesOfObserved(fit *tensor.Tucker, operator ops.Operator, y []float64, around Spread) *Misses {
	m, structure := newMisses(fit.Shape(), around), ops.StructureOf(operator)
	for i, fitted := range Measure(operator, fit) {
		m.add(structure.Observed[i], y[i]/structure.Scale, fitted/structure.Scale)
	}
	return m
}

func (m *Misses) add(position int, value, fitted float64) {
	size := math.Abs(value - fitted)
	if !(size > 0 && size <= math.MaxFloat64) {
		return
	}
	fraction, exponent := math.Frexp(size)
	bin := m.byExponent[exponent]
	if bin == nil {
		bin = &tally{}
		m.byExponent[exponent], m.largestBin = bin, max(m.largestBin, exponent)
	}
	// Where the fit is what lies far out, the miss says nothing about the data.
	if out := math.Abs(value - m.around.Mean); out > math.Abs(fitted-m.around.Mean) {
		if bin.squares += fraction * fraction; out > farOut*m.around.Deviation {
			bin.farCount, bin.farSquares = bin.farCount+1, bin.farSquares+fraction*fraction
		}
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

// Outliers counts the values that lie far out, if they make up most of the misfit, and is 0 otherwise.
func (m *Misses) Outliers() (count int) {
	var total, far float64
	for below := range bins {
		if bin := m.byExponent[m.largestBin-below]; bin != nil {
			total, far = total+math.Ldexp(bin.squares, -2*below), far+math.Ldexp(bin.farSquares, -2*below)
			count += bin.farCount
		}
	}
	if far == 0 || far < outlierEnergy*total {
		return 0
	}
	return count
}
