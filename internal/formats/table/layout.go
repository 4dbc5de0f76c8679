package table

import (
	"slices"
	"strconv"
	"strings"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/base/limits"
	"github.com/modewise/modewise/internal/formats/array"
)

// layout says where a table's entries are.
type layout struct {
	source string
	// start is just before the first entry.
	start records
	// The columns from low to last are in use, and any others are empty.
	low, last int
	// labels and values list the columns in each role. A long table has one column of values.
	labels, values []int
	wide           bool
	// first is past the columns that only number the rows, while a long table's layout is sought.
	first int
	// header has a cell for each column up to the last, or is nil.
	header     []string
	headerLine int
	// rowNames is true where the header has no cell for the first column, as R's write.table leaves it.
	rowNames bool
	// remarkLine is a comment that each met among the entries, or 0.
	remarkLine int
}

// mostLead keeps the search for the first entry, which compares each row with all later ones, short.
const mostLead = 100

// counterNames are what a column that numbers the rows is called.
var counterNames = []string{"index", "row", "id", "#", "no", "no.", "nr"}

// findLayout lays a table out as a long one, with its values last.
func findLayout(sampled *sample, s *array.Session) (*layout, error) {
	l := &layout{source: sampled.source, low: sampled.low, first: sampled.low, last: sampled.high - 1}
	if columns := sampled.high - sampled.low; columns > 2*limits.MaxOrder {
		return nil, tooWide(columns)
	}
	rows, lead := sampled.rows, 0
	for ; lead < min(len(rows), mostLead); lead++ {
		entry, err := l.isEntry(rows[lead], rows[lead+1:])
		if err != nil {
			return nil, err
		}
		if entry {
			break
		}
	}
	if lead == len(rows) || lead == mostLead {
		if sampled.err != nil {
			return nil, sampled.err
		}
		last := rows[lead-1]
		return nil, fault.Errorf("no-values", fault.Details{"line": last.line},
			"the last column must hold the values, but no row ends in a number (line %d ends in %s): %s", last.line, array.Quote(last.cells[len(last.cells)-1]), tableForms)
	}
	l.start = rows[lead].before
	l.takeHeader(rows[:lead], true, s)
	entries := l.entriesAmong(rows[lead:])
	for l.last-l.first >= leastColumns && l.numbersRows(entries) {
		s.Notef("row-numbers", fault.Details{"column": l.first + 1},
			"Column %d only numbers the rows, and was left out.", l.first+1)
		l.first++
	}
	if l.rowNames && l.first == l.low {
		return nil, fault.Errorf("short-header", fault.Details{"line": rows[lead].line},
			"the header has one column fewer than line %d: name every column, and quote any number with a decimal comma", rows[lead].line)
	}
	if l.last-l.first > limits.MaxOrder {
		return nil, tooWide(l.last - l.first + 1)
	}
	for at := l.first; at < l.last; at++ {
		l.labels = append(l.labels, at)
	}
	l.values = []int{l.last}
	return l, nil
}

func tooWide(columns int) error {
	return fault.Errorf("too-many-columns", fault.Details{"columns": columns},
		"its %d columns would make more than %d modes: %s", columns, limits.MaxOrder, tableForms)
}

// entriesAmong keeps the rows that end in a value.
func (l *layout) entriesAmong(rows []row) [][]string {
	var entries [][]string
	for _, row := range rows {
		if len(row.cells) > l.last && isValue(row.cells[l.last]) && !isComment(row.cells) {
			entries = append(entries, row.cells)
		}
	}
	return entries
}

// known counts the labels of a row that entries also use, in the same column.
func (l *layout) known(cells []string, entries [][]string) int {
	count := 0
	for at := l.low; at < min(l.last, len(cells)); at++ {
		if cells[at] != "" && slices.ContainsFunc(entries, func(entry []string) bool { return entry[at] == cells[at] }) {
			count++
		}
	}
	return count
}

// isEntry tells the first entry from the titles and the header above it. A
// row whose labels come again is an entry even if it is faulty, so that it is refused and not skipped.
func (l *layout) isEntry(r row, later []row) (bool, error) {
	if isComment(r.cells) {
		return false, nil
	}
	entries := l.entriesAmong(later)
	known, modes := l.known(r.cells, entries), l.last-l.low
	if len(r.cells) <= l.last || !isValue(r.cells[l.last]) || filled(r.cells[l.low:l.last]) < modes-1 {
		return 2*known > modes || known > 1, nil
	}
	labels, value := r.cells[l.low:l.last], r.cells[l.last]
	if countsFromZero(r.cells[l.low : l.last+1]) {
		repeated := slices.ContainsFunc(entries, func(entry []string) bool { return slices.Equal(entry[l.low:l.last], labels) })
		if known == modes && !repeated {
			return false, fault.Errorf("ambiguous-header", fault.Details{"line": r.line},
				"line %d could be an entry or the header that pandas gives unnamed columns: name the columns in a header", r.line)
		}
		return false, nil
	}
	if known > 0 || len(entries) < 2 || l.known(entries[0], entries[1:]) == 0 {
		return true, nil
	}
	// Other rows share labels and this one does not. It is a header if the value column has pandas' default name or none,
	// or if it has words above numbers.
	for at := l.low; at < l.last; at++ {
		words := !isNumber(r.cells[at])
		if words && (value == "0" || value == "" || !slices.ContainsFunc(entries, func(entry []string) bool { return !isNumber(entry[at]) })) {
			return false, nil
		}
	}
	return true, nil
}

