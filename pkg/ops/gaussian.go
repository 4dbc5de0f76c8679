package ops

import (
	"math"

	"github.com/modewise/modewise/internal/kernel"
	"github.com/modewise/modewise/internal/random"
	"github.com/modewise/modewise/pkg/tensor"
)

const stepsPerDeviation = 4096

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
	stream, normals := random.New(seed), make([]float64, 1024)
	for rest := g.steps.Entries; len(rest) > 0; {
		batch := normals[:min(len(normals), len(rest))]
		stream.Normals(batch)
		for i, x := range batch {
			// Adding 1.5·2⁵² leaves the rounded integer in the low bits. One draw in 10¹⁵ wraps around.
			rest[i] = int16(math.Float64bits(x*stepsPerDeviation + 3<<51))
		}
		rest = rest[len(batch):]
	}
	return g
}

func (g *gaussian) Bytes() float64 { return 2 * float64(len(g.steps.Entries)) }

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
		g.steps.Row(entries.Data[i*g.cols:], i, g.unit)
	}
	return entries
}
