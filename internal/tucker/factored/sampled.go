package factored

import (
	"github.com/modewise/modewise/internal/numeric/kernel"
	"github.com/modewise/modewise/internal/numeric/linalg"
	"github.com/modewise/modewise/pkg/ops"
	"github.com/modewise/modewise/pkg/tensor"
)

// siblingRows is how many children of a node go through one matrix product.
const siblingRows = 64

// sampled evaluates observed entries by walking their tree. A node holds the core
// contracted with the factors' rows on its path, so one matrix product gives its children.
type sampled struct {
	entryTree
	scale float64
	// The factors, the ranks and the cores below are in the order of the tree's levels.
	factors, changes  []*tensor.Dense
	rank, levelOfMode []int
	// pulled is the scaled z of Pull, in the order of the measurements.
	pulled []float64
	leaves leaves
	gram   sampledGram
	// Scratch: moved is the derivative of plain, or the gradient in it.
	plainCore, movedCore tensor.Dense
	plain, moved         []linalg.Buffer
	rows, inRows         linalg.Buffer
}

func newSampled(op ops.Structure, shape []int) *sampled {
	d, observed := len(shape), entries{shape, op.Observed}
	e := &sampled{
		entryTree: newEntryTree(observed), scale: op.Scale, gram: sampledGram{entries: observed},
		factors: make([]*tensor.Dense, d), changes: make([]*tensor.Dense, d), rank: make([]int, d), levelOfMode: make([]int, d),
		plain: make([]linalg.Buffer, d), moved: make([]linalg.Buffer, d),
	}
	for depth, k := range e.modes {
		e.levelOfMode[k] = depth
	}
	e.leaves = leaves{first: e.levels[d-2].first, index: e.levels[d-1].index, entry: e.entry}
	return e
}

func (e *sampled) arrange(dst, factors []*tensor.Dense) {
	for depth, k := range e.modes {
		dst[depth] = factors[k]
	}
}

func (e *sampled) Bind(factors []*tensor.Dense) {
	e.arrange(e.factors, factors)
	for depth, factor := range e.factors {
		e.rank[depth] = factor.Shape[1]
	}
	e.leaves.choose(e.factors[len(factors)-1].Mat())
}

// rowsOf picks rows of a factor, and copies them only if they are not consecutive.
func (e *sampled) rowsOf(factor *tensor.Dense, index []int32) linalg.Mat {
	r := factor.Shape[1]
	if first := int(index[0]); int(index[len(index)-1])-first == len(index)-1 {
		return kernel.View(factor.Data[first*r:], len(index), r)
	}
	rows := e.rows.ResizeMat(len(index), r)
	for i, row := range index {
		copy(rows.Data[i*r:][:r], factor.Data[int(row)*r:])
	}
	return rows
}

// childrenOf reads a node's values as the matrix that the rows of its children's factor multiply.
func (e *sampled) childrenOf(depth int, node []float64) linalg.Mat {
	return kernel.View(node, e.rank[depth], len(node)/e.rank[depth])
}

func (e *sampled) Apply(dst []float64, core *tensor.Dense) {
	permute(&e.plainCore, core, e.modes)
	kernel.Scale(e.plainCore.Data, e.scale)
	e.descend(dst, 0, 0, len(e.levels[0].index), e.plainCore.Data, nil)
}

func (e *sampled) ApplyDerivative(dst []float64, core *tensor.Dense, change *tensor.Tucker) {
	e.arrange(e.changes, change.Factors)
	permute(&e.plainCore, core, e.modes)
	permute(&e.movedCore, change.Core, e.modes)
	kernel.Scale(e.plainCore.Data, e.scale)
	kernel.Scale(e.movedCore.Data, e.scale)
	e.descend(dst, 0, 0, len(e.levels[0].index), e.plainCore.Data, e.movedCore.Data)
}

