package table

import (
	"slices"
	"strings"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/formats/array"
	"github.com/modewise/modewise/internal/formats/times"
)

// findRows gives each row its kind, and the columns their names.
func (r *reader) findRows() error {
	g, h := r.grid, r.takeHead()
	if len(h.rows) == 0 || len(h.rows) == 1 && slices.ContainsFunc(h.cells[0], r.numbers.isWord) {
		return fault.Errorf("no-table", nil, "no rows of a table were found: save it as CSV, with a row for each sample or time")
	}
	r.kinds = make([]Kind, g.rows())
	first, err := r.findHeader(h)
	if err != nil {
		return err
	}
	if err := r.nameColumns(h); err != nil {
		return err
	}
	var comments, others []int
	r.rows = make([]int, 0, g.rows()-first)
	for row := range g.rows() {
		switch line := g.line(row); {
		case r.kinds[row] == Header || slices.Contains(r.options.Skip, line):
		case slices.Contains(r.options.Keep, line):
			r.rows = append(r.rows, row)
		case row < first:
		// With one column, an empty line is a gap.
		case g.extent(row) == 0 && (len(r.columns) > 1 || row == g.rows()-1):
		case r.isComment(row):
			comments = append(comments, row)
		case r.repeatsHeader(row, len(r.columns)): // as files that were joined end to end do
			r.kinds[row] = Header
		case r.isText(row, h):
			others = append(others, row)
		default:
			r.rows = append(r.rows, row)
		}
	}
	summaries, footers := r.takeFooter(h)
	for _, row := range r.rows {
		r.kinds[row] = Data
	}
	if len(r.rows) == 0 {
		return noValues()
	}
	titles := slices.DeleteFunc(slices.Clone(h.rows), func(row int) bool { return row >= first || r.kinds[row] != Other })
	r.noteRows("titles-skipped", titles, "Rows above the data were taken as titles")
	r.noteRows("comments-skipped", comments, `Rows that begin with "#" were taken as comments`)
	r.noteRows("rows-skipped", append(others, footers...), "Rows of other text take no part")
	r.noteRows("summary-rows", summaries, "Rows that sum up the others take no part")
	return r.checkWidths(h)
}

func noValues() error {
	return fault.Errorf("no-values", nil, "no column holds numbers: a table has a row for each sample or time, and numbers with no unit in their cells")
}

func (r *reader) isComment(row int) bool {
	return strings.HasPrefix(r.grid.cell(row, 0), "#") && isComment(r.grid.cells(row, r.grid.width(row)))
}

// isText reports whether a row among the data has no value, and is either words or one cell of a wider table.
func (r *reader) isText(row int, h *head) bool {
	for _, column := range h.numeric {
		if isNumber(r.grid.cell(row, column)) {
			return false
		}
	}
	cells := r.grid.cells(row, h.usualWidth)
	words, values := h.count(cells)
	if values > 0 || slices.ContainsFunc(h.dated, func(column int) bool { return times.Is(cells[column]) }) {
		return false
	}
	// A row that says "offline" in every column is data all the same.
	var said []string
	for _, column := range h.numeric {
		said = append(said, cells[column])
	}
	return words > 1 && len(slices.Compact(said)) > 1 || words == 1 && filled(cells) == 1 && h.usualWidth > 1 || r.grid.width(row) == 1 && h.usualWidth > 1 && isSentence(cells[0])
}

// checkWidths refuses a row whose cells may have slipped. One that only ends early has gaps.
func (r *reader) checkWidths(h *head) error {
	g := r.grid
	var short []int
	for _, row := range r.rows {
		if g.width(row) < h.usualWidth {
			short = append(short, row)
		}
		if g.width(row) > len(r.columns) && g.extent(row) > len(r.columns) && (!r.numbers.isWord(g.cell(row, len(r.columns))) || r.hasSlipped(row, h)) {
			return fault.Errorf("bad-row", fault.Details{"line": g.line(row)},
				"line %d has more than the %d columns of the table: quote any cell that holds the separator", g.line(row), len(r.columns))
		}
	}
	isCutOff := len(short) == 1 && short[0] == g.rows()-1 && !strings.ContainsAny(g.source[len(g.source)-1:], "\r\n")
	// Between spaces there is no telling which cell is absent.
	if len(short) > 0 && (isCutOff || g.separator == spaces) {
		return fault.Errorf("bad-row", fault.Details{"line": g.line(short[0])},
			"line %d does not have the %d columns of the table: write NA for a gap, or copy the file again if it is truncated", g.line(short[0]), h.usualWidth)
	}
	if len(short) > 0 {
		r.session.Notef("short-rows", fault.Details{"rows": len(short), "line": g.line(short[0])},
			"Rows that end early were taken to have gaps in their last columns: %d, from line %d.", len(short), g.line(short[0]))
	}
	return nil
}

func (r *reader) hasSlipped(row int, h *head) bool {
	words, _ := h.count(r.grid.cells(row, h.usualWidth))
	return words > 0
}

// noteRows tells of rows that are no data. They come back as they were.
func (r *reader) noteRows(code string, rows []int, what string) {
	if len(rows) == 0 {
		return
	}
	line := r.grid.line(rows[0])
	r.session.Notef(code, fault.Details{"rows": len(rows), "line": line}, "%s: %d, from line %d (%s).",
		what, len(rows), line, array.Quote(strings.TrimSpace(strings.Join(r.grid.cells(rows[0], r.grid.extent(rows[0])), " "))))
}
