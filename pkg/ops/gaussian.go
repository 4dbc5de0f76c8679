package ops

import (
	"math"

	"github.com/modewise/modewise/internal/base/progress"
	"github.com/modewise/modewise/internal/numeric/kernel"
	"github.com/modewise/modewise/internal/numeric/random"
	"github.com/modewise/modewise/pkg/tensor"
)

const stepsPerDeviation = 4096

// The stream fills bands of rows, each band strip by strip, and each strip row by row. It also
// fills the padding up to whole strips and an even number of rows. Every seed's problem hangs on this order.
const drawnBandRows, drawnStripCols = 128, 8

type gaussian struct {
	dims
	steps *kernel.Int16Matrix
	unit  float64
}

// Gaussian draws independent normal entries of variance 1/rows.
//
// Each is rounded to 1/4096 of a standard deviation and stored in two bytes.
// The rounded matrix is the operator, so this costs no accuracy in a recovery.
func Gaussian(rows, cols int, seed uint64) Operator {
	g := &gaussian{dims: newDims(rows, cols), unit: 1 / (stepsPerDeviation * math.Sqrt(float64(rows)))}
	g.steps = kernel.NewInt16Matrix(rows, cols)
	stream, normals := random.New(seed), make([]float64, drawnBandRows*drawnStripCols)
	band := make([][]int16, drawnBandRows)
	for top := 0; top < rows; top += drawnBandRows {
		height := min(drawnBandRows, rows-top)
		for i := range height {
			band[i] = g.steps.Row(top + i)
		}
		for left := 0; left < cols; left += drawnStripCols {
			stream.Normals(normals[:(height+height%2)*drawnStripCols])
			roundStrip(band[:height], left, normals)
			if left%(1024*drawnStripCols) == 0 {
				progress.Advance((float64(top) + float64(height)*float64(left)/float64(cols)) / float64(rows))
			}
		}
	}
	return g
}

func roundStrip(band [][]int16, left int, normals []float64) {
	// Adding 1.5·2⁵² leaves the rounded integer in the low bits. One draw in 10¹⁵ wraps around.
	round := func(x float64) int16 { return int16(math.Float64bits(x*stepsPerDeviation + 3<<51)) }
	for i, row := range band {
		steps, x := row[left:], (*[drawnStripCols]float64)(normals[i*drawnStripCols:])
		if len(steps) < drawnStripCols {
			for j := range steps {
				steps[j] = round(x[j])
			}
			continue
		}
		// Written out, because a loop is several times slower in wasm.
		steps[0], steps[1], steps[2], steps[3] = round(x[0]), round(x[1]), round(x[2]), round(x[3])
		steps[4], steps[5], steps[6], steps[7] = round(x[4]), round(x[5]), round(x[6]), round(x[7])
	}
}

// Steps gives the matrix in whole steps, and the size of one. No operator from outside can have this method.
func (g *gaussian) Steps() (*kernel.Int16Matrix, float64) { return g.steps, g.unit }

func (g *gaussian) Bytes() float64 {
	stored, _ := kernel.Int16Bytes(float64(g.rows), float64(g.cols))
	return stored
}

func (g *gaussian) Apply(dst, x []float64) {
	g.check(dst, x)
	g.steps.Apply(dst, x)
	kernel.Scale(dst, g.unit)
}

func (g *gaussian) Adjoint(dst, z []float64) {
	g.check(z, dst)
	g.steps.Adjoint(dst, z)
	kernel.Scale(dst, g.unit)
}

func (g *gaussian) explicit() *tensor.Dense {
	entries := tensor.New(g.rows, g.cols)
	for i := range g.rows {
		for j, steps := range g.steps.Row(i) {
			entries.Data[i*g.cols+j] = g.unit * float64(steps)
		}
	}
	return entries
}
