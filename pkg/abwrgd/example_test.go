package abwrgd_test

import (
	"context"
	"fmt"
	"log"

	"github.com/modewise/modewise/pkg/abwrgd"
	"github.com/modewise/modewise/pkg/ops"
	"github.com/modewise/modewise/pkg/tensor"
)

// recoverRamp measures the tensor 0, 1, 2, …, which has rank 2 in every mode, and recovers it.
func recoverRamp(op ops.Operator, shape []int, method abwrgd.Method) {
	truth := tensor.New(shape...)
	for i := range truth.Data {
		truth.Data[i] = float64(i)
	}
	rows, _ := op.Dims()
	y := make([]float64, rows)
	op.Apply(y, truth.Data)

	solver, err := abwrgd.New(abwrgd.Problem{Operator: op, Y: y, Shape: shape, Rank: []int{2, 2, 2}}, abwrgd.Settings{Method: method})
	if err != nil {
		log.Fatal(err)
	}
	if err := solver.Run(context.Background()); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s: %.3f\n", solver.Status(), solver.Iterate(nil).Full().Data[100:103])
}

func Example() {
	shape := []int{10, 10, 10}
	recoverRamp(ops.TwoStage(ops.SORS, shape, 2, []int{60, 10}, 400, 1), shape, abwrgd.WeightedRGD)
	// Output: converged: [100.000 101.000 102.000]
}

// sampledSums measures each entry plus half of the one after it, for two entries in every three.
type sampledSums struct{ size int }

func (s sampledSums) Dims() (rows, cols int) { return (s.size - 1) * 2 / 3, s.size }

func (sampledSums) Apply(dst, x []float64) {
	for i := range dst {
		dst[i] = x[i*3/2] + x[i*3/2+1]/2
	}
}

func (sampledSums) Adjoint(dst, z []float64) {
	clear(dst)
	for i, value := range z {
		dst[i*3/2] += value
		dst[i*3/2+1] += value / 2
	}
}

func Example_ownOperator() {
	recoverRamp(sampledSums{1000}, []int{10, 10, 10}, abwrgd.Auto)
	// Output: converged: [100.000 101.000 102.000]
}
