package table

import (
	"cmp"
	"math"
	"slices"
)

// AddedRow is a row for entries that the table does not list.
type AddedRow struct {
	// Before is the row, from 0, above which it belongs.
	Before int
	// Cells has the text of each column, and Values the fill in each, or NaN.
	Cells  []string
	Values []float64
}

// AddedRows lists the absent rows that have a fill, in the order of the file.
func (t *Table) AddedRows(values []float64) (added []AddedRow) {
	if t.isPadded {
		return nil
	}
	span := int(spanOf(t.rowModes))
	across, nesting := len(t.Tensor.Data)/span, t.nesting()
	// rowAt has the row of each place, counted in the file's own order, or -1.
	rowAt, indices := slices.Repeat([]int{-1}, span), make([]int, len(t.rowModes))
	for i, row := range t.rows {
		place := 0
		for _, level := range nesting {
			place = place*level.size() + level.turn(int(level.indices[i]))
		}
		rowAt[place] = row
	}
	if !slices.Contains(rowAt, -1) {
		return nil
	}
	styles, before := t.styles(), t.rows[0]
	describers, constants := t.describers(nesting), make([]string, len(t.columns))
	for column, c := range t.columns {
		if c.Role == Carried && t.determine(nil, column) {
			constants[column] = t.grid.label(t.rows[0], column)
		}
	}
	for place, row := range rowAt {
		if row >= 0 {
			before = row + 1
			continue
		}
		for _, level := range slices.Backward(nesting) {
			indices[level.k], place = level.turn(place%level.size()), place/level.size()
		}
		first := 0
		for k, m := range t.rowModes {
			first = first*m.size() + indices[k]
		}
		one, hasFill := AddedRow{before, slices.Clone(constants), slices.Repeat([]float64{math.NaN()}, len(t.columns))}, false
		for column, columnPlace := range t.columnPlace {
			if entry := first*across + columnPlace; columnPlace >= 0 && math.IsNaN(t.Tensor.Data[entry]) && !math.IsNaN(values[entry]) {
				edit := styles.edit(row, column, entry, values[entry])
				one.Cells[column], one.Values[column], hasFill = edit.Text, edit.Value, true
			}
		}
		if hasFill {
			t.label(one.Cells, nesting, describers, indices)
			added = append(added, one)
		}
	}
	slices.SortStableFunc(added, func(a, b AddedRow) int { return a.Before - b.Before })
	return added
}

// level is a mode as the rows run through it.
type level struct {
	*mode
	k, changes int
	descends   bool
	// examples has a row for each label, or -1.
	examples []int
}

func (l *level) turn(index int) int {
	if l.descends {
		return l.size() - 1 - index
	}
	return index
}

// nesting lists the modes from the one that changes least often from row to row.
func (t *Table) nesting() (levels []*level) {
	for k, m := range t.rowModes {
		l, rises := &level{mode: m, k: k, examples: slices.Repeat([]int{-1}, m.size())}, 0
		for i, index := range m.indices {
			if l.examples[index] < 0 {
				l.examples[index] = t.rows[i]
			}
			if i > 0 && index != m.indices[i-1] {
				l.changes, rises = l.changes+1, rises+cmp.Compare(index, m.indices[i-1])
			}
		}
		l.descends, levels = rises < 0, append(levels, l)
	}
	slices.SortStableFunc(levels, func(a, b *level) int { return a.changes - b.changes })
	return levels
}

// describers gives for each column that is carried along the mode whose labels determine it, or nil.
func (t *Table) describers(levels []*level) []*level {
	describers := make([]*level, len(t.columns))
	for column, c := range t.columns {
		if at := slices.IndexFunc(levels, func(l *level) bool { return c.Role == Carried && t.determine([]*mode{l.mode}, column) }); at >= 0 {
			describers[column] = levels[at]
		}
	}
	return describers
}

// label writes an added row's labels, and what follows from them, as other rows spell them.
func (t *Table) label(cells []string, levels, describers []*level, indices []int) {
	for _, l := range levels {
		example := l.examples[indices[l.k]]
		if example < 0 {
			l.spellTime(l.at[indices[l.k]], cells)
			continue
		}
		for column := range cells {
			if describers[column] == l || slices.Contains(l.columns, column) {
				cells[column] = t.grid.label(example, column)
			}
		}
	}
}
