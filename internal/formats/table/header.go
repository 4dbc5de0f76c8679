package table

import (
	"slices"
	"strconv"
	"strings"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/formats/array"
)

// findHeader returns the first row that may be data.
func (r *reader) findHeader(h *head) (first int, err error) {
	g, lines := r.grid, r.options.Header
	for option, lines := range map[string][]int{"header": lines, "skip": r.options.Skip, "keep": r.options.Keep} {
		if last := g.line(g.rows()) - 1; len(lines) > 0 && (slices.Min(lines) < 1 || slices.Max(lines) > last) {
			return 0, badOption(option, "%s names a line that the table does not have: give numbers from 1 to %d", option, last)
		}
	}
	if len(lines) > 0 {
		for row := range g.rows() {
			// A header that comes again further down does not end the data above it.
			switch {
			case !slices.Contains(lines, g.line(row)):
			case r.header == nil || row == first || !r.repeatsHeader(row, h.usualWidth):
				r.header, first = append(r.header, row), row+1
			}
		}
	} else {
		data, named := h.findData(lines == nil, r.options.Layout == Matrix)
		if data < 0 {
			return 0, noValues()
		}
		first = h.rows[data]
		r.header = h.headerRows(named)
		// numpy.savetxt writes its header as a comment, and others add the units.
		for above := first - 1; lines == nil && named < 0 && above >= max(first-2, 0) && r.isComment(above) && len(r.headerCells(above, h.usualWidth)) == h.usualWidth; above-- {
			r.header = slices.Insert(r.header, 0, above)
		}
		r.header = slices.DeleteFunc(r.header, func(row int) bool { return slices.Contains(r.options.Keep, g.line(row)) })
	}
	for _, row := range r.header {
		r.kinds[row] = Header
	}
	return first, nil
}

// headerRows goes up from the last row of names, to a title or a blank row.
func (h *head) headerRows(last int) []int {
	top := last
	for top > 0 && (!h.spans(top) || h.rows[top-1] == h.rows[top]-1 && h.widths[top-1] >= h.usualWidth && (h.spans(top-1) || h.hasGroupNames(top-1))) {
		top--
	}
	return slices.Clone(h.rows[max(top, 0) : last+1])
}

// hasGroupNames reports whether a row has several names apart from each other, each for the columns up to the next.
func (h *head) hasGroupNames(i int) bool { return filled(h.cells[i][h.low+1:]) > 1 }

// headerCells takes the "#" off a header that is a comment.
func (r *reader) headerCells(row, width int) []string {
	cells := r.grid.cells(row, max(r.grid.extent(row), 1))
	if cells[0] == "#" && len(cells) > width {
		return cells[1:]
	}
	if r.isComment(row) && cells[0] != "#" {
		cells[0] = strings.TrimLeft(cells[0], "# ")
	}
	return cells
}

// nameColumns takes the names from the header's row with the most different ones.
func (r *reader) nameColumns(h *head) error {
	most := 0
	for _, row := range r.header {
		cells := r.headerCells(row, h.usualWidth)
		count := filled(slices.Compact(slices.Sorted(slices.Values(cells))))
		// A wider row describes the file. Of rows with as many names, the first has the names and the next their units.
		if len(cells) > h.usualWidth {
			count = 0
		}
		if count > most || r.names == nil {
			most, r.names, r.nameRow = count, cells, row
		}
	}
	width := max(h.usualWidth, len(r.names))
	if last := len(h.cells) - 1; r.names != nil && r.grid.width(r.nameRow) == h.usualWidth-1 &&
		slices.ContainsFunc(h.cells[last/2+1:], func(cells []string) bool { return isNumber(cells[h.usualWidth-1]) }) {
		// R names no column of row names.
		if slices.ContainsFunc(h.cells[:last], func(cells []string) bool { return cells[0] == h.cells[last][0] }) {
			line := r.grid.line(h.rows[last])
			return fault.Errorf("short-header", fault.Details{"line": line},
				"the header has one column fewer than line %d: name every column, and quote any number with a decimal comma", line)
		}
		r.names = slices.Insert(r.names, 0, "")
	}
	if err := r.session.Reserve(200*float64(width), "the list of columns"); err != nil {
		return err
	}
	if r.names != nil {
		r.names = append(r.names, make([]string, width-min(width, len(r.names)))...)
	}
	// Below several rows of names, pandas has one that names only the labels.
	if last := len(r.header) - 1; last > 1 && r.grid.extent(r.header[last]) <= width/2 {
		copy(r.names, r.grid.cells(r.header[last], r.grid.extent(r.header[last])))
	}
	for column := range width {
		r.columns = append(r.columns, Column{strconv.Itoa(column + 1), Carried})
		if r.name(column) != "" {
			r.columns[column].Name = r.name(column)
		}
	}
	return nil
}

// name is "" where the header gives none.
func (r *reader) name(column int) string {
	if r.names == nil {
		return ""
	}
	return r.names[column]
}

// title names a column in a message.
func (r *reader) title(column int) string {
	if r.name(column) == "" {
		return "column " + r.columns[column].Name
	}
	return "column " + array.Quote(r.name(column))
}

func (r *reader) repeatsHeader(row, width int) bool {
	g := r.grid
	return slices.ContainsFunc(r.header, func(header int) bool {
		for column := range width {
			if g.cell(row, column) != g.cell(header, column) {
				return false
			}
		}
		return slices.ContainsFunc(g.cells(row, width), r.numbers.isWord)
	})
}
