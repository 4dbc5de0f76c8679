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

	// contraction is the cheapest at the bound rank. The two below are made when they are first needed.
	contraction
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

// storesSORS tells whether an iteration is cheaper with a SORS matrix written out than with its transform.
func storesSORS(rows int, shape, rank []int) bool {
	cols, core, q := tensor.Size(shape), float64(tensor.Size(rank)), len(shape)
	entries := float64(rows) * float64(cols)
	if entries > largestStoredSORS {
		return false
	}
	// Thin products run at about two thirds of the full speed.
	const thin = 1.5
	stored := 2 * entries * float64(rank[0]+rank[q-1])
	for _, n := range shape {
		stored += 4 * float64(rows) * core * float64(n)
	}
	return thin*stored < 3*core*(dct.Cost(rows, cols)+6*float64(cols))
}

func (g *group) bind(dst *tensor.Dense, factors []*tensor.Dense) {
	changed := g.contraction == nil
	g.rank = linalg.Resize(g.rank, len(factors))
	for k, factor := range factors {
		changed = changed || g.rank[k] != factor.Shape[1]
		g.rank[k] = factor.Shape[1]
	}
	switch {
	case !changed:
	case g.matrix == nil:
		g.contraction = identity{}
	case g.sors == nil || storesSORS(g.rows, g.shape, g.rank):
		g.contraction = g.writtenOut()
	default:
		g.contraction = g.byTransform()
	}
	g.contraction.bind(dst, factors)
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
