package factored

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/modewise/modewise/internal/tucker/tensortest"
	"github.com/modewise/modewise/pkg/ops"
	"github.com/modewise/modewise/pkg/tensor"
)

// The iterates close in on the truth, gently and in leaps, and past a refresh.
func TestAFollowerKeepsUpWithThePlainEvaluator(t *testing.T) {
	s, shape, rank := tensortest.Seeded(1), []int{9, 9, 9, 9}, []int{2, 3, 2, 2}
	op := ops.TwoStage(ops.Gaussian, shape, 2, []int{65, 65}, 1001, 1)
	truth, away := s.Tucker(shape, rank), s.Tucker(shape, rank)
	y, got, want := make([]float64, 1001), make([]float64, 1001), make([]float64, 1001)
	op.Apply(y, truth.Full().Data)
	following, plain := NewMisfit(op, shape, y).(*follower), plainMisfit{New(op, shape), y}
	var x, gradient, exact tensor.Tucker
	for step := range updatesPerRefresh + 30 {
		expect := func(what string, got, want []float64, floor float64) {
			if gap := floats.Distance(got, want, 2); !(gap <= 1e-6*floats.Norm(want, 2)+floor) {
				t.Fatalf("step %d: %s is off by %g of its norm", step, what, gap/floats.Norm(want, 2))
			}
		}
		x.Set(truth)
		for k := range len(shape) + 1 {
			floats.AddScaled(x.Block(k), math.Pow(0.95, float64(step%120+step%120/50*160)), away.Block(k))
		}
		following.Bind(x.Factors)
		following.Difference(got, x.Core)
		if step%10 > 1 {
			continue
		}
		plain.Bind(x.Factors)
		plain.Difference(want, x.Core)
		expect("the difference", got, want, 1e-14*floats.Norm(y, 2))
		for _, z := range [][]float64{got, y} {
			following.Pull(z)
			plain.Pull(z)
			following.Gradient(&gradient, x.Core)
			plain.Gradient(&exact, x.Core)
			expect("the gradient", gradient.Block(1), exact.Block(1), 0)
		}
		following.ApplyDerivative(got, x.Core, away)
		plain.ApplyDerivative(want, x.Core, away)
		expect("the derivative", got, want, 0)
	}
}
