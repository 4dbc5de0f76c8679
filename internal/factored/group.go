package factored

import (
	"github.com/modewise/modewise/internal/kernel"
	"github.com/modewise/modewise/internal/linalg"
	"github.com/modewise/modewise/pkg/tensor"
)

// A group is one first-stage matrix A and the consecutive modes that it
// measures. It computes K = A·(V₁ ⊗ ⋯ ⊗ V_q), K's derivative, and that derivative's adjoint.
type group struct {
	// matrix is nil for the identity, which covers one mode.
	matrix  *tensor.Dense
	rowGram float64
	first   int
	shape   []int

	rank []int
	// halves[k] is A contracted with every factor but the k-th. Its columns are
	// mode k; its rows run over A's rows, the ranks after k, then those before k.
	halves     []tensor.Dense
	transposed []tensor.Dense
	// Scratch.
	rotated, inner [2][]float64
	cyclic         tensor.Dense
}

func (g *group) rows() int {
	if g.matrix == nil {
		return g.shape[0]
	}
	return g.matrix.Shape[0]
}

// own picks the group's part of one matrix for each mode.
func (g *group) own(all []*tensor.Dense) []*tensor.Dense { return all[g.first:][:len(g.shape)] }

func (g *group) bind(dst *tensor.Dense, factors []*tensor.Dense) {
	q := len(g.shape)
	g.rank, g.halves, g.transposed = linalg.Resize(g.rank, q), linalg.Resize(g.halves, q), linalg.Resize(g.transposed, q)
	for k := range factors {
		g.rank[k] = factors[k].Shape[1]
	}
	switch {
	case g.matrix == nil:
		dst.Set(factors[0])
		return
	case q == 1:
		g.halves[0] = *g.matrix
	default:
		for k := range factors {
			linalg.Copy(&g.transposed[k], factors[k].Mat().T())
			g.halves[k].Resize(g.rows()*tensor.Size(g.rank)/g.rank[k], g.shape[k])
		}
		// Row by row, so that A comes from memory once for all the halves.
		for i := range g.rows() {
			g.contractRow(i)
		}
	}
	linalg.Mul(dst, g.halves[q-1].Mat(), factors[q-1].Mat())
	dst.Resize(g.rows(), tensor.Size(g.rank))
}

// contractRow goes from the last mode to the first. Each mode that it
// contracts moves to the front, which leaves the next one last.
func (g *group) contractRow(i int) {
	rows, cols := g.matrix.Shape[0], g.matrix.Shape[1]
	half := func(k int) []float64 {
		size := len(g.halves[k].Data) / rows
		return g.halves[k].Data[i*size:][:size]
	}
	row, front := g.matrix.Data[i*cols:][:cols], 1
	for k := len(g.shape) - 1; k > 0; k-- {
		// This product goes first because it reads the row in order, as the prefetcher likes.
		rest, next := len(row)/g.shape[k], half(0)
		if k > 1 {
			g.rotated[k%2] = linalg.Resize(g.rotated[k%2], g.rank[k]*rest)
			next = g.rotated[k%2]
		}
		kernel.Mul(kernel.View(next, g.rank[k], rest), g.transposed[k].Mat(), kernel.View(row, rest, g.shape[k]).T())
		part, before := row, front
		for j := range k {
			after, out := len(part)/before/g.shape[j], half(k)
			if j < k-1 {
				g.inner[j%2] = linalg.Resize(g.inner[j%2], before*g.rank[j]*after)
				out = g.inner[j%2]
			}
			linalg.MulEach(out, g.transposed[j].Mat(), part, before, after)
			part, before = out, before*g.rank[j]
		}
		row, front = next, front*g.rank[k]
	}
}

// transposeRows reads each row of src as a matrix with the given number of columns, and transposes it.
func transposeRows(dst, src []float64, rows, cols int) {
	size := len(src) / rows
	height := size / cols
	for j := range cols {
		kernel.Copy(
			kernel.Mat{Data: dst[j*height:], Rows: rows, Cols: height, Stride: size, Step: 1},
			kernel.Mat{Data: src[j:], Rows: rows, Cols: height, Stride: size, Step: cols})
	}
}

// derivative sets dst to the change in K for a change in the factors.
func (g *group) derivative(dst *tensor.Dense, changes []*tensor.Dense) {
	if g.matrix == nil {
		dst.Set(changes[0])
		return
	}
	dst.Resize(g.rows(), tensor.Size(g.rank))
	clear(dst.Data)
	for k := range changes {
		linalg.Mul(&g.cyclic, g.halves[k].Mat(), changes[k].Mat())
		term := g.cyclic.Data
		if k < len(changes)-1 {
			g.inner[0] = linalg.Resize(g.inner[0], len(term))
			transposeRows(g.inner[0], term, g.rows(), tensor.Size(g.rank[:k+1]))
			term = g.inner[0]
		}
		kernel.Axpy(dst.Data, 1, term)
	}
}

// gradients turns a gradient in K into the gradients in the factors.
func (g *group) gradients(dst []*tensor.Dense, inK *tensor.Dense) {
	if g.matrix == nil {
		dst[0].Set(inK)
		return
	}
	for k := range dst {
		cyclic := g.cyclic.ResizeMat(g.halves[k].Shape[0], g.rank[k])
		transposeRows(cyclic.Data, inK.Data, g.rows(), tensor.Size(g.rank[k+1:]))
		linalg.Mul(dst[k], g.halves[k].Mat().T(), cyclic)
	}
}
