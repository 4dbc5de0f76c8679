// Package loadings puts a Tucker tensor's factors in the form that people read:
// each mode's singular vectors, the strongest first.
package loadings

import (
	"errors"
	"math"
	"slices"

	"github.com/modewise/modewise/pkg/tensor"
)

// Mode holds the leading left singular vectors of one unfolding.
type Mode struct {
	// Vectors has one in each column. The entry of largest magnitude in each is positive.
	Vectors *tensor.Dense
	// Shares is each one's squared singular value over the tensor's squared norm.
	Shares []float64
}

// A share below this is rounding, and its vector is arbitrary.
const leastShare = 1e-20

// Leading gives up to count vectors for each mode of t, whose factors need not be orthonormal.
func Leading(t *tensor.Tucker, count int) ([]Mode, error) {
	if err := check(t, count); err != nil {
		return nil, err
	}
	core := t.Core
	bases := make([]*tensor.Dense, len(t.Factors))
	for k, factor := range t.Factors {
		bases[k] = leftVectors(factor, factor.Shape[1])
		core = core.ModeProduct(k, factor.ModeProduct(0, transposed(bases[k])))
	}
	modes := make([]Mode, len(bases))
	for k, basis := range bases {
		unfolding := core.Unfold(k)
		turn := transposed(leftVectors(unfolding, count))
		shares := rowShares(unfolding.ModeProduct(0, turn), core.Norm())
		turn = &tensor.Dense{Shape: []int{len(shares), turn.Shape[1]}, Data: turn.Data[:len(shares)*turn.Shape[1]]}
		modes[k] = Mode{basis.ModeProduct(1, turn), shares}
		fixSigns(modes[k].Vectors)
	}
	return modes, nil
}

func check(t *tensor.Tucker, count int) error {
	if count < 1 {
		return errors.New("count must be 1 or more")
	}
	fits := len(t.Factors) == len(t.Core.Shape)
	for k, factor := range t.Factors {
		fits = fits && len(factor.Shape) == 2 && factor.Shape[1] == t.Core.Shape[k]
	}
	if !fits {
		return errors.New("each mode of the core needs a factor with as many columns as that mode is long")
	}
	for _, part := range append([]*tensor.Dense{t.Core}, t.Factors...) {
		if slices.ContainsFunc(part.Data, func(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) }) {
			return errors.New("this result has values that are not finite, so it has no leading factors")
		}
	}
	return nil
}

func transposed(matrix *tensor.Dense) *tensor.Dense { return matrix.Unfold(1) }

func leftVectors(matrix *tensor.Dense, most int) *tensor.Dense {
	return tensor.HOSVD(matrix, []int{min(most, matrix.Shape[0], matrix.Shape[1]), 1}).Factors[0]
}

// rowShares stops at the first row that is only rounding, but always gives one.
func rowShares(matrix *tensor.Dense, norm float64) (shares []float64) {
	for row := range slices.Chunk(matrix.Data, matrix.Shape[1]) {
		share := 0.0
		for _, value := range row {
			if value != 0 {
				share += (value / norm) * (value / norm)
			}
		}
		if share < leastShare && len(shares) > 0 {
			break
		}
		shares = append(shares, share)
	}
	return shares
}

func fixSigns(vectors *tensor.Dense) {
	columns := vectors.Shape[1]
	for j := range columns {
		largest := 0.0
		for i := j; i < len(vectors.Data); i += columns {
			if math.Abs(vectors.Data[i]) > math.Abs(largest) {
				largest = vectors.Data[i]
			}
		}
		for i := j; largest < 0 && i < len(vectors.Data); i += columns {
			vectors.Data[i] = -vectors.Data[i]
		}
	}
}
