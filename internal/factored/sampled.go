package factored

import (
	"cmp"
	"slices"

	"github.com/modewise/modewise/internal/kernel"
	"github.com/modewise/modewise/internal/linalg"
	"github.com/modewise/modewise/pkg/ops"
	"github.com/modewise/modewise/pkg/tensor"
)

// sampled evaluates observed entries. They come in row-major order, so
// neighbours share their first indices, and with them the core's contraction
// with those rows of the factors: only what lies past the fork is redone.
type sampled struct {
	shape, positions []int
	scale            float64
	// Entry e has the index indices[e*d+k] in mode k, and first differs from entry e−1 in mode forks[e].
	indices []int32
	forks   []uint8

	factors []*tensor.Dense
	pulled  []float64
	// plain[k] is the core contracted in the modes before k; moved[k] is its derivative, or the gradient in it.
	plain, moved [][]float64
	gram         sampledGram
}

func newSampled(op ops.Structure, shape []int) *sampled {
	d := len(shape)
	e := &sampled{shape: shape, plain: make([][]float64, d), moved: make([][]float64, d)}
	e.positions, e.scale = op.Observed, op.Scale
	e.indices, e.forks = make([]int32, d*len(e.positions)), make([]uint8, len(e.positions))
	for i, position := range e.positions {
		for k := d - 1; k >= 0; k-- {
			e.indices[i*d+k], position = int32(position%shape[k]), position/shape[k]
			if i > 0 && e.indices[i*d+k] != e.indices[(i-1)*d+k] {
				e.forks[i] = uint8(k)
			}
		}
	}
	e.gram = sampledGram{entries: e, byFibre: make([][]int32, d)}
	return e
}

func (e *sampled) Bind(factors []*tensor.Dense) {
	e.factors = factors
	size := 1
	for k := len(factors) - 1; k >= 0; k-- {
		size *= factors[k].Shape[1]
		e.plain[k], e.moved[k] = linalg.Resize(e.plain[k], size), linalg.Resize(e.moved[k], size)
	}
}

// row is the row of matrices[k] at an entry's index.
func (e *sampled) row(matrices []*tensor.Dense, entry, k int) []float64 {
	r := matrices[k].Shape[1]
	return matrices[k].Data[int(e.indices[entry*len(e.shape)+k])*r:][:r]
}

// addRows adds to dst the rows of matrix, with these weights.
func addRows(dst, weights, matrix []float64) {
	for j, weight := range weights {
		kernel.Axpy(dst, weight, matrix[j*len(dst):])
	}
}

// descend brings plain up to date for an entry.
func (e *sampled) descend(entry int) {
	for k := int(e.forks[entry]); k < len(e.shape)-1; k++ {
		clear(e.plain[k+1])
		addRows(e.plain[k+1], e.row(e.factors, entry, k), e.plain[k])
	}
}

func (e *sampled) Apply(dst []float64, core *tensor.Dense) {
	last := len(e.shape) - 1
	copy(e.plain[0], core.Data)
	for i := range dst {
		e.descend(i)
		dst[i] = e.scale * kernel.Dot(e.plain[last], e.row(e.factors, i, last))
	}
}

func (e *sampled) ApplyDerivative(dst []float64, core *tensor.Dense, change *tensor.Tucker) {
	last := len(e.shape) - 1
	copy(e.plain[0], core.Data)
	copy(e.moved[0], change.Core.Data)
	for i := range dst {
		e.descend(i)
		for k := int(e.forks[i]); k < last; k++ {
			clear(e.moved[k+1])
			addRows(e.moved[k+1], e.row(e.factors, i, k), e.moved[k])
			addRows(e.moved[k+1], e.row(change.Factors, i, k), e.plain[k])
		}
		dst[i] = e.scale * (kernel.Dot(e.moved[last], e.row(e.factors, i, last)) + kernel.Dot(e.plain[last], e.row(change.Factors, i, last)))
	}
}

