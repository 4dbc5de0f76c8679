package kernel

import (
	"math"

	"gonum.org/v1/gonum/blas/gonum"
)

var blas gonum.Implementation

// Dot is the inner product.
func Dot(a, b []float64) float64 {
	if len(a) == 0 {
		return 0
	}
	return dot(a, b[:len(a)])
}

// Norm is the Euclidean norm, at any scale.
func Norm(x []float64) float64 {
	if squares := Dot(x, x); squares > 1e-280 && squares < 1e280 {
		return math.Sqrt(squares)
	}
	return blas.Dnrm2(len(x), x, 1)
}

// Axpy adds alpha·x to y.
func Axpy(y []float64, alpha float64, x []float64) {
	if len(y) > 0 {
		axpy(y, alpha, x[:len(y)])
	}
}

// Scale multiplies x by alpha.
func Scale(x []float64, alpha float64) {
	for i := range x {
		x[i] *= alpha
	}
}

// Times sets dst to the product of a and b, entry by entry.
func Times(dst, a, b []float64) {
	if len(dst) > 0 {
		times(dst, a[:len(dst)], b[:len(dst)])
	}
}

func dotPortable(a, b []float64) float64 { return blas.Ddot(len(a), a, 1, b, 1) }

func axpyPortable(y []float64, alpha float64, x []float64) { blas.Daxpy(len(y), alpha, x, 1, y, 1) }

func timesPortable(dst, a, b []float64) {
	for i := range dst {
		dst[i] = a[i] * b[i]
	}
}
