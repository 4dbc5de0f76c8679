package factored

import (
	"github.com/modewise/modewise/internal/numeric/kernel"
	"github.com/modewise/modewise/internal/numeric/linalg"
	"github.com/modewise/modewise/pkg/tensor"
)

// gramPanelRows is how many well-filled fibres go through one matrix product.
const gramPanelRows = 64

// fibres groups the entries by their fibres along one mode: fibre f has the entries order[first[f]:first[f+1]].
type fibres struct{ order, first []int32 }

// sampledGram is the sum, over the fibres of one mode, of each sparse fibre's outer product with itself.
type sampledGram struct {
	entries
	// listed has the fibres of each mode that was asked for.
	listed []fibres
	// The matrix is that of this mode, in which entry e has the index index[e].
	mode int
	fibres
	index  []int32
	values []float64

	stored      linalg.Stored
	storedValid bool
	// Scratch.
	matrix, panel linalg.Buffer
	sum           []float64
}

// worthStoring tells whether an n×n matrix is small beside p entries.
func worthStoring(n int, p float64) bool { return float64(n)*float64(n) <= max(1<<20, 4*p) }

func gramBytes(shape []int, p float64) float64 {
	stored := 0.0
	for _, n := range shape {
		if worthStoring(n, p) {
			stored = max(stored, float64(n)*float64(n+gramPanelRows))
		}
	}
	// The indices and the room to sort in; and the fibres of each mode.
	return 8*stored + 4*p*float64(3+2*len(shape))
}

func (g *sampledGram) forget() { g.storedValid = false }

func (g *sampledGram) of(k int, values []float64) linalg.Symmetric {
	g.list(k, values)
	if !worthStoring(g.shape[k], float64(len(values))) {
		return g
	}
	if !g.storedValid {
		g.store()
	}
	return &g.stored
}

// list turns to the fibres of mode k.
func (g *sampledGram) list(k int, values []float64) {
	g.values = values
	if g.index != nil && g.mode == k {
		return
	}
	g.mode, g.storedValid = k, false
	g.index, g.listed = linalg.Resize(g.index, len(values)), linalg.Resize(g.listed, len(g.shape))
	g.indices(g.index, k)
	if g.listed[k].order == nil {
		g.listed[k] = g.findFibres()
	}
	g.fibres = g.listed[k]
}

func (g *sampledGram) findFibres() fibres {
	modes := make([]int, len(g.shape))
	for j := range modes {
		modes[j] = (g.mode + 1 + j) % len(modes)
	}
	f := fibres{order: g.sortedBy(modes), first: make([]int32, 0, min(len(g.index), tensor.Size(g.shape)/g.shape[g.mode])+1)}
	stride, previous := tensor.Size(g.shape[g.mode+1:]), -1
	for i, entry := range f.order {
		if fibre := g.positions[entry] - int(g.index[entry])*stride; fibre != previous {
			f.first, previous = append(f.first, int32(i)), fibre
		}
	}
	f.first = append(f.first, int32(len(f.order)))
	return f
}

func (g *sampledGram) fibre(f int) []int32 { return g.order[g.first[f]:g.first[f+1]] }

func (g *sampledGram) store() {
	n := g.shape[g.mode]
	sum, panel, filled := g.matrix.ResizeMat(n, n), g.panel.ResizeMat(gramPanelRows, n), 0
	clear(sum.Data)
	flush := func() {
		rows := panel.Block(0, 0, filled, n)
		kernel.MulAdd(sum, rows.T(), rows)
		filled = 0
	}
	for f := range len(g.first) - 1 {
		fibre := g.fibre(f)
		// Pair by pair only the upper triangle is summed, at about ten times the cost of a product's term.
		if 3*len(fibre) < n {
			for i, a := range fibre {
				row, value := sum.Row(int(g.index[a])), g.values[a]
				for _, b := range fibre[i:] {
					row[g.index[b]] += value * g.values[b]
				}
			}
			continue
		}
		row := panel.Row(filled)
		clear(row)
		for _, entry := range fibre {
			row[g.index[entry]] = g.values[entry]
		}
		if filled++; filled == gramPanelRows {
			flush()
		}
	}
	flush()
	for i := range n {
		for j := range i {
			sum.Data[i*n+j] = sum.Data[j*n+i]
		}
	}
	g.stored.Mat, g.storedValid = sum, true
}

// Times implements linalg.Symmetric without the matrix.
func (g *sampledGram) Times(dst, block linalg.Mat) {
	clear(dst.Data)
	g.sum = linalg.Resize(g.sum, block.Cols)
	for f := range len(g.first) - 1 {
		clear(g.sum)
		for _, entry := range g.fibre(f) {
			kernel.Axpy(g.sum, g.values[entry], block.Row(int(g.index[entry])))
		}
		for _, entry := range g.fibre(f) {
			kernel.Axpy(dst.Row(int(g.index[entry])), g.values[entry], g.sum)
		}
	}
}