func (e *sampled) Pull(z []float64) {
	e.pulled = append(e.pulled[:0], z...)
	kernel.Scale(e.pulled, e.scale)
}

func (e *sampled) CoreGradient(dst *tensor.Dense) { e.ascend(dst, nil) }

func (e *sampled) Gradient(dst *tensor.Tucker, core *tensor.Dense) {
	copy(e.plain[0], core.Data)
	dst.SetOrder(len(e.shape))
	for k := range dst.Factors {
		dst.Factors[k].Resize(e.factors[k].Shape...)
		clear(dst.Factors[k].Data)
	}
	e.ascend(dst.Core, dst.Factors)
}

// ascend is Apply in reverse: a branch hands its gradient up once its last entry is done. inFactors may be nil.
func (e *sampled) ascend(inCore *tensor.Dense, inFactors []*tensor.Dense) {
	last := len(e.shape) - 1
	inCore.Shape = inCore.Shape[:0]
	for k := range e.moved {
		clear(e.moved[k])
		inCore.Shape = append(inCore.Shape, e.factors[k].Shape[1])
	}
	for i, value := range e.pulled {
		kernel.Axpy(e.moved[last], value, e.row(e.factors, i, last))
		if inFactors != nil {
			e.descend(i)
			kernel.Axpy(e.row(inFactors, i, last), value, e.plain[last])
		}
		fork := 0
		if i+1 < len(e.forks) {
			fork = int(e.forks[i+1])
		}
		for k := last - 1; k >= fork; k-- {
			branch := e.moved[k+1]
			for j, weight := range e.row(e.factors, i, k) {
				kernel.Axpy(e.moved[k][j*len(branch):][:len(branch)], weight, branch)
				if inFactors != nil {
					e.row(inFactors, i, k)[j] += kernel.Dot(branch, e.plain[k][j*len(branch):])
				}
			}
			clear(branch)
		}
	}
	inCore.Data = append(inCore.Data[:0], e.moved[0]...)
}

func (e *sampled) Gram(k int) linalg.Symmetric {
	e.gram.mode, e.gram.stride = k, tensor.Size(e.shape[k+1:])
	if e.gram.byFibre[k] == nil {
		e.gram.sortByFibre()
	}
	return &e.gram
}

// sampledGram is the sum, over the fibres of a mode, of each sparse fibre's outer product with itself.
type sampledGram struct {
	entries      *sampled
	mode, stride int
	// byFibre lists, for each mode, the entries with those of one fibre together.
	byFibre [][]int32
	sum     []float64
}

func (g *sampledGram) index(entry int32) int {
	return int(g.entries.indices[int(entry)*len(g.entries.shape)+g.mode])
}

func (g *sampledGram) fibre(entry int32) int {
	return g.entries.positions[entry] - g.index(entry)*g.stride
}

func (g *sampledGram) sortByFibre() {
	order := make([]int32, len(g.entries.positions))
	for i := range order {
		order[i] = int32(i)
	}
	slices.SortFunc(order, func(a, b int32) int { return cmp.Or(cmp.Compare(g.fibre(a), g.fibre(b)), cmp.Compare(a, b)) })
	g.byFibre[g.mode] = order
}

func (g *sampledGram) Times(out, in linalg.Mat) {
	clear(out.Data)
	g.sum = linalg.Resize(g.sum, in.Cols)
	for rest := g.byFibre[g.mode]; len(rest) > 0; {
		clear(g.sum)
		length := 0
		for ; length < len(rest) && g.fibre(rest[length]) == g.fibre(rest[0]); length++ {
			kernel.Axpy(g.sum, g.entries.pulled[rest[length]], in.Row(g.index(rest[length])))
		}
		for _, entry := range rest[:length] {
			kernel.Axpy(out.Row(g.index(entry)), g.entries.pulled[entry], g.sum)
		}
		rest = rest[length:]
	}
}
