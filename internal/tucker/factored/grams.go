package factored

import (
	"github.com/modewise/modewise/internal/base/progress"
	"github.com/modewise/modewise/internal/numeric/kernel"
	"github.com/modewise/modewise/internal/numeric/linalg"
	"github.com/modewise/modewise/internal/tucker/multilinear"
	"github.com/modewise/modewise/pkg/tensor"
)

// batchTerms is how many terms are sent back through a first-stage matrix at a time.
func batchTerms(cols float64) float64 { return max(1, min(96, float64(int((1<<20)/cols)))) }

// storesGram tells whether the Gram matrix of a mode is worth writing out, for a tensor of this many entries.
func storesGram(n int, entries float64) bool {
	return n <= linalg.MaxDirectSize || (n <= 2048 && float64(n)*float64(n) <= entries)
}

// groupGrams finds the Gram matrices of the unfoldings of G = Z ×_g A_gᵀ.
// For a mode of group g this is a partial trace of A_gᵀ·M·A_g, where
// M = Z₍g₎·Z′₍g₎ᵀ and Z′ is Z times A_h·A_hᵀ in every other group h.
// M is taken as a sum of outer products, whose vectors go back through A_g a batch at a time.
type groupGrams struct {
	// group is the one in hand, or nil. mode counts within it.
	group *group
	mode  int
	// M is scale·leftᵀ·right, with a row in each for every term.
	left, right tensor.Dense
	form        termForm
	scale       float64
	// backLeft and backRight are the terms from batchAt on, sent back.
	backLeft, backRight tensor.Dense
	batchAt             int
	// stored has the Gram matrices of the group's short modes, once summed is set.
	stored  []tensor.Dense
	summed  bool
	current linalg.Stored

	// rowGrams are the A_h·A_hᵀ, each computed once.
	rowGrams []tensor.Dense
	// Scratch.
	implicit multilinear.UnfoldingGram
	weighted [2]tensor.Dense
	part     tensor.Dense
}

type termForm int

const (
	// twoSided terms have a left and a right vector.
	twoSided termForm = iota
	// oneSided terms have the left vector on both sides.
	oneSided
	// unitLeft terms have the unit vectors on the left.
	unitLeft
)

func (s *groupGrams) forget() { s.group = nil }

// groupOf gives the index of the group that has mode k.
func groupOf(groups []group, k int) int {
	g := len(groups) - 1
	for groups[g].first > k {
		g--
	}
	return g
}

func (s *groupGrams) of(k int, groups []group, z *tensor.Dense) linalg.Symmetric {
	g := groupOf(groups, k)
	if groups[g].matrix == nil {
		return s.ofAmbient(k, z)
	}
	if s.group != &groups[g] {
		s.splitIntoTerms(groups, g, z)
	}
	if s.mode = k - s.group.first; !s.stores(s.mode) {
		return s
	}
	if !s.summed {
		s.sum()
	}
	s.current.Mat = s.stored[s.mode].Mat()
	return &s.current
}

func (s *groupGrams) ofAmbient(k int, z *tensor.Dense) linalg.Symmetric {
	n := z.Shape[k]
	if !storesGram(n, float64(len(z.Data))) {
		s.implicit.X, s.implicit.Y, s.implicit.Mode = z, nil, k
		return &s.implicit
	}
	s.current.Mat = s.part.ResizeMat(n, n)
	clear(s.part.Data)
	multilinear.AddUpperCross(s.current.Mat, z, z, k)
	multilinear.Mirror(s.current.Mat)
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
			if a := groups[h].writtenOut().entries; s.rowGrams[h].Data == nil {
				multilinear.AddUpperCross(s.rowGrams[h].ResizeMat(groups[h].rows, groups[h].rows), a, a, 0)
				multilinear.Mirror(s.rowGrams[h].Mat())
			}
			s.weighted[turn].SetModeProduct(z, h, s.rowGrams[h].Mat())
			z, turn = &s.weighted[turn], 1-turn
		}
	}
	return z, factor
}

