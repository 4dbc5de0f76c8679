package abwrgd

import "github.com/modewise/modewise/internal/linalg"

// Dimension counts the degrees of freedom of a tensor of this shape and multilinear rank: Πrₖ + Σrₖ(nₖ − rₖ).
func Dimension(shape, rank []int) int {
	dimension := linalg.Size(rank)
	for k, r := range rank {
		dimension += r * (shape[k] - r)
	}
	return dimension
}
