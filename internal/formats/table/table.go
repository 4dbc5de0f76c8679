// Package table reads long tables: a column for each mode, then the value.
//
// The first rows tell the layout. One pass over the file then gathers the
// labels and a second stores the values, so no row is ever kept.
package table

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/modewise/modewise/internal/formats/array"
	"github.com/modewise/modewise/internal/formats/text"
	"github.com/modewise/modewise/pkg/tensor"
)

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
