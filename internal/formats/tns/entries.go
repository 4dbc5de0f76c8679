package tns

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/base/limits"
	"github.com/modewise/modewise/internal/formats/array"
	"github.com/modewise/modewise/internal/formats/text"
	"github.com/modewise/modewise/pkg/tensor"
)

// undeclared is the count of entries where no header gives one.
const undeclared = -1

// MayBeFROSTT reports whether source opens with a whole number that stands by itself.
func MayBeFROSTT(source string) bool {
	l := &lines{rest: source}
	if !l.next() {
		return false
	}
	_, ok := whole(l.fields[0])
	return ok
}

// HasFractionalIndex reports whether one of the first lines has a fraction before its last field, as a matrix would.
func HasFractionalIndex(source string) bool {
	const enough = 10
	for l := (lines{rest: source}); l.next() && l.number <= enough; {
		for _, field := range l.fields[:len(l.fields)-1] {
			if v, ok := text.Number(field, text.Point); ok && v != math.Trunc(v) {
				return true
			}
		}
	}
	return false
}

// ReadFROSTT reads lines of indices and a value. They may follow a header: a
// line with the order and perhaps the number of entries, then a line of sizes.
func ReadFROSTT(source string, s *array.Session) (*tensor.Dense, error) {
	start := lines{rest: source}
	if l, lead := start, start; lead.next() && len(lead.fields) <= 2 {
		if header := l.counts(len(lead.fields), "the order"); header != nil {
			shape, count := l.sizes(header[0]), undeclared
			if len(header) == 2 {
				count = header[1]
			}
			if first := l; first.next() && len(first.fields) == len(shape)+1 {
				return readEntries(l, shape, count, s)
			}
		}
	}
	return readEntries(start, nil, undeclared, s)
}

// extent is what a first pass learns of the indices.
type extent struct {
	count int
	// largest holds each mode's largest index, and largestLine where it stands.
	largest, largestLine []int
	// zeroLine is the first line with an index of 0, if any.
	zeroLine int
	// hasZero tells the modes that have one.
	hasZero []bool
}

// survey checks the form of every line. An order of 0 is taken from the first.
func survey(l lines, order int) (*extent, error) {
	if first := l; order == 0 {
		if !first.next() {
			return nil, cmp.Or(first.err, fault.Errorf("empty", nil, "the file lists no entries"))
		}
		if order = len(first.fields) - 1; order < 1 || order > limits.MaxFileOrder {
			return nil, fault.Errorf("bad-row", fault.Details{"line": first.number},
				"line %d has %d fields, but should have an index for each mode and then the value", first.number, order+1)
		}
	}
	e := &extent{largest: make([]int, order), largestLine: make([]int, order), hasZero: make([]bool, order)}
	for ; l.next(); e.count++ {
		if len(l.fields) != order+1 {
			return nil, fault.Errorf("bad-row", fault.Details{"line": l.number},
				"line %d has %d fields, but should have %d indices and a value: the line is damaged or the file truncated",
				l.number, len(l.fields), order)
		}
		for k, field := range l.fields[:order] {
			index, ok := whole(field)
			if !ok {
				return nil, fault.Errorf("bad-index", fault.Details{"line": l.number},
					"line %d: the index %s is not a whole number from 0 to %d; for labels, name the file .csv",
					l.number, array.Quote(field), limits.MaxEntries)
			}
			if index > e.largest[k] {
				e.largest[k], e.largestLine[k] = index, l.number
			}
			if index == 0 && !e.hasZero[k] {
				if e.hasZero[k] = true; e.zeroLine == 0 {
					e.zeroLine = l.number
				}
			}
		}
	}
	return e, l.err
}

// frame settles the first index and the shape, which is the declared one or else the least that holds every entry.
func (e *extent) frame(declared []int, s *array.Session) (base int, shape []int, err error) {
	if base = 1; e.zeroLine > 0 {
		base = 0
	}
	for k, largest := range e.largest {
		shape = append(shape, largest+1-base)
		if declared != nil && shape[k] > declared[k] {
			return 0, nil, fault.Errorf("bad-index", fault.Details{"line": e.largestLine[k]},
				"line %d: the index %d lies outside mode %d, of size %d with indices from %d",
				e.largestLine[k], largest, k+1, declared[k], base)
		}
	}
	switch {
	case base == 0 && slices.Contains(e.hasZero, false):
		s.Notef("index-base", fault.Details{"base": 0, "line": e.zeroLine},
			"Indices count from 0 in every mode, since line %d has a 0, though some modes have none.", e.zeroLine)
	case base == 0:
		s.Notef("index-base", fault.Details{"base": 0, "line": e.zeroLine},
			"Indices count from 0, since line %d has a 0.", e.zeroLine)
	case e.count > 0:
		s.Notef("index-base", fault.Details{"base": 1},
			"Indices count from 1, since none is 0.")
	}
	if declared != nil {
		return base, declared, nil
	}
	return base, shape, nil
}

func readEntries(start lines, declared []int, count int, s *array.Session) (*tensor.Dense, error) {
	e, err := survey(start, len(declared))
	if err != nil {
		return nil, err
	}
	if count != undeclared && e.count != count {
		return nil, fault.Errorf("truncated", fault.Details{"needed": count, "held": e.count},
			"the header promises %d entries, but %d are listed: the file is truncated or the header wrong", count, e.count)
	}
	base, shape, err := e.frame(declared, s)
	if err != nil {
		return nil, err
	}
	t, err := s.NewSparse(shape)
	if err != nil {
		return nil, err
	}
	place := func(l *lines) (flat int) {
		for k, size := range shape {
			index, _ := whole(l.fields[k])
			flat = flat*size + index - base
		}
		return flat
	}
	l := start
	for l.next() {
		if flat := place(&l); !t.Set(flat, l.value(l.fields[len(shape)])) {
			entry, first := strings.Join(l.fields[:len(shape)], ", "), start
			for found := false; !found && first.next(); {
				found = place(&first) == flat
			}
			return nil, fault.Errorf("repeated-entry", fault.Details{"firstLine": first.number, "line": l.number},
				"lines %d and %d both give the entry %s: keep one, or add them up", first.number, l.number, array.Quote(entry))
		}
	}
	if l.err != nil {
		return nil, l.err
	}
	return t.Finish(array.Zero), nil
}
