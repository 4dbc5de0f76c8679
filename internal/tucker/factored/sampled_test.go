package factored_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/modewise/modewise/internal/tucker/factored"
	"github.com/modewise/modewise/internal/tucker/tensortest"
	"github.com/modewise/modewise/pkg/ops"
	"github.com/modewise/modewise/pkg/tensor"
)

func someEntries(s tensortest.Source, shape []int, share float64) ops.Operator {
	size := tensor.Size(shape)
	return ops.Entries(size, slices.Sorted(slices.Values(s.Perm(size)[:1+int(share*float64(size-1))])))
}

// The shares take both ways through the leaves. The shapes have more siblings than
// one product takes, more fibres than one panel, and modes that the tree reorders.
func TestEntriesAtEveryShareMatchTheDensePath(t *testing.T) {
	s := tensortest.Seeded(1)
	for _, share := range []float64{0.002, 0.03, 0.5, 1} {
		for _, c := range [][2][]int{{{300, 70}, {9, 5}}, {{66, 3, 67}, {4, 2, 7}}, {{9, 4, 1, 7, 5}, {3, 2, 1, 2, 4}}} {
			compareWithDense(t, s, fmt.Sprint(c, share), someEntries(s, c[0], share), c[0], c[1])
		}
	}
}

func TestTheGramMatrixOfALongModeIsAppliedWithoutStoringIt(t *testing.T) {
	s, shape := tensortest.Seeded(2), []int{3, 20000, 2}
	op := someEntries(s, shape, 0.3)
	rows, _ := op.Dims()
	z, ambient, block, got := s.Dense(rows).Data, tensor.New(shape...), s.Dense(shape[1], 2), tensor.New(shape[1], 2)
	op.Adjoint(ambient.Data, z)
	evaluator := factored.New(op, shape)
	evaluator.Pull(z)
	evaluator.Gram(1).Times(got.Mat(), block.Mat())
	unfolded := ambient.Unfold(1)
	tensortest.Close(t, "the product", got.Data, block.ModeProduct(0, unfolded.Unfold(1)).ModeProduct(0, unfolded).Data, 1e-12)
}
