package ops

import (
	"slices"

	"github.com/modewise/modewise/internal/base/progress"
	"github.com/modewise/modewise/internal/numeric/dct"
	"github.com/modewise/modewise/internal/numeric/kernel"
	"github.com/modewise/modewise/internal/numeric/linalg"
	"github.com/modewise/modewise/pkg/tensor"
)

type modewise struct {
	dims
	matrices          []Operator
	inShape, outShape []int
	scratch           [2]tensor.Dense
	fibres, images    linalg.Buffer
}

// writtenOut is a matrix that remembers the structure of the operator that it came from.
type writtenOut struct {
	matrix
	structure Structure
}

func (w *writtenOut) Structure() Structure { return w.structure }

// Modewise reshapes its input to one mode for each matrix, as long as that
// matrix has columns, and multiplies each mode by its matrix: it is their
// Kronecker product. The matrices are written out, at eight bytes an entry,
// but for a SORS matrix whose transform is quicker.
func Modewise(matrices ...Operator) Operator {
	if len(matrices) == 0 {
		panic("ops: a modewise stage needs a matrix")
	}
	m := &modewise{}
	for _, op := range matrices {
		rows, cols := op.Dims()
		m.outShape, m.inShape = append(m.outShape, rows), append(m.inShape, cols)
		if structure := StructureOf(op); structure.Kept == nil || !dct.Pays(rows, cols) {
			op = &writtenOut{matrix{dims{rows, cols}, ToMatrix(op)}, structure}
		}
		m.matrices = append(m.matrices, op)
	}
	m.dims = newDims(tensor.Size(m.outShape), tensor.Size(m.inShape))
	return m
}

func (m *modewise) Structure() Structure { return Structure{Modewise: slices.Clone(m.matrices)} }

func (m *modewise) Bytes() (bytes float64) {
	for _, matrix := range m.matrices {
		bytes += Bytes(matrix)
	}
	return bytes
}

func (m *modewise) Apply(dst, x []float64) {
	m.check(dst, x)
	current := &tensor.Dense{Shape: m.inShape, Data: x}
	for g := range m.matrices {
		step := progress.Step(g, len(m.matrices))
		m.multiply(&m.scratch[g%2], current, g, false)
		step.End()
		current = &m.scratch[g%2]
	}
	copy(dst, current.Data)
}

func (m *modewise) Adjoint(dst, z []float64) {
	m.check(z, dst)
	current := &tensor.Dense{Shape: m.outShape, Data: z}
	for g := len(m.matrices) - 1; g >= 0; g-- {
		m.multiply(&m.scratch[g%2], current, g, true)
		current = &m.scratch[g%2]
	}
	copy(dst, current.Data)
}

// multiply sets dst to x with matrix g, or its transpose, applied to every fibre along mode g.
func (m *modewise) multiply(dst, x *tensor.Dense, g int, transposed bool) {
	if written, ok := m.matrices[g].(*writtenOut); ok && transposed {
		dst.SetModeProduct(x, g, written.view().T())
		return
	} else if ok {
		dst.SetModeProduct(x, g, written.view())
		return
	}
	apply, length := Operator.Apply, m.outShape[g]
	if transposed {
		apply, length = Operator.Adjoint, m.inShape[g]
	}
	before, n, after := x.Around(g)
	dst.Shape = append(dst.Shape[:0], x.Shape...)
	dst.Shape[g] = length
	dst.Resize(dst.Shape...)
	// Neighbouring fibres share their cache lines.
	const together = 8
	for i := range before {
		from, to := kernel.View(x.Data[i*n*after:], n, after), kernel.View(dst.Data[i*length*after:], length, after)
		for first := 0; first < after; first += together {
			progress.Advance(float64(i*after+first) / float64(before*after))
			count := min(together, after-first)
			linalg.Copy(&m.fibres, from.Block(0, first, n, count).T())
			images := m.images.ResizeMat(count, length)
			for j := range count {
				apply(m.matrices[g], images.Row(j), m.fibres.Row(j))
			}
			kernel.Copy(to.Block(0, first, length, count), images.T())
		}
	}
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
