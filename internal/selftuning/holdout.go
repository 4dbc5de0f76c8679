package selftuning

import (
	"math"
	"slices"

	"github.com/modewise/modewise/internal/random"
	"github.com/modewise/modewise/pkg/tensor"
)

var (
	// A fold holds out one part in this many.
	parts = 10
	// Folds are added until this many measurements are held out, up to maxFolds.
	// The errors of single entries have long tails, so it takes more of them than of random mixtures.
	enoughEntries  = 500
	enoughMixtures = 100
	maxFolds       = 4
	// Boxes shrink until the known entries lie in this many, so that every part gets some.
	leastBoxes = 100
	// A correlation of the mask below this is none.
	leastCorrelation = 0.1
)

func foldCount(p int, entries bool) int {
	enough := enoughMixtures
	if entries {
		enough = enoughEntries
	}
	return max(1, min(maxFolds, (enough*parts+p/2)/p))
}

// holdOut gives the measurements that each fold holds out. Entries are
// held out in boxes shaped like the gaps; structured tells that those are larger than one entry.
func holdOut(shape, observed []int, p int, stream *random.Stream) (held [][]int32, structured bool) {
	var known *mask
	box, boxes := make([]int32, p), p
	for i := range box {
		box[i] = int32(i)
	}
	if observed != nil {
		known = newMask(shape, observed)
		extents := known.gapExtents()
		for slices.Max(extents) > 1 {
			if count := known.countBoxes(extents); count >= leastBoxes {
				boxes = known.numberBoxes(box, extents)
				structured = true
				break
			}
			structured = true
			longest := slices.Index(extents, slices.Max(extents))
			extents[longest] = (extents[longest] + 1) / 2
		}
	}
	part := make([]uint8, boxes)
	for i := range part {
		j := stream.Below(i + 1)
		part[i], part[j] = part[j], uint8(i%parts)
		if i == j {
			part[i] = uint8(i % parts)
		}
	}
	for f := range foldCount(p, observed != nil) {
		var chosen []int32
		for i, b := range box {
			if int(part[b]) == f {
				chosen = append(chosen, int32(i))
			}
		}
		if known != nil {
			chosen = known.spareSlices(chosen)
		}
		if len(chosen) > 0 && len(chosen) < p {
			held = append(held, chosen)
		}
	}
	return held, structured
}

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
	if !(correlation*math.Sqrt(pairs) > 4) {
		return 0
	}
	return correlation
}

func (m *mask) countBoxes(extents []int) int {
	return m.numberBoxes(make([]int32, len(m.positions)), extents)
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
