package table

import (
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/modewise/modewise/internal/formats/text"
	"github.com/modewise/modewise/internal/formats/times"
)

// number reads a cell with whichever decimal mark suits it.
func number(cell string) (float64, bool) {
	// To fail at parsing is slow, and most labels begin with a letter or are dates.
	if cell == "" || (cell[0]|0x20)-'a' < 26 || len(cell) > 4 && cell[4] == '-' && cell[3]-'0' <= 9 {
		return 0, false
	}
	cell, _ = withoutUnit(cell)
	if v, ok := text.Number(cell, text.Point); ok {
		return v, true
	}
	return text.Number(cell, text.Comma)
}

// unit is a sign of money or per cent, before or after a number.
type unit struct{ before, after string }

const unitSigns = "$€£¥%"

func withoutUnit(cell string) (string, unit) {
	const signs = unitSigns + " \u00a0"
	if cell == "" || cell[0]-'0' <= 9 && cell[len(cell)-1]-'0' <= 9 {
		return cell, unit{}
	}
	rest := strings.TrimLeft(cell, signs)
	bare := strings.TrimRight(rest, signs)
	return bare, unit{cell[:len(cell)-len(rest)], rest[len(bare):]}
}

func isNumber(cell string) bool {
	_, ok := number(cell)
	return ok
}

// isValue reports whether a cell could stand among values: a number, a gap, or a note that no number could be given.
func isValue(cell string) bool {
	return isNumber(cell) || text.Missing(cell) || isNoReading(cell) || isOneOf(strings.TrimLeft(cell, "+-−"), "true", "false", "inf", "infinity", "∞")
}

// isNoReading knows "<0.3", "n.d." and a spreadsheet's "#DIV/0!". A word in brackets, such as "<other>", is a label.
func isNoReading(cell string) bool {
	first, _ := utf8.DecodeRuneInString(cell)
	return strings.ContainsRune("<>≤≥", first) && !strings.HasSuffix(cell, ">") || strings.HasPrefix(cell, "#") && strings.ContainsAny(cell[len(cell)-1:], "!?") ||
		isOneOf(cell, "n.d.", "nd", "n/d", "bdl", "lod", "loq", "blq", "bql", "trace")
}

func isOneOf(cell string, words ...string) bool {
	return slices.ContainsFunc(words, func(word string) bool { return len(word) == len(cell) && strings.EqualFold(word, cell) })
}

func isTotal(label string) bool {
	return isOneOf(strings.TrimSuffix(label, ":"), "total", "totals", "grand total", "sum", "summe", "gesamt")
}

func isSummary(label string) bool {
	return isTotal(label) || isOneOf(strings.TrimRight(label, ":."), "mean", "means", "average", "avg", "median", "sd", "std", "stdev", "std dev",
		"sem", "min", "max", "minimum", "maximum", "count", "mittelwert", "moyenne")
}

// isComment tells a remark from a row of data whose label begins with "#".
func isComment(cells []string) bool {
	return strings.HasPrefix(cells[0], "#") && !isValue(cells[0]) &&
		(cells[0] == "#" || strings.HasPrefix(cells[0], "# ") || filled(cells) < 2 || !isValue(cells[len(cells)-1]))
}

func filled(cells []string) (count int) {
	for _, cell := range cells {
		if cell != "" {
			count++
		}
	}
	return count
}

// profile counts a column's cells by what they hold.
type profile struct {
	numbers, words, truths int
	// gaps counts those that are empty, say that they are missing, or give no reading. Blanks are the empty ones.
	gaps, blanks int
	fractions    bool
	// unit is that of the first number, and otherUnits tells that some number has another.
	unit       unit
	otherUnits bool
	// firstWords holds a few different ones.
	firstWords []string
}

func (p *profile) see(cell string, n *numbers) {
	const fewWords = 3
	if value, ok := number(cell); ok {
		if _, own := withoutUnit(cell); p.numbers == 0 {
			p.unit = own
		} else if own != p.unit {
			p.otherUnits = true
		}
		p.numbers, p.fractions = p.numbers+1, p.fractions || value != math.Trunc(value)
		return
	}
	switch {
	case cell == "":
		p.gaps, p.blanks = p.gaps+1, p.blanks+1
	case isOneOf(cell, "true", "false"):
		p.truths++
	case !n.isWord(cell):
		p.gaps++
	default:
		if p.words++; len(p.firstWords) < fewWords && !slices.Contains(p.firstWords, cell) {
			p.firstWords = append(p.firstWords, cell)
		}
	}
}

// isText is false for a column of numbers in which a word or two, such as "offline", stand however often.
func (p *profile) isText() bool {
	return p.words > p.numbers && (len(p.firstWords) > 2 || p.numbers < 3)
}

// isDated judges by the first words.
func (p *profile) isDated() bool {
	dates := 0
	for _, word := range p.firstWords {
		if times.Is(word) && strings.ContainsAny(word, "0123456789") {
			dates++
		}
	}
	return p.isText() && 2*dates > len(p.firstWords)
}

func (r *reader) profileColumns() {
	r.profiles = make([]profile, len(r.columns))
	for _, row := range r.rows {
		for column := range r.profiles {
			r.profiles[column].see(r.grid.label(row, column), &r.numbers)
		}
	}
	// 50% could be 50 or 0.5, so it is a number only if its whole column is written so.
	r.units = make([]unit, len(r.columns))
	for column, p := range r.profiles {
		if !p.otherUnits {
			r.units[column] = p.unit
		}
	}
}
