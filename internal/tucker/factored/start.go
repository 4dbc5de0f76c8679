package factored

import (
	"math"

	"github.com/modewise/modewise/internal/base/progress"
	"github.com/modewise/modewise/internal/numeric/kernel"
	"github.com/modewise/modewise/internal/numeric/linalg"
	"github.com/modewise/modewise/pkg/tensor"
)

// SpectralFactors sets dst to the factors of the truncated HOSVD of G, the tensor that e pulled last.
func SpectralFactors(dst []*tensor.Dense, e Evaluator, shape, rank []int) {
	var dominant linalg.Dominant
	for k, r := range rank {
		mode := progress.Step(k, len(rank))
		summing := progress.Part(0, 0.8)
		gram := e.Gram(k)
		summing.End()
		sweeping := progress.Part(0.8, 1)
		dominant.Find(dst[k], gram, shape[k], r)
		sweeping.End()
		mode.End()
	}
}

const (
	// Up to this many operations, a few hundredths of a second, the exact factors are as quick.
	exactStartCost = 4e8
	// outputDepth is the number of blocks in the Krylov space of the first stage's output.
	outputDepth = 3
)

// modeDepth is the number of blocks in the Krylov space of a mode of size n, whose Gram matrix
// comes from this many entries. Wide blocks need fewer, and so does a long mode with few fibres.
func modeDepth(n, r int, entries float64) int {
	depth := min(max(150/(r+1), 3), 10)
	if entries > 0 {
		return int(min(float64(depth), math.Ceil(entries/float64(n*(r+1)))+1))
	}
	return depth
}

// isExactStartCheap counts the products behind the Gram matrices, and their factorisations, which run far slower.
// entries gives the size of the tensor behind a mode's Gram matrix.
func isExactStartCheap(shape []int, entries func(k int) float64) bool {
	cost := 0.0
	for k, n := range shape {
		cost += float64(n)*entries(k) + 100*math.Pow(float64(n), 3)
	}
	return cost <= exactStartCost
}

// roughTerms is how many singular vectors of the first stage's output stand for a group with a core of this size.
func roughTerms(core int) int { return min(max(core, 7), 31) }

// RoughFactors is like SpectralFactors, for a start that need not be the paper's. Unless the
// problem is small it forms no Gram matrix of a first stage, and factorises none.
//
// Of the first stage's output it keeps the leading singular vectors, which hold the signal and leave out
// most of the noise. Those few go back through their matrix, and a short Krylov space finds the factors in them.
func RoughFactors(dst []*tensor.Dense, e Evaluator, shape, rank []int) {
	staged := groupedIn(e)
	if isExactStartCheap(shape, staged.gramEntries) {
		SpectralFactors(dst, e, shape, rank)
		return
	}
	var krylov linalg.Krylov
	for k, r := range rank {
		mode, depth := progress.Step(k, len(rank)), modeDepth(shape[k], r, staged.gramEntries(k))
		if staged == nil {
			krylov.Find(dst[k], e.Gram(k), shape[k], r, depth)
		} else {
			krylov.Find(dst[k], staged.roughGram(k, rank, &krylov), shape[k], r, depth)
		}
		mode.End()
	}
	if staged != nil {
		staged.grams.forget()
	}
}

// groupedIn is nil for completion.
func groupedIn(e Evaluator) *grouped {
	switch e := e.(type) {
	case *grouped:
		return e
	case *follower:
		return e.grouped
	case plainMisfit:
		return groupedIn(e.Evaluator)
	}
	return nil
}

// gramEntries counts the entries behind the Gram matrix of mode k. Those of completion are too few to count.
func (e *grouped) gramEntries(k int) float64 {
	if e == nil {
		return 0
	}
	g := &e.groups[groupOf(e.groups, k)]
	if g.matrix == nil {
		return float64(len(e.pulled.Data))
	}
	return float64(min(g.rows, len(e.pulled.Data)/g.rows)) * float64(tensor.Size(g.shape))
}

// roughGram must be called for one mode after another.
func (e *grouped) roughGram(k int, rank []int, krylov *linalg.Krylov) linalg.Symmetric {
	s, index := &e.grams, groupOf(e.groups, k)
	g := &e.groups[index]
	s.implicit.X, s.implicit.Y, s.implicit.Mode = &e.pulled, nil, index
	if g.matrix == nil {
		return &s.implicit
	}
	if s.mode = k - g.first; s.mode > 0 {
		return s
	}
	s.begin(g, oneSided, 1)
	terms := min(roughTerms(tensor.Size(rank[k:][:len(g.shape)])), g.rows)
	if len(e.pulled.Data)/g.rows <= terms {
		fibresOf(&s.left, &e.pulled, index)
		return s
	}
	krylov.Find(&s.part, &s.implicit, g.rows, terms, outputDepth)
	linalg.Copy(&s.left, s.part.Mat().T())
	for i := range terms {
		kernel.Scale(s.left.Mat().Row(i), math.Sqrt(max(krylov.Values()[i], 0)))
	}
	return s
}
