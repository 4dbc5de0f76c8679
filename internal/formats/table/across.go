package table

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/modewise/modewise/internal/formats/text"
	"github.com/modewise/modewise/internal/formats/times"
)

// headerModes makes the modes that run across the columns of values. A long table has none, unless it is one series.
// Their indices go with the columns.
func (r *reader) headerModes(values []int) ([]*mode, error) {
	if len(values) == 1 && len(r.rowModes) > 1 {
		return nil, nil
	}
	names := make([]string, len(values))
	for j, column := range values {
		names[j] = strings.Join(strings.Fields(r.name(column)), " ")
	}
	if isDistinct := len(slices.Compact(slices.Sorted(slices.Values(append(names[:len(names):len(names)], ""))))) > len(names); !isDistinct && len(r.header) > 1 {
		if modes, err := r.stackedModes(values, names); modes != nil || err != nil {
			return modes, err
		}
	}
	for j, column := range values {
		names[j] = cmp.Or(names[j], r.columns[column].Name)
	}
	m, err := r.headerMode(Distinct(names), r.nameRow)
	if err != nil {
		return nil, err
	}
	m.name = "column"
	if _, across, both := strings.Cut(r.name(max(values[0]-1, 0)), `\`); both && across != "" {
		m.name = text.Trim(across)
	}
	last := len(r.rowModes)
	switch {
	case r.names == nil:
		m.labels = make([]string, len(values))
	case r.Time == nil && len(values) > 1 && (m.series != nil || m.counted || m.at != nil && areYears(m.labels)):
		r.Time = &times.Axis{Mode: last, At: m.at, Dated: m.isDated()}
	// Numbers name wavelengths as often as sensors.
	case m.at == nil || r.Time != nil && m.series == nil && !m.counted:
		r.Variables = &last
	}
	return []*mode{m}, nil
}

// headerMode puts the names of a row in order, if that keeps them all apart that are spelled apart.
func (r *reader) headerMode(names []string, row int) (*mode, error) {
	spelled, err := spellings(len(names), func(j int) string { return names[j] }, r.session)
	if err != nil {
		return nil, err
	}
	if m := r.arrange(spelled, "", "the header", func(int) int { return r.grid.line(row) }); m.size() == spelled.size() && m.lacking == 0 {
		return m, nil
	}
	return spelled, nil
}

// stackedModes makes a mode of each row of the header that helps to tell the columns apart. An empty cell goes with
// the name to its left. If the rows do not cross, it joins their cells in names, and returns nil.
func (r *reader) stackedModes(values []int, names []string) (modes []*mode, err error) {
	repeats := len(values) - 1
	for _, row := range r.header {
		labels, left := make([]string, len(values)), ""
		for j, column := range values {
			left = cmp.Or(r.grid.label(row, column), left)
			labels[j] = left
		}
		if labels[0] == "" {
			continue
		}
		m, err := r.headerMode(labels, row)
		if err != nil {
			return nil, err
		}
		if fewer := countRepeats(append(modes, m)); fewer < repeats {
			m.name, modes, repeats = r.cornerOf(row, values[0]), append(modes, m), fewer
		}
	}
	if repeats == 0 && len(modes) > 1 && spanOf(modes) <= 1.5*float64(len(values)) {
		if k := slices.IndexFunc(modes, func(m *mode) bool { return m.series != nil || m.counted }); k >= 0 && r.Time == nil {
			r.Time = &times.Axis{Mode: len(r.rowModes) + k, At: modes[k].at, Dated: modes[k].isDated()}
		}
		for k, m := range modes {
			m.name = cmp.Or(m.name, "mode "+strconv.Itoa(len(r.rowModes)+k+1))
		}
		return modes, nil
	}
	for j := 0; j < len(names) && len(modes) > 0; j++ {
		var words []string
		for _, m := range modes {
			words = append(words, m.labels[m.indices[j]])
		}
		names[j] = strings.Join(words, " ")
	}
	return nil, nil
}

// cornerOf is what a row of the header has above the labels, unless that is their own name.
func (r *reader) cornerOf(row, firstValue int) string {
	if firstValue == 0 || slices.ContainsFunc(r.rowModes, func(m *mode) bool { return m.name == r.grid.cell(row, firstValue-1) }) {
		return ""
	}
	return r.grid.cell(row, firstValue-1)
}
