package penalised

import (
	"slices"

	"github.com/modewise/modewise/internal/numeric/linalg"
	"github.com/modewise/modewise/internal/tucker/factored"
	"github.com/modewise/modewise/pkg/ops"
	"github.com/modewise/modewise/pkg/tensor"
)

// Stage is the modewise first stage of an operator, and empty if there is none. Every
// measurement passes through it, so the held-out ones cannot see what it loses.
type Stage []group

// A group is one matrix of a first stage, which takes the modes from first on, with these sizes, to so many rows.
type group struct {
	first, rows int
	sizes       []int
}

func firstStageOf(op ops.Operator, shape []int) (stage Stage) {
	matrices := ops.StructureOf(op).Modewise
	heights, widths := make([]int, len(matrices)), make([]int, len(matrices))
	for g, matrix := range matrices {
		heights[g], widths[g] = matrix.Dims()
	}
	first := 0
	for g, count := range factored.GroupModes(shape, widths) {
		stage, first = append(stage, group{first, heights[g], shape[first : first+count]}), first+count
	}
	return stage
}

func (g group) of(rank []int) []int { return rank[g.first:][:len(g.sizes)] }

// mixes tells that the group compresses several modes together. One that covers a single mode needs all its rows.
func (g group) mixes() bool {
	return product(g.sizes) > float64(max(slices.Max(g.sizes), g.rows))
}

// identifies tells whether the group's rows are enough to fix its factors and its part of the core, at this rank
// in its modes. It measures so many columns: the rank of the tensor as a matrix, with the group's modes down the rows.
func (g group) identifies(own []int, columns float64) bool {
	inside, factors := product(own), 0.0
	for k, r := range own {
		factors += float64(r) * float64(g.sizes[k]-r)
	}
	return !g.mixes() || inside+factors/min(inside, columns) <= float64(g.rows)
}

// columnsIn counts those columns in x, as far as their squared size exceeds least.
func (g group) columnsIn(x *tensor.Tucker, least float64) float64 {
	core := x.Orthonormal().Core
	rank, last := core.Shape, g.first+len(g.sizes)
	core.Resize(tensor.Size(rank[:g.first]), tensor.Size(rank[g.first:last]), tensor.Size(rank[last:]))
	matrix := core.Unfold(1).Mat()
	if matrix.Rows > matrix.Cols {
		matrix = matrix.T()
	}
	var gram linalg.Buffer
	var eigen linalg.Eigen
	linalg.Mul(&gram, matrix, matrix.T())
	eigen.Factorise(gram.Mat)
	count := 1
	for count < len(eigen.Values) && eigen.Values[count] > least {
		count++
	}
	return float64(count)
}

// Mixes tells that some matrix of the stage compresses several modes together.
func (s Stage) Mixes() bool { return slices.ContainsFunc(s, group.mixes) }

// restrain lowers the rank that x wants until the stage identifies it, but not below what x has, nor below free in any mode.
// Parts of x whose squared size is below noise do not count.
func (s Stage) restrain(wanted []int, x *tensor.Tucker, noise float64, free int) {
	for _, g := range s {
		own, least := g.of(wanted), g.of(x.Core.Shape)
		if g.identifies(own, 1) {
			continue
		}
		for lowered, columns := true, g.columnsIn(x, noise); lowered && !g.identifies(own, columns); {
			lowered = false
			for k := range own {
				if own[k] > max(least[k], free) {
					own[k], lowered = own[k]-1, true
				}
			}
		}
	}
}

// SpareRows finds a matrix whose rows can be held out whole if nothing follows the stage: the outputs
// of one row are blind to the same errors. It gives their number, or 0, and the stride of their index.
func (s Stage) SpareRows(least int) (rows, stride int) {
	after := 1
	for _, g := range slices.Backward(s) {
		if g.mixes() && g.rows >= max(2*slices.Max(g.sizes), least, rows) {
			rows, stride = g.rows, after
		}
		after *= g.rows
	}
	return rows, stride
}

func product(sizes []int) float64 {
	all := 1.0
	for _, n := range sizes {
		all *= float64(n)
	}
	return all
}
