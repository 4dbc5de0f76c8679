package table

import (
	"cmp"
	"slices"
	"strings"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/base/limits"
	"github.com/modewise/modewise/internal/formats/text"
)

// The layout of a table is told from its first rows.
const (
	sampleRows  = 1000
	sampleBytes = limits.MaxLineBytes
	// leastSampled leaves rows to compare, however long they are.
	leastSampled = 4
	// leastColumns is two modes and the value.
	leastColumns = 3
)

const tableForms = "a table has its columns of labels first, and then one column of values (long) or one for each index of the last mode (wide)"

// row is a sampled row. Reading on from before gives it again.
type row struct {
	cells  []string
	line   int
	before records
}

// sample is the first rows as one separator splits them.
type sample struct {
	source string
	rows   []row
	// width is the commonest number of cells, and the columns from low up to high are in use.
	width, low, high int
	// least is the fewest columns that make a table.
	least     int
	separator byte
	err       error
}

// chooseSample tries each usual separator, and keeps the one that gives the most rows of entries.
// Two columns pass only for a table that is said to be wide.
func chooseSample(source string, separator byte, isWide bool) (*sample, error) {
	least := leastColumns
	if isWide {
		least--
	}
	start := records{rest: source}
	// A comma or a space may be part of a number or a label, so they come last.
	separators := []byte{'\t', ';', '|', ',', spaces}
	// Excel takes a first line such as "sep=;" as an instruction.
	first, rest := text.CutLine(source)
	if separator != 0 {
		separators = []byte{separator}
	} else if named, ok := strings.CutPrefix(strings.Trim(first, `"`), "sep="); ok && len(named) == 1 {
		start, separators = records{rest: rest, read: 1}, []byte(named)
	}
	var best *sample
	var failure error
	bestScore := 0
	for _, start.separator = range separators {
		s := takeSample(start, least)
		failure = cmp.Or(failure, s.err)
		if score := s.score(); score > bestScore || score == bestScore && score > 0 && s.endsInNumbers() && !best.endsInNumbers() {
			best, bestScore = s, score
		}
	}
	if best == nil {
		return nil, cmp.Or(failure, fault.Errorf("no-table", nil, "no rows of three columns or more were found: %s", tableForms))
	}
	return best, nil
}

func takeSample(r records, least int) *sample {
	s := &sample{least: least, separator: r.separator}
	counts := map[int]int{}
	for size := len(r.rest); len(s.rows) < leastSampled || len(s.rows) < sampleRows && size-len(r.rest) < sampleBytes; {
		r.cells = nil // each row keeps its own
		before := r
		if !r.next() {
			break
		}
		s.rows = append(s.rows, row{cells: r.cells, line: r.line, before: before})
		if width := len(r.cells); width >= least && !isComment(r.cells) {
			// Of widths that are as common, the later wins: titles come first.
			if counts[width]++; counts[width] >= counts[s.width] {
				s.width = width
			}
		}
	}
	s.err, s.low = r.err, s.width
	for _, row := range s.rows {
		several := filled(row.cells) > 1
		for at, cell := range row.cells {
			// A lone cell above the table is a title. Within it, it is the label of a row of gaps.
			if cell != "" && len(row.cells) == s.width && (several || at < s.high) {
				s.low, s.high = min(s.low, at), max(s.high, at+1)
			}
		}
	}
	return s
}

// score counts the rows of the common width. Those with a value count for far more.
// Between spaces it has to stand last, since any sentence may hold a number.
func (s *sample) score() int {
	if s.high-s.low < s.least {
		return 0
	}
	score := 0
	for _, row := range s.rows {
		if len(row.cells) != s.width {
			continue
		}
		if score++; isValue(row.cells[s.high-1]) || s.separator != spaces && slices.ContainsFunc(row.cells, isNumber) {
			score += sampleRows
		}
	}
	// The header alone may favour a comma, where labels or decimals have one.
	return max(score/sampleRows*sampleRows, min(score, sampleRows-1))
}

// endsInNumbers reports whether the last row has nothing but values, as "1,5 2,5" has between spaces and not commas.
func (s *sample) endsInNumbers() bool {
	return !slices.ContainsFunc(s.rows[len(s.rows)-1].cells, isWord)
}

func filled(cells []string) int {
	count := 0
	for _, cell := range cells {
		if cell != "" {
			count++
		}
	}
	return count
}

func isValue(cell string) bool {
	_, ok := text.Value(cell, text.Point)
	return ok || isNumber(cell)
}

// number reads a cell with whichever decimal mark suits it.
func number(cell string) (float64, bool) {
	if v, ok := text.Number(cell, text.Point); ok {
		return v, true
	}
	return text.Number(cell, text.Comma)
}

func isNumber(cell string) bool {
	_, ok := number(cell)
	return ok
}

// isComment tells a remark from an entry whose label begins with "#".
func isComment(cells []string) bool {
	return strings.HasPrefix(cells[0], "#") &&
		(cells[0] == "#" || strings.HasPrefix(cells[0], "# ") || filled(cells) < leastColumns-1 || !isValue(cells[len(cells)-1]))
}
