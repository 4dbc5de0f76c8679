// Package sketch measures a tensor a row at a time, with the paper's two-stage SORS operator.
//
// The modes form two groups, so the row-major tensor is a matrix X, and the first stage is
// A₁·X·A₂ᵀ. Each row meets A₂ as it arrives, and is then forgotten. The measurements are
// linear, so those of parts add up. docs/sketching.md describes the method and the file.
package sketch

import (
	"math"
	"slices"

	"github.com/modewise/modewise/internal/numeric/random"
	"github.com/modewise/modewise/pkg/ops"
	"github.com/modewise/modewise/pkg/tensor"
)

// Design is all that it takes to draw a sketch's operators again. Stored sketches
// depend on what it draws, so that may change only with the version of their file.
type Design struct {
	// Rank is the one that the sizes make room for.
	Shape, Rank []int
	Seed        int64
	// Leading counts the modes of the first group, and M has the rows of A₁ and A₂.
	Leading int
	M       [2]int
	// Measurements are for the solver, and Checks only for judging its result.
	Measurements, Checks int
}

// The streams that a seed is split into.
const (
	leadingStream = iota
	trailingStream
	secondStream
	checkLeadingStream
	checkTrailingStream
	checkSecondStream
)

// checkRows is the most rows of a matrix in the checks' own first stage.
const checkRows = 512

// Matrix gives the sizes of X.
func (d Design) Matrix() (rows, cols int) {
	return tensor.Size(d.Shape[:d.Leading]), tensor.Size(d.Shape[d.Leading:])
}

// RowsInSlice counts the rows of X in one slice of the first mode.
func (d Design) RowsInSlice() int { return tensor.Size(d.Shape[1:d.Leading]) }

// CheckM is M for the checks.
func (d Design) CheckM() [2]int {
	rows, cols := d.Matrix()
	return [2]int{min(rows, checkRows), min(cols, checkRows)}
}

func (d Design) stream(part int) uint64 { return random.Split(uint64(d.Seed), part) }

// A route is the first stage of the measurements, or of the checks, with the seed of its second stage.
type route struct {
	leading, trailing ops.Operator
	outputs           int
	secondSeed        uint64
}

// routes gives the route of the measurements, and that of the checks. The checks draw rows of
// their own, so they see what the first stage loses. They share A₂'s signs, so one transform serves both.
func (d Design) routes() [2]route {
	rows, cols := d.Matrix()
	trailing, m := ops.SORS(d.M[1], cols, d.stream(trailingStream)), d.CheckM()
	checkTrailing := ops.FromSORS(ops.StructureOf(trailing).Signs, random.New(d.stream(checkTrailingStream)).Choose(m[1], cols))
	return [2]route{
		{ops.SORS(d.M[0], rows, d.stream(leadingStream)), trailing, d.Measurements, d.stream(secondStream)},
		{ops.SORS(m[0], rows, d.stream(checkLeadingStream)), checkTrailing, d.Checks, d.stream(checkSecondStream)},
	}
}

// middle gives the sizes of the first stage's output.
func (r route) middle() (height, width int) {
	height, _ = r.leading.Dims()
	width, _ = r.trailing.Dims()
	return height, width
}

func (r route) second() ops.Operator {
	height, width := r.middle()
	return ops.SORS(r.outputs, height*width, r.secondSeed)
}

func (r route) operator() ops.Operator {
	return ops.Compose(ops.Modewise(r.leading, r.trailing), r.second())
}

// Operator draws the operator of the measurements.
func (d Design) Operator() ops.Operator { return d.routes()[0].operator() }

// CheckOperator draws that of the checks. Like the other, it keeps norms on average.
func (d Design) CheckOperator() ops.Operator { return d.routes()[1].operator() }

// IsSound reports whether the operators can be drawn.
func (d Design) IsSound() bool {
	if d.Leading < 1 || d.Leading >= len(d.Shape) || d.Seed < 0 {
		return false
	}
	rows, cols := d.Matrix()
	m, middle := d.CheckM(), float64(d.M[0])*float64(d.M[1])
	return slices.Min([]int{d.M[0], d.M[1], d.Measurements, d.Checks}) >= 1 && d.M[0] <= rows && d.M[1] <= cols &&
		middle <= math.MaxInt32 && float64(d.Measurements) <= middle && d.Checks <= m[0]*m[1]
}
