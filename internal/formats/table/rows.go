package table

import (
	"math"
	"slices"
	"strconv"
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

func isSentence(cell string) bool {
	return strings.Contains(cell, ": ") || strings.Count(cell, " ") >= 3
}

// takeFooter takes summaries and text off the end of the data.
func (r *reader) takeFooter(h *head) (summaries, texts []int) {
	const mostRows = 30
	g, end := r.grid, len(r.rows)
	// What follows a blank row near the end is a footer if it is narrower than the table.
	apart := end
	for i := end - 1; i > max(end-mostRows, end/2) && 2*filled(g.cells(r.rows[i], h.usualWidth)) <= h.usualWidth+1; i-- {
		if r.rows[i] > r.rows[i-1]+1 {
			apart = i
		}
	}
	for ; end > 1 && !slices.Contains(r.options.Keep, g.line(r.rows[end-1])); end-- {
		row := r.rows[end-1]
		cells := g.cells(row, h.usualWidth)
		words, values := h.count(cells)
		label := cells[max(slices.IndexFunc(cells, func(cell string) bool { return cell != "" }), 0)]
		switch {
		case r.hasOwnLabel(end-1, cells, isSummary) || end == len(r.rows) && r.sumsUp(h):
			summaries = append(summaries, row)
		case r.numbers.isWord(label) && !times.Is(label) && r.hasOwnLabel(end-1, cells, func(cell string) bool { return cell == label }) &&
			(end > apart && (values == 0 || g.width(row) < h.usualWidth) || values == 0 && (isSentence(label) || words > 0 && filled(cells) == words)):
			texts = append(texts, row)
		default:
			r.rows = r.rows[:end]
			slices.Reverse(summaries)
			slices.Reverse(texts)
			return summaries, texts
		}
	}
	r.rows = r.rows[:end]
	return summaries, texts
}

// hasOwnLabel reports whether a row has a label of some sort, in a column whose first half has none of that sort.
func (r *reader) hasOwnLabel(i int, cells []string, isOfSort func(string) bool) bool {
	for column, cell := range cells {
		if isOfSort(cell) && !slices.ContainsFunc(r.rows[:(i+1)/2], func(row int) bool { return isOfSort(r.grid.cell(row, column)) }) {
			return true
		}
	}
	return false
}

// sumsUp reports whether the last row has the sums or the means of the others, whatever it is called.
func (r *reader) sumsUp(h *head) bool {
	const leastRows, leastColumns, mostRows = 4, 3, 10_000
	above, last := r.rows[:len(r.rows)-1], r.rows[len(r.rows)-1]
	if len(above) < leastRows || len(above) > mostRows || isNumber(r.grid.cell(last, h.low)) || times.Is(r.grid.cell(last, h.low)) {
		return false
	}
	agreeing := 0
	for _, column := range h.numeric {
		given, ok := number(r.grid.cell(last, column))
		var s series
		for _, row := range above {
			if v, ok := number(r.grid.cell(row, column)); ok {
				s.values = append(s.values, v)
			}
		}
		if !ok || len(s.values) == 0 {
			continue
		}
		sum, spread := 0.0, slices.Max(s.values)-slices.Min(s.values)
		for _, v := range s.values {
			sum += v
		}
		if min(math.Abs(given-sum), math.Abs(given-sum/float64(len(s.values)))) > spread/200 {
			return false
		} else if spread > 0 {
			agreeing++
		}
	}
	return agreeing >= leastColumns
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
