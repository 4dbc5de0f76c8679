package score

import (
	"math"

	"github.com/modewise/modewise/internal/numeric/kernel"
	"github.com/modewise/modewise/internal/numeric/linalg"
	"github.com/modewise/modewise/internal/tucker/multilinear"
	"github.com/modewise/modewise/pkg/tensor"
)

// SlabRows is the number of indices of the first mode that are expanded at a time.
const SlabRows = 3

// slabs expands a Tucker tensor a few indices of its first mode at a time.
type slabs struct {
	chain multilinear.Chain
	slab  tensor.Dense
}

// each passes x's entries in order, with the position of each slab's first. The slab may be changed.
func (s *slabs) each(x *tensor.Tucker, visit func(first int, slab []float64)) {
	factor := x.Factors[0].Mat()
	rest := s.chain.Expand(x.Core, x.Factors, 0).Data
	width := len(rest) / factor.Cols
	for row := 0; row < factor.Rows; row += SlabRows {
		linalg.Mul(&s.slab, factor.Block(row, 0, min(SlabRows, factor.Rows-row), factor.Cols), kernel.View(rest, factor.Cols, width))
		visit(row*width, s.slab.Data)
	}
}

// distance leaves out the entries of truth that are NaN, and those at the ascending positions of skipped.
func (s *slabs) distance(x *tensor.Tucker, truth *tensor.Dense, skipped []int) (distance float64) {
	s.each(x, func(first int, slab []float64) {
		kernel.Axpy(slab, -1, truth.Data[first:])
		for ; len(skipped) > 0 && skipped[0] < first+len(slab); skipped = skipped[1:] {
			slab[skipped[0]-first] = 0
		}
		distance = math.Hypot(distance, normOfKnown(slab))
	})
	return distance
}

// Distance is ‖x − truth‖ over the entries that are not NaN.
func Distance(x *tensor.Tucker, truth *tensor.Dense) float64 {
	return new(slabs).distance(x, truth, nil)
}

// normOfKnown sets NaN to zero on the way.
func normOfKnown(x []float64) float64 {
	if math.IsNaN(kernel.Dot(x, x)) {
		for i, value := range x {
			if math.IsNaN(value) {
				x[i] = 0
			}
		}
	}
	return kernel.Norm(x)
}
