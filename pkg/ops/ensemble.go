package ops

import (
	"slices"

	"github.com/modewise/modewise/internal/base/progress"
	"github.com/modewise/modewise/internal/numeric/random"
	"github.com/modewise/modewise/pkg/tensor"
)

// Ensemble draws random matrices: [Gaussian], [Rademacher] or [SORS].
// In the operators built from one, every matrix has a stream of its own.
type Ensemble func(rows, cols int, seed uint64) Operator

// Vectorized measures the whole tensor with one matrix of p rows.
func Vectorized(draw Ensemble, shape []int, p int, seed uint64) Operator {
	return draw(p, tensor.Size(shape), random.Split(seed, 0))
}

// OneStage groups the modes q at a time, the last group perhaps shorter, and
// measures group g with a matrix of m[g] rows. For other groupings use [Modewise].
func OneStage(draw Ensemble, shape []int, q int, m []int, seed uint64) Operator {
	if len(m) != (len(shape)+q-1)/q {
		panic("ops: one m is needed for each group")
	}
	var matrices []Operator
	for group := range slices.Chunk(shape, q) {
		g := len(matrices)
		step := progress.Step(g, len(m))
		matrices = append(matrices, draw(m[g], tensor.Size(group), random.Split(seed, 1+g)))
		step.End()
	}
	return Modewise(matrices...)
}

// TwoStage is [OneStage], followed by one matrix of p rows.
func TwoStage(draw Ensemble, shape []int, q int, m []int, p int, seed uint64) Operator {
	const firstShare = 0.1
	drawing := progress.Part(0, firstShare)
	first := OneStage(draw, shape, q, m, seed)
	drawing.End()
	defer progress.Part(firstShare, 1).End()
	return Compose(first, Vectorized(draw, m, p, seed))
}
