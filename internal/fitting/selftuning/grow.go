package selftuning

import (
	"github.com/modewise/modewise/internal/numeric/kernel"
	"github.com/modewise/modewise/internal/numeric/linalg"
	"github.com/modewise/modewise/internal/numeric/random"
	"github.com/modewise/modewise/internal/tucker/factored"
	"github.com/modewise/modewise/pkg/tensor"
)

const (
	// Passes of the power iteration that turns the new columns: the first ones start from nothing.
	growthPasses, startPasses = 2, 8
	// A mode gets from the least to the most columns at a time, and beyond one more than the least, at most this share of its rank.
	leastColumns, mostColumns, growthShare = 3, 8, 0.8
	// The rank stops growing once the core has this many entries for each measurement.
	mostCoreShare = 4
	// A component with less than this share of the squared residual may be noise.
	noiseShare = 0.05
	// The new columns start with this share of the exact step. All of it would fit noise, which is slow to undo.
	stepShare = 0.3
)

// grower adds columns to a model's factors, turned to take in as much of the residual as they can.
type grower struct {
	data   *measurements
	most   []int
	stream *random.Stream
	// Scratch.
	wider, turned   tensor.Tucker
	inside          tensor.Dense
	columns, within linalg.Buffer
	solver          columnSolver
	qr              linalg.QR
	image           []float64
}

// nextRank adds more columns to a mode that kept all of its last ones.
func (g *grower) nextRank(x *model) []int {
	rank := make([]int, len(g.most))
	if len(x.Core.Data) > mostCoreShare*len(g.data.y) {
		return append(rank[:0], x.Core.Shape...)
	}
	for k, r := range x.Core.Shape {
		columns := leastColumns
		if len(x.added) > 0 {
			kept := r - x.before[k]
			wanted := kept + 1
			if kept >= x.added[k] {
				wanted = 2 * kept
			}
			columns = min(max(columns, wanted), max(columns+1, int(growthShare*float64(r))), mostColumns)
		}
		rank[k] = min(r+columns, g.most[k])
	}
	g.data.stage.restrain(rank, &x.Tucker, noiseShare*x.fittedSquare/g.data.gain, 1+leastColumns)
	return rank
}

// grow needs x's residual. It ends with a step on the enlarged core.
func (g *grower) grow(x *model, rank []int, residual []float64, f *fold, pen penalty) {
	operator, old := g.data.operator, x.Core.Shape
	x.before, x.added = append(x.before[:0], old...), x.added[:0]
	operator.Pull(residual)
	g.wider.Set(&x.Tucker)
	g.turned.SetOrder(len(rank))
	for k, r := range rank {
		x.added = append(x.added, r-old[k])
		g.stream.Normals(g.turned.Factors[k].ResizeMat(g.data.shape[k], r).Data)
		padded := g.wider.Factors[k].ResizeMat(g.data.shape[k], r)
		g.qr.Basis(&g.columns, x.Factors[k].Mat())
		kernel.Copy(padded.Block(0, 0, padded.Rows, old[k]), g.columns.Mat)
	}
	passes := growthPasses
	if x.Core.Norm() == 0 {
		passes = startPasses
		g.aim(x.added)
	}
	for pass := 0; ; pass++ {
		for k, q := range pen.roughness {
			g.adopt(k, old[k], q)
		}
		operator.Bind(g.wider.Factors)
		operator.CoreGradient(&g.inside)
		if pass == passes {
			break
		}
		operator.Gradient(&g.turned, &g.inside)
	}

	for k, factor := range x.Factors {
		linalg.Mul(&g.within, g.wider.Factors[k].Mat().T(), factor.Mat())
		g.wider.Core.SetModeProduct(x.Core, k, g.within.Mat)
		x.Core.Set(g.wider.Core)
		factor.Set(g.wider.Factors[k])
	}
	g.image = linalg.Resize(g.image, len(residual))
	operator.Apply(g.image, &g.inside)
	for _, i := range f.held {
		g.image[i] = 0
	}
	if length := square(kernel.Norm(g.inside.Data) / kernel.Norm(g.image)); linalg.IsFinite(length) {
		kernel.Axpy(x.Core.Data, -stepShare*length, g.inside.Data)
	}
}

// startSpectrally sets x, which is zero and has this residual, to the spectral start of rank 1.
func (g *grower) startSpectrally(x *model, residual []float64, f *fold, shaken bool) {
	g.data.operator.Pull(residual)
	factored.RoughFactors(x.Factors, g.data.operator, g.data.shape, x.Core.Shape)
	for k := 0; shaken && k < len(x.Factors); k++ {
		factor := x.Factors[k]
		g.stream.Normals(g.columns.ResizeMat(factor.Shape[0], 1).Data)
		kernel.Axpy(factor.Data, 1.5/kernel.Norm(g.columns.Data), g.columns.Data)
		kernel.Scale(factor.Data, 1/factor.Norm())
	}
	g.data.operator.Bind(x.Factors)
	g.data.operator.CoreGradient(x.Core)
	kernel.Scale(x.Core.Data, -1/f.gain)
}

// aim points the first columns at the spectral start: from random ones a first stage often leads astray.
func (g *grower) aim(added []int) {
	if g.data.stage == nil {
		return
	}
	var rough tensor.Tucker
	rough.SetOrder(len(added))
	rank := make([]int, len(added))
	for k, count := range added {
		rank[k] = max(1, count)
	}
	factored.RoughFactors(rough.Factors, g.data.operator, g.data.shape, rank)
	for k, count := range added {
		turned := g.turned.Factors[k].Mat()
		kernel.Copy(turned.Block(0, turned.Cols-count, turned.Rows, count), rough.Factors[k].Mat().Block(0, 0, turned.Rows, count))
	}
}

// adopt takes the new columns of factor k from turned: smoothed, and orthogonal to the old ones.
func (g *grower) adopt(k, old int, q *roughness) {
	factor := g.wider.Factors[k].Mat()
	n, added := factor.Rows, factor.Cols-old
	if added == 0 {
		return
	}
	linalg.Copy(&g.columns, g.turned.Factors[k].Mat().Block(0, old, n, added))
	if q.smooths() {
		g.solver.factorise(make([]float64, added), q.bands[0], 1, q)
		g.solver.solve(g.columns.Data)
	}
	kernel.Copy(factor.Block(0, old, n, added), g.columns.Mat)
	g.qr.Basis(g.wider.Factors[k], factor)
}
