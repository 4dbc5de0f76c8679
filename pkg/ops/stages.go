package ops

import (
	"github.com/modewise/modewise/internal/linalg"
	"github.com/modewise/modewise/pkg/tensor"
)

type modewise struct {
	dims
	matrices          []*writtenOut
	inShape, outShape []int
	scratch           [2]tensor.Dense
}

// writtenOut is a matrix that remembers the structure of the operator that it came from.
type writtenOut struct {
	matrix
	structure Structure
}

func (w *writtenOut) Structure() Structure { return w.structure }

// Modewise reshapes its input to one mode for each matrix, as long as that
// matrix has columns, and multiplies each mode by its matrix: it is their
// Kronecker product. The matrices are written out, at eight bytes an entry.
func Modewise(matrices ...Operator) Operator {
	if len(matrices) == 0 {
		panic("ops: a modewise stage needs a matrix")
	}
	m := &modewise{}
	for _, op := range matrices {
		rows, cols := op.Dims()
		m.outShape, m.inShape = append(m.outShape, rows), append(m.inShape, cols)
		m.matrices = append(m.matrices, &writtenOut{matrix{dims{rows, cols}, ToMatrix(op)}, StructureOf(op)})
	}
	m.dims = newDims(tensor.Size(m.outShape), tensor.Size(m.inShape))
	return m
}

func (m *modewise) Structure() (s Structure) {
	for _, matrix := range m.matrices {
		s.Modewise = append(s.Modewise, matrix)
	}
	return s
}

func (m *modewise) Bytes() (bytes float64) {
	for _, matrix := range m.matrices {
		bytes += matrix.Bytes()
	}
	return bytes
}

func (m *modewise) Apply(dst, x []float64) {
	m.check(dst, x)
	current := &tensor.Dense{Shape: m.inShape, Data: x}
	for g := range m.matrices {
		m.scratch[g%2].SetModeProduct(current, g, m.matrices[g].view())
		current = &m.scratch[g%2]
	}
	copy(dst, current.Data)
}

func (m *modewise) Adjoint(dst, z []float64) {
	m.check(z, dst)
	current := &tensor.Dense{Shape: m.outShape, Data: z}
	for g := len(m.matrices) - 1; g >= 0; g-- {
		m.scratch[g%2].SetModeProduct(current, g, m.matrices[g].view().T())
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

func (c *composition) Structure() Structure {
	first := StructureOf(c.first)
	switch {
	case first.Modewise == nil:
		return Structure{}
	case first.Then == nil:
		return Structure{Modewise: first.Modewise, Then: c.rest}
	}
	return Structure{Modewise: first.Modewise, Then: Compose(first.Then, c.rest)}
}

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
