// Package gonumview joins Modewise to gonum's matrices. It stands apart so that
// gonum/mat enters only the programs that ask for it.
package gonumview

import (
	"gonum.org/v1/gonum/mat"

	"github.com/modewise/modewise/pkg/ops"
	"github.com/modewise/modewise/pkg/tensor"
)

// Matrix views a tensor of order 2, such as a factor. The two share their entries.
func Matrix(t *tensor.Dense) *mat.Dense {
	m := t.Mat()
	return mat.NewDense(m.Rows, m.Cols, m.Data)
}

// Unfolding views t.Unfold(k) without copying it.
func Unfolding(t *tensor.Dense, k int) mat.Matrix {
	before, rows, after := t.Around(k)
	return &unfolding{t.Data, rows, before * after, after}
}

type unfolding struct {
	data              []float64
	rows, cols, after int
}

func (u *unfolding) Dims() (rows, cols int) { return u.rows, u.cols }
func (u *unfolding) T() mat.Matrix          { return mat.Transpose{Matrix: u} }

func (u *unfolding) At(i, j int) float64 {
	if i < 0 || i >= u.rows || j < 0 || j >= u.cols {
		panic(mat.ErrIndexOutOfRange)
	}
	return u.data[(j/u.after*u.rows+i)*u.after+j%u.after]
}

// Dense copies a matrix into a tensor of order 2.
func Dense(m mat.Matrix) *tensor.Dense {
	t := tensor.New(m.Dims())
	Matrix(t).Copy(m)
	return t
}

// Operator multiplies by a copy of the matrix.
func Operator(m mat.Matrix) ops.Operator { return ops.FromMatrix(Dense(m)) }
