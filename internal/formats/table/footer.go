package table

import (
	"math"
	"slices"
	"strings"

	"github.com/modewise/modewise/internal/formats/times"
)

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
			(end > apart && (values == 0 || g.width(row) < h.usualWidth) || values == 0 && (isSentence(label) || g.width(row) == 1 && g.width(r.rows[end-2]) > 1 || words > 0 && filled(cells) == words)):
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
