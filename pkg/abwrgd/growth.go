package abwrgd

import (
	"slices"

	"github.com/modewise/modewise/internal/numeric/kernel"
	"github.com/modewise/modewise/internal/numeric/linalg"
	"github.com/modewise/modewise/internal/numeric/random"
	"github.com/modewise/modewise/internal/tucker/manifold"
	"github.com/modewise/modewise/pkg/tensor"
)

const (
	// The rank grows once this many steps together gain less than this share.
	// While they gain more it may be the true one, and is not overshot.
	growthWindow = 2
	growthGain   = 0.1
	// Passes of the power iteration that finds the new directions.
	growthPasses = 6
)

// growth is conjugate gradients from rank 1 upwards. In real data the small
// components of H_r(L*y) drown in the noise that the large ones cause; once
// those are fitted, the small ones stand out in the gradient.
type growth struct {
	*descent
	target []int
	stream *random.Stream
	// Scratch.
	columns      tensor.Tucker
	coreGradient tensor.Dense
	qr           linalg.QR
}

// newGrowth begins at rank 1, unless it is given a start.
func newGrowth(p *scaledProblem, start *tensor.Tucker) *growth {
	var first *iterate
	if start == nil {
		first = roughStart(p, slices.Repeat([]int{1}, len(p.Rank)))
	} else {
		first = givenStart(p, start, lesserRank(start.Core.Shape, p.Rank))
	}
	return &growth{descent: newConjugateDescent(first, nil), target: p.Rank, stream: random.New(0)}
}

func (g *growth) grown() bool { return slices.Equal(g.x.Core.Shape, g.target) }

func (g *growth) step() (Step, error) {
	if g.grown() || !g.history.slowerThan(growthGain, growthWindow) {
		return g.descent.step()
	}
	g.operator.Pull(g.difference)
	next := g.next
	g.enlarge(next)
	g.operator.CoreGradient(&g.coreGradient)
	alpha := g.coreStep(&g.coreGradient)
	kernel.Axpy(next.Core.Data, -alpha, g.coreGradient.Data)
	g.accept()
	g.history.restart(g.residual)
	g.conjugate.restart()
	return Step{Taken: true, Alpha: alpha}, nil
}

// enlarge sets next to X with one more column in each factor that is below its
// rank, and binds it. The columns are turned to take in as much of the gradient as they can.
func (g *growth) enlarge(next *manifold.Point) {
	rank := slices.Clone(g.x.Core.Shape)
	g.columns.Set(g.x)
	for k, r := range rank {
		rank[k] = min(r+1, g.target[k])
		g.columns.Factors[k].Resize(g.x.Factors[k].Shape[0], rank[k])
		g.stream.Normals(g.columns.Factors[k].Data)
	}
	next.Set(g.x)
	next.Pad(rank)
	for range growthPasses {
		g.adoptColumns(next)
		g.operator.CoreGradient(&g.coreGradient)
		g.operator.Gradient(&g.columns, &g.coreGradient)
	}
	g.adoptColumns(next)
}

// adoptColumns takes each new column from columns, less its part in the old factor.
func (g *growth) adoptColumns(next *manifold.Point) {
	for k, r := range g.x.Core.Shape {
		if factor := next.Factors[k].Mat(); factor.Cols > r {
			kernel.Copy(factor.Block(0, r, factor.Rows, 1), g.columns.Factors[k].Mat().Block(0, r, factor.Rows, 1))
			g.qr.Basis(next.Factors[k], factor)
		}
	}
	g.operator.Bind(next.Factors)
}
