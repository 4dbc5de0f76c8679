package score

import (
	"math"
	"slices"

	"github.com/modewise/modewise/internal/numeric/kernel"
	"github.com/modewise/modewise/pkg/ops"
	"github.com/modewise/modewise/pkg/tensor"
)

// Constant is the tensor with this value everywhere, with orthonormal factors.
func Constant(shape []int, value float64) *tensor.Tucker {
	x := &tensor.Tucker{Core: tensor.New(slices.Repeat([]int{1}, len(shape))...)}
	x.Core.Data[0] = value
	for _, n := range shape {
		root := math.Sqrt(float64(n))
		x.Core.Data[0] *= root
		x.Factors = append(x.Factors, &tensor.Dense{Shape: []int{n, 1}, Data: slices.Repeat([]float64{1 / root}, n)})
	}
	return x
}

// PlainGuess is the constant that fits the measurements best, and its relative residual. In completion it is their mean.
func PlainGuess(operator ops.Operator, shape []int, y []float64) (mean, residual float64) {
	var image []float64
	if structure := ops.StructureOf(operator); structure.Observed != nil {
		image = slices.Repeat([]float64{structure.Scale}, len(y))
	} else {
		image = Measure(operator, Constant(shape, 1))
	}
	norm, length := kernel.Norm(y), kernel.Norm(image)
	if norm == 0 || length == 0 {
		return 0, min(norm, 1)
	}
	kernel.Scale(image, 1/length)
	along := kernel.Dot(image, y)
	kernel.Scale(image, along)
	kernel.Axpy(image, -1, y)
	return along / length, kernel.Norm(image) / norm
}
