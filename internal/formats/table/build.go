package table

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/base/limits"
	"github.com/modewise/modewise/internal/formats/array"
	"github.com/modewise/modewise/internal/formats/text"
	"github.com/modewise/modewise/internal/formats/times"
)

// usualEmptiness is the most entries for each row in a tensor that is not called sparse.
const usualEmptiness = 4

// build makes the tensor that the roles describe. Its modes are those of the rows, and then those of the header.
func (r *reader) build(chosen roles) error {
	for role, columns := range map[Role][]int{Label: chosen.labels, Time: chosen.time, Value: chosen.values} {
		for _, column := range columns {
			r.columns[column].Role = role
		}
	}
	r.noteColumns(chosen)
	if err := r.settleMark(chosen.values); err != nil {
		return err
	}
	if err := r.makeRowModes(chosen); err != nil {
		return err
	}
	across, err := r.headerModes(chosen.values)
	if err != nil {
		return err
	}
	modes := slices.Concat(r.rowModes, across)
	if len(modes) > limits.MaxOrder {
		return fault.Errorf("too-many-columns", fault.Details{"columns": len(modes)},
			"its columns would make %d modes, and the most is %d: name fewer columns as labels", len(modes), limits.MaxOrder)
	}
	var shape []int
	for _, m := range modes {
		labels := make([]string, 0, m.size())
		for _, label := range m.labels {
			if label != "" {
				labels = append(labels, label)
			}
		}
		shape, r.Modes, r.Labels = append(shape, m.size()), append(r.Modes, m.name), append(r.Labels, labels)
	}
	if len(chosen.values) == 1 {
		r.ValueName = withoutGuard(r.name(chosen.values[0]))
	}
	if r.names == nil {
		r.Modes = nil
		if len(chosen.labels)+len(chosen.time) == 0 {
			r.Labels = nil
		}
	}
	entries, err := r.session.NewSparse(shape)
	if err != nil {
		return err
	}
	r.rowPlace, r.columnPlace = make([]int, r.grid.rows()), slices.Repeat([]int{-1}, len(r.columns))
	for i, row := range r.rows {
		place, _ := placeOf(r.rowModes, i)
		r.rowPlace[row] = int(place) * int(spanOf(across))
	}
	for j, column := range chosen.values {
		place, _ := placeOf(across, j)
		r.columnPlace[column] = int(place)
	}
	return r.readValues(entries, int(spanOf(modes)), chosen.values)
}

// makeRowModes gives each column of labels a mode, and the time one. If those do not cross, the rows are one mode.
func (r *reader) makeRowModes(chosen roles) error {
	modes, time, err := r.labelledRows(chosen)
	if err != nil {
		return err
	}
	if time != nil && time.series != nil {
		if err := r.settleDates(time); err != nil {
			return err
		}
	}
	if len(modes) == 0 || !r.cross(modes, time, len(chosen.values)) {
		r.rowModes = r.nested(modes, time, len(chosen.values))
		if time != nil {
			r.Time = &times.Axis{Mode: len(r.rowModes) - 1}
		}
		return nil
	}
	for k, m := range modes {
		m.name = r.modeName(m, k, len(modes) == 1)
		r.session.Notes = append(slices.Clip(r.session.Notes), m.notes...)
		r.noteStray(m)
	}
	if r.rowModes = modes; time == nil {
		return nil
	}
	if time.isDated() {
		if absent := time.addAbsentTimes(); absent != nil {
			r.session.Notef("absent-times", fault.Details{"count": len(absent)},
				"Times that have no row count as gaps: %d, from %s.", len(absent), time.series.Format(absent[0]))
		}
	}
	r.Time = &times.Axis{Mode: slices.Index(modes, time), At: time.at, Dated: time.isDated()}
	return nil
}

// labelledRows makes the modes in the order of their columns, once the rows that lack a label are set aside.
func (r *reader) labelledRows(chosen roles) (modes []*mode, time *mode, err error) {
	for _, column := range chosen.labels {
		m, err := r.modeOf(column)
		if err != nil {
			return nil, nil, err
		}
		modes = append(modes, m)
	}
	if len(chosen.time) > 0 {
		if time, err = r.modeOf(chosen.time...); err != nil {
			return nil, nil, err
		}
		modes = append(modes, time)
	}
	slices.SortFunc(modes, func(a, b *mode) int { return slices.Min(a.columns) - slices.Min(b.columns) })
	if at := slices.IndexFunc(modes, func(m *mode) bool { return m.lacking > 0 }); at >= 0 {
		m, kept, lacking := modes[at], []int(nil), []int(nil)
		for i, row := range r.rows {
			if m.indices[i] < 0 {
				r.kinds[row], lacking = Other, append(lacking, row)
			} else {
				kept = append(kept, row)
			}
		}
		what := map[bool]string{true: "time", false: "label"}[m == time]
		if len(kept) < len(lacking) {
			return nil, nil, fault.Errorf("no-label", fault.Details{"line": r.grid.line(lacking[0]), "column": m.columns[0] + 1},
				"most rows, such as line %d, have no %s in %s: fill them in, or name another column", r.grid.line(lacking[0]), what, r.title(m.columns[0]))
		}
		r.noteRows("unlabelled-rows", lacking, fmt.Sprintf("Rows with no %s in %s take no part", what, r.title(m.columns[0])))
		r.rows, r.modes = kept, map[string]*mode{}
		return r.labelledRows(chosen)
	}
	for k, m := range modes {
		if m.spelled != nil && m != time && r.areVersions(m) {
			merged := countRepeats(modes)
			if modes[k] = m.spelled; countRepeats(modes) == merged {
				modes[k] = m
			}
		}
	}
	return modes, time, nil
}

