package factored

import (
	"github.com/modewise/modewise/internal/numeric/kernel"
	"github.com/modewise/modewise/internal/numeric/linalg"
)

const (
	// panelCells bounds the cells that are computed at once. A long mode is cut into stretches, so that its
	// factor is read once for all the fibres.
	panelCells = 1 << 14
	// A lone entry at rank r costs about entryCost + loneCost·r, where a cell of a panel costs cellCost + r.
	entryCost, loneCost, cellCost = 60, 2, 2
)

// A product is fibres·factorᵀ: row i holds every cell of one fibre along the last level's mode.
type product struct{ fibres, factor linalg.Mat }

// leaves is the last level of the tree, where most of the work is. Where enough entries are known it
// computes whole panels of fibres by matrix products and picks the entries out; elsewhere, one entry at a time.
type leaves struct {
	first, index, entry []int32
	panels              bool
	panel               linalg.Buffer
	// next[i] is the first entry of the panel's fibre i that no stretch has covered.
	next []int32
}

func (l *leaves) choose(factor linalg.Mat) {
	cells, r := float64(len(l.first)-1)*float64(factor.Rows), float64(factor.Cols)
	l.panels = cells*(cellCost+r) < float64(len(l.entry))*(entryCost+loneCost*r)
}

// under gives a fibre's entries: their indices along it, and their measurements.
func (l *leaves) under(fibre int) (index, entry []int32) {
	from, to := l.first[fibre], l.first[fibre+1]
	return l.index[from:to], l.entry[from:to]
}

// scan gives the entries of the panel's fibre i from the next one on. They may go beyond the stretch.
func (l *leaves) scan(firstFibre, i int) (index, entry []int32) {
	from, to := l.next[i], l.first[firstFibre+i+1]
	return l.index[from:to], l.entry[from:to]
}

// stretch is the rows of the factor that one panel covers.
func (p product) stretch(from int) linalg.Mat {
	return p.factor.Block(from, 0, min(panelCells/p.fibres.Rows, p.factor.Rows-from), p.factor.Cols)
}

// apply sets the entries of consecutive fibres to the sum of the products.
func (l *leaves) apply(dst []float64, firstFibre int, terms ...product) {
	count := terms[0].fibres.Rows
	if !l.panels {
		for t, term := range terms {
			for i := range count {
				index, entry := l.under(firstFibre + i)
				dotRows(dst, entry, index, term.factor.Data, term.fibres.Row(i), t > 0)
			}
		}
		return
	}
	l.next = append(l.next[:0], l.first[firstFibre:][:count]...)
	for from := 0; from < terms[0].factor.Rows; from += l.panel.Cols {
		linalg.Mul(&l.panel, terms[0].fibres, terms[0].stretch(from).T())
		for _, term := range terms[1:] {
			kernel.MulAdd(l.panel.Mat, term.fibres, term.stretch(from).T())
		}
		for i := range count {
			index, entry := l.scan(firstFibre, i)
			cells, e := l.panel.Row(i), 0
			for ; e < len(index) && int(index[e])-from < len(cells); e++ {
				dst[entry[e]] = cells[int(index[e])-from]
			}
			l.next[i] += int32(e)
		}
	}
}

// pull is the adjoint of apply. With Z the fibres' part of z, it adds
// Z·factor to left's fibres and, unless right is nil, Zᵀ·fibres to right's factor.
func (l *leaves) pull(z []float64, firstFibre int, left product, right *product) {
	count := left.fibres.Rows
	if !l.panels {
		for i := range count {
			index, entry := l.under(firstFibre + i)
			sumRows(left.fibres.Row(i), z, entry, index, left.factor.Data)
			if right != nil {
				addToRows(right.factor.Data, z, entry, index, right.fibres.Row(i))
			}
		}
		return
	}
	l.next = append(l.next[:0], l.first[firstFibre:][:count]...)
	for from := 0; from < left.factor.Rows; from += l.panel.Cols {
		rows := left.stretch(from)
		panel := l.panel.ResizeMat(count, rows.Rows)
		clear(panel.Data)
		for i := range count {
			index, entry := l.scan(firstFibre, i)
			cells, e := panel.Row(i), 0
			for ; e < len(index) && int(index[e])-from < len(cells); e++ {
				cells[int(index[e])-from] = z[entry[e]]
			}
			l.next[i] += int32(e)
		}
		kernel.MulAdd(left.fibres, panel, rows)
		if right != nil {
			kernel.MulAdd(right.stretch(from), panel.T(), right.fibres)
		}
	}
}

// dotRows sets, or adds to, each entry of dst its row of the matrix times v.
func dotRows(dst []float64, entry, index []int32, matrix, v []float64, add bool) {
	for i, row := range index {
		sum := kernel.Dot(v, matrix[int(row)*len(v):])
		if add {
			sum += dst[entry[i]]
		}
		dst[entry[i]] = sum
	}
}

// sumRows adds to dst each entry's row of the matrix, times its value in z.
func sumRows(dst, z []float64, entry, index []int32, matrix []float64) {
	for i, row := range index {
		kernel.Axpy(dst, z[entry[i]], matrix[int(row)*len(dst):])
	}
}

// addToRows adds v to each entry's row of the matrix, times its value in z.
func addToRows(matrix, z []float64, entry, index []int32, v []float64) {
	for i, row := range index {
		kernel.Axpy(matrix[int(row)*len(v):][:len(v)], z[entry[i]], v)
	}
}
