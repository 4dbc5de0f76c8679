package ops

import (
	"math"
	"slices"

	"github.com/modewise/modewise/internal/numeric/dct"
	"github.com/modewise/modewise/internal/numeric/random"
	"github.com/modewise/modewise/pkg/tensor"
)

type sors struct {
	dims
	signs []float64
	kept  []int
	// fast is prepared on first use: a small first-stage matrix is written out instead.
	fast *dct.Transform
}

// SORS draws a subsampled orthogonal matrix with random signs: see [FromSORS]. It needs rows ≤ cols.
func SORS(rows, cols int, seed uint64) Operator {
	if rows > cols {
		panic("ops: a SORS matrix cannot have more rows than columns")
	}
	return FromSORS(random.New(random.Split(seed, 0)).Signs(cols), random.New(random.Split(seed, 1)).Choose(rows, cols))
}

// FromSORS is √(cols/rows) · (the kept rows of the orthonormal DCT-II) · diag(signs),
// applied by a fast transform at any length. It shares both slices.
func FromSORS(signs []float64, kept []int) Operator {
	s := &sors{dims: newDims(len(kept), len(signs)), signs: signs, kept: kept}
	if slices.Min(kept) < 0 || slices.Max(kept) >= s.cols {
		panic("ops: a kept row is out of range")
	}
	return s
}

func (s *sors) Structure() Structure { return Structure{Signs: s.signs, Kept: s.kept} }

func (s *sors) scale() float64 { return math.Sqrt(float64(s.cols) / float64(s.rows)) }

func (s *sors) Bytes() float64 { return dct.Bytes(s.rows, s.cols) }

// Transform is the matrix as the solvers apply it. No operator from outside can have this method.
func (s *sors) Transform() *dct.Transform {
	if s.fast == nil {
		s.fast = dct.New(s.signs, s.kept, s.scale())
	}
	return s.fast
}

func (s *sors) Apply(dst, x []float64) {
	s.check(dst, x)
	s.Transform().Apply(dst, x)
}

func (s *sors) Adjoint(dst, z []float64) {
	s.check(z, dst)
	s.Transform().Adjoint(dst, z)
}

func (s *sors) explicit() *tensor.Dense {
	entries := tensor.New(s.rows, s.cols)
	dct.Matrix(entries.Data, s.signs, s.kept, s.scale())
	return entries
}