// settleDates asks whether the day or the month comes first, if that changes the order of the rows.
func (r *reader) settleDates(time *mode) error {
	taken, title := time.series.Order, r.title(time.columns[0])
	if taken != times.DayFirst && taken != times.MonthFirst {
		return nil
	}
	example := array.Quote(r.grid.cell(r.rows[0], time.columns[0]))
	if !time.series.InDoubt {
		other := map[string]string{times.DayFirst: times.MonthFirst, times.MonthFirst: times.DayFirst}[taken]
		r.session.Notef("dates-taken", array.Offer("Read them "+other, array.Options{"dates": other}, fault.Details{"order": taken}),
			"Dates such as %s in %s were read %s, which makes them more regular.", example, title, taken)
		return nil
	}
	return fault.Errorf("ambiguous-date", fault.Details{"line": r.grid.line(r.rows[0]), "choices": []array.Choice{
		{Label: "The day comes first", Detail: "01/02 is 1 February", Options: array.Options{"dates": times.DayFirst}},
		{Label: "The month comes first", Detail: "01/02 is 2 January", Options: array.Options{"dates": times.MonthFirst}},
	}}, `dates such as %s in %s could have the day or the month first, and none tells which; set "dates" to "day-first" or "month-first"`, example, title)
}

// cross reports whether modes make a tensor worth having. They do not where series have their own times, or where many rows
// share their labels: only a few replicates of one value are averaged.
func (r *reader) cross(modes []*mode, time *mode, values int) bool {
	const mostReplicates, manyRows, mostEntries = 10, 30, 4e6
	rows, repeats, span := len(r.rows), countRepeats(modes), spanOf(modes)
	switch {
	case r.options.Layout == Long || r.session.UnlistedChosen() && repeats == 0:
		return true
	case 4*repeats > rows:
		return values == 1 && len(modes) > 1 && (time == nil || rows <= mostReplicates*(rows-repeats))
	case time == nil || len(modes) == 1 || rows < manyRows:
		return true
	}
	return 2*time.size() <= rows && (span <= usualEmptiness*float64(rows) || span*float64(values) <= mostEntries) || span <= 1.8*float64(rows)
}

// nested lays out rows whose labels and times do not cross. Each series of one label has its rows side by side, in the
// order of their times. If series differ too much in length for that, all rows are one mode, series after series.
func (r *reader) nested(modes []*mode, time *mode, values int) []*mode {
	labels := slices.DeleteFunc(slices.Clone(modes), func(m *mode) bool { return m == time })
	if modes = slices.Clip(labels); time != nil {
		modes = append(modes, time)
	}
	order := sortedRows(modes, len(r.rows))
	rows, longest := &mode{name: "row", indices: make([]int32, len(r.rows))}, 0
	for place, start := 0, 0; place < len(order); place++ {
		if slices.ContainsFunc(labels, func(m *mode) bool { return m.indices[order[place]] != m.indices[order[start]] }) {
			start = place
		}
		rows.indices[order[place]], longest = int32(place-start), max(longest, place-start+1)
	}
	words := make([]string, len(modes))
	for k, m := range modes {
		words[k] = r.title(m.columns[0])
	}
	if len(modes) > 0 {
		r.session.Notef("rows-sorted", nil, "The rows do not fill a grid with one row in each place. They were sorted by %s, and are taken in that sequence.", strings.Join(words, " and "))
	}
	if len(labels) > 0 && longest > 1 && spanOf(labels)*float64(longest) <= usualEmptiness*float64(len(r.rows)) && len(labels)+min(values, 2) <= limits.MaxOrder {
		for k, m := range labels {
			m.name = r.modeName(m, k, false)
		}
		rows.labels, r.isPadded = make([]string, longest), true
		return append(labels, rows)
	}
	rows.labels = make([]string, 0, len(order))
	for place, i := range order {
		for k, m := range modes {
			words[k] = m.labels[m.indices[i]]
		}
		rows.indices[i], rows.labels = int32(place), append(rows.labels, strings.Join(words, " "))
	}
	if len(modes) > 0 {
		rows.labels = Distinct(rows.labels)
	}
	return []*mode{rows}
}

// Distinct numbers the labels that are empty or come again.
func Distinct(labels []string) []string {
	distinct, taken := make([]string, len(labels)), make(map[string]bool, len(labels))
	for i, label := range labels {
		number := strconv.Itoa(i + 1)
		for distinct[i] = cmp.Or(label, number); taken[distinct[i]]; {
			distinct[i] += " (" + number + ")"
		}
		taken[distinct[i]] = true
	}
	return distinct
}

func (r *reader) modeName(m *mode, k int, alone bool) string {
	name := r.name(m.columns[0])
	if len(m.columns) > 1 {
		return "time"
	}
	// A corner such as "emission\excitation" names two modes.
	if down, across, both := strings.Cut(name, `\`); both && down != "" && across != "" {
		name = text.Trim(down)
	}
	if alone && (name == "" || isNumber(name)) {
		return "row"
	}
	return cmp.Or(withoutGuard(name), "mode "+strconv.Itoa(k+1))
}
