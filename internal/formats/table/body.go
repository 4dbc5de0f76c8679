package table

import (
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/modewise/modewise/internal/formats/text"
)

// body tells the rows of values from the titles and the header above them, in a table of any layout.
// The hard case is a header of numbers, such as wavelengths or days.
type body struct {
	low, high int
	// numeric lists the columns that hold more numbers than words.
	numeric []int
	// afterWords is past the last of the other columns, but for one of remarks at the end.
	afterWords int
	// numbersAreValues rules a header of numbers out.
	numbersAreValues bool
}

func newBody(sampled *sample, numbersAreValues bool) body {
	b := body{low: sampled.low, high: sampled.high, afterWords: sampled.low, numbersAreValues: numbersAreValues}
	rows := b.whole(sampled.rows)
	for at := b.low; at < b.high; at++ {
		balance := 0
		// Titles come first.
		for _, cells := range rows[len(rows)/2:] {
			if isWord(cells[at]) {
				balance--
			} else if !text.Missing(cells[at]) {
				balance++
			}
		}
		if balance >= 0 {
			b.numeric = append(b.numeric, at)
		} else if at < b.high-1 {
			b.afterWords = at + 1
		}
	}
	return b
}

func isWord(cell string) bool { return !isValue(cell) }

// whole keeps the rows that have every column.
func (b body) whole(rows []row) (whole [][]string) {
	for _, r := range rows {
		if len(r.cells) >= b.high && !isComment(r.cells) {
			whole = append(whole, r.cells)
		}
	}
	return whole
}

// first returns the place of the first row of values, or -1.
func (b body) first(rows []row) int {
	headed, sparse := false, -1
	for i, r := range rows[:min(len(rows), mostLead)] {
		if len(r.cells) < b.high || isComment(r.cells) {
			// R leaves out the corner.
			headed = headed || filled(r.cells) == b.high-b.low-1 && !isComment(r.cells) && len(r.cells) > 2
			continue
		}
		words, values := 0, 0
		for _, at := range b.numeric {
			if isWord(r.cells[at]) {
				words++
			} else if !text.Missing(r.cells[at]) {
				values++
			}
		}
		spans := filled(r.cells[b.low+1:]) >= b.high-b.low-2 && (filled(r.cells) > 2 || b.high-b.low < 4) && r.cells[b.high-1] != ""
		switch {
		case words > 0 && (values == 0 || !headed && (words > 1 || !b.isFaulty(r.cells, b.whole(rows[i+1:])))),
			words == 0 && !headed && spans && !b.numbersAreValues && b.isHeaderOfNumbers(r.cells, b.whole(rows[i+1:])):
			headed, sparse = headed || spans, -1
		// Units such as "-" pass for gaps, but their row lacks a label.
		case headed && values == 0 && (r.cells[b.low] == "" || slices.Contains(r.cells[b.low:b.afterWords], "")):
		case headed:
			return i
		case 2*values > len(b.numeric):
			if sparse >= 0 {
				return sparse
			}
			return i
		// A row with few values is a title only if a header follows.
		case values > 0 && sparse < 0 && (!isWord(r.cells[b.low]) || values > 1):
			sparse = i
		}
	}
	return sparse
}

// isFaulty reports whether a row's one word among numbers is a faulty value, and not the name of a column.
func (b body) isFaulty(cells []string, later [][]string) bool {
	if b.numeric[0] > b.low && isWord(cells[b.numeric[0]]) {
		return false
	}
	others := slices.DeleteFunc(slices.Clone(b.numeric), func(at int) bool { return isWord(cells[at]) })
	across := seriesOf(cells, others)
	return !across.monotone() && !b.standsOut(across, others, later)
}

