package factored

import (
	"slices"

	"github.com/modewise/modewise/internal/numeric/dct"
	"github.com/modewise/modewise/internal/numeric/kernel"
	"github.com/modewise/modewise/internal/numeric/linalg"
	"github.com/modewise/modewise/internal/numeric/parallel"
	"github.com/modewise/modewise/pkg/tensor"
)

// slicedGroup multiplies by the core before it transforms. With B the core unfolded along the group,
// it finds K·B: one transform for each slice of the core across the other modes, where K takes one for
// each column of V₁ ⊗ ⋯ ⊗ V_q. At order 3 that is r transforms instead of r².
type slicedGroup struct {
	*group
	factors []*tensor.Dense
	// cost is that of one transform.
	cost float64
	// The core's modes before the group and after it have so many entries.
	before, after int
	// source is the core that was multiplied since the last bind, if any. core is its Bᵀ, with a row for each slice.
	source []float64
	core   tensor.Dense

	// The job in hand reads or writes a row of these for each slice.
	columns, changedCore, pieces tensor.Dense
	changes                      []*tensor.Dense
	job                          func(*sliceWorker, int)
	workers                      []*sliceWorker
}

// A sliceWorker expands one slice of the core at a time, as a Tucker tensor over the group's modes.
type sliceWorker struct {
	*slicedGroup
	transform *dct.Transform
	// plain has identities for its first stage.
	plain            *grouped
	slice            tensor.Dense
	change, gradient tensor.Tucker
}

// slicedCost is that of an iteration's three rounds over the slices. Expanding one, its derivative and its gradient are five thin products.
func slicedCost(rows int, shape, rank []int, count int) float64 {
	cols := tensor.Size(shape)
	return float64(count) * (3*dct.Cost(rows, cols) + thin*10*float64(cols)*float64(rank[0]))
}

func (s *slicedGroup) bind(factors []*tensor.Dense) {
	s.factors, s.source = append(s.factors[:0], factors...), s.source[:0]
	for _, w := range s.workers {
		w.plain.Bind(factors)
	}
}

func (s *slicedGroup) count() int { return s.before * s.after }

func (s *slicedGroup) each(job func(*sliceWorker, int)) {
	workers := columnWorkers(s.count(), s.cost)
	for len(s.workers) < workers {
		w := &sliceWorker{slicedGroup: s, transform: s.transformOf(len(s.workers)), plain: newGrouped(identities(s.shape), nil)}
		// One buffer serves both ways.
		w.plain.middle.Data = w.plain.resetPulled()
		w.plain.Bind(s.factors)
		w.change.SetOrder(len(s.shape))
		s.workers = append(s.workers, w)
	}
	s.job = job
	parallel.For(s.count(), workers, s)
}

// Run implements parallel.Task.
func (s *slicedGroup) Run(slice, worker int) { s.job(s.workers[worker], slice) }

// split sets dst to a row for each slice of a core.
func (s *slicedGroup) split(dst *tensor.Dense, core []float64) {
	size := tensor.Size(s.rank)
	rows := dst.ResizeMat(s.count(), size)
	for i := range s.before {
		kernel.Copy(rows.Block(i*s.after, 0, s.after, size), kernel.View(core[i*size*s.after:], size, s.after).T())
	}
}

// join is the reverse of split.
func (s *slicedGroup) join(core []float64, rows linalg.Mat) {
	size := tensor.Size(s.rank)
	for i := range s.before {
		kernel.Copy(kernel.View(core[i*size*s.after:], size, s.after), rows.Block(i*s.after, 0, s.after, size).T())
	}
}

// writeSelector turns zeros into the core that goes with K·B, which picks each slice's column.
func (s *slicedGroup) writeSelector(zeros []float64) {
	for slice := range s.count() {
		zeros[(slice/s.after*s.count()+slice)*s.after+slice%s.after] = 1
	}
}

// multiply sets dst to K·B, unless it has done so for this core.
func (s *slicedGroup) multiply(dst, core *tensor.Dense) {
	if slices.Equal(s.source, core.Data) {
		return
	}
	s.source = append(s.source[:0], core.Data...)
	s.split(&s.core, core.Data)
	s.columns.ResizeMat(s.count(), s.rows)
	s.each(func(w *sliceWorker, i int) {
		w.transform.Apply(w.columns.Mat().Row(i), w.plain.first(w.view(&w.slice, &w.core, i)))
	})
	linalg.Copy(dst, s.columns.Mat().T())
}

// derivative sets dst to the change in K·B, after multiply.
func (s *slicedGroup) derivative(dst, coreChange *tensor.Dense, changes []*tensor.Dense) {
	s.split(&s.changedCore, coreChange.Data)
	s.changes = changes
	s.columns.ResizeMat(s.count(), s.rows)
	s.each(func(w *sliceWorker, i int) {
		w.view(w.change.Core, &w.changedCore, i)
		w.change.Factors = w.changes
		w.transform.Apply(w.columns.Mat().Row(i), w.plain.firstDerivative(w.view(&w.slice, &w.core, i), &w.change))
	})
	linalg.Copy(dst, s.columns.Mat().T())
}

// coreGradient turns a gradient in K·B into that in the core.
func (s *slicedGroup) coreGradient(core []float64, inProduct *tensor.Dense) {
	linalg.Copy(&s.columns, inProduct.Mat().T())
	s.pieces.ResizeMat(s.count(), tensor.Size(s.rank))
	s.each(func(w *sliceWorker, i int) {
		w.transform.Adjoint(w.plain.resetPulled(), w.columns.Mat().Row(i))
		w.gradient.SetOrder(len(w.shape))
		w.plain.CoreGradient(w.gradient.Core)
		copy(w.pieces.Mat().Row(i), w.gradient.Core.Data)
	})
	s.join(core, s.pieces.Mat())
}

// gradients gives those in the factors too, after multiply. The slices' shares are added in order, whatever the number of workers.
func (s *slicedGroup) gradients(core []float64, dst []*tensor.Dense, inProduct *tensor.Dense) {
	size := tensor.Size(s.rank)
	width := size
	for _, factor := range s.factors {
		width += len(factor.Data)
	}
	linalg.Copy(&s.columns, inProduct.Mat().T())
	pieces := s.pieces.ResizeMat(s.count(), width)
	s.each(func(w *sliceWorker, i int) {
		w.transform.Adjoint(w.plain.resetPulled(), w.columns.Mat().Row(i))
		w.plain.Gradient(&w.gradient, w.view(&w.slice, &w.core, i))
		rest := w.pieces.Mat().Row(i)
		for k := range len(w.shape) + 1 {
			rest = rest[copy(rest, w.gradient.Block(k)):]
		}
	})
	s.join(core, pieces)
	first := size
	for k, factor := range s.factors {
		dst[k].Resize(factor.Shape...)
		clear(dst[k].Data)
		for i := range s.count() {
			kernel.Axpy(dst[k].Data, 1, pieces.Row(i)[first:])
		}
		first += len(factor.Data)
	}
}

// view makes dst one row of a split core, with the group's ranks as its shape.
func (s *slicedGroup) view(dst, rows *tensor.Dense, slice int) *tensor.Dense {
	dst.Shape, dst.Data = s.rank, rows.Mat().Row(slice)
	return dst
}
