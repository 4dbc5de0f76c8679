// Package field models a tensor as a Gaussian whose coefficients, in one orthonormal basis for each mode, are
// independent and have their own variances. Low rank, smoothness, cycles and noise are all shapes of that one table of
// variances. The gaps are filled with their conditional mean.
package field

import (
	"math"

	"github.com/modewise/modewise/internal/numeric/kernel"
	"github.com/modewise/modewise/internal/numeric/linalg"
	"github.com/modewise/modewise/internal/numeric/random"
)

// Field is the model of tensors of one shape. Time, if there is any, is the last mode.
type Field struct {
	// Pulse is called after each pass over the tensor. An error ends the work in hand, and is returned.
	Pulse func() error

	transform
	// precisions holds the inverse variance of each coefficient, and diagonal that of each entry given all others.
	precisions, diagonal []float64
	work, noise          []float64
	residual, direction  []float64
	corrected            []float64
	multigrid            multigrid
}

// New prepares a field, which must Estimate or Learn before anything else. Ordered tells in which modes neighbours are
// alike, and periods lists the lengths of the last mode's cycles, shortest first.
func New(shape []int, ordered []bool, periods []float64) *Field {
	f := &Field{Pulse: func() error { return nil }, transform: newTransform(shape, ordered, periods)}
	size := len(f.spare)
	f.precisions, f.diagonal, f.work = make([]float64, size), make([]float64, size), make([]float64, size)
	return f
}

// Estimate fits the bases and the variances to a tensor with no gaps.
func (f *Field) Estimate(x []float64) {
	copy(f.work, x)
	f.adapt(f.work)
	f.estimatePrecisions(f.work)
	copy(f.diagonal, f.precisions)
	last := len(f.shape) - 1
	for k := range last {
		f.diagonalAlong(f.diagonal, k)
	}
	f.multigrid.measure(kernel.View(f.diagonal, len(x)/f.shape[last], f.shape[last]), f.forwardFibres)
	f.diagonalAlong(f.diagonal, last)
}

// Learn fits the field to x by stochastic EM: each round estimates it, and draws the gaps anew. It starts from the
// values that x has in its gaps, and leaves the last draw there.
func (f *Field) Learn(x []float64, gaps []int, rounds, steps int, stream *random.Stream) error {
	f.noise = linalg.Resize(f.noise, len(x))
	for round := range rounds {
		if f.Estimate(x); round == rounds-1 {
			break
		}
		stream.Normals(f.noise)
		if err := f.solve(x, gaps, f.noise, steps); err != nil {
			return err
		}
	}
	return nil
}

// Condition moves the gaps of x towards their mean given the other entries.
func (f *Field) Condition(x []float64, gaps []int, steps int) error {
	return f.solve(x, gaps, nil, steps)
}

// Residuals sets dst to each entry of x, less what all the other entries predict for it.
func (f *Field) Residuals(dst, x []float64) {
	copy(dst, x)
	f.applyPrecision(dst, nil)
	for i, d := range f.diagonal {
		dst[i] /= d
	}
}

// applyPrecision multiplies x by the inverse covariance. With standard Gaussian noise, it first subtracts a draw of the
// field from x.
func (f *Field) applyPrecision(x, noise []float64) {
	f.forward(x)
	for i, precision := range f.precisions {
		x[i] *= precision
	}
	for i, z := range noise {
		x[i] -= z * math.Sqrt(f.precisions[i])
	}
	f.backward(x)
}

// solve takes steps of preconditioned conjugate gradients on the gaps. With noise, their goal is a draw of the gaps and
// not their mean.
func (f *Field) solve(x []float64, gaps []int, noise []float64, steps int) error {
	f.residual, f.direction = linalg.Resize(f.residual, len(gaps)), linalg.Resize(f.direction, len(gaps))
	copy(f.work, x)
	f.applyPrecision(f.work, noise)
	for j, i := range gaps {
		f.residual[j] = -f.work[i]
	}
	size := f.precondition(gaps)
	copy(f.direction, f.corrected)
	for negligible := 1e-20 * size; steps > 0 && size > negligible; steps-- {
		if err := f.Pulse(); err != nil {
			return err
		}
		clear(f.work)
		for j, i := range gaps {
			f.work[i] = f.direction[j]
		}
		f.applyPrecision(f.work, nil)
		curvature := 0.0
		for j, i := range gaps {
			curvature += f.direction[j] * f.work[i]
		}
		alpha, last := size/curvature, size
		for j, i := range gaps {
			x[i] += alpha * f.direction[j]
			f.residual[j] -= alpha * f.work[i]
		}
		size = f.precondition(gaps)
		kernel.Scale(f.direction, size/last)
		kernel.Axpy(f.direction, 1, f.corrected)
	}
	return nil
}

// precondition sets corrected from the residual, and returns their product.
func (f *Field) precondition(gaps []int) float64 {
	f.corrected = linalg.Resize(f.corrected, len(gaps))
	for j, i := range gaps {
		f.corrected[j] = f.residual[j] / f.diagonal[i]
	}
	f.multigrid.add(f.corrected, f.residual, gaps, f.shape[len(f.shape)-1])
	return kernel.Dot(f.residual, f.corrected)
}
