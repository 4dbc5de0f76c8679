package selftuning

import (
	"slices"

	"github.com/modewise/modewise/internal/fitting/holdout"
	"github.com/modewise/modewise/internal/numeric/random"
	"github.com/modewise/modewise/pkg/ops"
	"github.com/modewise/modewise/pkg/tensor"
)

const (
	// A fold holds out one part in this many.
	parts = 10
	// Folds are added until about this many measurements are held out.
	enough, maxFolds = 500, 4
)

func foldCount(p int) int { return max(1, min(maxFolds, (enough*parts+p/2)/max(1, p))) }

// holdOut is step 1. It makes the folds: the caller's, or copies of the gaps if those have shapes, or else random parts.
func (s *search) holdOut(op ops.Operator, stream *random.Stream) {
	structure := ops.StructureOf(op)
	var pattern holdout.Pattern
	var positions []int
	copied := false
	if structure.Observed != nil && PatternBytes(s.shape, float64(s.count)) > 0 {
		pattern, positions = patternOf(s.shape, structure.Observed)
		gap := tensor.Size(pattern.Extents())
		// A copy of a gap that is larger than two parts would cut what links the known blocks.
		s.structured, copied = gap > 1, gap > 1 && gap*parts <= 2*s.count
	}
	if s.addFold(s.options.Validation); len(s.folds) > 0 {
		return
	}
	for f := 0; copied && f < foldCount(s.count); f++ {
		held := pattern.Draw(stream)
		for e, position := range held {
			held[e], _ = slices.BinarySearch(positions, position)
		}
		s.addFold(held)
	}
	if len(s.folds) > 0 {
		return
	}
	rows, stride := s.data.Stage.SpareRows(2 * parts)
	if rows == 0 || structure.Then != nil {
		rows, stride = s.count, 1
	}
	part := deal(rows, stream)
	for f := range foldCount(s.count) {
		var held []int
		for i := range s.count {
			if int(part[i/stride%rows]) == f {
				held = append(held, i)
			}
		}
		s.addFold(held)
	}
	if len(s.folds) == 0 {
		// A single measurement leaves nothing to hold out.
		s.folds = append(s.folds, s.data.NewFold(nil))
	}
}

func (s *search) addFold(held []int) {
	if len(held) > 0 && len(held) < s.count {
		s.folds = append(s.folds, s.data.NewFold(held))
	}
}

// patternOf leaves out the empty slices, as a copy of one would leave most fits nothing to predict from.
// It also gives the positions of the entries in what remains.
func patternOf(shape, observed []int) (p holdout.Pattern, positions []int) {
	positions = make([]int, len(observed))
	for k, n := range shape {
		stride, renumbered, kept := tensor.Size(shape[k+1:]), make([]int, n), 0
		for _, position := range observed {
			renumbered[position/stride%n] = 1
		}
		for i, used := range renumbered {
			renumbered[i], kept = kept, kept+used
		}
		for e, position := range observed {
			positions[e] = positions[e]*kept + renumbered[position/stride%n]
		}
		p.Shape = append(p.Shape, kept)
	}
	size := tensor.Size(p.Shape)
	p.Known, p.Gap, p.Variables = make([]bool, size), slices.Repeat([]bool{true}, size), holdout.NoVariables
	for _, position := range positions {
		p.Known[position], p.Gap[position] = true, false
	}
	return p, positions
}

// deal gives each of n things a part at random, and the parts equal shares.
func deal(n int, stream *random.Stream) []uint8 {
	part := make([]uint8, n)
	for i := range part {
		j := stream.Below(i + 1)
		part[i] = part[j]
		part[j] = uint8(i % parts)
	}
	return part
}
