// Package holdout chooses known entries to hide as a validation set. It shifts pieces of the real gaps onto known
// entries, so what is hidden has every shape that the gaps have.
package holdout

import (
	"math"
	"slices"

	"github.com/modewise/modewise/internal/numeric/random"
)

const (
	// About share of the known entries is hidden, and never more than mostShare of a variable's.
	share, mostShare = 0.1, 0.25
	// A variable with few gaps still gets enough entries to measure an error on, if its share allows.
	enough = 100
	// A piece is this many times as long as a typical gap, so that few gaps are cut.
	pieceLength = 4
)

// NoVariables is the Variables of a tensor whose entries are all in one unit.
const NoVariables = -1

// Pattern tells which entries of a row-major tensor are known, and which are gaps to imitate. An entry may be neither.
type Pattern struct {
	Shape      []int
	Known, Gap []bool
	// Variables is a mode along which nothing is shifted, so that each of its slices is tested on its own gaps.
	Variables int
}

// Draw returns the positions to hide, ascending. There may be none, if there are no gaps or very few known entries.
func (p Pattern) Draw(stream *random.Stream) []int {
	variable := p.variableOf()
	known := p.countByVariable(p.Known)
	held, hidden := make([]float64, len(known)), make([]bool, len(p.Known))
	wanted := 0.0
	for _, count := range known {
		wanted += share * count
	}
	short := func(position int) bool { v := variable(position); return held[v] < min(share*known[v], enough) }

	var positions []int
	pieces, offsets := p.pieces(), make([]int, len(p.Shape))
	for effort := 4*len(p.Known) + 1000; effort > 0 && len(pieces) > 0; {
		chosen := stream.Below(len(pieces))
		piece := pieces[chosen]
		if float64(len(positions)) >= wanted && !slices.ContainsFunc(piece, short) {
			pieces[chosen] = pieces[len(pieces)-1]
			pieces = pieces[:len(pieces)-1]
			continue
		}
		for k, n := range p.Shape {
			if k != p.Variables {
				offsets[k] = stream.Below(n)
			}
		}
		for _, gap := range piece {
			target, v := shifted(gap, p.Shape, offsets), variable(gap)
			if p.Known[target] && !hidden[target] && held[v]+1 <= mostShare*known[v] {
				hidden[target], positions = true, append(positions, target)
				held[v]++
			}
		}
		effort -= len(piece)
	}
	slices.Sort(positions)
	return positions
}

// shifted moves a position by the offsets, wrapping around in each mode.
func shifted(position int, shape, offsets []int) int {
	target, stride := 0, 1
	for k := len(shape) - 1; k >= 0; k-- {
		target += (position/stride + offsets[k]) % shape[k] * stride
		stride *= shape[k]
	}
	return target
}

func (p Pattern) stride(mode int) int {
	stride := 1
	for _, n := range p.Shape[mode+1:] {
		stride *= n
	}
	return stride
}

func (p Pattern) variableOf() func(position int) int {
	if p.Variables == NoVariables {
		return func(int) int { return 0 }
	}
	stride, n := p.stride(p.Variables), p.Shape[p.Variables]
	return func(position int) int { return position / stride % n }
}

func (p Pattern) countByVariable(marks []bool) []float64 {
	variable := p.variableOf()
	counts := make([]float64, variable(len(marks)-1)+1)
	for position, marked := range marks {
		if marked {
			counts[variable(position)]++
		}
	}
	return counts
}

// pieces cuts the tensor into boxes, and lists the gaps of each box that has any. A run of gaps belongs to the box in
// which it begins, unless it is far longer than is typical.
func (p Pattern) pieces() [][]int {
	extents := p.Extents()
	box, along := p.box(extents), 0
	for k, n := range p.Shape {
		if box[k] < n && (box[along] == p.Shape[along] || extents[k] > extents[along]) {
			along = k
		}
	}
	var pieces [][]int
	// Pieces count from 1 here, and a box keeps its own at its first corner.
	pieceOfBox, pieceOfGap, runLength := make([]int32, len(p.Gap)), make([]int32, len(p.Gap)), make([]int32, len(p.Gap))
	step := p.stride(along)
	for position, gap := range p.Gap {
		if !gap {
			continue
		}
		before := position - step
		if extents[along] > 1 && position/step%p.Shape[along] > 0 && p.Gap[before] && int(runLength[before])+1 < pieceLength*extents[along] {
			pieceOfGap[position], runLength[position] = pieceOfGap[before], runLength[before]+1
		} else {
			corner := cornerOf(position, p.Shape, box)
			if pieceOfBox[corner] == 0 {
				pieces = append(pieces, nil)
				pieceOfBox[corner] = int32(len(pieces))
			}
			pieceOfGap[position] = pieceOfBox[corner]
		}
		piece := &pieces[pieceOfGap[position]-1]
		*piece = append(*piece, position)
	}
	return pieces
}

func cornerOf(position int, shape, box []int) int {
	corner, stride := position, 1
	for k := len(box) - 1; k >= 0; k-- {
		corner -= position / stride % shape[k] % box[k] * stride
		stride *= shape[k]
	}
	return corner
}

// box is the size of a piece. It is made smaller, down to a typical gap, where a few pieces could be all that is hidden.
func (p Pattern) box(extents []int) []int {
	const fewestPieces = 10
	box, volume := slices.Clone(extents), 1.0
	for k, n := range p.Shape {
		if k == p.Variables {
			extents[k], box[k] = n, n
		} else if extents[k] > 1 {
			box[k] = min(n, pieceLength*extents[k])
		}
		volume *= float64(box[k]) / float64(n)
	}
	for volume > share/fewestPieces {
		loosest := 0
		for k := range box {
			if box[k]*extents[loosest] > box[loosest]*extents[k] {
				loosest = k
			}
		}
		if box[loosest] == extents[loosest] {
			break
		}
		smaller := max(extents[loosest], box[loosest]/2)
		volume, box[loosest] = volume*float64(smaller)/float64(box[loosest]), smaller
	}
	return box
}

// Extents tells how far a typical gap reaches in each mode: the correlation length of the gaps. All are 1 where the
// gaps are scattered at random.
func (p Pattern) Extents() []int {
	const negligible = 0.1
	variable, counts := p.variableOf(), p.countByVariable(p.Gap)
	centred, variance := make([]float32, len(p.Gap)), 0.0
	for position, gap := range p.Gap {
		value := -counts[variable(position)] * float64(len(counts)) / float64(len(p.Gap))
		if gap {
			value++
		}
		centred[position], variance = float32(value), variance+value*value/float64(len(p.Gap))
	}
	extents := make([]int, len(p.Shape))
	for k, n := range p.Shape {
		stride, reach := p.stride(k), 1.0
		// Lags grow by a third, which keeps the cost in step with the size.
		for lag := 1; lag < n; lag += 1 + lag/3 {
			sum := 0.0
			for first := 0; first < len(centred); first += n * stride {
				block := centred[first : first+n*stride]
				for i, value := range block[lag*stride:] {
					sum += float64(value * block[i])
				}
			}
			correlation := sum / float64(len(centred)/n*(n-lag)) / variance
			if !(correlation >= negligible) {
				break
			}
			reach += 2 * correlation * float64(1+lag/3)
		}
		extents[k] = min(n, int(math.Round(reach)))
	}
	return extents
}
