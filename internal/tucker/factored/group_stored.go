package factored

import (
	"github.com/modewise/modewise/internal/numeric/kernel"
	"github.com/modewise/modewise/internal/numeric/linalg"
	"github.com/modewise/modewise/internal/numeric/parallel"
	"github.com/modewise/modewise/pkg/tensor"
)

// storedGroup contracts a matrix that is written out, one factor at a time. What it keeps
// on the way gives K's derivative and the factors' gradients for little more.
type storedGroup struct {
	*group
	entries *tensor.Dense
	// halves[k] is A contracted with every factor but the k-th. Its columns are
	// mode k; its rows run over A's rows, the ranks after k, then those before k.
	halves     []tensor.Dense
	transposed []tensor.Dense
	// Scratch.
	workers []struct{ rotated, inner [2][]float64 }
	cyclic  tensor.Dense
	term    []float64
}

func (g *storedGroup) bind(dst *tensor.Dense, factors []*tensor.Dense) {
	q := len(g.shape)
	g.halves, g.transposed = linalg.Resize(g.halves, q), linalg.Resize(g.transposed, q)
	if q == 1 {
		g.halves[0] = *g.entries
	} else {
		for k := range factors {
			linalg.Copy(&g.transposed[k], factors[k].Mat().T())
			g.halves[k].Resize(g.rows*tensor.Size(g.rank)/g.rank[k], g.shape[k])
		}
		// Row by row, so that A comes from memory once for all the halves.
		g.workers = linalg.Resize(g.workers, parallel.Workers(4*float64(len(g.entries.Data))*float64(g.rank[0])))
		parallel.For(g.rows, len(g.workers), g)
	}
	linalg.Mul(dst, g.halves[q-1].Mat(), factors[q-1].Mat())
	dst.Resize(g.rows, tensor.Size(g.rank))
}

// Run contracts row i, from the last mode to the first. Each mode that it
// contracts moves to the front, which leaves the next one last.
func (g *storedGroup) Run(i, worker int) {
	rows, cols, w := g.rows, g.entries.Shape[1], &g.workers[worker]
	half := func(k int) []float64 {
		size := len(g.halves[k].Data) / rows
		return g.halves[k].Data[i*size:][:size]
	}
	row, front := g.entries.Data[i*cols:][:cols], 1
	for k := len(g.shape) - 1; k > 0; k-- {
		// This product goes first because it reads the row in order, as the prefetcher likes.
		rest, next := len(row)/g.shape[k], half(0)
		if k > 1 {
			w.rotated[k%2] = linalg.Resize(w.rotated[k%2], g.rank[k]*rest)
			next = w.rotated[k%2]
		}
		kernel.Mul(kernel.View(next, g.rank[k], rest), g.transposed[k].Mat(), kernel.View(row, rest, g.shape[k]).T())
		part, before := row, front
		for j := range k {
			after, out := len(part)/before/g.shape[j], half(k)
			if j < k-1 {
				w.inner[j%2] = linalg.Resize(w.inner[j%2], before*g.rank[j]*after)
				out = w.inner[j%2]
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

func (g *storedGroup) derivative(dst *tensor.Dense, changes []*tensor.Dense) {
	dst.Resize(g.rows, tensor.Size(g.rank))
	clear(dst.Data)
	for k := range changes {
		linalg.Mul(&g.cyclic, g.halves[k].Mat(), changes[k].Mat())
		term := g.cyclic.Data
		if k < len(changes)-1 {
			g.term = linalg.Resize(g.term, len(term))
			transposeRows(g.term, term, g.rows, tensor.Size(g.rank[:k+1]))
			term = g.term
		}
		kernel.Axpy(dst.Data, 1, term)
	}
}

func (g *storedGroup) gradients(dst []*tensor.Dense, inK *tensor.Dense) {
	for k := range dst {
		cyclic := g.cyclic.ResizeMat(g.halves[k].Shape[0], g.rank[k])
		transposeRows(cyclic.Data, inK.Data, g.rows, tensor.Size(g.rank[k+1:]))
		linalg.Mul(dst[k], g.halves[k].Mat().T(), cyclic)
	}
}
