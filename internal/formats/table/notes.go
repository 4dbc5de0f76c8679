package table

import (
	"slices"
	"strings"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/formats/array"
)

// noteColumns tells the user which rows and columns were taken for what.
func (r *reader) noteColumns(chosen roles) {
	g, s := r.grid, r.session
	switch len(r.header) {
	case 0:
		s.Notef("no-header", fault.Details{"line": g.line(r.rows[0])}, "The table has no header: its first row, on line %d, holds values.", g.line(r.rows[0]))
	case 1:
		s.Notef("header", fault.Details{"line": g.line(r.nameRow)}, "Line %d is the header.", g.line(r.nameRow))
	default:
		s.Notef("header", fault.Details{"line": g.line(r.nameRow), "rows": len(r.header)},
			"Lines %d to %d are the header, and hold no data.", g.line(r.header[0]), g.line(r.header[len(r.header)-1]))
	}
	first := chosen.values[0]
	switch details := (fault.Details{"column": first + 1}); {
	case len(chosen.values) == 1:
		s.Notef("long-table", details, "Each row is one entry, with its value in %s.", r.title(first))
	case len(chosen.labels)+len(chosen.time) == 0:
		s.Notef("wide-table", details, "The table is a matrix: no column tells its rows apart.")
	default:
		s.Notef("wide-table", details, "The table is wide: %d columns, from %s on, hold values.", len(chosen.values), r.title(first))
	}
	if len(chosen.time) > 0 {
		s.Notef("time-column", fault.Details{"column": chosen.time[0] + 1}, "The time is in %s.", r.titles(chosen.time))
	}
	var carried, numbers []int
	for column, c := range r.columns {
		if c.Role == Carried && r.profiles[column].blanks < len(r.rows) {
			carried, numbers = append(carried, column), append(numbers, column+1)
		}
	}
	if carried != nil {
		s.Notef("columns-left-out", fault.Details{"columns": numbers}, "Carried along, as neither values nor needed to tell the rows apart: %s.", r.titles(carried))
	}
}

func (r *reader) titles(columns []int) string {
	const most = 8
	var titles []string
	for _, column := range columns[:min(len(columns), most)] {
		titles = append(titles, r.title(column))
	}
	if len(columns) > most {
		titles = append(titles, "and more")
	}
	return strings.Join(titles, ", ")
}

// noteStray points out a label that is used once where most are used often, as a slip of the hand leaves it.
func (r *reader) noteStray(m *mode) {
	const often = 4
	if label := slices.Index(m.uses(), 1); label >= 0 && len(r.rows) >= often*m.size() && !m.isDated() {
		line := r.grid.line(r.rows[slices.Index(m.indices, int32(label))])
		r.session.Notef("stray-label", fault.Details{"line": line},
			"In %s, only line %d has the label %s. Check that it is no slip.", r.title(m.columns[0]), line, array.Quote(m.labels[label]))
	}
}

// noteReplicates names the first row of data that repeats the labels of another.
func (r *reader) noteReplicates(count, first int) {
	row := r.rows[first]
	earlier := r.rows[slices.IndexFunc(r.rows, func(other int) bool { return r.rowPlace[other] == r.rowPlace[row] })]
	var labels []string
	for _, m := range r.rowModes {
		labels = append(labels, m.labels[m.indices[first]])
	}
	r.session.Notef("replicates", fault.Details{"rows": count, "firstLine": r.grid.line(earlier), "line": r.grid.line(row)},
		"Rows that repeat another's labels, as replicates or a change of the clocks do, are averaged for the fit: %d. Lines %d and %d both give %s.",
		count, r.grid.line(earlier), r.grid.line(row), array.Quote(strings.Join(labels, ", ")))
}

// noteLeft offers to take the texts among the values as gaps.
func (r *reader) noteLeft(cells [][2]int, count int) {
	if count == 0 {
		return
	}
	texts, line := []string(nil), 0
	for _, cell := range cells {
		if text := r.grid.cell(cell[0], cell[1]); text != "" && len(texts) < mostOffered && !slices.Contains(texts, text) {
			if texts = append(texts, text); line == 0 {
				line = r.grid.line(cell[0])
			}
		}
	}
	offer := array.Offer("Take them as missing", array.Options{"missing": slices.Concat(r.options.Missing, texts)}, fault.Details{"count": count, "line": line})
	r.session.Notef("text-left", offer, "Cells with text among the values, such as %s on line %d, are not fitted and stay as they are: %d.", array.Quote(texts[0]), line, count)
}
