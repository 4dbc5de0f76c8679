package text

import (
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/formats/array"
)

// Mark is the character that parts a number's fraction from the rest.
type Mark rune

// The decimal marks in use.
const (
	Point Mark = '.'
	Comma Mark = ','
)

// longestNumber leaves room for any float64 in fixed notation.
const longestNumber = 400

// Number reads a decimal number. Digits may be grouped in threes by a space,
// an apostrophe, or whichever of point and comma is not the mark.
func Number(cell string, mark Mark) (float64, bool) {
	if len(cell) > longestNumber {
		return 0, false
	}
	for at := range len(cell) {
		c := cell[at]
		if !isDigit(rune(c)) && c != '-' && c != '+' && c != 'e' && c != 'E' && (c != '.' || mark != Point) {
			return respell(cell, mark)
		}
	}
	return parse(cell)
}

// parse takes Go's spelling. A number past the range of float64 is infinite.
func parse(plain string) (float64, bool) {
	v, err := strconv.ParseFloat(plain, 64)
	return v, err == nil || errors.Is(err, strconv.ErrRange)
}

func isDigit(r rune) bool { return r >= '0' && r <= '9' }

func respell(cell string, mark Mark) (float64, bool) {
	var room [32]byte
	plain := room[:0]
	// digits counts those since the start or the last group separator, until the whole part ends.
	digits, whole, separator := 0, true, rune(0)
	for _, r := range cell {
		if r >= '＋' && r <= '９' { // full-width signs and digits, as East Asian keyboards type them
			r += '0' - '０'
		}
		switch {
		case isDigit(r):
			digits++
		case r == '-' || r == '−':
			r = '-'
		case r == '+':
		case r == rune(mark) || strings.ContainsRune("eEdD", r): // Fortran writes 1.5D+03
			if whole && separator != 0 && digits != 3 {
				return 0, false
			}
			if whole = false; r == rune(mark) {
				r = '.'
			} else {
				r = 'e'
			}
		case whole && strings.ContainsRune(".,'’ \u00a0\u202f\u2009", r):
			first := separator == 0 && digits >= 1 && digits <= 3 && plain[len(plain)-digits] != '0'
			if !first && (r != separator || digits != 3) {
				return 0, false
			}
			digits, separator = 0, r
			continue
		default:
			return 0, false
		}
		plain = utf8.AppendRune(plain, r)
	}
	if whole && separator != 0 && digits != 3 {
		return 0, false
	}
	return parse(string(plain))
}

var missingSpellings = []string{
	"", "na", "n/a", "n.a.", "#n/a", "#na", "#nv", "<na>", "nan", "-nan", "null", "none", "nil", "missing", `\n`,
	"-", "--", "–", "—", ".", "..", "?",
}

// Missing reports whether a cell is empty or says that it has no value.
func Missing(cell string) bool {
	return slices.ContainsFunc(missingSpellings, func(spelling string) bool {
		return len(spelling) == len(cell) && strings.EqualFold(spelling, cell)
	})
}

// Value reads an entry of a tensor: a number, a truth value, an infinity, or NaN for a missing one.
func Value(cell string, mark Mark) (float64, bool) {
	if v, ok := Number(cell, mark); ok {
		return v, true
	}
	switch {
	case Missing(cell):
		return math.NaN(), true
	case strings.EqualFold(cell, "true"):
		return 1, true
	case strings.EqualFold(cell, "false"):
		return 0, true
	}
	unsigned := strings.TrimLeft(cell, "+-−")
	return math.Inf(1), strings.EqualFold(unsigned, "inf") || strings.EqualFold(unsigned, "infinity") || unsigned == "∞"
}

// FiniteValue is Value with the reason for a refusal.
func FiniteValue(cell string, mark Mark, line int) (float64, error) {
	v, ok := Value(cell, mark)
	switch {
	case ok && !math.IsInf(v, 0):
		return v, nil
	case ok:
		return 0, fault.Errorf("infinite", fault.Details{"line": line},
			"line %d: the value %s is infinite: write a number, or NA if it is missing", line, array.Quote(cell))
	case isComplex(cell):
		return 0, fault.Errorf("complex", fault.Details{"line": line},
			"line %d: the value %s is complex, and only real tensors can be recovered: save its real part or its magnitude",
			line, array.Quote(cell))
	}
	return 0, fault.Errorf("not-a-number", fault.Details{"line": line},
		"line %d: the value %s is not a number: write a plain number such as 1234.5, or NA if it is missing",
		line, array.Quote(cell))
}

func isComplex(cell string) bool {
	parts := strings.TrimRight(strings.Trim(cell, "()"), "ij")
	return parts != strings.Trim(cell, "()") && parts != "" && strings.Trim(parts, "0123456789.eE+- ") == ""
}
