package abwrgd_test

import (
	"fmt"
	"log"

	"github.com/modewise/modewise/pkg/abwrgd"
	"github.com/modewise/modewise/pkg/experiment"
)

// Even for the kindest truth of order 4, the theorem needs a very good operator.
func ExampleTheorem() {
	theorem := abwrgd.Theorem{Order: 4, Norm: 1, Sigma: 1, Rho: 0.05}
	fmt.Printf("δ must be below %.4f\n", theorem.LargestDelta())

	theorem.Delta = 0.001
	fmt.Printf("at δ = 0.001: η ≥ %.4f, γ_w = %.2f, γ_u = %.2f\n",
		theorem.Eta(theorem.StartRadius()), theorem.Rate(), theorem.UnweightedRate())
	// Output:
	// δ must be below 0.0023
	// at δ = 0.001: η ≥ 0.0085, γ_w = 0.61, γ_u = 0.28
}

func ExampleTangentSpectrum() {
	spec := experiment.Spec{
		Shape: []int{10, 10, 10, 10}, Rank: experiment.Sizes{2},
		Operator: experiment.Operator{M: experiment.Sizes{50}, P: 400},
	}
	plan, err := experiment.NewPlan(spec, nil, 0)
	if err != nil {
		log.Fatal(err)
	}
	problem, truth := plan.Draw().Parts()
	spectrum, err := abwrgd.TangentSpectrum(problem, truth, 50)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("δ ≥ %.2f, yet a step of RGD multiplies the error by %.3f\n", spectrum.Distortion(), spectrum.DescentRate())
	// Output:
	// δ ≥ 1.34, yet a step of RGD multiplies the error by 0.870
}
