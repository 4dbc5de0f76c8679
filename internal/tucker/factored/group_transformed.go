package factored

import (
	"github.com/modewise/modewise/internal/numeric/dct"
	"github.com/modewise/modewise/internal/numeric/kernel"
	"github.com/modewise/modewise/internal/numeric/linalg"
	"github.com/modewise/modewise/internal/numeric/parallel"
	"github.com/modewise/modewise/pkg/tensor"
)

// transformedGroup applies a SORS matrix by its transform. A column of K is the transform of one
// Kronecker product of the factors' columns, so neither time nor memory grows with the matrix's rows.
type transformedGroup struct {
	*group
	// pairs[k] has each column of factor k as a row, followed by that column's change.
	pairs []tensor.Dense
	// columns has one row for each column of K, or of a gradient in K.
	columns tensor.Dense
	// pieces has, for each column of K, its share of the gradient in one column of each factor.
	pieces, sum tensor.Dense
	pulled      linalg.Mat

	cost    float64
	job     func(*columnWorker, int)
	workers []columnWorker
}

// A columnWorker has the scratch space for one column at a time.
type columnWorker struct {
	*transformedGroup
	transform *dct.Transform
	// prefixes[k] is the change in the Kronecker product over the modes up to k, followed by that product.
	// The last has room for one of the two only.
	prefixes [][]float64
	chosen   [][]float64
}

func newTransformedGroup(g *group) *transformedGroup {
	return &transformedGroup{group: g, pairs: make([]tensor.Dense, len(g.shape)), cost: dct.Cost(g.rows, len(g.sors.Signs))}
}

func (t *transformedGroup) addWorker() {
	w := columnWorker{transformedGroup: t, transform: t.transformOf(len(t.workers)), chosen: make([][]float64, len(t.shape))}
	for k := range t.shape {
		w.prefixes = append(w.prefixes, make([]float64, min(2, len(t.shape)-k)*tensor.Size(t.shape[:k+1])))
	}
	t.workers = append(t.workers, w)
}

// columnWorkers bounds the cores that share a group's transforms, since each needs buffers of its own.
func columnWorkers(count int, cost float64) int {
	return min(count, parallel.Workers(float64(count)*cost), 16)
}

func (t *transformedGroup) each(count int, job func(*columnWorker, int)) {
	workers := columnWorkers(count, t.cost)
	for len(t.workers) < workers {
		t.addWorker()
	}
	t.job = job
	parallel.For(count, workers, t)
}

// Run implements parallel.Task.
func (t *transformedGroup) Run(column, worker int) { t.job(&t.workers[worker], column) }

func (t *transformedGroup) bind(dst *tensor.Dense, factors []*tensor.Dense) {
	for k, n := range t.shape {
		kernel.Copy(t.pairs[k].ResizeMat(t.rank[k], 2*n).Block(0, 0, t.rank[k], n), factors[k].Mat().T())
	}
	t.each(t.columns.ResizeMat(tensor.Size(t.rank), t.rows).Rows, (*columnWorker).value)
	linalg.Copy(dst, t.columns.Mat().T())
}

func (t *transformedGroup) derivative(dst *tensor.Dense, changes []*tensor.Dense) {
	for k, n := range t.shape {
		kernel.Copy(t.pairs[k].Mat().Block(0, n, t.rank[k], n), changes[k].Mat().T())
	}
	t.each(t.columns.ResizeMat(tensor.Size(t.rank), t.rows).Rows, (*columnWorker).change)
	linalg.Copy(dst, t.columns.Mat().T())
}

func (t *transformedGroup) gradients(dst []*tensor.Dense, inK *tensor.Dense) {
	count, width := tensor.Size(t.rank), 0
	for _, n := range t.shape {
		width += n
	}
	linalg.Copy(&t.columns, inK.Mat().T())
	pieces := t.pieces.ResizeMat(count, width)
	t.each(count, (*columnWorker).gradient)
	first := 0
	for k, n := range t.shape {
		sum, after := t.sum.ResizeMat(t.rank[k], n), tensor.Size(t.rank[k+1:])
		clear(sum.Data)
		for column := range count {
			kernel.Axpy(sum.Row(column/after%t.rank[k]), 1, pieces.Row(column)[first:])
		}
		linalg.Copy(dst[k], sum.T())
		first += n
	}
}

func (t *transformedGroup) pullBack(dst, vectors linalg.Mat) {
	linalg.Copy(&t.columns, vectors)
	t.pulled = dst
	t.each(dst.Rows, func(w *columnWorker, i int) { w.transform.Adjoint(w.pulled.Row(i), w.columns.Mat().Row(i)) })
}

// choose picks the factors' columns, with their changes, that a column of K stands for.
func (w *columnWorker) choose(column int) {
	for k := len(w.shape) - 1; k >= 0; k-- {
		w.chosen[k], column = w.pairs[k].Mat().Row(column%w.rank[k]), column/w.rank[k]
	}
}

// product is the Kronecker product over the modes up to k, once multiply has found it.
func (w *columnWorker) product(k int) []float64 {
	if k == 0 {
		return w.chosen[0][:w.shape[0]]
	}
	return w.prefixes[k][len(w.prefixes[k])-tensor.Size(w.shape[:k+1]):]
}

// multiply finds the products over this many modes.
func (w *columnWorker) multiply(modes int) {
	for k := 1; k < modes; k++ {
		before, n := w.product(k-1), w.shape[k]
		kernel.Mul(kernel.View(w.product(k), len(before), n), kernel.View(before, len(before), 1), kernel.View(w.chosen[k], 1, n))
	}
}

func (w *columnWorker) value(column int) {
	w.choose(column)
	w.multiply(len(w.shape))
	w.transform.Apply(w.columns.Mat().Row(column), w.product(len(w.shape)-1))
}

// change uses the product rule: each prefix's change is [change, product] times [column; its change].
func (w *columnWorker) change(column int) {
	last, size := len(w.shape)-1, w.shape[0]
	w.choose(column)
	w.multiply(last)
	copy(w.prefixes[0], w.chosen[0][size:])
	copy(w.prefixes[0][size:], w.chosen[0])
	for k := 1; k <= last; k++ {
		n := w.shape[k]
		kernel.Mul(kernel.View(w.prefixes[k], size, n), kernel.View(w.prefixes[k-1], 2, size).T(), kernel.View(w.chosen[k], 2, n))
		size *= n
	}
	w.transform.Apply(w.columns.Mat().Row(column), w.prefixes[last])
}

// gradient is value in reverse. The gradient in each product takes the place of that product's change.
func (w *columnWorker) gradient(column int) {
	last, pieces := len(w.shape)-1, w.pieces.Mat().Row(column)
	w.choose(column)
	w.multiply(last)
	w.transform.Adjoint(w.prefixes[last], w.columns.Mat().Row(column))
	for k := last; k > 0; k-- {
		before, n := w.product(k-1), w.shape[k]
		inProduct := kernel.View(w.prefixes[k], len(before), n)
		kernel.Mul(kernel.View(pieces[len(pieces)-n:], 1, n), kernel.View(before, 1, len(before)), inProduct)
		kernel.Mul(kernel.View(w.prefixes[k-1], len(before), 1), inProduct, kernel.View(w.chosen[k], n, 1))
		pieces = pieces[:len(pieces)-n]
	}
	copy(pieces, w.prefixes[0])
}
