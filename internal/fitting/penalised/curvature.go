package penalised

import (
	"github.com/modewise/modewise/internal/numeric/kernel"
	"github.com/modewise/modewise/internal/numeric/linalg"
	"github.com/modewise/modewise/pkg/tensor"
)

// tiny keeps a divisor from being zero.
const tiny = 1e-150

// curvature is the diagonal of the Gauss–Newton matrix, if the factors'
// columns were orthogonal and L*L a multiple of the identity. Balancing makes the first true.
type curvature struct {
	// lengths[k][j] is the squared norm of column j of factor k.
	// strengths[k][j] is the squared norm of all that this column is multiplied by.
	lengths, strengths [][]float64
	// outer[k] is the outer product of the lengths of the modes before k.
	outer   [][]float64
	squares [2][]float64
}

func (c *curvature) measure(x *tensor.Tucker) {
	d := len(x.Factors)
	if c.outer == nil {
		c.lengths, c.strengths, c.outer = make([][]float64, d), make([][]float64, d), make([][]float64, d+1)
		c.outer[0] = []float64{1}
	}
	for k, factor := range x.Factors {
		r := factor.Shape[1]
		lengths := columnProducts(c.lengths[k], factor.Mat(), factor.Mat())
		before := len(c.outer[k])
		c.lengths[k], c.outer[k+1] = lengths, linalg.Resize(c.outer[k+1], before*r)
		kernel.Mul(kernel.View(c.outer[k+1], before, r), kernel.View(c.outer[k], before, 1), kernel.View(lengths, 1, r))
	}
	squares, next := linalg.Resize(c.squares[0], len(x.Core.Data)), linalg.Resize(c.squares[1], len(x.Core.Data))
	c.squares = [2][]float64{squares, next}
	kernel.Times(squares, x.Core.Data, x.Core.Data)
	for k := d - 1; k >= 0; k-- {
		before, r := len(c.outer[k]), len(c.lengths[k])
		c.strengths[k] = linalg.Resize(c.strengths[k], r)
		kernel.Mul(kernel.View(c.strengths[k], 1, r), kernel.View(c.outer[k], 1, before), kernel.View(squares, before, r))
		kernel.Mul(kernel.View(next, before, 1), kernel.View(squares, before, r), kernel.View(c.lengths[k], r, 1))
		squares, next = next, squares
	}
}

// columnProducts gives, in the room of dst, the inner product of each column of a with that of b.
func columnProducts(dst []float64, a, b linalg.Mat) []float64 {
	dst = linalg.Resize(dst, a.Cols)
	clear(dst)
	for at := 0; at < len(a.Data); at += len(dst) {
		left, right := a.Data[at:][:len(dst)], b.Data[at:][:len(dst)]
		for j := range dst {
			dst[j] += left[j] * right[j]
		}
	}
	return dst
}

// preconditioner inverts the curvature, with the penalty's own.
type preconditioner struct {
	curvature
	core    []float64
	factors []columnSolver
}

func (p *preconditioner) prepare(x *tensor.Tucker, pen Penalty, f *Fold) {
	p.measure(x)
	p.core, p.factors = p.outer[len(x.Factors)], linalg.Resize(p.factors, len(x.Factors))
	for i, length := range p.core {
		p.core[i] = 1 / (f.gain*length + pen.Lambda + tiny)
	}
	for k, q := range pen.roughness {
		p.factors[k].factorise(p.strengths[k], f.coverage[k], pen.Lambda, q)
	}
}

// apply sets dst, which is laid out like v, to the preconditioned v.
func (p *preconditioner) apply(dst *blocks, v []float64) {
	kernel.Times(dst.Core.Data, v, p.core)
	copy(dst.all[len(p.core):], v[len(p.core):])
	for k, factor := range dst.Factors {
		p.factors[k].solve(factor.Data)
	}
}
