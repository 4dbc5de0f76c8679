package table

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/formats/array"
	"github.com/modewise/modewise/internal/formats/text"
	"github.com/modewise/modewise/pkg/tensor"
)

// reader builds the tensor that a layout describes.
type reader struct {
	*layout
	session *array.Session
	// modes has one for each column of labels, and shape their sizes.
	modes    []*mode
	shape    []int
	decimals decimals
	rows     int
	hasValue bool
}

// errRespelled asks for another reading, since two spellings of one number have proved to be two labels.
var errRespelled = errors.New("respelled")

// read builds the tensor. A doubting reading refuses one that is too empty to have been meant.
func (l *layout) read(doubting bool, s *array.Session) (*Table, error) {
	r := &reader{layout: l, session: s}
	for _, at := range l.labels {
		r.modes = append(r.modes, newMode(l.title(at)))
	}
	if err := r.each(r.see); err != nil {
		return nil, err
	}
	l.noteReading(s)
	// A wide table keeps its shape with no value, as a slice of a stack that was never measured.
	if r.rows == 0 || !r.hasValue && !l.wide {
		return nil, fault.Errorf("no-values", nil, "%s has no values: %s", l.title(l.values[0]), tableForms)
	}
	mark, err := r.decimals.settle(r.start.separator, s)
	if err != nil {
		return nil, err
	}
	for before := *s; ; *s = before {
		if table, err := r.build(mark, doubting); !errors.Is(err, errRespelled) {
			return table, err
		}
	}
}

func (r *reader) see(labels, cells []string, line int) error {
	r.rows++
	for _, at := range r.values {
		r.hasValue = r.hasValue || !text.Missing(cells[at])
		r.decimals.see(cells[at], line)
	}
	entries := 1.0
	for k, label := range labels {
		if err := r.modes[k].see(label, line, r.session); err != nil {
			return err
		}
		entries *= float64(len(r.modes[k].seen))
	}
	// Columns of values that are taken for labels are given up early, before they fill the memory.
	const hopeless, rowsToJudge = 1e12, 1000
	if entries > hopeless && r.rows > rowsToJudge {
		return tooSparse(r.rows, fmt.Sprintf("the labels of its first %d rows already span %.0e entries", r.rows, entries))
	}
	return nil
}

func (r *reader) build(mark text.Mark, doubting bool) (*Table, error) {
	table := &Table{}
	r.shape = nil
	for _, m := range r.modes {
		if err := m.arrange(mark, r.session); err != nil {
			return nil, err
		}
		r.shape, table.Labels = append(r.shape, len(m.labels)), append(table.Labels, m.labels)
	}
	if doubting {
		if err := r.refuseSparse(); err != nil {
			return nil, err
		}
	}
	if err := r.reportStrays(); err != nil {
		return nil, err
	}
	shape, places := slices.Clone(r.shape), []int{0}
	if r.wide {
		if len(r.modes) == 0 {
			shape, table.Labels = []int{r.rows}, [][]string{{}}
		}
		across, err := r.columnMode(mark)
		if err != nil {
			return nil, err
		}
		shape, places, table.Labels = append(shape, len(r.values)), across.places, append(table.Labels, across.labels)
	}
	if r.header != nil {
		table.Modes, table.ValueName = r.modeNames(), r.valueName()
	} else if len(r.modes) == 0 {
		table.Labels = nil
	}
	var err error
	if table.Tensor, err = r.fill(shape, places, cmp.Or(mark, text.Point)); err != nil {
		return nil, err
	}
	return table, r.place2(table, places, cmp.Or(mark, text.Point))
}

// columns is a wide table's last mode: its labels, and each column's place among them.
type columns struct {
	labels []string
	places []int
}

