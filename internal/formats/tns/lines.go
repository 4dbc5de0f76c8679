package tns

import (
	"math"
	"strconv"
	"strings"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/base/limits"
	"github.com/modewise/modewise/internal/formats/array"
	"github.com/modewise/modewise/internal/formats/text"
)

// lines steps through the lines that hold more than a comment. A copy resumes from the same place.
type lines struct {
	rest   string
	number int
	// fields is valid until the next step of this value or of a copy.
	fields []string
	err    error
}

func (l *lines) next() bool {
	for l.rest != "" && l.err == nil {
		var line string
		line, l.rest = text.CutLine(l.rest)
		if l.number++; len(line) > limits.MaxLineBytes {
			l.err = text.LongLine(l.number)
			break
		}
		line, _, _ = strings.Cut(line, "#")
		l.fields = l.fields[:0]
		for field := range strings.FieldsSeq(text.Trim(line)) {
			l.fields = append(l.fields, field)
		}
		if len(l.fields) > 0 && !strings.HasPrefix(l.fields[0], "%") {
			return true
		}
	}
	return false
}

// whole reads a count or an index. numpy.savetxt writes even those as 1.000e+00.
func whole(field string) (int, bool) {
	if n, err := strconv.Atoi(field); err == nil {
		return n, n >= 0 && n <= limits.MaxEntries
	}
	v, ok := text.Number(field, text.Point)
	if !ok || v < 0 || v > limits.MaxEntries || v != math.Trunc(v) || strings.Contains(field, ",") {
		return 0, false
	}
	return int(v), true
}

// expect steps to a line that has to be there, with so many fields.
func (l *lines) expect(count int, what string) bool {
	switch {
	case l.err != nil:
	case !l.next():
		if l.err == nil {
			l.err = fault.Errorf("truncated", nil, "the file is truncated: it ends before %s; copy or save it again", what)
		}
	case len(l.fields) != count:
		l.err = fault.Errorf("bad-row", fault.Details{"line": l.number},
			"line %d should give %s in %d fields, but has %d", l.number, what, count, len(l.fields))
	}
	return l.err == nil
}

// counts reads a line of whole numbers. It is nil after an error.
func (l *lines) counts(count int, what string) []int {
	if !l.expect(count, what) {
		return nil
	}
	counts := make([]int, count)
	for k, field := range l.fields {
		var ok bool
		if counts[k], ok = whole(field); !ok {
			l.err = fault.Errorf("bad-row", fault.Details{"line": l.number},
				"line %d should give %s, but %s is not a whole number from 0 to %d",
				l.number, what, array.Quote(field), limits.MaxEntries)
			return nil
		}
	}
	return counts
}

// count reads a line of one whole number. It is 0 after an error.
func (l *lines) count(what string) int {
	if counts := l.counts(1, what); counts != nil {
		return counts[0]
	}
	return 0
}

// shape reads a line with the order and then a line of sizes.
func (l *lines) shape() []int { return l.sizes(l.count("the number of modes")) }

func (l *lines) sizes(order int) []int {
	shape := l.counts(order, "the sizes")
	if l.err != nil {
		return nil
	}
	count, err := array.Count(shape)
	if l.err = err; err == nil && count == 0 {
		l.err = fault.Errorf("empty", fault.Details{"line": l.number},
			"line %d: a %s tensor is empty", l.number, array.ShapeText(shape))
	}
	return shape
}

// value reads a field of the current line. These formats know only the decimal point.
func (l *lines) value(field string) (v float64) {
	if l.err != nil {
		return 0
	}
	if strings.Contains(field, ",") {
		l.err = fault.Errorf("not-a-number", fault.Details{"line": l.number},
			"line %d: %s has a comma, but a .tns file takes plain numbers such as 1234.5", l.number, array.Quote(field))
		return 0
	}
	v, l.err = text.FiniteValue(field, text.Point, l.number)
	return v
}