// countsFromZero reports whether cells are 0, 1, 2, …, perhaps after an empty one above the index.
func countsFromZero(cells []string) bool {
	if cells[0] == "" {
		cells = cells[1:]
	}
	for at, cell := range cells {
		if cell != strconv.Itoa(at) {
			return false
		}
	}
	return true
}

// takeHeader picks the fullest of the rows above the entries, if it spans the table.
func (l *layout) takeHeader(above []row, lastMayBeBlank bool, s *array.Session) {
	columns := l.last + 1 - l.low
	for _, r := range above {
		cells := slices.Clone(r.cells)
		// numpy.savetxt writes its header as a comment.
		if cells[0] == "#" && len(cells) > l.last+1 {
			cells = cells[1:]
		}
		cells[0] = strings.TrimPrefix(cells[0], "# ")
		short := len(cells) == l.last && l.low == 0 && filled(cells) == len(cells) && !isComment(r.cells)
		if short {
			cells = slices.Insert(cells, 0, "")
		}
		if len(cells) <= l.last || filled(cells[l.last+1:]) > 0 {
			continue
		}
		cells = cells[:l.last+1]
		if spans := cells[l.last] != "" || lastMayBeBlank && filled(cells) == columns-1; spans && (filled(cells) > filled(l.header) || l.rowNames && !short) {
			l.header, l.rowNames, l.headerLine = cells, short, r.line
		}
	}
	skipped := slices.DeleteFunc(slices.Clone(above), func(r row) bool { return r.line == l.headerLine })
	if len(skipped) > 0 {
		s.Notef("titles-skipped", fault.Details{"rows": len(skipped), "line": skipped[0].line},
			"Rows above the entries were skipped as titles: %d, from line %d (%s).",
			len(skipped), skipped[0].line, array.Quote(strings.TrimSpace(strings.Join(skipped[0].cells, " "))))
	}
}

func (l *layout) firstLine() int {
	r := l.start
	r.next()
	return r.line
}

// numbersRows reports whether the first of the mode columns merely numbers or names the rows.
func (l *layout) numbersRows(entries [][]string) bool {
	own, others := map[string]bool{}, map[string]bool{}
	ascending, previous := true, -1
	for _, cells := range entries {
		own[cells[l.first]] = true
		others[strings.Join(cells[l.first+1:l.last], "\x00")] = true
		number, err := strconv.Atoi(cells[l.first])
		ascending, previous = ascending && err == nil && number > previous, number
	}
	distinct, othersSuffice := len(own) == len(entries), 4*len(others) > 3*len(entries)
	if l.header != nil {
		switch name := strings.ToLower(l.header[l.first]); {
		case l.rowNames && l.first == l.low:
			return distinct
		case name == "" || strings.HasPrefix(name, "unnamed: "):
			// The index of a concatenated data frame starts again, so it need not be distinct.
			return distinct && 2*len(others) >= len(entries) || othersSuffice && 3*len(own) > len(entries)
		case slices.Contains(counterNames, name):
			return distinct && othersSuffice
		}
	}
	// In a short table, ascending numbers could be a mode's own unless the other labels plainly repeat.
	return ascending && othersSuffice && len(entries) > 2 && (len(entries) > sampleRows/2 || l.known(entries[0], entries[1:]) > 1)
}

// isRemark is stricter than isComment: a full row with a label such as "#1" is an entry, even if its value is faulty.
func (l *layout) isRemark(cells []string) bool {
	return isComment(cells) && (len(cells) <= l.last || strings.HasPrefix(cells[0], "# ") || filled(cells) == 1)
}

// each visits the rows of values with their lines, after checking their form.
func (l *layout) each(visit func(labels, cells []string, line int) error) error {
	r, labels := l.start, make([]string, len(l.labels))
	r.cells = nil // one pass may run within another
	hasWords := slices.ContainsFunc(l.header, isWord)
	for r.next() {
		cells := r.cells
		if l.isRemark(cells) {
			l.remarkLine = r.line
			continue
		}
		if len(cells) <= l.last || filled(cells[:l.low]) > 0 || filled(cells[l.last+1:]) > 0 {
			return fault.Errorf("bad-row", fault.Details{"line": r.line},
				"line %d does not have the %d columns of the table: remove it if it is no entry, quote any cell that holds the separator, "+
					"or copy the file again if it is truncated", r.line, l.last+1)
		}
		// Files that were joined end to end repeat their header.
		if hasWords && cells[l.last] == l.header[l.last] && slices.Equal(cells[:l.last+1], l.header) {
			continue
		}
		for k, at := range l.labels {
			labels[k] = cells[at]
		}
		if err := visit(labels, cells, r.line); err != nil {
			return err
		}
	}
	return r.err
}
