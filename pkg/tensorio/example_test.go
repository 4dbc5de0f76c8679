package tensorio_test

import (
	"bytes"
	"fmt"
	"log"
	"os"

	"github.com/modewise/modewise/pkg/tensor"
	"github.com/modewise/modewise/pkg/tensorio"
)

func ExampleRead() {
	table := `site;depth;temperature
north;10;4,5
north;2;9
south;2;12,25
south;10;NA
`
	data, err := tensorio.Read([]byte(table), "lake.csv", tensorio.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(data.Modes, data.Labels)
	fmt.Println(data.Tensor.Shape, data.Tensor.Data)
	// Output:
	// [site depth] [[north south] [2 10]]
	// [2 2] [9 4.5 12.25 NaN]
}

func ExampleWriteBundle() {
	// Three entries of a 2×3 matrix were observed.
	bundle := &tensorio.Bundle{Shape: []int{2, 3}, Entries: []int{0, 2, 4}, Y: []float64{1.5, 2, -1}}
	var file bytes.Buffer
	if err := tensorio.WriteBundle(&file, bundle); err != nil {
		log.Fatal(err)
	}
	data, err := tensorio.Read(file.Bytes(), "problem.npz", tensorio.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(data.Bundle.Entries, data.Bundle.Y)
	// Output: [0 2 4] [1.5 2 -1]
}

func ExampleWriteResult() {
	result := &tensorio.Result{
		Tucker: &tensor.Tucker{Core: tensor.New(1, 1), Factors: []*tensor.Dense{tensor.New(2, 1), tensor.New(3, 1)}},
		Trace:  []tensorio.Step{{Iteration: 0, Error: 0.5, Residual: 0.25, Seconds: 0.01, Alpha: 1.2}},
	}
	if err := tensorio.WriteResult(os.Stdout, "csv", result); err != nil {
		log.Fatal(err)
	}
	// Output:
	// iteration,error,residual,seconds,alpha
	// 0,0.5,0.25,0.01,1.2
}
