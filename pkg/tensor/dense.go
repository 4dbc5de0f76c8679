package tensor

import "slices"

// Dense is a tensor with every entry stored. A matrix is a Dense of order 2.
type Dense struct {
	Shape []int
	// Data is row-major: entry (i, j, k) is Data[(i*Shape[1]+j)*Shape[2]+k].
	Data []float64
}

// New returns a tensor of zeros.
func New(shape ...int) *Dense {
	size := 1
	for _, n := range shape {
		size *= n
	}
	return &Dense{Shape: slices.Clone(shape), Data: make([]float64, size)}
}