func (s *groupGrams) begin(g *group, form termForm, scale float64) {
	s.group, s.form, s.scale, s.batchAt, s.summed = g, form, scale, -1, false
}

// splitIntoTerms takes the fibres of Z as the terms, or the columns of M where that is cheaper.
func (s *groupGrams) splitIntoTerms(groups []group, g int, z *tensor.Dense) {
	weighted, scale := s.weigh(groups, g, z)
	rows := groups[g].rows
	switch fibres := len(z.Data) / rows; {
	case weighted == z && fibres <= rows:
		s.begin(&groups[g], oneSided, scale)
		fibresOf(&s.left, z, g)
	case 2*fibres <= rows:
		s.begin(&groups[g], twoSided, scale)
		fibresOf(&s.left, z, g)
		fibresOf(&s.right, weighted, g)
	default:
		s.begin(&groups[g], unitLeft, scale)
		s.right.SetCross(z, weighted, g)
	}
}

// fibresOf sets dst to the transpose of an unfolding.
func fibresOf(dst, z *tensor.Dense, g int) {
	before, n, after := z.Around(g)
	fibres := dst.ResizeMat(before*after, n)
	for i := range before {
		kernel.Copy(fibres.Block(i*after, 0, after, n), kernel.View(z.Data[i*n*after:], n, after).T())
	}
}

func (s *groupGrams) terms() int {
	if s.form == unitLeft {
		return s.group.rows
	}
	return s.left.Shape[0]
}

func (s *groupGrams) stores(mode int) bool {
	return storesGram(s.group.shape[mode], float64(s.terms())*float64(tensor.Size(s.group.shape)))
}

// batch sends back the terms from first on, unless they are the ones at hand. Its first mode runs over them.
func (s *groupGrams) batch(first int) (left, right *tensor.Dense) {
	g := s.group
	if count := min(int(batchTerms(float64(tensor.Size(g.shape)))), s.terms()-first); s.batchAt != first {
		s.batchAt = first
		if s.form == unitLeft {
			g.pickRows(&s.backLeft, first, count, &s.left)
		} else {
			g.pullBack(&s.backLeft, s.left.Mat().Block(first, 0, count, g.rows))
		}
		if s.form != oneSided {
			g.pullBack(&s.backRight, s.right.Mat().Block(first, 0, count, g.rows))
		}
	}
	if s.form == oneSided {
		return &s.backLeft, &s.backLeft
	}
	return &s.backLeft, &s.backRight
}

// sum writes out the Gram matrices of all the group's short modes, in one pass over the terms.
func (s *groupGrams) sum() {
	shape := s.group.shape
	for len(s.stored) < len(shape) {
		s.stored = append(s.stored, tensor.Dense{})
	}
	for k, n := range shape {
		if s.stores(k) {
			clear(s.stored[k].ResizeMat(n, n).Data)
		}
	}
	for first := 0; first < s.terms(); first += s.backLeft.Shape[0] {
		progress.Advance(float64(first) / float64(s.terms()))
		left, right := s.batch(first)
		for k := range shape {
			if s.stores(k) {
				multilinear.AddUpperCross(s.stored[k].Mat(), left, right, 1+k)
			}
		}
	}
	for k := range shape {
		if s.stores(k) {
			multilinear.Mirror(s.stored[k].Mat())
			kernel.Scale(s.stored[k].Data, s.scale)
		}
	}
	s.summed = true
}

// Times implements linalg.Symmetric for the mode in hand, without its matrix.
func (s *groupGrams) Times(dst, block linalg.Mat) {
	clear(dst.Data)
	for first := 0; first < s.terms(); first += s.backLeft.Shape[0] {
		s.implicit.X, s.implicit.Y = s.batch(first)
		s.implicit.Mode = 1 + s.mode
		s.implicit.Times(s.part.ResizeMat(dst.Rows, dst.Cols), block)
		kernel.Axpy(dst.Data, s.scale, s.part.Data)
	}
}
