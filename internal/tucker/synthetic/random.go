// Package synthetic draws the tensors that a generated problem asks to recover.
package synthetic

import (
	"math"

	"github.com/modewise/modewise/internal/numeric/kernel"
	"github.com/modewise/modewise/internal/numeric/linalg"
	"github.com/modewise/modewise/internal/numeric/random"
	"github.com/modewise/modewise/pkg/tensor"
)

// Random draws a tensor of unit norm with orthonormal factors. Its core is Gaussian unless uniform is set,
// and the core's slices in each mode are scaled geometrically from 1 to 1/condition.
func Random(shape, rank []int, uniform bool, condition float64, seed uint64) *tensor.Tucker {
	stream, core := random.New(seed), tensor.New(rank...)
	if uniform {
		for i := range core.Data {
			core.Data[i] = stream.Uniform()
		}
	} else {
		stream.Normals(core.Data)
	}
	result := &tensor.Tucker{Core: core}
	var qr linalg.QR
	for k, r := range rank {
		_, _, after := core.Around(k)
		for start := 0; start < len(core.Data) && r > 1 && condition > 1; start += after {
			kernel.Scale(core.Data[start:][:after], math.Pow(condition, -float64(start/after%r)/float64(r-1)))
		}
		normals, factor := tensor.New(shape[k], r), &tensor.Dense{}
		stream.Normals(normals.Data)
		qr.Basis(factor, normals.Mat())
		result.Factors = append(result.Factors, factor)
	}
	kernel.Scale(core.Data, 1/core.Norm())
	return result
}
