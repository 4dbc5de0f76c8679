package table

import (
	"math"
	"strconv"

	"github.com/modewise/modewise/internal/formats/text"
)

type numbers struct{ mark text.Mark }

func (n numbers) read(cell string) (value float64, left bool) {
	v, ok := text.Value(cell, n.mark)
	return v, !ok
}

type styles struct{}

func (t *Table) styles() styles { return styles{} }

func (styles) edit(row, column, _ int, value float64) Edit {
	return Edit{row, column, strconv.FormatFloat(value, 'g', 6, 64), value}
}

// AddedRow is a row for entries that the table does not list.
type AddedRow struct {
	// Before is the row, from 0, above which it belongs.
	Before int
	// Cells has the text of each column, and Values the fill in each, or NaN.
	Cells  []string
	Values []float64
}

// AddedRows lists the absent rows that have a fill, in the order of the file.
func (t *Table) AddedRows([]float64) []AddedRow { return nil }

func (r *reader) place2(t *Table, places []int, mark text.Mark) (err error) {
	if t.grid, err = split(r.source, r.start.separator, math.MaxInt32-1, r.session); err != nil {
		return err
	}
	rowOf := map[int]int{}
	for row := range t.grid.rows() {
		rowOf[t.grid.line(row)] = row
	}
	t.numbers, t.kinds, t.rowPlace = numbers{mark}, make([]Kind, t.grid.rows()), make([]int, t.grid.rows())
	if r.header != nil {
		t.kinds[rowOf[r.headerLine]] = Header
	}
	for at := 0; at <= r.last; at++ {
		t.columns, t.columnPlace = append(t.columns, Column{r.name(at), Carried}), append(t.columnPlace, -1)
	}
	for _, at := range r.labels {
		t.columns[at].Role = Label
	}
	for j, at := range r.values {
		t.columns[at].Role, t.columnPlace[at] = Value, places[j]
	}
	if last := len(t.Tensor.Shape) - 1; r.wide {
		t.Variables = &last
	}
	row := -1
	return r.each(func(labels, _ []string, line int) error {
		if row++; len(labels) > 0 {
			row = r.place(labels)
		}
		t.kinds[rowOf[line]], t.rowPlace[rowOf[line]] = Data, row*len(places)
		return nil
	})
}
