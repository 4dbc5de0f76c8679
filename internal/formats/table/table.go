// Package table reads tables of text, and writes them back with their gaps filled.
//
// A table is read in steps. The text is split into a grid. Each row gets its kind (rows.go), and each column its
// role (propose.go): these two steps propose, and the user can overrule them. The tensor follows from the kinds
// and the roles (build.go). Each cell keeps its place in the text, so writing back changes only the gaps.
package table

import (
	"cmp"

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
	NotValues            []int
	Missing              []string
	Decimal, Dates       string

	// These come from a sheet.
	separator byte
	merged    []Range
	// isTrial marks the reading of an answer to a question, which asks none itself.
	isTrial bool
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
	units   []unit
	// rows lists the rows of data, and rowModes the modes that they make. The header makes the others.
	rows     []int
	rowModes []*mode
	// A cell's entry is the sum of its row's place and its column's. A column that holds no values has -1.
	rowPlace, columnPlace []int
	hasReplicates         bool
	// isPadded tells that series of different lengths stand side by side, so that entries with no row are no gaps.
	isPadded bool
}

// reader is a table while it is read.
type reader struct {
	*Table
	options Options
	session *array.Session
	// header lists the header's rows, and names has the cells of the one that names the columns, or is nil.
	header   []int
	names    []string
	nameRow  int
	profiles []profile
	// modes keeps those that have been made, by their columns.
	modes map[string]*mode
}

// Read decodes a table.
func Read(file *text.File, options Options, s *array.Session) (*Table, error) {
	if err := options.check(); err != nil {
		return nil, err
	}
	g, err := splitText(file.Text, options.separator, s)
	if err != nil {
		return nil, err
	}
	const rowBytes = 17
	if err := cmp.Or(g.merge(options.merged, s), s.Reserve(rowBytes*float64(g.rows()), "the list of rows")); err != nil {
		return nil, err
	}
	r := &reader{Table: &Table{file: file, grid: g, numbers: numbers{missing: options.Missing}}, options: options, session: s, modes: map[string]*mode{}}
	if err := r.findRows(); err != nil {
		return nil, err
	}
	r.profileColumns()
	chosen, err := r.propose()
	if err != nil {
		return nil, err
	}
	if err := r.build(chosen); err != nil {
		return nil, err
	}
	return r.Table, nil
}
