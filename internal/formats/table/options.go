package table

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/formats/array"
	"github.com/modewise/modewise/internal/formats/times"
)

func (o Options) check() error {
	for _, option := range [][4]string{{"decimal", o.Decimal, "point", "comma"}, {"dates", o.Dates, times.DayFirst, times.MonthFirst}} {
		if option[1] != "" && !slices.Contains(option[2:], option[1]) {
			return badOption(option[0], "%s must be %q or %q, not %s", option[0], option[2], option[3], array.Quote(option[1]))
		}
	}
	return nil
}

func badOption(option, format string, args ...any) error {
	return fault.Errorf("bad-option", fault.Details{"option": option}, format, args...)
}

// Option is one that was set, by its name in the JS API.
type Option struct{ Name, Value string }

// Given lists the options that are set.
func (o Options) Given() (given []Option) {
	lines := func(numbers []int) string { return strings.Trim(fmt.Sprint(numbers), "[]") }
	for _, option := range []Option{
		{"layout", o.Layout}, {"labels", strings.Join(o.Labels, ",")}, {"values", strings.Join(o.Values, ",")}, {"time", strings.Join(o.Time, ",")},
		{"header", lines(o.Header)}, {"skip", lines(o.Skip)}, {"keep", lines(o.Keep)},
		{"missing", strings.Join(o.Missing, ",")}, {"decimal", o.Decimal}, {"dates", o.Dates},
	} {
		if option.Value != "" {
			given = append(given, option)
		}
	}
	return given
}

// SplitMissing parts the marks for "not measured" into numbers, which any format may hold, and a table's texts.
func SplitMissing(marks []string) (codes []float64, texts []string) {
	for _, mark := range marks {
		if code, err := strconv.ParseFloat(strings.TrimSpace(mark), 64); err == nil && !math.IsInf(code, 0) && !math.IsNaN(code) {
			codes = append(codes, code)
		} else {
			texts = append(texts, strings.TrimSpace(mark))
		}
	}
	return codes, texts
}
