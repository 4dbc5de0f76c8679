package ops

import (
	"github.com/modewise/modewise/internal/linalg"
)

type modewise struct {
	dims
	matrices          []linalg.Tensor
	rowGrams          []float64
	inShape, outShape []int
	scratch           [2]linalg.Tensor
}

// Modewise reshapes its input to one mode for each matrix, as long as that
// matrix has columns, and multiplies each mode by its matrix: it is their
// Kronecker product. The matrices are written out, at eight bytes an entry.
func Modewise(matrices ...Operator) Operator {
	if len(matrices) == 0 {
		panic("ops: a modewise stage needs a matrix")
	}
	m := &modewise{rowGrams: make([]float64, len(matrices))}
	for g, op := range matrices {
		rows, cols := op.Dims()
		m.outShape, m.inShape = append(m.outShape, rows), append(m.inShape, cols)
		m.matrices = append(m.matrices, linalg.Tensor(*ToMatrix(op)))
		if s, ok := op.(*sors); ok {
			m.rowGrams[g] = s.rowGram()
		}
	}
	m.dims = newDims(linalg.Size(m.outShape), linalg.Size(m.inShape))
	return m
}

// Matrices lets the solvers work on the factors alone. With each matrix A
// comes the c for which A·Aᵀ = c·I, or 0 where none is known.
func (m *modewise) Matrices() ([]linalg.Tensor, []float64) { return m.matrices, m.rowGrams }

func (m *modewise) Bytes() (bytes float64) {
	for _, matrix := range m.matrices {
		bytes += 8 * float64(len(matrix.Data))
	}
	return bytes
}

func (m *modewise) Apply(dst, x []float64) {
	m.check(dst, x)
	current := &linalg.Tensor{Shape: m.inShape, Data: x}
	for g := range m.matrices {
		linalg.ModeProduct(&m.scratch[g%2], current, g, m.matrices[g].Mat())
		current = &m.scratch[g%2]
	}
	copy(dst, current.Data)
}

func (m *modewise) Adjoint(dst, z []float64) {
	m.check(z, dst)
	current := &linalg.Tensor{Shape: m.outShape, Data: z}
	for g := len(m.matrices) - 1; g >= 0; g-- {
		linalg.ModeProduct(&m.scratch[g%2], current, g, m.matrices[g].Mat().T())
		current = &m.scratch[g%2]
	}
	copy(dst, current.Data)
}

type composition struct {
	dims
	first, rest Operator
	between     []float64
}

// Compose applies the stages in the order given.
func Compose(first Operator, more ...Operator) Operator {
	if len(more) == 0 {
		return first
	}
	if inner, ok := first.(*composition); ok {
		return Compose(inner.first, Compose(inner.rest, more...))
	}
	rest := Compose(more[0], more[1:]...)
	outputs, cols := first.Dims()
	rows, inputs := rest.Dims()
	if outputs != inputs {
		panic("ops: a stage's columns must match the rows of the stage before it")
	}
	return &composition{dims: dims{rows, cols}, first: first, rest: rest}
}

// Stages lets the solvers see whether the first stage is modewise.
func (c *composition) Stages() (first, rest Operator) { return c.first, c.rest }

func (c *composition) Bytes() float64 { return Bytes(c.first) + Bytes(c.rest) }

func (c *composition) buffer() []float64 {
	size, _ := c.first.Dims()
	c.between = linalg.Resize(c.between, size)
	return c.between
}

func (c *composition) Apply(dst, x []float64) {
	c.first.Apply(c.buffer(), x)
	c.rest.Apply(dst, c.between)
}

func (c *composition) Adjoint(dst, z []float64) {
	c.rest.Adjoint(c.buffer(), z)
	c.first.Adjoint(dst, c.between)
}
