package tensor_test

import (
	"fmt"

	"github.com/modewise/modewise/pkg/tensor"
)

func ExampleHOSVD() {
	// Entry (i, j, k) is 20i + 5j + k, which has rank 2 in every mode.
	x := tensor.New(3, 4, 5)
	for i := range x.Data {
		x.Data[i] = float64(i)
	}
	compact := tensor.HOSVD(x, []int{2, 2, 2})
	fmt.Println(compact.Core.Shape, compact.Shape())
	fmt.Printf("%.0f\n", compact.Slice([]int{2}, []int{1, 2, 0}).Data)
	// Output:
	// [2 2 2] [3 4 5]
	// [30 31 32 33 34]
}

func ExampleDense_Unfold() {
	x := &tensor.Dense{Shape: []int{2, 2, 2}, Data: []float64{0, 1, 2, 3, 4, 5, 6, 7}}
	fmt.Println(*x.Unfold(1))
	// Output: {[2 4] [0 1 4 5 2 3 6 7]}
}
