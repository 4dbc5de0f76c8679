package table

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/modewise/modewise/internal/formats/text"
	"github.com/modewise/modewise/internal/limits"
)

// The layout of a table is told from its first rows.
const (
	sampleRows  = 1000
	sampleBytes = limits.MaxLineBytes
	// leastColumns is two modes and the value.
	leastColumns = 3
)

const longForm = "a long table has a column for each mode and then the value, with one entry on each row"

// row is a sampled row. Reading on from before gives it again.
type row struct {
	cells  []string
	line   int
	before records
}

// sample is the first rows as one separator splits them.
type sample struct {
	rows []row
	// width is the commonest number of cells, and the columns from low up to high are in use.
	width, low, high int
	err              error
}

// chooseSample tries each usual separator, and keeps the one that gives the most rows of entries.
func chooseSample(source string) (*sample, error) {
	start := records{rest: source}
	// A comma or a space may be part of a number or a label, so they come last.
	separators := []byte{'\t', ';', '|', ',', spaces}
	// Excel takes a first line such as "sep=;" as an instruction.
	first, rest := text.CutLine(source)
	if named, ok := strings.CutPrefix(strings.Trim(first, `"`), "sep="); ok && len(named) == 1 {
		start, separators = records{rest: rest, read: 1}, []byte(named)
	}
	var best *sample
	var failure error
	bestScore := 0
	for _, start.separator = range separators {
		s := takeSample(start)
		failure = cmp.Or(failure, s.err)
		if score := s.score(); score > bestScore {
			best, bestScore = s, score
		}
	}
	if best == nil {
		return nil, cmp.Or(failure, errors.New("it is text, but no rows of three columns or more were found: "+longForm))
	}
	return best, nil
}

func takeSample(r records) *sample {
	s := &sample{}
	counts := map[int]int{}
	for size := len(r.rest); len(s.rows) < sampleRows && size-len(r.rest) < sampleBytes; {
		r.cells = nil // each row keeps its own
		before := r
		if !r.next() {
			break
		}
		s.rows = append(s.rows, row{cells: r.cells, line: r.line, before: before})
		if width := len(r.cells); width >= leastColumns && !isComment(r.cells) {
			// Of widths that are as common, the later wins: titles come first.
			if counts[width]++; counts[width] >= counts[s.width] {
				s.width = width
			}
		}
	}
	s.err, s.low = r.err, s.width
	for _, row := range s.rows {
		for at, cell := range row.cells {
			if cell != "" && len(row.cells) == s.width && filled(row.cells) > 1 {
				s.low, s.high = min(s.low, at), max(s.high, at+1)
			}
		}
	}
	return s
}

// score counts the rows of the common width. Those that end in a value count for far more.
func (s *sample) score() int {
	if s.high-s.low < leastColumns {
		return 0
	}
	score := 0
	for _, row := range s.rows {
		if len(row.cells) != s.width {
			continue
		}
		if score++; isValue(row.cells[s.high-1]) {
			score += sampleRows
		}
	}
	// The header alone may favour a comma, where labels or decimals have one.
	return max(score/sampleRows*sampleRows, min(score, sampleRows-1))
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
	_, point := text.Value(cell, text.Point)
	_, comma := text.Value(cell, text.Comma)
	return point || comma
}

func isNumber(cell string) bool {
	return slices.ContainsFunc([]text.Mark{text.Point, text.Comma}, func(mark text.Mark) bool {
		_, ok := text.Number(cell, mark)
		return ok
	})
}

// isComment tells a remark from an entry whose label begins with "#".
func isComment(cells []string) bool {
	return strings.HasPrefix(cells[0], "#") &&
		(cells[0] == "#" || strings.HasPrefix(cells[0], "# ") || filled(cells) < leastColumns-1 || !isValue(cells[len(cells)-1]))
}
