package table

import (
	"io"
	"iter"
	"math"
	"strings"

	"github.com/modewise/modewise/internal/formats/text"
)

// Edit is a gap's cell with its fill. Rows and columns count from 0.
type Edit struct {
	Row, Column int
	// Text has about as many digits as the cell's neighbours, and Value is rounded likewise.
	Text  string
	Value float64
}

// Edits gives the fills of the gaps, in the order of the file. Where values has NaN, a cell stays as it is.
func (t *Table) Edits(values []float64) iter.Seq[Edit] {
	return func(yield func(Edit) bool) {
		styles := t.styles()
		for row := range t.kinds {
			for column := range t.columns {
				entry := t.Entry(row, column)
				if entry < 0 || math.IsNaN(values[entry]) {
					continue
				}
				if known, left := t.value(row, column); left || !math.IsNaN(known) && !math.IsNaN(t.Tensor.Data[entry]) {
					continue
				}
				if !yield(styles.edit(row, column, entry, values[entry])) {
					return
				}
			}
		}
	}
}

// Write gives the file back with the fills written in, and with rows added for absent entries if that is asked for.
func (t *Table) Write(w io.Writer, values []float64, addRows bool) error {
	g, out := t.grid, t.file.Rewrite(w)
	var added []AddedRow
	if addRows {
		added = t.AddedRows(values)
	}
	addBefore := func(row int) {
		for ; len(added) > 0 && added[0].Before <= row; added = added[1:] {
			t.writeRow(out, added[0])
		}
	}
	// A row may end before its last cells, which then need their separators.
	lengthened, reached := -1, 0
	for edit := range t.Edits(values) {
		addBefore(edit.Row)
		last, cell := g.width(edit.Row)-1, g.quote(edit.Text)
		from, to := g.span(edit.Row, min(edit.Column, last))
		if edit.Column > last {
			if lengthened != edit.Row {
				lengthened, reached = edit.Row, last
			}
			out.Replace(to, to, strings.Repeat(string(g.separator), edit.Column-reached)+cell)
			reached = edit.Column
			continue
		}
		if g.isQuoted(edit.Row, edit.Column) {
			cell = Quoted(edit.Text)
		}
		out.Replace(from, from+len(strings.TrimRight(g.source[from:to], " \t")), cell)
	}
	addBefore(g.rows())
	return out.Close()
}

// writeRow puts a row after the last cell of the one above it, since that may be the last and have no line ending.
func (t *Table) writeRow(out *text.Rewriter, row AddedRow) {
	g := t.grid
	ending := "\n"
	if at := strings.IndexAny(g.source, "\r\n"); at >= 0 {
		_, rest := text.CutLine(g.source[at:])
		ending = g.source[at : len(g.source)-len(rest)]
	}
	cells := make([]string, len(row.Cells))
	for column, cell := range row.Cells {
		// Quotes that the first row has no need of are the file's habit.
		if cells[column] = g.quote(cell); g.isQuoted(t.rows[0], column) && g.quote(g.cell(t.rows[0], column)) == g.cell(t.rows[0], column) {
			cells[column] = Quoted(cell)
		}
	}
	line := strings.Join(cells, string(g.separator))
	if row.Before == 0 {
		out.Replace(0, 0, line+ending)
		return
	}
	_, end := g.span(row.Before-1, g.width(row.Before-1)-1)
	out.Replace(end, end, ending+line)
}
