package selftuning

import (
	"math"
	"slices"

	"github.com/modewise/modewise/pkg/tensor"
)

const (
	// Boxes shrink until the known entries lie in this many, so that every part gets some.
	leastBoxes = 100
	// A correlation of the mask below this is none, and so is one within this many standard deviations of chance.
	leastCorrelation, chanceDeviations = 0.1, 4
)

// mask is the pattern of the known entries, without the slices that have none:
// no hold-out can stand for those.
type mask struct{ shape, positions []int }

func newMask(shape, observed []int) *mask {
	m := &mask{shape: make([]int, len(shape)), positions: make([]int, len(observed))}
	whole, index := mask{shape, observed}, make([]int32, len(observed))
	for k, n := range shape {
		whole.indices(index, k)
		renumbered := make([]int, n)
		for _, i := range index {
			renumbered[i] = 1
		}
		for i, used := range renumbered {
			renumbered[i] = m.shape[k]
			m.shape[k] += used
		}
		for e, i := range index {
			m.positions[e] = m.positions[e]*m.shape[k] + renumbered[i]
		}
	}
	return m
}

func (m *mask) indices(dst []int32, k int) {
	n, stride := m.shape[k], tensor.Size(m.shape[k+1:])
	for e, position := range m.positions {
		dst[e] = int32(position / stride % n)
	}
}

// gapExtents tells how far a gap reaches in each mode: the mask's correlation, summed over the lags.
func (m *mask) gapExtents() []int {
	extents, index := make([]int, len(m.shape)), make([]int32, len(m.positions))
	for k, n := range m.shape {
		m.indices(index, k)
		reach := 1.0
		for lag, width := 1, 1; lag < n; lag, width = lag+width, 1+lag/3 {
			correlation := m.correlation(index, k, lag)
			if correlation < leastCorrelation {
				break
			}
			reach += 2 * correlation * float64(min(width, n-lag))
		}
		extents[k] = min(n, int(math.Round(reach)))
	}
	return extents
}

// correlation is that of being known, between cells that lie lag apart in mode k. It is 0 where chance could explain it.
func (m *mask) correlation(index []int32, k, lag int) float64 {
	n, shift := m.shape[k], lag*tensor.Size(m.shape[k+1:])
	var first, second, both float64
	partner := 0
	for e, position := range m.positions {
		if int(index[e]) >= lag {
			second++
		}
		if int(index[e])+lag >= n {
			continue
		}
		first++
		for partner < len(m.positions)-1 && m.positions[partner] < position+shift {
			partner++
		}
		if m.positions[partner] == position+shift {
			both++
		}
	}
	pairs := float64(tensor.Size(m.shape)/n) * float64(n-lag)
	correlation := (both*pairs - first*second) / math.Sqrt(first*(pairs-first)*second*(pairs-second))
	if !(correlation*math.Sqrt(pairs) > chanceDeviations) {
		return 0
	}
	return correlation
}

// boxes sets dst to each entry's box, and counts the boxes. They are as near to the extents as leaves enough of them.
func (m *mask) boxes(dst []int32, extents []int) int {
	for {
		count, longest := m.numberBoxes(dst, extents), slices.Max(extents)
		if count >= leastBoxes || longest == 1 {
			return count
		}
		extents[slices.Index(extents, longest)] = (longest + 1) / 2
	}
}

// numberBoxes sets dst to each entry's box, and returns how many boxes hold an entry.
func (m *mask) numberBoxes(dst []int32, extents []int) int {
	keys := make([]int, len(m.positions))
	for k, n := range m.shape {
		m.indices(dst, k)
		across := (n + extents[k]/2) / extents[k]
		for e, i := range dst {
			keys[e] = keys[e]*across + int(i)*across/n
		}
	}
	used := slices.Compact(slices.Clone(keys))
	slices.Sort(used)
	used = slices.Compact(used)
	for e, key := range keys {
		at, _ := slices.BinarySearch(used, key)
		dst[e] = int32(at)
	}
	return len(used)
}

// spareSlices takes out of held the entries of every slice that it would leave empty.
func (m *mask) spareSlices(held []int32) []int32 {
	index := make([]int32, len(m.positions))
	for k, n := range m.shape {
		m.indices(index, k)
		left := make([]int32, n)
		for _, i := range index {
			left[i]++
		}
		for _, e := range held {
			left[index[e]]--
		}
		held = slices.DeleteFunc(held, func(e int32) bool { return left[index[e]] == 0 })
	}
	return held
}
