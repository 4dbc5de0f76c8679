// Package table reads long tables, with a row for each entry, and wide ones, with a row for each fibre
// along the last mode. It also writes a filled tensor as a long table.
//
// A table is first tried as the usual long one: labels, then the value. If that fails or makes no sense, a survey
// of its columns tells what else it is. Each reading goes over the text twice, for the labels and then the values.
package table

import (
	"cmp"
	"strings"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/formats/array"
	"github.com/modewise/modewise/internal/formats/text"
	"github.com/modewise/modewise/internal/formats/times"
	"github.com/modewise/modewise/pkg/tensor"
)

// The layouts that a user may ask for. Matrix is a wide table whose numbers are all values.
const (
	Long   = "long"
	Wide   = "wide"
	Matrix = "matrix"
)

// Options are as tensorio.TableOptions describes them. Each may be zero.
type Options struct {
	Layout               string
	Labels, Values, Time []string
	Header, Skip, Keep   []int
	Missing              []string
	Decimal, Dates       string

	// These come from a sheet.
	separator byte
	merged    []Range
}

// Table is a tensor, and the cells that it came from.
type Table struct {
	Tensor *tensor.Dense
	array.Names
	ValueName string
	Time      *times.Axis
	Variables *int
	Excluded  []bool

	file    *text.File
	grid    *grid
	columns []Column
	kinds   []Kind
	numbers numbers
	// A cell's entry is the sum of its row's place and its column's. A column that holds no values has -1.
	rowPlace, columnPlace []int
}

func (o Options) values() string { return strings.Join(o.Values, ",") }

// Read decodes a table.
func Read(file *text.File, options Options, s *array.Session) (*Table, error) {
	t, err := read(file.Text, options, s)
	if t != nil {
		t.file = file
	}
	return t, err
}

func read(source string, options Options, s *array.Session) (*Table, error) {
	isWide := options.Layout == Wide || options.Layout == Matrix
	sampled, err := chooseSample(source, options.separator, isWide)
	if err != nil {
		return nil, err
	}
	sampled.source = source
	var refusal error
	if !isWide {
		trial := *s
		table, err := readLong(sampled, options.values(), true, &trial)
		if table != nil {
			*s = trial
			return table, nil
		}
		if refusal = err; !mayBeOtherLayout(refusal) {
			return nil, refusal
		}
	}
	before := *s
	found, err := takeSurvey(sampled, options.Layout, s)
	if codeOf(err) == "bad-row" {
		return nil, err
	} else if err != nil {
		return nil, cmp.Or(unlessDoubt(refusal), err)
	}
	chosen, err := found.decide(options, refusal, s)
	switch {
	case err != nil:
		return nil, err
	case chosen == nil:
		*s = before
		return readLong(sampled, "", false, s)
	}
	found.release(s)
	return chosen.read(false, s)
}

// readLong takes the last column as the values. It returns nil and no error if another column was asked for.
func readLong(sampled *sample, values string, doubting bool, s *array.Session) (*Table, error) {
	l, err := findLayout(sampled, s)
	if err != nil || values != "" && (l.header == nil || !strings.EqualFold(l.header[l.last], values)) {
		return nil, err
	}
	return l.read(doubting, s)
}

func codeOf(err error) string {
	if err == nil {
		return ""
	}
	return fault.Describe(err).Code
}

// mayBeOtherLayout is false for the faults that are found only once a table has passed for a long one.
func mayBeOtherLayout(refusal error) bool {
	switch codeOf(refusal) {
	case "not-a-number", "infinite", "complex", "mixed-decimal-marks", "totals", "ambiguous-header", "open-quote":
		return false
	}
	return true
}

// unlessDoubt drops a refusal that says no more than that the table is not the usual long one.
func unlessDoubt(refusal error) error {
	if code := codeOf(refusal); code == "too-sparse" || code == "too-many-columns" {
		return nil
	}
	return refusal
}
