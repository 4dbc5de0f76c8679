package blend

import (
	"math"
	"testing"

	"github.com/modewise/modewise/internal/numeric/random"
)

// Guesses with independent errors are best weighed by the inverse of their variances.
func TestWeightsAreTheInverseVariancesOfEachVariableAndDepth(t *testing.T) {
	spreads := [2][2][]float64{{{1, 2, 4}, {2, 1, 4}}, {{400, 200, 100}, {100, 100, 100}}}
	stream, samples := random.New(1), make([]Sample, 20_000)
	for i := range samples {
		s := Sample{Errors: make([]float64, 3), Variable: i % 2, Depth: i / 2 % 2, Evidence: 1}
		stream.Normals(s.Errors)
		for g, spread := range spreads[s.Variable][s.Depth] {
			s.Errors[g] *= spread
		}
		samples[i] = s
	}
	for v, byDepth := range Fit(samples, []float64{1, 0, 0}, 2, 2) {
		for d, weights := range byDepth {
			s := spreads[v][d]
			for g, weight := range weights {
				if want := 1 / (s[g] * s[g]) / (1/(s[0]*s[0]) + 1/(s[1]*s[1]) + 1/(s[2]*s[2])); !(math.Abs(weight-want) < 0.03) {
					t.Errorf("variable %d, depth %d: the weights are %.2f for the spreads %v", v, d, weights, s)
				}
			}
		}
	}
}

func TestIntervalsFollowTheSignThatMattersAndCoverTheirShare(t *testing.T) {
	stream, noise := random.New(2), make([]float64, 10_000)
	stream.Normals(noise)
	outcomes := make([]Outcome, len(noise))
	for i, z := range noise {
		signs := []float64{1, 5 * stream.Uniform(), stream.Uniform()}
		outcomes[i] = Outcome{Error: z * (1 + signs[1]) * float64(1+99*(i%2)), Signs: signs, Variable: i % 2, Evidence: 1}
	}
	spread := FitSpread(outcomes, 2, 0.9)
	for v, unit := range []float64{1, 100} {
		for _, sign := range []float64{0.5, 4} {
			if got, want := spread.HalfWidth(v, []float64{1, sign, 0.5}), 1.645*(1+sign)*unit; !(math.Abs(got/want-1) < 0.1) {
				t.Errorf("variable %d at %g: the half-width is %g, want %g", v, sign, got, want)
			}
		}
	}
}
