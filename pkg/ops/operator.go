// Package ops builds linear measurement operators.
//
// An operator sees a tensor as its row-major entries, so reshaping costs
// nothing and needs no stage of its own: the paper's multi-stage operator is a
// [Compose] of [Modewise] stages. Where the first stage is Modewise, the
// solvers never form the ambient tensor: see [Structured].
//
// Operators keep scratch space, so one is not safe for concurrent use. Sizes
// that do not agree are a fault of the program, and panic.
package ops

import (
	"github.com/modewise/modewise/pkg/tensor"
)

// Operator is a linear map. Implement it to bring measurements of your own.
type Operator interface {
	// Dims gives the number of outputs and of inputs.
	Dims() (rows, cols int)
	// Apply sets dst to L·x, and leaves x as it is.
	Apply(dst, x []float64)
	// Adjoint sets dst to Lᵀ·z, and leaves z as it is.
	Adjoint(dst, z []float64)
}

// Bytes is the storage that an operator holds. It is 0 for one of your own,
// unless that has a method Bytes() float64.
func Bytes(op Operator) float64 {
	if sized, ok := op.(interface{ Bytes() float64 }); ok {
		return sized.Bytes()
	}
	return 0
}

// ToMatrix writes out an operator. For one made by [FromMatrix] it returns that same matrix.
func ToMatrix(op Operator) *tensor.Dense {
	if known, ok := op.(interface{ explicit() *tensor.Dense }); ok {
		return known.explicit()
	}
	rows, cols := op.Dims()
	matrix, unit := tensor.New(rows, cols), make([]float64, rows)
	for i := range unit {
		unit[i] = 1
		op.Adjoint(matrix.Data[i*cols:][:cols], unit)
		unit[i] = 0
	}
	return matrix
}

type dims struct{ rows, cols int }

func newDims(rows, cols int) dims {
	if rows < 1 || cols < 1 {
		panic("ops: an operator needs at least one row and one column")
	}
	return dims{rows, cols}
}

func (d dims) Dims() (rows, cols int) { return d.rows, d.cols }

func (d dims) check(output, input []float64) {
	if len(output) != d.rows || len(input) != d.cols {
		panic("ops: a vector's length does not match the operator")
	}
}
