// Package spectrum tells how low-rank a dense tensor is, and proposes a rank for it.
package spectrum

import (
	"math"

	"github.com/modewise/modewise/internal/numeric/kernel"
	"github.com/modewise/modewise/internal/numeric/linalg"
	"github.com/modewise/modewise/internal/tucker/multilinear"
	"github.com/modewise/modewise/internal/tucker/score"
	"github.com/modewise/modewise/pkg/tensor"
)

// Spectrum holds the leading singular values and vectors of each unfolding of a tensor.
type Spectrum struct {
	// Values are over the tensor's norm.
	Values [][]float64

	// unit is the tensor with its gaps filled, at norm 1.
	unit    *tensor.Dense
	vectors []tensor.Dense
}

// New finds counts[k] of them in mode k. The tensor's gaps are taken from fill, which may be nil if it has none.
func New(t *tensor.Dense, fill *tensor.Tucker, counts []int) *Spectrum {
	s := &Spectrum{unit: &tensor.Dense{}, vectors: make([]tensor.Dense, len(counts))}
	if fill == nil {
		s.unit.Set(t)
	} else {
		s.unit = fill.Full()
		for i, value := range t.Data {
			if !math.IsNaN(value) {
				s.unit.Data[i] = value
			}
		}
	}
	kernel.Scale(s.unit.Data, 1/max(s.unit.Norm(), 1e-300))
	dominant := linalg.Dominant{Rough: true}
	for k, count := range counts {
		dominant.Find(&s.vectors[k], &multilinear.UnfoldingGram{X: s.unit, Mode: k}, t.Shape[k], count)
		values := make([]float64, count)
		for i := range values {
			values[i] = math.Sqrt(max(dominant.Values()[i], 0))
		}
		s.Values = append(s.Values, values)
	}
	return s
}

func (s *Spectrum) truncated(rank []int) *tensor.Tucker {
	var truncated tensor.Tucker
	truncated.SetOrder(len(rank))
	for k, r := range rank {
		linalg.Copy(truncated.Factors[k], s.vectors[k].Mat().Block(0, 0, s.unit.Shape[k], r))
	}
	truncated.Core = new(multilinear.Chain).Contract(s.unit, truncated.Factors, 0)
	return &truncated
}

// Floor is the relative error of the truncated HOSVD.
func (s *Spectrum) Floor(rank []int) float64 { return score.Distance(s.truncated(rank), s.unit) }

// FloorOf is that error for a tensor, at a rank that may exceed its sizes.
func FloorOf(t *tensor.Dense, rank []int) float64 {
	kept := make([]int, len(rank))
	for k, n := range t.Shape {
		kept[k] = min(rank[k], n)
	}
	return New(t, nil, kept).Floor(kept)
}

// UsedRank is the multilinear rank of a core, without the slices that are zero to rounding.
func UsedRank(core *tensor.Dense) []int { return New(core, nil, core.Shape).exactRank() }
