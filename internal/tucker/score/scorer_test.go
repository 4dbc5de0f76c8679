package score_test

import (
	"math"
	"slices"
	"testing"

	"github.com/modewise/modewise/internal/tucker/score"
	"github.com/modewise/modewise/internal/tucker/synthetic"
	"github.com/modewise/modewise/internal/tucker/tensortest"
	"github.com/modewise/modewise/pkg/ops"
	"github.com/modewise/modewise/pkg/tensor"
)

func TestTheErrorOnUnseenEntriesIsThePlainSum(t *testing.T) {
	shape, rank := []int{7, 5, 4}, []int{2, 2, 2}
	tensortest.Trials(t, 20, func(s tensortest.Source) {
		tucker := synthetic.Random(shape, rank, false, 1, s.Uint64())
		observed := slices.Sorted(slices.Values(s.Perm(140)[:100]))
		// The fit is wrong by far more at one seen entry than anywhere else.
		dense, wrong := tucker.Full(), tucker.Full()
		for i := range wrong.Data {
			wrong.Data[i] += 0.01 * s.NormFloat64()
		}
		wrong.Data[observed[0]] += math.Pow(1e3, float64(s.IntN(3)))
		var missed, norm float64
		for i, value := range dense.Data {
			if !slices.Contains(observed, i) {
				missed, norm = math.Hypot(missed, wrong.Data[i]-value), math.Hypot(norm, value)
			}
		}
		fit, operator := tensor.HOSVD(wrong, shape), ops.Entries(140, observed)
		errors := []float64{score.NewTruth(operator, shape, dense, nil).NewScorer().Error(fit), score.NewTruth(operator, shape, nil, tucker).NewScorer().Error(fit)}
		tensortest.Close(t, "the errors", errors, []float64{missed / norm, missed / norm}, 1e-6)
	})
}
