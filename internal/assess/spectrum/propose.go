package spectrum

import (
	"math"
	"slices"

	"github.com/modewise/modewise/internal/numeric/kernel"
	"github.com/modewise/modewise/internal/spec/sizing"
	"github.com/modewise/modewise/pkg/abwrgd"
	"github.com/modewise/modewise/pkg/tensor"
)

const (
	// Singular values are shares of the tensor's norm. Gram matrices leave rounding of about the first size in them.
	rounding, faint, strong = 3e-7, 3e-3, 0.1
	// A component that is this many times the next counts as strong too.
	clearDrop = 30
	// A proposed rank leaves at least this many known entries to each degree of freedom, unless it is exact.
	// For a strong component, fewer will do.
	entriesPerFreedom, entriesPerStrongFreedom = 16, 5
	// Nor has it more degrees of freedom than this rank in every mode, so that a run stays quick.
	costliestEvenRank = 16
)

func countAbove(values []float64, level float64) (count int) {
	for count < len(values) && values[count] > level {
		count++
	}
	return max(count, 1)
}

func (s *Spectrum) exactRank() (rank []int) {
	for _, values := range s.Values {
		rank = append(rank, countAbove(values, rounding))
	}
	return rank
}

// RankAbove counts the singular values above a level, and gives the least of those that it keeps.
func (s *Spectrum) RankAbove(level float64) (rank []int, weakest float64) {
	for _, values := range s.Values {
		rank = append(rank, countAbove(values, level))
	}
	rank, weakest = sizing.PossibleRank(rank), 1
	for k, r := range rank {
		weakest = min(weakest, s.Values[k][r-1])
	}
	return rank, weakest
}

// ProposeRank takes the exact rank where there is one, and otherwise the
// components that stand out of the noise, as far as the known entries can bear them.
func (s *Spectrum) ProposeRank(known int) (rank []int, exact bool) {
	shape := s.unit.Shape
	rank, exact = s.exactRank(), true
	for k, r := range rank {
		exact = exact && (r < len(s.Values[k]) || r == shape[k])
	}
	if exact && 3*abwrgd.Dimension(shape, rank) <= max(2*known, 300) {
		return rank, true
	}
	even := make([]int, len(shape))
	for k, values := range s.Values {
		rank[k], even[k] = countAbove(values, faint), min(shape[k], costliestEvenRank)
		if last := min(len(values), len(s.unit.Data)/shape[k]); last >= 8 {
			rank[k] = min(rank[k], countAbove(values, 1.5*values[3*last/4]))
		}
	}
	core, most := s.truncated(rank).Core, abwrgd.Dimension(shape, even)
	for slices.Max(rank) > 1 {
		weakest, freedom := weakestMode(core, shape, rank), abwrgd.Dimension(shape, rank)
		needed := entriesPerFreedom
		if last := s.Values[weakest][rank[weakest]-1:]; last[0] > strong || (len(last) > 1 && last[0] > clearDrop*last[1]) {
			needed = entriesPerStrongFreedom
		}
		if freedom <= most && needed*freedom <= known {
			break
		}
		rank[weakest]--
	}
	return sizing.PossibleRank(rank), false
}

// weakestMode is the one whose last slice, within the core cut to this rank, holds the least energy for each degree of freedom.
func weakestMode(core *tensor.Dense, shape, rank []int) (weakest int) {
	least := math.Inf(1)
	for k, r := range rank {
		from := make([]int, len(rank))
		from[k] = r - 1
		if worth := energy(core.Data, core.Shape, from, rank) / float64(max(shape[k]-2*r+1+tensor.Size(rank)/r, 1)); r > 1 && worth < least {
			weakest, least = k, worth
		}
	}
	return weakest
}

// energy sums the squares of a box of a tensor's entries.
func energy(data []float64, shape, from, to []int) (sum float64) {
	if len(shape) == 1 {
		return kernel.Dot(data[from[0]:to[0]], data[from[0]:to[0]])
	}
	stride := tensor.Size(shape[1:])
	for i := from[0]; i < to[0]; i++ {
		sum += energy(data[i*stride:], shape[1:], from[1:], to[1:])
	}
	return sum
}
