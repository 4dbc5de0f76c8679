package experiment_test

import (
	"context"
	"fmt"
	"log"

	"github.com/modewise/modewise/pkg/experiment"
)

func ExampleSolve() {
	spec, err := experiment.ParseSpec([]byte(`{"shape": [12, 12, 12, 12], "rank": 3, "operator": {"m": 72, "p": 700}}`))
	if err != nil {
		log.Fatal(err)
	}
	result, err := experiment.Solve(context.Background(), spec, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Status, *result.Error < 1e-8, result.Tucker.Core.Shape)
	// Output: converged true [3 3 3 3]
}

// Two methods race on one problem.
func ExampleProblem_Start() {
	plan, err := experiment.NewPlan(experiment.Spec{Shape: []int{12, 12, 12, 12}, Rank: experiment.Sizes{3}, TargetError: 1e-4}, nil, 0)
	if err != nil {
		log.Fatal(err)
	}
	problem := plan.Draw()
	for _, method := range []string{"rgd", "cg"} {
		run, err := problem.Start(experiment.Spec{Method: method})
		if err != nil {
			log.Fatal(err)
		}
		for run.Step() {
		}
		fmt.Println(method, run.Status(), run.Current().Iteration)
	}
	// Output:
	// rgd converged 29
	// cg converged 13
}
