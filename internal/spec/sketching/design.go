// Package sketching sizes a sketch, and feeds it from .npy files as their bytes arrive.
package sketching

import (
	"math"
	"slices"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/base/limits"
	"github.com/modewise/modewise/internal/formats/array"
	"github.com/modewise/modewise/internal/numeric/dct"
	"github.com/modewise/modewise/internal/spec/sizing"
	"github.com/modewise/modewise/internal/tucker/sketch"
	"github.com/modewise/modewise/pkg/tensor"
)

const (
	// headerBytes is what a sketch file takes beside its numbers, or a little more.
	headerBytes = 2600
	// One number in checkShare is a check, within these bounds. The estimate of an error is off by about 1/√(2·checks).
	checkShare, fewestChecks, mostChecks = 16, 128, 512
	// Measurements to each degree of freedom: the fewest that are of use, and those that a rank is chosen for.
	scarce, ample = 3, 6
	// A group with k times its least rows adds about 1/(k−1) to the square of the error.
	// At rank 1 it needs the most rows and has the least to lose.
	spareRows, spareRowsAtRankOne = 5, 3
	// The first stage's output is this many times as long as the measurements, up to roomyMiddle. Its length sets a solver's time.
	middleShare, roomyMiddle = 16, 1 << 22
)

// NewDesign sizes the sketch of a tensor for a file of this many bytes. The rank may be nil, or one number for all modes.
func NewDesign(shape []int, size int64, rank []int, seed int64) (d sketch.Design, err error) {
	entries, fits := limits.Product(shape)
	if len(shape) < 3 || len(shape) > limits.MaxOrder || slices.Min(shape) < 1 || slices.Max(shape) > limits.MaxSize || !fits {
		return d, fault.Errorf("bad-shape", nil, "the data is %s, but a sketch needs 3 to %d modes of size 1 to %d: reshape it",
			array.ShapeText(shape), limits.MaxOrder, limits.MaxSize)
	}
	if size > limits.MaxFileBytes {
		return d, badOption("size", "a sketch of %s could not be opened again: give a size of at most %s", limits.Bytes(float64(size)), limits.Bytes(limits.MaxFileBytes))
	}
	if seed < 0 || seed > limits.MaxSeed {
		return d, badOption("seed", "the seed must be a whole number from 0 to %d", int64(limits.MaxSeed))
	}
	numbers := int(size-headerBytes) / 8
	d = sketch.Design{Shape: shape, Seed: seed, Leading: 1, Checks: checksAmong(numbers)}
	d.Measurements = min(numbers-d.Checks, int(entries))
	bySize := rankFor(shape, d.Measurements)
	if d.Rank, err = perMode(shape, rank, bySize); err != nil {
		return d, err
	}
	if least := min(scarce*freedom(shape, d.Rank), int(entries)); d.Measurements < least {
		// A hundredth more, so that the size still does once it is rounded for the message.
		bytes := math.Ceil(1.01 * float64(headerBytes+8*(least+checksAmong(2*least))))
		return d, fault.Errorf("sketch-too-small", fault.Details{"least": bytes},
			"a sketch of %s is too small to recover a %s tensor of rank %s: give a size of at least %.0fkB",
			limits.Bytes(float64(size)), array.ShapeText(shape), limits.List(d.Rank), math.Ceil(bytes/1000))
	}
	d.M = firstStage(d, bySize)
	// A long first group would spend more on A₁ than on the file, and a last group of one mode compresses nothing.
	for other := d; other.Leading < len(shape)-2; {
		other.Leading++
		other.M = firstStage(other, bySize)
		if rows, cols := other.Matrix(); rows <= 4*cols && transformed(other) <= transformed(d) {
			d = other
		}
	}
	if d.Checks = min(d.Checks, d.CheckM()[0]*d.CheckM()[1]); !d.IsSound() {
		return d, fault.Errorf("bad-shape", nil, "the modes of a %s tensor are too long for one sketch: sketch pieces of it as tensors of their own", array.ShapeText(shape))
	}
	return d, nil
}

func badOption(option, format string, args ...any) error {
	return fault.Errorf("bad-option", fault.Details{"option": option}, format, args...)
}

func checksAmong(numbers int) int { return min(max(numbers/checkShare, fewestChecks), mostChecks) }

func middle(m [2]int) float64 { return float64(m[0]) * float64(m[1]) }

// transformed counts the numbers that a solver transforms each time that it applies the operator.
func transformed(d sketch.Design) float64 {
	rows, cols := d.Matrix()
	columns := min(tensor.Size(d.Rank[:d.Leading]), tensor.Size(d.Rank[d.Leading:]))
	return float64(columns)*float64(rows+cols) + middle(d.M)
}

func freedom(shape, rank []int) int { return sizing.Target{Shape: shape, Rank: rank}.Freedom() }

// evenRank is r in every mode that has room for it.
func evenRank(shape []int, r int) []int {
	rank := make([]int, len(shape))
	for k, n := range shape {
		rank[k] = min(n, r)
	}
	return sizing.PossibleRank(rank)
}

// rankFor is the highest even rank for which the measurements are ample, or else 1.
func rankFor(shape []int, measurements int) []int {
	r := 1
	for r < slices.Max(shape) && ample*freedom(shape, evenRank(shape, r+1)) <= measurements {
		r++
	}
	return evenRank(shape, r)
}

func perMode(shape, rank, fallback []int) ([]int, error) {
	if len(rank) == 0 {
		return fallback, nil
	}
	if len(rank) == 1 && rank[0] >= 1 && rank[0] <= slices.Max(shape) {
		return evenRank(shape, rank[0]), nil
	}
	fits := len(rank) == len(shape)
	for k := 0; fits && k < len(rank); k++ {
		fits = rank[k] >= 1 && rank[k] <= shape[k]
	}
	if !fits {
		return nil, badOption("rank", "the rank %s does not suit a %s tensor: give one number, or one for each mode, from 1 to the mode's size", limits.List(rank), array.ShapeText(shape))
	}
	return rank, nil
}

// firstStage gives each group rows to spare at every rank that the sketch may be solved for.
func firstStage(d sketch.Design, bySize []int) (m [2]int) {
	var groups sizing.Design
	groups.Shape = d.Shape
	groups.SetGroups([]int{d.Leading, len(d.Shape) - d.Leading})
	for g, group := range groups.Groups {
		least := func(rank []int) int { return sizing.Target{Shape: d.Shape, Rank: rank}.LeastRows(group) }
		m[g] = min(group.Cols, max(spareRows*least(d.Rank), spareRows*least(bySize), spareRowsAtRankOne*least(evenRank(d.Shape, 1))))
	}
	wanted := min(max(min(middleShare*d.Measurements, roomyMiddle), 2*d.Measurements), tensor.Size(d.Shape))
	for middle(m) < float64(wanted) {
		for g, group := range groups.Groups {
			m[g] = min(group.Cols, m[g]+m[g]/32+1)
		}
	}
	for g, group := range groups.Groups {
		m[g] = min(group.Cols, dct.FastLength(m[g]))
	}
	return m
}
