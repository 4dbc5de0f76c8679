package abwrgd_test

import (
	"fmt"
	"log"

	"github.com/modewise/modewise/pkg/abwrgd"
	"github.com/modewise/modewise/pkg/experiment"
)

func drawProblem() abwrgd.Problem {
	spec := experiment.Spec{Shape: []int{12, 12, 12, 12}, Rank: experiment.Sizes{3}, Operator: experiment.Operator{M: experiment.Sizes{72}, P: 700}}
	plan, err := experiment.NewPlan(spec, nil, 0)
	if err != nil {
		log.Fatal(err)
	}
	problem, _ := plan.Draw().Parts()
	return problem
}

func solve(problem abwrgd.Problem, settings abwrgd.Settings) *abwrgd.Solver {
	solver, err := abwrgd.New(problem, settings)
	if err != nil {
		log.Fatal(err)
	}
	for solver.Status() == abwrgd.Running {
		solver.Step()
	}
	return solver
}

// shorterStep leaves every weight at 1, and stops short of the line's minimum.
type shorterStep struct{}

func (shorterStep) Choose(weights, norms []float64, iteration int) float64 { return 0.9 }

func ExampleRule() {
	problem, settings := drawProblem(), abwrgd.DefaultSettings()
	paper := solve(problem, settings)
	settings.Rule = shorterStep{}
	own := solve(problem, settings)
	fmt.Println(own.Status(), "sooner than the paper's rule:", own.Iteration() < paper.Iteration())
	// Output: converged sooner than the paper's rule: true
}

func ExampleSettings_start() {
	problem, settings := drawProblem(), abwrgd.DefaultSettings()
	settings.MaxIterations = 20
	rough := solve(problem, settings)

	settings = abwrgd.DefaultSettings()
	settings.Method, settings.Start = abwrgd.CG, rough.Iterate(nil)
	fmt.Println(rough.Status(), "then", solve(problem, settings).Status())
	// Output: max-iterations then converged
}
