package factored

import (
	"math"
	"slices"

	"github.com/modewise/modewise/internal/numeric/dct"
	"github.com/modewise/modewise/internal/numeric/kernel"
	"github.com/modewise/modewise/internal/numeric/linalg"
	"github.com/modewise/modewise/pkg/ops"
	"github.com/modewise/modewise/pkg/tensor"
)

// A contraction computes K = A·(V₁ ⊗ ⋯ ⊗ V_q) for one first-stage matrix A.
type contraction interface {
	bind(dst *tensor.Dense, factors []*tensor.Dense)
	// derivative sets dst to the change in K for a change in the factors.
	derivative(dst *tensor.Dense, changes []*tensor.Dense)
	// gradients turns a gradient in K into the gradients in the factors.
	gradients(dst []*tensor.Dense, inK *tensor.Dense)
}

// A group is one first-stage matrix A and the consecutive modes that it measures.
type group struct {
	// matrix is nil for the identity, which covers one mode.
	matrix      ops.Operator
	rows, first int
	shape, rank []int
	// sors is nil unless A is a SORS matrix.
	sors *ops.Structure
	// pullsByTransform is set where that is cheaper for Aᵀ times one vector.
	pullsByTransform bool
	// rowGram is the c for which A·Aᵀ = c·I, or 0 if none is known.
	rowGram float64

	// route is the cheapest at the bound rank, and contraction follows it unless it is byCore.
	route route
	contraction
	// These are made when they are first needed.
	transforms  []*dct.Transform
	sliced      *slicedGroup
	stored      *storedGroup
	transformed *transformedGroup
}

func newGroup(matrix ops.Operator, first int, shape []int) group {
	g := group{matrix: matrix, first: first, shape: shape}
	g.rows, _ = matrix.Dims()
	if a := ops.StructureOf(matrix); a.Kept != nil {
		g.sors, g.pullsByTransform = &a, dct.Pays(g.rows, len(a.Signs))
		distinct := len(slices.Compact(slices.Sorted(slices.Values(a.Kept)))) == len(a.Kept)
		if distinct && !slices.ContainsFunc(a.Signs, func(sign float64) bool { return math.Abs(sign) != 1 }) {
			g.rowGram = float64(len(a.Signs)) / float64(len(a.Kept))
		}
	}
	return g
}

// own picks the group's part of one matrix for each mode.
func (g *group) own(all []*tensor.Dense) []*tensor.Dense { return all[g.first:][:len(g.shape)] }

// A SORS matrix with more entries is never written out: it would not stay in the cache.
const largestStoredSORS = 1 << 21

// A route is a way through a group's matrix.
type route int

const (
	// byEntries multiplies the matrix, written out, by the factors.
	byEntries route = iota
	// byColumns transforms each column of V₁ ⊗ ⋯ ⊗ V_q.
	byColumns
	// byCore multiplies by the core first, and transforms each of its slices.
	byCore
)

// Thin products run at about two thirds of the full speed.
const thin = 1.5

// sorsRoute is the one that makes an iteration cheapest. The core has this many slices across the modes outside the group.
func sorsRoute(rows int, shape, rank []int, across int) route {
	cols, core, q := tensor.Size(shape), float64(tensor.Size(rank)), len(shape)
	best, least := byColumns, 3*core*(dct.Cost(rows, cols)+6*float64(cols))
	// At most one group can have more columns than slices.
	if cost := slicedCost(rows, shape, rank, across); q > 1 && float64(across) < core && cost < least {
		best, least = byCore, cost
	}
	entries := float64(rows) * float64(cols)
	stored := 2 * entries * float64(rank[0]+rank[q-1])
	for _, n := range shape {
		stored += 4 * float64(rows) * core * float64(n)
	}
	if entries <= largestStoredSORS && thin*stored < least {
		return byEntries
	}
	return best
}

// choose picks the route for these ranks of all the modes.
func (g *group) choose(rank []int) {
	g.rank = append(g.rank[:0], rank[g.first:][:len(g.shape)]...)
	if g.route = byEntries; g.sors != nil {
		g.route = sorsRoute(g.rows, g.shape, g.rank, tensor.Size(rank)/tensor.Size(g.rank))
	}
	switch {
	case g.matrix == nil:
		g.contraction = identity{}
	case g.route == byEntries:
		g.contraction = g.writtenOut()
	case g.route == byColumns:
		g.contraction = g.byTransform()
	default:
		if g.sliced == nil {
			g.sliced = &slicedGroup{group: g, cost: dct.Cost(g.rows, len(g.sors.Signs))}
		}
		g.sliced.before, g.sliced.after = tensor.Size(rank[:g.first]), tensor.Size(rank[g.first+len(g.shape):])
	}
}

// transformOf gives a worker's transform, which both routes by transform share. Workers must ask in order.
func (g *group) transformOf(worker int) *dct.Transform {
	own, hasOwn := g.matrix.(interface{ Transform() *dct.Transform })
	switch {
	case worker < len(g.transforms):
	case worker > 0:
		g.transforms = append(g.transforms, g.transforms[0].Clone())
	case hasOwn:
		g.transforms = append(g.transforms, own.Transform())
	default:
		g.transforms = append(g.transforms, dct.New(g.sors.Signs, g.sors.Kept, math.Sqrt(float64(len(g.sors.Signs))/float64(g.rows))))
	}
	return g.transforms[worker]
}

func (g *group) writtenOut() *storedGroup {
	if g.stored == nil {
		g.stored = &storedGroup{group: g, entries: ops.ToMatrix(g.matrix)}
	}
	return g.stored
}

func (g *group) byTransform() *transformedGroup {
	if g.transformed == nil {
		g.transformed = newTransformedGroup(g)
	}
	return g.transformed
}

// pullBack sets dst to vectors·A, with the columns split into the group's modes.
func (g *group) pullBack(dst *tensor.Dense, vectors linalg.Mat) {
	out := dst.ResizeMat(vectors.Rows, tensor.Size(g.shape))
	if g.pullsByTransform {
		g.byTransform().pullBack(out, vectors)
	} else {
		kernel.Mul(out, vectors, g.writtenOut().entries.Mat())
	}
	dst.Shape = append(dst.Shape[:1], g.shape...)
}

// pickRows is pullBack for count unit vectors, from this one on.
func (g *group) pickRows(dst *tensor.Dense, first, count int, scratch *tensor.Dense) {
	if g.pullsByTransform {
		units := scratch.ResizeMat(count, g.rows)
		clear(units.Data)
		for i := range count {
			units.Row(i)[first+i] = 1
		}
		g.pullBack(dst, units)
		return
	}
	a := g.writtenOut().entries.Mat()
	linalg.Copy(dst, a.Block(first, 0, count, a.Cols))
	dst.Shape = append(dst.Shape[:1], g.shape...)
}

type identity struct{}

func (identity) bind(dst *tensor.Dense, factors []*tensor.Dense)       { dst.Set(factors[0]) }
func (identity) derivative(dst *tensor.Dense, changes []*tensor.Dense) { dst.Set(changes[0]) }
func (identity) gradients(dst []*tensor.Dense, inK *tensor.Dense)      { dst[0].Set(inK) }
