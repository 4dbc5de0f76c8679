package selftuning

import (
	"slices"

	"github.com/modewise/modewise/internal/numeric/random"
	"github.com/modewise/modewise/pkg/ops"
)

const (
	// A fold holds out one part in this many.
	parts = 10
	// Folds are added until about this many measurements are held out. The errors of
	// single entries have long tails, so it takes more of them than of random mixtures.
	enoughEntries, enoughMixtures = 500, 400
	maxFolds                      = 4
)

func foldCount(p, enough int) int { return max(1, min(maxFolds, (enough*parts+p/2)/p)) }

// holdOut gives the measurements that each fold holds out. Those in one box go together;
// structured tells that the boxes are entries in the shapes of the gaps.
func holdOut(op ops.Operator, shape []int, stream *random.Stream) (held [][]int32, structured bool) {
	p, _ := op.Dims()
	box, boxes, enough := make([]int32, p), p, enoughMixtures
	for i := range box {
		box[i] = int32(i)
	}
	var known *mask
	if structure := ops.StructureOf(op); structure.Observed != nil {
		known, enough = newMask(shape, structure.Observed), enoughEntries
		extents := known.gapExtents()
		if structured = slices.Max(extents) > 1; structured {
			boxes = known.boxes(box, extents)
		}
	} else if rows, stride := firstStageOf(op, shape).spareRows(); rows > 0 && structure.Then == nil {
		boxes, enough = rows, enoughEntries
		for i := range box {
			box[i] = int32(i / stride % rows)
		}
	}
	part := deal(boxes, stream)
	for f := range foldCount(p, enough) {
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

// deal gives each box a part at random, and the parts equal shares.
func deal(boxes int, stream *random.Stream) []uint8 {
	part := make([]uint8, boxes)
	for i := range part {
		j := stream.Below(i + 1)
		part[i] = part[j]
		part[j] = uint8(i % parts)
	}
	return part
}
