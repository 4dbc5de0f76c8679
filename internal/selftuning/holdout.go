package selftuning

import (
	"slices"

	"github.com/modewise/modewise/internal/factored"
	"github.com/modewise/modewise/internal/random"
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
	} else if rows, stride := spareRows(structure, shape); rows > 0 {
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

// spareRows finds a matrix of a one-stage operator whose rows can be held out whole: the outputs of one
// row are blind to the same errors. It gives their number, or 0, and the stride of their index in y.
// A matrix that covers a single mode needs all its rows.
func spareRows(structure ops.Structure, shape []int) (rows, stride int) {
	if structure.Then != nil {
		return 0, 0
	}
	heights, widths := make([]int, len(structure.Modewise)), make([]int, len(structure.Modewise))
	for g, matrix := range structure.Modewise {
		heights[g], widths[g] = matrix.Dims()
	}
	first := 0
	for g, count := range factored.GroupModes(shape, widths) {
		if longest := slices.Max(shape[first : first+count]); widths[g] > longest && heights[g] >= max(2*longest, 2*parts, rows) {
			rows, stride = heights[g], int(product(heights[g+1:]))
		}
		first += count
	}
	return rows, stride
}
