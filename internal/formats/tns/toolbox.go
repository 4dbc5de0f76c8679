// Package tns reads .tns files: FROSTT's lists of entries, and the text that Tensor Toolbox's export_data writes.
package tns

import (
	"fmt"
	"slices"
	"strings"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/formats/array"
	"github.com/modewise/modewise/pkg/tensor"
)

// IsToolbox reports whether source opens with one of Tensor Toolbox's kinds and then a count.
func IsToolbox(source string) bool {
	l := &lines{rest: source}
	if !l.next() || len(l.fields) != 1 ||
		!slices.Contains([]string{"tensor", "sptensor", "ktensor", "matrix"}, strings.ToLower(l.fields[0])) {
		return false
	}
	// A table may have such a word for its title.
	return !l.next() || l.fields[0] == strings.Join(l.fields, "") && !strings.ContainsAny(l.fields[0], ",;|")
}

// ReadToolbox reads a file that IsToolbox accepts.
func ReadToolbox(source string, s *array.Session) (*tensor.Dense, error) {
	l := &lines{rest: source}
	l.next()
	kind := strings.ToLower(l.fields[0])
	shape := l.shape()
	if l.err != nil {
		return nil, l.err
	}
	switch kind {
	case "tensor":
		return readDense(l, shape, s)
	case "sptensor":
		count := l.count("the number of entries")
		return readEntries(*l, shape, count, s)
	case "ktensor":
		return readKruskal(l, shape, s)
	}
	return nil, fault.Errorf("unsupported-format", fault.Details{"format": "toolbox-matrix"},
		`a "matrix" file does not say whether it runs by rows or by columns: export tensor(A) instead`)
}

// allocate first makes sure that the rest of the file has room for so many values.
func allocate(l *lines, shape []int, s *array.Session) (*tensor.Dense, error) {
	count, err := array.Count(shape)
	if err != nil {
		return nil, err
	}
	if least := 2*count - 1; least > int64(len(l.rest)) {
		return nil, array.Truncated("a "+array.ShapeText(shape)+" array", least, int64(len(l.rest)))
	}
	return s.New(shape)
}

func readDense(l *lines, shape []int, s *array.Session) (*tensor.Dense, error) {
	t, err := allocate(l, shape, s)
	if err != nil {
		return nil, err
	}
	store, count := array.Filler(t, true), 0
	for l.next() {
		if count += len(l.fields); count > len(t.Data) {
			return nil, fault.Errorf("bad-row", fault.Details{"line": l.number},
				"line %d goes past the %d values of a %s tensor: correct the sizes", l.number, len(t.Data), array.ShapeText(shape))
		}
		for _, field := range l.fields {
			store(l.value(field))
		}
	}
	if l.err == nil && count < len(t.Data) {
		return nil, fault.Errorf("truncated", fault.Details{"needed": len(t.Data), "held": count},
			"the file is truncated: a %s tensor has %d values, but only %d are there", array.ShapeText(shape), len(t.Data), count)
	}
	return t, l.err
}

func readKruskal(l *lines, shape []int, s *array.Session) (*tensor.Dense, error) {
	rank := l.count("the number of components")
	weights := readRows(l, 1, rank, "the weights", s)
	var factors []*tensor.Dense
	for k, size := range shape {
		what := fmt.Sprintf("factor %d", k+1)
		l.expect(1, `the word "matrix" for `+what)
		if got, want := l.shape(), []int{size, rank}; l.err == nil && !slices.Equal(got, want) {
			l.err = fault.Errorf("bad-factors", fault.Details{"line": l.number},
				"line %d: %s is %s, but must be %s", l.number, what, array.ShapeText(got), array.ShapeText(want))
		}
		factors = append(factors, readRows(l, size, rank, "a row of "+what, s))
	}
	if l.next() {
		l.err = fault.Errorf("bad-row", fault.Details{"line": l.number},
			"line %d follows the last factor: remove it, or correct the sizes", l.number)
	}
	if l.err != nil {
		return nil, l.err
	}
	s.Notef("expanded", nil, "The ktensor was expanded to the tensor that it stands for.")
	return s.ExpandKruskal(weights.Data, factors)
}

// readRows reads a matrix that has a line for each row. It leaves its error in l.
func readRows(l *lines, rows, columns int, what string, s *array.Session) (t *tensor.Dense) {
	if l.err == nil {
		t, l.err = allocate(l, []int{rows, columns}, s)
	}
	for i := 0; i < rows && l.expect(columns, what); i++ {
		for j, field := range l.fields {
			t.Data[i*columns+j] = l.value(field)
		}
	}
	return t
}
