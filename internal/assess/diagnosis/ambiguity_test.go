package diagnosis_test

import (
	"testing"

	"github.com/modewise/modewise/internal/assess/diagnosis"
	"github.com/modewise/modewise/internal/tucker/synthetic"
	"github.com/modewise/modewise/internal/tucker/tensortest"
	"github.com/modewise/modewise/pkg/abwrgd"
	"github.com/modewise/modewise/pkg/ops"
)

// A Gaussian matrix is one-to-one on a tangent space exactly when it has as many rows as that has dimensions.
func TestAmbiguityFollowsTheCountOfDimensions(t *testing.T) {
	shape, rank := []int{7, 6, 5}, []int{2, 3, 2}
	freedom := abwrgd.Dimension(shape, rank)
	tensortest.Trials(t, 10, func(s tensortest.Source) {
		fit := synthetic.Random(shape, rank, false, 100, s.Uint64())
		fit.Pad([]int{3, 3, 3})
		for rows, want := range map[int]bool{freedom / 2: true, freedom - 1: true, freedom + 1: false, 3 * freedom: false} {
			if got := diagnosis.IsAmbiguous(ops.Vectorized(ops.Gaussian, shape, rows, s.Uint64()), fit); got != want {
				t.Errorf("%d rows for %d dimensions: ambiguous is %v", rows, freedom, got)
			}
		}
	})
}
