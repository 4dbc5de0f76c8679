package table

import (
	"math"
	"strings"
	"unicode"
)

// standsOut reports whether a row's numbers are rounder or more orderly than those below it.
func standsOut(across series, columns []int, later [][]string) bool {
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