// descend evaluates the entries under the siblings from…to of a level, given their
// parent. With the parent's derivative it evaluates their derivatives instead.
func (e *sampled) descend(dst []float64, depth, from, to int, parent, parentMoved []float64) {
	level, last := &e.levels[depth], len(e.levels)-1
	for ; from < to; from += siblingRows {
		index := level.index[from:min(to, from+siblingRows)]
		plain, moved := &e.plain[depth], &e.moved[depth]
		rows := e.rowsOf(e.factors[depth], index)
		linalg.Mul(plain, rows, e.childrenOf(depth, parent))
		if parentMoved != nil {
			linalg.Mul(moved, rows, e.childrenOf(depth, parentMoved))
			kernel.MulAdd(moved.Mat, e.rowsOf(e.changes[depth], index), e.childrenOf(depth, parent))
		}
		switch {
		case depth < last-1:
			for i := range index {
				var rowMoved []float64
				if parentMoved != nil {
					rowMoved = moved.Row(i)
				}
				e.descend(dst, depth+1, int(level.first[from+i]), int(level.first[from+i+1]), plain.Row(i), rowMoved)
			}
		case parentMoved == nil:
			e.leaves.apply(dst, from, product{plain.Mat, e.factors[last].Mat()})
		default:
			e.leaves.apply(dst, from, product{moved.Mat, e.factors[last].Mat()}, product{plain.Mat, e.changes[last].Mat()})
		}
	}
}

func (e *sampled) Pull(z []float64) {
	e.pulled = linalg.Resize(e.pulled, len(z))
	clear(e.pulled)
	kernel.Axpy(e.pulled, e.scale, z)
	e.gram.forget()
}

func (e *sampled) CoreGradient(dst *tensor.Dense) { e.gradient(dst, nil) }

func (e *sampled) Gradient(dst *tensor.Tucker, core *tensor.Dense) {
	dst.SetOrder(len(e.factors))
	e.arrange(e.changes, dst.Factors)
	for depth, inFactor := range e.changes {
		inFactor.Resize(e.factors[depth].Shape...)
		clear(inFactor.Data)
	}
	permute(&e.plainCore, core, e.modes)
	e.gradient(dst.Core, e.plainCore.Data)
}

func (e *sampled) gradient(inCore *tensor.Dense, core []float64) {
	e.movedCore.Resize(e.rank...)
	clear(e.movedCore.Data)
	e.ascend(0, 0, len(e.levels[0].index), core, e.movedCore.Data)
	permute(inCore, &e.movedCore, e.levelOfMode)
}

// ascend is descend in reverse: it adds the siblings' gradient to their parent's. With
// the parent's values it also adds up the factors' gradients, in changes.
func (e *sampled) ascend(depth, from, to int, parent, inParent []float64) {
	level, last := &e.levels[depth], len(e.levels)-1
	for ; from < to; from += siblingRows {
		index := level.index[from:min(to, from+siblingRows)]
		plain, inPlain := &e.plain[depth], e.moved[depth].ResizeMat(len(index), len(inParent)/e.rank[depth])
		clear(inPlain.Data)
		if parent != nil {
			linalg.Mul(plain, e.rowsOf(e.factors[depth], index), e.childrenOf(depth, parent))
		}
		switch {
		case depth < last-1:
			for i := range index {
				var row []float64
				if parent != nil {
					row = plain.Row(i)
				}
				e.ascend(depth+1, int(level.first[from+i]), int(level.first[from+i+1]), row, inPlain.Row(i))
			}
		case parent == nil:
			e.leaves.pull(e.pulled, from, product{inPlain, e.factors[last].Mat()}, nil)
		default:
			e.leaves.pull(e.pulled, from, product{inPlain, e.factors[last].Mat()}, &product{plain.Mat, e.changes[last].Mat()})
		}
		kernel.MulAdd(e.childrenOf(depth, inParent), e.rowsOf(e.factors[depth], index).T(), inPlain)
		if parent != nil {
			linalg.Mul(&e.inRows, inPlain, e.childrenOf(depth, parent).T())
			inFactor := e.changes[depth].Mat()
			for i, row := range index {
				kernel.Axpy(inFactor.Row(int(row)), 1, e.inRows.Row(i))
			}
		}
	}
}

func (e *sampled) Gram(k int) linalg.Symmetric { return e.gram.of(k, e.pulled) }

// SampledBytes bounds the memory of the evaluator for p observed entries, with its Gram matrices.
func SampledBytes(shape, rank []int, p float64) float64 {
	const word, index = 8, 4
	// For each entry: pulled; its leaf and its measurement; and what sorting needs.
	bytes, nodes, values := (word+2*index+3*index+1)*p, 1.0, 1.0
	for _, r := range rank {
		values *= float64(r)
	}
	bytes += 2 * word * values
	for _, k := range shortestFirst(shape) {
		n := float64(shape[k])
		values /= float64(rank[k])
		if nodes > 1 {
			bytes += 2 * index * nodes
		}
		nodes = min(p, nodes*n)
		bytes += 2 * word * min(siblingRows, n) * (values + float64(rank[k]))
	}
	return bytes + word*panelCells + gramBytes(shape, p)
}
