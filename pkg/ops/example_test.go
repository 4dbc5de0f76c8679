package ops_test

import (
	"fmt"

	"github.com/modewise/modewise/pkg/ops"
)

func ExampleTwoStage() {
	op := ops.TwoStage(ops.SORS, []int{40, 40, 40, 40}, 2, []int{250, 250}, 6000, 1)
	rows, cols := op.Dims()
	fmt.Printf("%d × %d in %.0f MB, where a dense matrix takes %.0f GB\n", rows, cols, ops.Bytes(op)/1e6, 8e-9*float64(rows)*float64(cols))
	// Output: 6000 × 2560000 in 2 MB, where a dense matrix takes 123 GB
}

// The paper's general operator: reshape, mode products, reshape, mode products.
func ExampleCompose() {
	op := ops.Compose(
		ops.Modewise(ops.SORS(20, 64, 1), ops.SORS(20, 64, 2), ops.SORS(6, 8, 3)),
		ops.Modewise(ops.Gaussian(50, 20*20, 4), ops.Gaussian(6, 6, 5)),
	)
	fmt.Println(op.Dims())
	// Output: 300 32768
}
