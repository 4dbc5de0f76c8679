package penalised

import (
	"github.com/modewise/modewise/internal/numeric/kernel"
	"github.com/modewise/modewise/internal/numeric/linalg"
	"github.com/modewise/modewise/internal/numeric/random"
	"github.com/modewise/modewise/pkg/tensor"
)

const (
	// Passes of the power iteration that turns the new columns: the first ones start from nothing.
	growthPasses, startPasses = 2, 8
	// A mode gets from the least to the most columns at a time, and beyond one more than the least, at most this share of its rank.
	leastColumns, mostColumns, growthShare = 3, 8, 0.8
	// A component with less than this share of the squared residual may be noise.
	noiseShare = 0.05
	// The new columns start with this share of the exact step. All of it would fit noise, which is slow to undo.
	stepShare = 0.3
)

// grower adds columns to a model's factors, turned to take in as much of the residual as they can.
type grower struct {
	data   *Data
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
func (g *grower) nextRank(x *Model) []int {
	rank := make([]int, len(g.most))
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
	g.data.Stage.restrain(rank, &x.Tucker, noiseShare*x.FittedSquares/g.data.Gain, 1+leastColumns)
	return rank
}

// grow needs x's residual. It ends with a step on the enlarged core.
func (g *grower) grow(x *Model, rank []int, residual []float64, f *Fold, pen Penalty) {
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
	for _, i := range f.Held {
		g.image[i] = 0
	}
	if length := square(kernel.Norm(g.inside.Data) / kernel.Norm(g.image)); linalg.IsFinite(length) {
		kernel.Axpy(x.Core.Data, -stepShare*length, g.inside.Data)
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
