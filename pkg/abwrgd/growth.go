package abwrgd

import (
	"slices"

	"github.com/modewise/modewise/internal/kernel"
	"github.com/modewise/modewise/internal/random"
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
	conjugate conjugate
	target    []int
	stream    *random.Stream
}

func newGrowth(p *Problem) *growth {
	g := &growth{target: p.Rank, stream: random.New(0)}
	g.descent = newDescent(newIterate(p, slices.Repeat([]int{1}, len(p.Rank))), g.conjugate.pick)
	return g
}

func (g *growth) grown() bool { return slices.Equal(g.x.Core.Shape, g.target) }

func (g *growth) step() Step {
	if g.grown() || !g.history.slowerThan(growthGain, growthWindow) {
		return g.descent.step()
	}
	g.operator.Pull(g.difference)
	next := g.previous
	g.enlarge(next)
	g.operator.CoreGradient(&g.gradient.Core)
	alpha := g.coreStep(&g.gradient.Core)
	kernel.Axpy(next.Core.Data, -alpha, g.gradient.Core.Data)
	g.accept()
	g.history.restart(g.residual)
	g.conjugate.lastSquare = 0
	return Step{Taken: true, Alpha: alpha}
}

// enlarge sets next to X with one more column in each factor that is below its
// rank, and binds it. The columns are turned to take in as much of the gradient as they can.
func (g *growth) enlarge(next *point) {
	rank := slices.Clone(g.x.Core.Shape)
	g.direction.Set(g.x)
	for k, r := range rank {
		rank[k] = min(r+1, g.target[k])
		g.direction.Factors[k].Resize(g.x.Factors[k].Shape[0], rank[k])
		g.stream.Normals(g.direction.Factors[k].Data)
	}
	next.Set(g.x)
	next.Pad(rank)
	for range growthPasses {
		g.adoptColumns(next)
		g.operator.CoreGradient(&g.gradient.Core)
		g.operator.Gradient(&g.direction, &g.gradient.Core)
	}
	g.adoptColumns(next)
}

// adoptColumns takes each new column from direction, less its part in the old factor.
func (g *growth) adoptColumns(next *point) {
	for k, r := range g.x.Core.Shape {
		if factor := next.Factors[k].Mat(); factor.Cols > r {
			kernel.Copy(factor.Block(0, r, factor.Rows, 1), g.direction.Factors[k].Mat().Block(0, r, factor.Rows, 1))
			g.retraction.qr.Basis(&g.retraction.wide, factor)
			next.Factors[k].Set(&g.retraction.wide)
		}
	}
	g.operator.Bind(next.Factors)
}