// isHeaderOfNumbers judges a row that has no word above a number.
func (b body) isHeaderOfNumbers(cells []string, later [][]string) bool {
	if len(later) == 0 || len(b.numeric) == 0 {
		return false
	}
	corner, labelled := cells[b.low], b.numeric[0] > b.low
	above := b.numeric
	if !labelled {
		above = above[1:]
	}
	across, next := seriesOf(cells, above), seriesOf(later[0], above)
	if countsFromZero(cells[b.low:b.high]) && (corner == "" || !next.even()) {
		return true
	}
	standsOut := b.standsOut(across, above, later)
	// A header that plainly is one may lack a label, which is then refused.
	if lacking := len(above) - len(across.values); lacking > 1 || lacking == 1 && (!standsOut || len(above) < 4) {
		return false
	}
	if labelled {
		comesAgain := func(row []string, rest [][]string) bool {
			return slices.ContainsFunc(rest, func(other []string) bool { return other[b.low] == row[b.low] })
		}
		return corner == "" || !comesAgain(cells, later) && !sameStem(corner, later[0][b.low]) &&
			(standsOut || across.monotone() && across.decimals == 0 || comesAgain(later[0], later[1:]))
	}
	var down series
	for _, row := range later {
		down.add(row[b.low])
	}
	if len(down.values) < len(later) {
		return false
	}
	if corner == "" {
		const beyondChance = 6
		return standsOut && down.decimals == 0 || across.monotone() && down.monotone() && (standsOut || len(above)+len(later) >= beyondChance)
	}
	zero, isNumber := number(corner)
	return (!isNumber || zero == 0) && len(above) > 2 && standsOut && across.monotone() && down.monotone()
}

// standsOut reports whether a row's numbers are rounder or more orderly than those below it.
func (b body) standsOut(across series, columns []int, later [][]string) bool {
	const compared = 10
	later = later[:min(len(later), compared)]
	finer, uneven, unordered := 0, 0, 0
	for _, cells := range later {
		below := seriesOf(cells, columns)
		if below.decimals > across.decimals {
			finer++
		}
		if !below.even() {
			uneven++
		}
		if !below.monotone() {
			unordered++
		}
	}
	most := len(later)*2/3 + 1
	return finer >= most && (across.monotone() || across.decimals == 0 || len(columns) > 2) ||
		across.even() && uneven >= most || across.monotone() && len(columns) > 3 && unordered >= most
}

// series is the numbers of part of a row or a column.
type series struct {
	values []float64
	// decimals is the most that any of them needs.
	decimals int
}

func seriesOf(cells []string, columns []int) (s series) {
	for _, at := range columns {
		s.add(cells[at])
	}
	return s
}

func (s *series) add(cell string) {
	const mostDecimals = 6
	if v, ok := number(cell); ok {
		s.values = append(s.values, v)
		for ; s.decimals < mostDecimals; s.decimals++ {
			if scaled := v * math.Pow10(s.decimals); math.Abs(scaled-math.Round(scaled)) <= 1e-12*math.Abs(scaled) {
				break
			}
		}
	}
}

func (s series) monotone() bool {
	for i := 1; i < len(s.values); i++ {
		if !((s.values[i]-s.values[i-1])*(s.values[1]-s.values[0]) > 0) {
			return false
		}
	}
	return true
}

// even reports whether three or more numbers go in equal steps.
func (s series) even() bool {
	for i := 2; i < len(s.values); i++ {
		if step := s.values[1] - s.values[0]; math.Abs(s.values[i]-s.values[i-1]-step) > 0.02*math.Abs(step) {
			return false
		}
	}
	return len(s.values) > 2 && s.monotone()
}

// sameStem reports whether two labels differ only in their numbers, as "day 1" and "day 14" or two dates do.
func sameStem(a, b string) bool {
	stem := func(label string) string {
		return strings.Map(func(r rune) rune {
			if unicode.IsDigit(r) || r == '.' {
				return -1
			}
			return r
		}, label)
	}
	return strings.ContainsFunc(a, unicode.IsDigit) && strings.ContainsFunc(b, unicode.IsDigit) && stem(a) == stem(b)
}
