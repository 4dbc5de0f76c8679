package factored

import (
	"github.com/modewise/modewise/internal/kernel"
	"github.com/modewise/modewise/internal/linalg"
	"github.com/modewise/modewise/internal/multilinear"
	"github.com/modewise/modewise/pkg/tensor"
)

// GramBlockRows bounds the scratch space of a Gram matrix, in rows of a first-stage matrix.
const GramBlockRows = 96

// groupGrams finds the Gram matrices of the unfoldings of G = Z ×_g A_gᵀ.
// For a mode of group g this is a partial trace of A_gᵀ·M·A_g, where
// M = Z₍g₎·Z′₍g₎ᵀ and Z′ is Z times A_h·A_hᵀ in every other group h.
type groupGrams struct {
	ambient multilinear.UnfoldingGram
	// stored holds the modes of the group that ends before mode end; 0 means none.
	stored  []tensor.Dense
	current linalg.Stored
	end     int
	// rowGrams are the A_h·A_hᵀ, each computed once.
	rowGrams []tensor.Dense
	// Scratch.
	weighted                 [2]tensor.Dense
	left, right, blockA, ofM tensor.Dense
	rowsOfA                  tensor.Dense
}

func (s *groupGrams) forget() { s.end = 0 }

func (s *groupGrams) of(k int, groups []group, z *tensor.Dense) linalg.Symmetric {
	if groups[0].matrix == nil {
		s.ambient.X, s.ambient.Mode = z, k
		return &s.ambient
	}
	g := len(groups) - 1
	for groups[g].first > k {
		g--
	}
	if end := groups[g].first + len(groups[g].shape); s.end != end {
		s.compute(groups, g, z)
		s.end = end
	}
	s.current.Mat = s.stored[k-groups[g].first].Mat()
	return &s.current
}

// weigh returns Z′ as a tensor and a factor.
func (s *groupGrams) weigh(groups []group, g int, z *tensor.Dense) (*tensor.Dense, float64) {
	s.rowGrams = linalg.Resize(s.rowGrams, len(groups))
	factor, turn := 1.0, 0
	for h := range groups {
		switch {
		case h == g:
		case groups[h].rowGram > 0:
			factor *= groups[h].rowGram
		default:
			if a := groups[h].matrix.Mat(); s.rowGrams[h].Data == nil {
				linalg.Mul(&s.rowGrams[h], a, a.T())
			}
			s.weighted[turn].SetModeProduct(z, h, s.rowGrams[h].Mat())
			z, turn = &s.weighted[turn], 1-turn
		}
	}
	return z, factor
}

func (s *groupGrams) compute(groups []group, g int, z *tensor.Dense) {
	a, shape := groups[g].matrix.Mat(), groups[g].shape
	weighted, factor := s.weigh(groups, g, z)
	// M is used as leftᵀ·right: its two thin factors where that is cheaper, else the identity and M.
	others := len(z.Data) / a.Rows
	thin := 2*others <= a.Rows
	if thin {
		z.UnfoldTo(s.left.ResizeMat(a.Rows, others), g)
		weighted.UnfoldTo(s.right.ResizeMat(a.Rows, others), g)
	} else {
		s.right.SetCross(z, weighted, g)
	}
	kernel.Scale(s.right.Data, factor)

	s.stored = linalg.Resize(s.stored, len(shape))
	for k, n := range shape {
		clear(s.stored[k].ResizeMat(n, n).Data)
	}
	right := s.right.Mat().T()
	for first := 0; first < right.Rows; first += GramBlockRows {
		rows := min(GramBlockRows, right.Rows-first)
		linalg.Mul(&s.ofM, right.Block(first, 0, rows, a.Rows), a)
		if thin {
			linalg.Mul(&s.blockA, s.left.Mat().T().Block(first, 0, rows, a.Rows), a)
			s.rowsOfA.Data = s.blockA.Data
		} else {
			s.rowsOfA.Data = a.Data[first*a.Cols:][:rows*a.Cols]
		}
		s.ofM.Shape = append(s.ofM.Shape[:1], shape...)
		s.rowsOfA.Shape = s.ofM.Shape
		for k := range shape {
			s.stored[k].AddCross(&s.rowsOfA, &s.ofM, 1+k)
		}
	}
}