func (r *reader) columnMode(mark text.Mark) (columns, error) {
	across, m := columns{labels: []string{}}, newMode("the header")
	for j, at := range r.values {
		across.places = append(across.places, j)
		if r.header == nil {
			continue
		}
		label, details := r.header[at], fault.Details{"line": r.headerLine, "column": at + 1}
		if _, repeated := m.index[label]; repeated {
			return across, fault.Errorf("repeated-name", details,
				"the header, line %d, has %s above two columns: give each column its own label, in one row", r.headerLine, array.Quote(label))
		}
		switch {
		case label == "":
			return across, fault.Errorf("no-label", details, "the header, line %d, has no label for column %d: fill it in", r.headerLine, at+1)
		case isTotal(label) && j == len(r.values)-1:
			return across, fault.Errorf("totals", details, "column %d holds totals, not entries: remove it", at+1)
		}
		if err := m.see(label, r.headerLine, r.session); err != nil {
			return across, err
		}
	}
	if r.header == nil {
		return across, nil
	}
	// Headers that are spelled apart are meant apart.
	m.literal = true
	if err := m.arrange(mark, r.session); err != nil {
		return across, err
	}
	if len(m.labels) < len(r.values) {
		return across, fault.Errorf("repeated-name", fault.Details{"line": r.headerLine},
			"the header, line %d, has labels that differ only in their spaces: give each column its own label", r.headerLine)
	}
	for j, at := range r.values {
		across.places[j] = m.index[r.header[at]]
	}
	across.labels = m.labels
	return across, nil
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

func (r *reader) fill(shape, places []int, mark text.Mark) (*tensor.Dense, error) {
	t, err := r.session.NewSparse(shape)
	if err != nil {
		return nil, err
	}
	row := -1
	err = r.each(func(labels, cells []string, line int) error {
		if row++; len(labels) > 0 {
			row = r.place(labels)
		}
		for j, at := range r.values {
			value, err := r.decimals.value(cells[at], mark, line)
			if err != nil {
				return err
			}
			if !t.Set(row*len(places)+places[j], value) {
				return r.repeated(slices.Clone(labels), line)
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return t.Finish(array.Missing), nil
}

// repeated finds the earlier line with the same labels.
func (r *reader) repeated(labels []string, line int) error {
	flat := r.place(labels)
	return r.each(func(earlier, _ []string, earlierLine int) error {
		if r.place(earlier) != flat {
			return nil
		}
		for k, m := range r.modes {
			if !m.literal && m.areVersions(earlier[k], labels[k]) {
				m.literal = true
				return errRespelled
			}
		}
		return fault.Errorf("repeated-entry", fault.Details{"firstLine": earlierLine, "line": line},
			"lines %d and %d both give the cell %s: keep one, average them, or add a column that tells them apart",
			earlierLine, line, array.Quote(strings.Join(labels, ", ")))
	})
}

// name is a column's header, or else its number.
func (l *layout) name(at int) string {
	if l.header == nil || l.header[at] == "" {
		return strconv.Itoa(at + 1)
	}
	return l.header[at]
}

// title names a column in a message.
func (l *layout) title(at int) string {
	if l.header == nil || l.header[at] == "" {
		return "column " + l.name(at)
	}
	return "column " + array.Quote(l.header[at])
}

// modeNames are clones, which let go of the file's text.
func (l *layout) modeNames() (names []string) {
	for k, at := range l.labels {
		name := "mode " + strconv.Itoa(k+1)
		if l.wide && len(l.labels) == 1 {
			name = "row"
		}
		if l.header != nil && l.header[at] != "" && (!l.wide || isWord(l.header[at])) {
			name = strings.Clone(withoutGuard(l.header[at]))
		}
		names = append(names, name)
	}
	switch {
	case !l.wide:
		return names
	case len(names) == 0:
		return []string{"row", "column"}
	}
	// A corner such as "emission\excitation" names both.
	if down, across, both := strings.Cut(names[len(names)-1], `\`); both && down != "" && across != "" {
		return append(names[:len(names)-1], text.Trim(down), text.Trim(across))
	}
	return append(names, "column")
}

func (l *layout) valueName() string {
	if l.wide || l.header == nil {
		return ""
	}
	return strings.Clone(withoutGuard(l.header[l.values[0]]))
}

// noteReading tells the user which rows and columns were taken for what.
func (l *layout) noteReading(s *array.Session) {
	if l.header == nil {
		s.Notef("no-header", fault.Details{"line": l.firstLine()}, "The table has no header: its first row, on line %d, holds values.", l.firstLine())
	} else {
		s.Notef("header", fault.Details{"line": l.headerLine}, "Line %d is the header.", l.headerLine)
	}
	first := l.values[0]
	switch details := (fault.Details{"column": first + 1}); {
	case !l.wide:
		s.Notef("long-table", details, "Each row is one entry, with its value in %s.", l.title(first))
	case len(l.labels) == 0:
		s.Notef("wide-table", details, "The table is a matrix: no column holds labels.")
	default:
		s.Notef("wide-table", details, "The table is wide: the %d columns from %s on hold values, and make the last mode.", len(l.values), l.title(first))
	}
	if l.remarkLine > 0 {
		s.Notef("comments-skipped", fault.Details{"line": l.remarkLine}, `Rows that begin with "#", such as line %d, were skipped as comments.`, l.remarkLine)
	}
}
