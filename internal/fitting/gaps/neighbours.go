package gaps

import (
	"math"
	"slices"

	"github.com/modewise/modewise/pkg/tensor"
)

// A bridge is tried at about so many places at most.
const mostTrials = 200

// Bridges tells the gaps that smoothing fills from their neighbours from the rest. Either is nil if it has none.
type Bridges struct {
	Bridged, Rest *Unfillable
	// Miss is the norm of the error to expect in the bridged slices, over that of the fit.
	Miss float64
}

// Bridge lets smoothing along the given modes fill a run of slices only if it can be vouched for: a straight
// line across as long a run of the fit's other slices must have a relative error within the allowed one.
// The fit's factors must be orthonormal.
func (u *Unfillable) Bridge(fit *tensor.Tucker, smoothed []int, allowed float64) Bridges {
	if u == nil || len(smoothed) == 0 || fit.Core.Norm() == 0 {
		return Bridges{Rest: u}
	}
	parts := map[bool]*Unfillable{true: none(len(u.Slices)), false: none(len(u.Slices))}
	var squares float64
	links := make([]bool, len(u.Slices))
	for k, open := range u.Slices {
		if !slices.Contains(smoothed, k) {
			parts[false].Slices[k] = open
			continue
		}
		m := newSmoothedMode(fit, k, open)
		links[k] = m.miss(span{length: 1}) <= allowed
		for len(open) > 0 {
			length := 1
			for length < len(open) && open[length] == open[0]+length {
				length++
			}
			miss := m.miss(span{length, open[0] == 0 || open[0]+length == m.size})
			if miss <= allowed {
				squares += miss * miss * float64(length) / float64(m.size)
			}
			part := parts[miss <= allowed]
			part.Slices[k], open = append(part.Slices[k], open[:length]...), open[length:]
		}
	}
	for _, b := range u.Blocks {
		part := parts[links[b.Modes[0]] || links[b.Modes[1]]]
		part.Blocks = append(part.Blocks, b)
	}
	return Bridges{parts[true].orNil(), parts[false].orNil(), math.Sqrt(squares)}
}

// A span is a run of slices. At an end of its mode it has a neighbour on one side only.
type span struct {
	length int
	atEnd  bool
}

type smoothedMode struct {
	size int
	open []int
	// The product of two slices is that of one's row of the factor with the other's weighted row.
	rows, weighted *tensor.Dense
	misses         map[span]float64
}

func newSmoothedMode(fit *tensor.Tucker, k int, open []int) *smoothedMode {
	unit, norm := tensor.New(fit.Core.Shape...), fit.Core.Norm()
	for i, value := range fit.Core.Data {
		unit.Data[i] = value / norm
	}
	var gram tensor.Dense
	gram.SetCross(unit, unit, k)
	rows := fit.Factors[k]
	return &smoothedMode{rows.Shape[0], open, rows, rows.ModeProduct(1, &gram), map[span]float64{}}
}

// miss is the relative error of filling such a span from its neighbours. With nowhere to try that, it is NaN.
func (m *smoothedMode) miss(s span) float64 {
	if miss, found := m.misses[s]; found {
		return miss
	}
	var places []int
	for before := range max(0, m.size-s.length-1) {
		if next, _ := slices.BinarySearch(m.open, before); next == len(m.open) || m.open[next] > before+s.length+1 {
			places = append(places, before)
		}
	}
	var squares, count float64
	for at := 0; at < len(places); at += 1 + len(places)/mostTrials {
		before, after := places[at], places[at]+s.length+1
		for i := before + 1; i < after; i++ {
			along := float64(i-before) / float64(after-before)
			if s.atEnd {
				along = 0
			}
			squares, count = squares+m.squaredMiss(i, before, after, along), count+1
		}
	}
	m.misses[s] = math.Sqrt(max(0, squares) / count * float64(m.size))
	return m.misses[s]
}

// squaredMiss compares slice i with the point so far along from one slice to another.
func (m *smoothedMode) squaredMiss(i, from, to int, along float64) (sum float64) {
	rank := m.rows.Shape[1]
	off := func(rows []float64, j int) float64 {
		return rows[i*rank+j] - (1-along)*rows[from*rank+j] - along*rows[to*rank+j]
	}
	for j := range rank {
		sum += off(m.rows.Data, j) * off(m.weighted.Data, j)
	}
	return sum
}
