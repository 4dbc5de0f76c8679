package ops

import (
	"github.com/modewise/modewise/internal/numeric/kernel"
	"github.com/modewise/modewise/pkg/tensor"
)

type matrix struct {
	dims
	entries *tensor.Dense
}

// FromMatrix multiplies by the given matrix, which it shares.
func FromMatrix(entries *tensor.Dense) Operator {
	if len(entries.Shape) != 2 {
		panic("ops: a matrix has two modes")
	}
	return &matrix{newDims(entries.Shape[0], entries.Shape[1]), entries}
}

func (m *matrix) view() kernel.Mat        { return kernel.View(m.entries.Data, m.rows, m.cols) }
func (m *matrix) explicit() *tensor.Dense { return m.entries }
func (m *matrix) Bytes() float64          { return 8 * float64(len(m.entries.Data)) }

func (m *matrix) Apply(dst, x []float64) {
	m.check(dst, x)
	kernel.Mul(kernel.View(dst, 1, m.rows), kernel.View(x, 1, m.cols), m.view().T())
}

func (m *matrix) Adjoint(dst, z []float64) {
	m.check(z, dst)
	clear(dst)
	for i, weight := range z {
		kernel.Axpy(dst, weight, m.view().Row(i))
	}
}
