// Package table reads long tables: a column for each mode, then the value.
//
// The first rows tell the layout. One pass over the file then gathers the
// labels and a second stores the values, so no row is ever kept.
package table

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/modewise/modewise/internal/formats/array"
	"github.com/modewise/modewise/internal/formats/text"
	"github.com/modewise/modewise/pkg/tensor"
)

const meltAdvice = longForm + "; reshape it with pandas' melt, tidyr's pivot_longer or Excel's Unpivot, or save it as .npy"

// Table is a tensor with the names that its file gives.
type Table struct {
	Tensor *tensor.Dense
	// Modes is nil with no header.
	Modes  []string
	Labels [][]string
}

type reader struct {
	*layout
	session  *array.Session
	modes    []*mode
	decimals decimals
	rows     int
	hasValue bool
	shape    []int
}

// Read decodes a long table.
func Read(source string, s *array.Session) (*Table, error) {
	found, err := findLayout(source, s)
	if err != nil {
		return nil, err
	}
	r, table := &reader{layout: found, session: s}, &Table{}
	for at := r.first; at < r.value; at++ {
		m := &mode{title: fmt.Sprintf("column %d", at+1), index: map[string]int{}}
		if r.header != nil {
			table.Modes = append(table.Modes, strings.Clone(cmp.Or(r.header[at], fmt.Sprintf("mode %d", len(r.modes)+1))))
			if r.header[at] != "" {
				m.title = "column " + array.Quote(r.header[at])
			}
		}
		r.modes = append(r.modes, m)
	}
	if err := r.each(r.survey); err != nil {
		return nil, err
	}
	if r.remarkLine > 0 {
		s.Notef(`Rows that begin with "#", such as line %d, were skipped as comments.`, r.remarkLine)
	}
	if !r.hasValue {
		return nil, errors.New("the last column has no values: " + longForm)
	}
	mark, err := r.decimals.settle(r.start.separator, s)
	if err != nil {
		return nil, err
	}
	for _, m := range r.modes {
		if err := m.arrange(mark, s); err != nil {
			return nil, err
		}
		r.shape, table.Labels = append(r.shape, len(m.labels)), append(table.Labels, m.labels)
	}
	if err := r.refuseWide(); err != nil {
		return nil, err
	}
	if err := r.reportStrays(); err != nil {
		return nil, err
	}
	table.Tensor, err = r.fill(cmp.Or(mark, text.Point))
	return table, err
}

func (r *reader) survey(labels []string, value string, line int) error {
	r.rows++
	r.hasValue = r.hasValue || !text.Missing(value)
	r.decimals.see(value, line)
	for k, label := range labels {
		if err := r.modes[k].see(label, line, r.session); err != nil {
			return err
		}
	}
	return nil
}

// place returns the row-major index of an entry among the first len(labels) modes.
func (r *reader) place(labels []string) int {
	flat := 0
	for k, label := range labels {
		at, _ := r.modes[k].find(label)
		flat = flat*r.shape[k] + at
	}
	return flat
}

// refuseWide stops columns of values from passing for modes, which would give
// a vast tensor with next to nothing in it. Saying what the unlisted entries are overrules it.
func (r *reader) refuseWide() error {
	cells := 1.0
	for _, size := range r.shape {
		cells *= float64(size)
	}
	if r.session.UnlistedChosen() || cells <= float64(r.rows) || r.rows < 3 {
		return nil
	}
	refuse := func(evidence string) error {
		return fmt.Errorf(`it looks like a wide table, since %s: %s. If it is a long table with few entries, set "unlisted" to "missing" or "zero"`,
			evidence, meltAdvice)
	}
	leading := 1
	for k, size := range r.shape[:len(r.shape)-1] {
		if leading *= size; leading > r.rows {
			break
		}
		if leading == r.rows && r.shape[k+1] > 1 && r.identify(k+1) {
			return refuse(fmt.Sprintf("the labels before %s already tell every row apart", r.modes[k+1].title))
		}
	}
	for k, size := range r.shape {
		if 5*size > 4*r.rows {
			return refuse(fmt.Sprintf("%s has %d different labels in %d rows", r.modes[k].title, size, r.rows))
		}
	}
	return nil
}

func (r *reader) reportStrays() error {
	for _, m := range r.modes {
		label, ok := m.stray(r.rows)
		if !ok {
			continue
		}
		if slices.Contains([]string{"total", "totals", "grand total", "sum"}, strings.ToLower(label.cell)) {
			return fmt.Errorf("line %d is a row of totals, not an entry: remove it", label.line)
		}
		r.session.Notef("In %s, only line %d has the label %s. Check that it is no slip.", m.title, label.line, array.Quote(label.cell))
	}
	return nil
}

// errStop ends a pass early.
var errStop = errors.New("stop")

// identify reports whether the first modes, which have as many entries as there are rows, give each row its own.
func (r *reader) identify(modes int) bool {
	taken := make([]bool, r.rows)
	return nil == r.each(func(labels []string, _ string, _ int) error {
		flat := r.place(labels[:modes])
		if taken[flat] {
			return errStop
		}
		taken[flat] = true
		return nil
	})
}

func (r *reader) fill(mark text.Mark) (*tensor.Dense, error) {
	t, err := r.session.NewSparse(r.shape)
	if err != nil {
		return nil, err
	}
	err = r.each(func(labels []string, cell string, line int) error {
		value, err := r.decimals.value(cell, mark, line)
		if err == nil && !t.Set(r.place(labels), value) {
			return r.repeated(labels, line)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	return t.Finish(array.Missing), nil
}

// repeated finds the earlier line with the same labels.
func (r *reader) repeated(labels []string, line int) error {
	flat, cell := r.place(labels), array.Quote(strings.Join(labels, ", "))
	return r.each(func(earlier []string, _ string, earlierLine int) error {
		if r.place(earlier) != flat {
			return nil
		}
		return fmt.Errorf("lines %d and %d both give the cell %s: keep one, average them, or add a column that tells them apart",
			earlierLine, line, cell)
	})
}
