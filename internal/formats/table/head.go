package table

import (
	"slices"
	"strconv"

	"github.com/modewise/modewise/internal/formats/text"
	"github.com/modewise/modewise/internal/formats/times"
)

// head is a table's first rows, but for blank ones and comments. It tells the data from what stands above it.
type head struct {
	// rows has their places in the grid, and cells their cells, as many in each.
	rows  []int
	cells [][]string
	// widths counts the cells that each row really has, and usualWidth is the commonest count.
	widths     []int
	usualWidth int
	// low is the first column in use. The lists are of the columns by what they hold further down.
	low                     int
	numeric, textual, dated []int
	numbers                 *numbers
}

func (r *reader) takeHead() *head {
	const mostRows, leastRows, mostCells = 1000, 8, 200_000
	g, h, counts, widest := r.grid, &head{numbers: &r.numbers}, map[int]int{}, 0
	for row := 0; row < g.rows() && len(h.rows) < mostRows && (len(h.rows) < leastRows || len(h.rows)*widest < mostCells); row++ {
		if width := g.width(row); g.extent(row) > 0 && !r.isComment(row) && !slices.Contains(r.options.Skip, g.line(row)) &&
			(row > 0 || namedSeparator(g.source) == 0) {
			h.rows, h.widths, widest = append(h.rows, row), append(h.widths, width), max(widest, width)
			// Of widths that are as common, the later wins: titles come first.
			if counts[width]++; counts[width] >= counts[h.usualWidth] && (width > 1 || widest == 1) {
				h.usualWidth = width
			}
		}
	}
	var valued [][]string
	for i, row := range h.rows {
		h.cells = append(h.cells, g.cells(row, h.usualWidth))
		if h.widths[i] >= h.usualWidth && slices.ContainsFunc(h.cells[i], isNumber) {
			valued = append(valued, h.cells[i])
		}
	}
	if len(valued) < 2 {
		valued = h.cells
	}
	h.low = -1
	for column := range h.usualWidth {
		var p profile
		for _, cells := range valued[len(valued)/2:] {
			p.see(cells[column], h.numbers)
		}
		isUsed := func(cells []string) bool { return cells[column] != "" }
		if h.low < 0 && !slices.ContainsFunc(valued, isUsed) || !slices.ContainsFunc(h.cells, isUsed) {
			continue
		} else if h.low < 0 {
			h.low = column
		}
		switch {
		case p.isDated():
			// Dates with many gaps, as those of an end have, tell nothing about a row.
			if 10*p.gaps < p.words {
				h.dated = append(h.dated, column)
			}
		case p.words > p.numbers:
			h.textual = append(h.textual, column)
		case p.numbers+p.truths > 0 || !h.hasWordsBelow(column):
			h.numeric = append(h.numeric, column)
		}
	}
	h.low = max(h.low, 0)
	return h
}

// hasWordsBelow reports whether a column has a word in a row with a number, as one of remarks has.
func (h *head) hasWordsBelow(column int) bool {
	return slices.ContainsFunc(h.cells[min(1, len(h.cells)):], func(cells []string) bool {
		return h.numbers.isWord(cells[column]) && slices.ContainsFunc(cells, isNumber)
	})
}

// count tells how many of a row's cells above numbers are words, and how many are numbers.
func (h *head) count(cells []string) (words, values int) {
	for _, column := range h.numeric {
		if cell := cells[column]; h.numbers.isWord(cell) {
			words++
		} else if !text.Missing(cell) {
			values++
		}
	}
	return words, values
}

// findData returns the index of the first row of data, or -1, and that of the last row of names above it, or -1.
// That row ends the search which plainly is data. Rows with few values before it are data if they follow the names.
func (h *head) findData(mayHaveHeader, numbersAreValues bool) (first, named int) {
	const mostAbove = 200
	first, named = -1, -1
	headers := 0
	for i, cells := range h.cells[:min(len(h.cells), mostAbove)] {
		words, values := h.count(cells)
		spans := h.spans(i)
		hasDate := slices.ContainsFunc(h.dated, func(column int) bool { return times.Is(cells[column]) })
		lacksDate := len(h.dated) > 0 && !hasDate
		known := h.comesAgain(i) && !lacksDate || hasDate && (named >= 0 || words == 0)
		switch {
		case !known && named < 0 && !spans && h.widths[i] < h.usualWidth:
		case !known && mayHaveHeader && (lacksDate && (named < 0 || !text.Missing(cells[h.dated[0]]) || values == 0) ||
			words > 0 && (values == 0 || words > values || named < 0 && (words > 1 || values < 2 || h.isOrderly(i))) ||
			words == 0 && spans && !numbersAreValues && h.isHeaderOfNumbers(i, named >= 0)):
			if spans || named >= 0 && first < 0 {
				named, headers = i, headers+1
			}
			if spans || named < 0 {
				first = -1
			}
		// Units such as "-" pass for gaps, but their row lacks a label. pandas puts the name of the index below two rows of names.
		case !known && named == i-1 && named >= 0 && values == 0 &&
			(len(h.textual) > 0 && (cells[h.textual[0]] == "" || headers > 1 && filled(cells) == 1) || cells[h.low] == "-"):
			named = i
		default:
			if first < 0 && (named >= 0 || values > 0 || known) {
				first = i
			}
			if known && values > 0 || 2*values > len(h.numeric) || named >= 0 && values > 0 && h.widths[i] >= h.usualWidth {
				return first, named
			}
		}
	}
	return first, named
}

