package abwrgd

import (
	"fmt"
	"math"
	"slices"

	"github.com/modewise/modewise/internal/numeric/linalg"
)

// Rule chooses a step. It fills weights from the d+1 block norms, and returns the factor on the exact step.
//
// Block 0 is the core, and the norms are in the units of Y. The weights arrive as ones, and only their
// ratios matter. A weight or a factor that is negative or not finite stops the solver with [BadRule].
type Rule interface {
	Choose(weights, norms []float64, iteration int) (stepScale float64)
}

// PaperRule is the paper's Rule: ωₖ = (d+1)·sₖ/Σs, where sₖ = √(‖Π⁽ᵏ⁾G‖² + η²), and the exact step.
type PaperRule struct{ Eta float64 }

// Choose implements Rule.
func (r PaperRule) Choose(weights, norms []float64, _ int) float64 {
	mean := 0.0
	for k, norm := range norms {
		weights[k] = max(math.Hypot(norm, r.Eta), 1e-320)
		mean += weights[k] / float64(len(norms))
	}
	for k := range weights {
		weights[k] /= mean
	}
	return 1
}

// unweighted is the Rule of plain RGD.
type unweighted struct{}

func (unweighted) Choose(_, _ []float64, _ int) float64 { return 1 }

func checkChoice(weights []float64, stepScale float64, iteration int) error {
	const cure = "but it must be finite and not negative"
	usable := func(x float64) bool { return x >= 0 && linalg.IsFinite(x) }
	for k, weight := range weights {
		if !usable(weight) {
			return fmt.Errorf("the weight of block %d is %.3g at iteration %d, %s", k, weight, iteration, cure)
		}
	}
	if slices.Max(weights) == 0 {
		return fmt.Errorf("every weight is 0 at iteration %d, but one at least must be above 0", iteration)
	}
	if !usable(stepScale) {
		return fmt.Errorf("the step's scale is %.3g at iteration %d, %s", stepScale, iteration, cure)
	}
	return nil
}
