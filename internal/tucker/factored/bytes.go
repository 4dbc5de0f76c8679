package factored

import (
	"slices"

	"github.com/modewise/modewise/internal/numeric/dct"
	"github.com/modewise/modewise/internal/numeric/linalg"
	"github.com/modewise/modewise/pkg/tensor"
)

// The estimates count in floating point, so that no product overflows.
const word = 8

// Layout is what the memory of a group hangs on.
type Layout struct {
	Rows        int
	Shape, Rank []int
	SORS        bool
	// Slices is the product of the ranks outside the group.
	Slices int
}

func (l Layout) cols() int { return tensor.Size(l.Shape) }

func (l Layout) route() route {
	if !l.SORS {
		return byEntries
	}
	return sorsRoute(l.Rows, l.Shape, l.Rank, l.Slices)
}

// slicedWords counts the copies of the core, the slices' shares of the gradient, and each worker's expanded slice with its partial products.
func (l Layout) slicedWords() float64 {
	cols, factors := float64(l.cols()), 0.0
	for k, n := range l.Shape {
		factors += float64(n * l.Rank[k])
	}
	workers := float64(columnWorkers(l.Slices, dct.Cost(l.Rows, l.cols())))
	worker := cols*(1+4*float64(l.Rank[0])/float64(l.Shape[0])) + 6*factors
	return float64(l.Slices)*(4*float64(tensor.Size(l.Rank))+2*float64(l.Slices)+factors) + workers*worker
}

// Transformed tells whether the operator keeps the matrix as a transform.
func (l Layout) Transformed() bool { return l.SORS && dct.Pays(l.Rows, l.cols()) }

// transformBytes is what this many columns at a time take. The first worker has the operator's own transform.
func (l Layout) transformBytes(count int) float64 {
	cols := l.cols()
	prefixes := float64(cols) * (1 + 4/float64(l.Shape[len(l.Shape)-1]))
	workers := float64(columnWorkers(count, dct.Cost(l.Rows, cols)))
	return (workers-1)*dct.Bytes(l.Rows, cols) + workers*word*prefixes
}

// Bytes is what an evaluator holds for the group. If growing, it passes through the lower ranks too.
func (l Layout) Bytes(growing bool) float64 {
	rows, cols, core := float64(l.Rows), float64(l.cols()), tensor.Size(l.Rank)
	stored, transformed := l.route() == byEntries, l.route() == byColumns
	if growing && l.SORS {
		atFirst := sorsRoute(l.Rows, l.Shape, slices.Repeat([]int{1}, len(l.Rank)), 1) == byEntries
		stored, transformed = stored || atFirst, transformed || !atFirst
	}
	words, bytes := 0.0, 0.0
	if l.route() == byCore {
		words, bytes = l.slicedWords(), l.transformBytes(l.Slices)
		// On the way, the other routes serve only while the group's ranks are no larger than the rest.
		core = min(core, 2*l.Slices)
	}
	// K, its change and its gradient, and a buffer as large.
	words += 4 * rows * float64(core)
	if stored && l.Transformed() {
		// The evaluator writes the matrix out, from a table of cosines.
		words += (rows + 4) * cols
	}
	if transformed {
		bytes = max(bytes, l.transformBytes(core))
	}
	for k, n := range l.Shape {
		if stored && len(l.Shape) > 1 {
			words += rows * float64(core/l.Rank[k]) * float64(n+l.Rank[k])
		}
		if transformed {
			words += float64(n) * float64(core+3*l.Rank[k])
		}
	}
	return bytes + word*words
}

// FollowerBytes is what a solver's evaluator adds for a Gaussian last stage.
func FollowerBytes(rows, cols float64) float64 {
	if rows*cols < leastFollowed {
		return 0
	}
	return word * (2*rows + 3*cols)
}

// StartBytes is the working space of SpectralFactors and of TIHT's Gram matrices, or else of RoughFactors.
// output is the size of the first stage's output, which is the tensor if there are no groups, and 0 for completion.
func StartBytes(shape, rank []int, groups []Layout, output float64, rough bool) float64 {
	// Each mode has its group's number of terms, and a tensor of that many entries behind its Gram matrix.
	var entries []float64
	for _, group := range groups {
		terms := min(float64(group.Rows), output/float64(group.Rows))
		entries = append(entries, slices.Repeat([]float64{terms * float64(group.cols())}, len(group.Shape))...)
	}
	if len(groups) == 0 {
		entries = slices.Repeat([]float64{output}, len(shape))
	}
	rough = rough && !isExactStartCheap(shape, func(k int) float64 { return entries[k] })

	words, grams := 0.0, 0.0
	for k, size := range shape {
		n, width := float64(size), float64(linalg.BlockWidth(size, rank[k]))
		vectors := 7 * width
		if rough {
			width = float64(rank[k] + 1)
			span := float64(linalg.KrylovWidth(size, rank[k], modeDepth(size, rank[k], entries[k])))
			vectors = span + 4*width + 4*span*span/n
		}
		if rough || !storesGram(size, entries[k]) {
			// The tensor, or a batch of it, with the mode replaced by a block of vectors.
			vectors += min(entries[k], max(output, 1<<20)) / n * width / n
		} else if output > 0 {
			grams += n * n
		}
		words = max(words, n*vectors)
	}
	return word*(words+grams) + termBytes(groups, output, rough)
}

// termBytes covers the terms of groupGrams, before and after they go back through their matrix.
func termBytes(groups []Layout, output float64, rough bool) float64 {
	var words, batches, largest, transforms float64
	for _, group := range groups {
		rows, cols, sides := float64(group.Rows), float64(group.cols()), 1.0
		terms := min(rows, output/rows)
		switch {
		case rough:
			kept := roughTerms(tensor.Size(group.Rank))
			if words = max(words, min(terms, float64(kept))*rows); terms > float64(kept) {
				terms = float64(kept)
				words = max(words, (terms+1)*((outputDepth+6)*rows+output/rows))
			}
		case len(groups) > 1 && !group.SORS:
			sides = 2
			words += rows*rows + (2*rows*terms+2*output)/float64(len(groups))
		default:
			if output/rows > rows {
				sides = 2
			}
			words = max(words, sides*rows*terms)
		}
		batch := min(terms, batchTerms(cols))
		if size := sides * batch * cols; size > largest {
			// The smaller batches before it are left behind.
			batches, largest = batches+size, size
		}
		if group.Transformed() {
			transforms += word*batch*rows + group.transformBytes(int(batch))
			if group.route() == byColumns {
				transforms -= group.transformBytes(min(int(batch), tensor.Size(group.Rank)))
			}
		}
	}
	return word*(words+batches) + transforms
}
