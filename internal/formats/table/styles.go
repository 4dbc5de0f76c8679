package table

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/modewise/modewise/internal/formats/text"
	"github.com/modewise/modewise/pkg/tensor"
)

// style is how a number is written. The zero value is none.
type style struct {
	// digits is 1 more than those after the mark.
	digits uint8
	// exponent is its letter, and group what parts thousands. Either may be 0.
	exponent, group byte
}

func styleOf(cell string, mark text.Mark) style {
	const mostDigits = 30
	s := style{digits: 1}
	if at := strings.IndexAny(cell, "eE"); at >= 0 {
		s.exponent, cell = cell[at], cell[:at]
	}
	whole, fraction, _ := strings.Cut(cell, string(mark))
	if at := strings.IndexAny(whole, ".,' "); at >= 0 {
		s.group = whole[at]
	}
	s.digits += uint8(min(len(fraction), mostDigits))
	return s
}

// styles writes each fill as the known values of its series are written.
type styles struct {
	mark  text.Mark
	units []unit
	// A series has length entries, which lie stride apart.
	length, stride int
	known          []style
	values         []float64
	// ofSeries keeps the styles that have been found, by a series' first entry.
	ofSeries map[int]style
	overall  style
}

// styles takes series along time, or else along the longest mode that does not hold variables.
func (t *Table) styles() *styles {
	shape, along := t.Tensor.Shape, 0
	for k, size := range shape {
		if size > shape[along] && (t.Variables == nil || k != *t.Variables) {
			along = k
		}
	}
	if t.Time != nil {
		along = t.Time.Mode
	}
	s := &styles{mark: t.numbers.mark, units: t.units, length: shape[along], stride: tensor.Size(shape[along+1:]), values: t.Tensor.Data, known: make([]style, len(t.Tensor.Data)), ofSeries: map[int]style{}}
	for _, row := range t.rows {
		for column := range t.columns {
			if entry := t.Entry(row, column); entry >= 0 {
				// Zero is often written short.
				if value, left := t.value(row, column); !left && !math.IsNaN(value) && value != 0 {
					s.known[entry] = styleOf(t.digits(row, column), s.mark)
				}
			}
		}
	}
	s.overall, _ = s.usual(0, len(s.known), 1)
	return s
}

// usual is the style of some entries: their digits, but for the longest tenth, and their exponent if most have one.
func (s *styles) usual(first, count, stride int) (usual style, known int) {
	var counts [2][32]int
	var totals [2]int
	for i := range count {
		if one := s.known[first+i*stride]; one.digits > 0 {
			kind := min(int(one.exponent), 1)
			counts[kind][one.digits]++
			totals[kind]++
			usual.exponent, usual.group = max(usual.exponent, one.exponent), max(usual.group, one.group)
		}
	}
	kind := 1
	if totals[0] >= totals[1] {
		kind, usual.exponent = 0, 0
	}
	for usual.digits, count = 1, counts[kind][1]; 10*count < 9*totals[kind]; count += counts[kind][usual.digits] {
		usual.digits++
	}
	return usual, totals[0] + totals[1]
}

func (s *styles) of(entry int) style {
	first := entry - entry/s.stride%s.length*s.stride
	found, ok := s.ofSeries[first]
	if !ok {
		// A few values may all be round by chance.
		const few = 3
		var known int
		if found, known = s.usual(first, s.length, s.stride); known == 0 || known < few && found.exponent == s.overall.exponent && found.digits < s.overall.digits {
			found = s.overall
		}
		found.group = s.overall.group
		if found.digits > 1 && found.exponent == 0 && s.isFinerThan(first, math.Pow10(1-int(found.digits))) {
			found.digits++
		}
		s.ofSeries[first] = found
	}
	return found
}

// isFinerThan tells a long series that moves by only a few of its last digit at a step. Rounding would then be a large
// part of a fill's error.
func (s *styles) isFinerThan(first int, lastDigit float64) bool {
	const few, fewestSteps = 3, 20
	var moved, steps float64
	for i := range s.length - 1 {
		if step := s.values[first+(i+1)*s.stride] - s.values[first+i*s.stride]; !math.IsNaN(step) {
			moved, steps = moved+math.Abs(step), steps+1
		}
	}
	return steps >= fewestSteps && moved > 0 && moved < few*lastDigit*steps
}

func (s *styles) edit(row, column, entry int, value float64) Edit {
	const mostSignificant = 17
	style, format := s.of(entry), byte('f')
	if style.exponent != 0 {
		format = style.exponent
	}
	plain := strconv.FormatFloat(value, format, int(style.digits)-1, 64)
	if format == 'f' && len(strings.TrimLeft(plain, "-0.")) > mostSignificant+1 {
		plain = strconv.FormatFloat(value, 'g', -1, 64)
	}
	rounded, _ := strconv.ParseFloat(plain, 64)
	if rounded == 0 {
		plain, rounded = strings.TrimPrefix(plain, "-"), 0
	}
	digits := []byte(strings.Replace(plain, ".", string(s.mark), 1))
	if style.group != 0 {
		start := len(plain) - len(strings.TrimPrefix(plain, "-"))
		for at := strings.IndexAny(plain+".", ".eE") - 3; at > start; at -= 3 {
			digits = slices.Insert(digits, at, style.group)
		}
	}
	return Edit{row, column, s.units[column].before + string(digits) + s.units[column].after, rounded}
}