// spans reports whether a row reaches over the table, as a header does and a title does not.
func (h *head) spans(i int) bool {
	cells := h.cells[i][h.low:]
	used := len(cells)
	for used > 1 && !slices.ContainsFunc(h.cells[i:], func(other []string) bool { return other[h.low+used-1] != "" }) {
		used--
	}
	// R leaves out the corner, and a name may stand for several columns.
	return cells[used-1] != "" || h.widths[i] == h.usualWidth-1 && filled(cells) == used-1 && used > 2 || filled(cells) > 2 && 3*filled(cells) > used
}

// comesAgain reports whether most of a row's labels stand in later rows of values.
func (h *head) comesAgain(i int) bool {
	again, labels := 0, 0
	for _, column := range h.textual {
		if label := h.cells[i][column]; label != "" && (len(h.numeric) == 0 || column < slices.Max(h.numeric) || column == h.textual[0]) {
			labels++
			if slices.ContainsFunc(h.cells[i+1:], func(later []string) bool {
				if later[column] != label || slices.Equal(later, h.cells[i]) {
					return false
				}
				words, values := h.count(later)
				return words == 0 && values > 0
			}) {
				again++
			}
		}
	}
	return 2*again > labels || again > 1
}

// across gives the numbers of a row that could be labels, and their columns.
func (h *head) across(i int) (series, []int) {
	above := slices.DeleteFunc(slices.Clone(h.numeric), func(column int) bool { return column == h.low || h.numbers.isWord(h.cells[i][column]) })
	return seriesOf(h.cells[i], above), above
}

// isOrderly reports whether a row's numbers could be labels.
func (h *head) isOrderly(i int) bool {
	across, above := h.across(i)
	return across.monotone() || standsOut(across, above, h.cells[i+1:])
}

// isHeaderOfNumbers judges a row that has no word above a number, such as one of wavelengths or days.
func (h *head) isHeaderOfNumbers(i int, belowNames bool) bool {
	later := h.cells[i+1:]
	if len(later) == 0 || len(h.numeric) == 0 {
		return false
	}
	corner, below := h.cells[i][h.low], later[0][h.low]
	across, above := h.across(i)
	if !belowNames && countsFromZero(h.cells[i][h.low:]) && (corner == "" || !seriesOf(later[0], above).even()) {
		return true
	}
	outstanding := len(across.values) > 1 && standsOut(across, above, later)
	lacking := len(above) - len(across.values)
	if h.numeric[0] == h.low {
		return !belowNames && (lacking == 0 || outstanding && lacking == 1 && len(above) > 3) && h.isCorner(i, across, outstanding)
	}
	// The corner is unlike the labels below if those come again, or are numbered alike.
	unlike := !sameStem(corner, below) && len(later) > 1 && (h.comesAgain(i+1) || sameStem(below, later[1][h.low]))
	switch {
	case belowNames:
		return unlike && outstanding && lacking == 0 && across.decimals == 0 && seriesOf(later[0], above).decimals > 0
	case corner == "":
		return below != ""
	case len(across.values) < 2:
		return unlike && (len(across.values) == 0 || across.values[0] == 0)
	}
	return !sameStem(corner, below) && (across.monotone() && (lacking == 0 && across.decimals == 0 || unlike && lacking <= len(above)/4) || outstanding && lacking <= len(above)/4)
}

// isCorner judges a row of numbers above a first column of numbers.
func (h *head) isCorner(i int, across series, outstanding bool) bool {
	var down series
	for _, cells := range h.cells[i+1:] {
		down.add(cells[h.low])
	}
	const beyondChance = 6
	axes := across.monotone() && down.monotone()
	switch corner, ok := number(h.cells[i][h.low]); {
	case len(down.values) < len(h.cells)-i-1:
		return false
	case h.cells[i][h.low] == "":
		return outstanding && down.decimals == 0 || axes && (outstanding || len(across.values)+len(down.values) >= beyondChance)
	default:
		return (!ok || corner == 0) && len(across.values) > 2 && outstanding && axes
	}
}

// countsFromZero reports whether cells are 0, 1, 2, …, perhaps after an empty one above the index, as pandas names columns.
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
