package abwrgd

import "github.com/modewise/modewise/pkg/tensor"

// Dimension counts the degrees of freedom of a tensor of this shape and multilinear rank: Πrₖ + Σrₖ(nₖ − rₖ).
func Dimension(shape, rank []int) int {
	dimension := tensor.Size(rank)
	for k, r := range rank {
		dimension += r * (shape[k] - r)
	}
	return dimension
}
