package table

import "math"

// Role is what a column does in a table.
type Role string

// A column of labels or times is a mode. One that is carried along takes no part, and comes back as it was.
const (
	Label   Role = "label"
	Time    Role = "time"
	Value   Role = "value"
	Carried Role = "carried"
)

// Kind is what a row is.
type Kind uint8

// Other is a title, a comment, a summary or an empty row.
const (
	Other Kind = iota
	Header
	Data
)

// MarshalText gives the names of the JS API.
func (k Kind) MarshalText() ([]byte, error) {
	return []byte([]string{"other", "header", "data"}[k]), nil
}

// Column is a column's name, which is its number from 1 if the header gives none, and its role.
type Column struct {
	Name string `json:"name"`
	Role Role   `json:"role"`
}

// Row is a row as it was understood.
type Row struct {
	Line  int      `json:"line"`
	Kind  Kind     `json:"kind"`
	Cells []string `json:"cells"`
	// Entries gives each cell's row-major position in the tensor, or -1 if it is no value.
	Entries []int `json:"entries"`
	// Gaps lists the columns whose cells are to be filled, and Left those with text such as "<0.3", which stays.
	Gaps []int `json:"gaps"`
	Left []int `json:"left"`
}

// View is some of a table's rows, with the roles of its columns.
type View struct {
	Columns  []Column `json:"columns"`
	Rows     []Row    `json:"rows"`
	RowCount int      `json:"rowCount"`
}

// View shows up to count rows, from the one with this index.
func (t *Table) View(from, count int) *View {
	v := &View{Columns: t.columns, Rows: []Row{}, RowCount: t.grid.rows()}
	for row := max(from, 0); row < v.RowCount && len(v.Rows) < count; row++ {
		shown := Row{Line: t.grid.line(row), Kind: t.kinds[row], Gaps: []int{}, Left: []int{}}
		for column := range t.columns {
			cell, entry := t.grid.cell(row, column), t.Entry(row, column)
			shown.Cells, shown.Entries = append(shown.Cells, cell), append(shown.Entries, entry)
			if entry < 0 {
				continue
			}
			if value, left := t.value(row, column); left {
				shown.Left = append(shown.Left, column)
			} else if math.IsNaN(value) {
				shown.Gaps = append(shown.Gaps, column)
			}
		}
		v.Rows = append(v.Rows, shown)
	}
	return v
}

// FirstRows is a View of as many rows as a page can show at once.
func (t *Table) FirstRows() *View {
	const mostRows, mostCells, leastRows = 300, 20_000, 5
	return t.View(0, min(mostRows, max(mostCells/len(t.columns), leastRows)))
}

// Entry is a cell's row-major position in the tensor, or -1 if it is no value.
func (t *Table) Entry(row, column int) int {
	if row >= len(t.kinds) || column >= len(t.columnPlace) || t.kinds[row] != Data || t.columnPlace[column] < 0 {
		return -1
	}
	return t.rowPlace[row] + t.columnPlace[column]
}

// Entries gives the Entry of each cell in the rows of data, row by row, and the number of columns.
func (t *Table) Entries() (entries []int, columns int) {
	for row, kind := range t.kinds {
		for column := 0; kind == Data && column < len(t.columns); column++ {
			entries = append(entries, t.Entry(row, column))
		}
	}
	return entries, len(t.columns)
}

// Absent counts the entries that no cell holds. Their fills are written only if rows are added.
func (t *Table) Absent() int {
	absent, listed := len(t.Tensor.Data), make([]bool, len(t.Tensor.Data))
	for row := range t.kinds {
		for column := range t.columns {
			if entry := t.Entry(row, column); entry >= 0 && !listed[entry] {
				absent, listed[entry] = absent-1, true
			}
		}
	}
	return absent
}
