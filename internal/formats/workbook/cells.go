package workbook

import (
	"errors"
	"strconv"
	"strings"
	"time"

	"github.com/thedatashed/xlsxreader"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/formats/array"
	"github.com/modewise/modewise/internal/formats/table"
)

// grid holds a sheet's cells as text. Rows count from 0, and an empty one is nil.
type grid struct {
	session *array.Session
	rows    [][]string
	width   int
	// times points at the cells with a time of day.
	times []*string
}

// readCells returns the sheet as CSV.
func readCells(rows <-chan xlsxreader.Row, facts sheetFacts, s *array.Session) (text string, err error) {
	g := &grid{session: s}
	// The library's goroutine ends only when all its rows are taken.
	for row := range rows {
		if err == nil {
			err = g.add(row)
		}
	}
	if err != nil {
		return "", err
	}
	if facts.uncomputed != "" {
		return "", fault.Errorf("uncomputed", fault.Details{"cell": facts.uncomputed},
			"the formula in %s has no stored result: open the workbook in a spreadsheet, and save it again", array.Quote(facts.uncomputed))
	}
	g.tidyTimes()
	g.spread(facts.merged)
	return g.text()
}

func (g *grid) add(row xlsxreader.Row) error {
	if row.Error != nil {
		return damaged(row.Error)
	}
	if row.Index == 0 {
		row.Index = len(g.rows) + 1
	}
	width, letters, columns := 0, 0, make([]int, len(row.Cells))
	for i, cell := range row.Cells {
		if columns[i] = cell.ColumnIndex(); cell.Column == "" {
			columns[i] = width
		}
		if len(cell.Column) > 3 || columns[i] < width || columns[i] >= mostColumns {
			return damaged(errors.New("its cells are out of order"))
		}
		width, letters = columns[i]+1, letters+len(cell.Value)
	}
	if row.Index <= len(g.rows) || row.Index > mostRows {
		return damaged(errors.New("its rows are out of order"))
	}
	const stringBytes, rowBytes = 16, 48
	if err := g.session.Reserve(float64(stringBytes*width+letters+rowBytes*(row.Index-len(g.rows))), "the sheet's cells"); err != nil {
		return err
	}
	cells := make([]string, width)
	for i, cell := range row.Cells {
		at := &cells[columns[i]]
		switch *at = cell.Value; cell.Type {
		case xlsxreader.TypeNumerical:
			// Excel writes 0.1 with seventeen digits.
			if v, err := strconv.ParseFloat(*at, 64); err == nil && strings.Contains(*at, ".") {
				*at = array.NumberText(v)
			}
		case xlsxreader.TypeDateTime:
			g.times = append(g.times, at)
		}
	}
	g.rows = append(append(g.rows, make([][]string, row.Index-1-len(g.rows))...), cells)
	g.width = max(g.width, width)
	return nil
}

// tidyTimes writes times as a spreadsheet shows them. The library cuts 0:10:00 down to 0:09:59,
// which is undone where all the times are whole minutes.
func (g *grid) tidyTimes() {
	step := time.Minute
	for _, cell := range g.times {
		if when, err := time.Parse(time.RFC3339, *cell); err == nil && when.Second() != 0 && when.Second() != 59 {
			step = time.Second
		}
	}
	const dayZero = "1899-12-30"
	for _, cell := range g.times {
		if *cell == dayZero {
			*cell = "00:00:00"
		} else if when, err := time.Parse(time.RFC3339, *cell); err == nil {
			*cell = strings.TrimPrefix(when.Round(step).Format(time.DateTime), dayZero+" ")
		}
	}
}

// spread copies a label down the cells that were merged with it, as pandas and people group rows.
func (g *grid) spread(merged []string) {
	// Ranges that overlap would let a small file stand for any amount of work.
	work := len(g.rows) * min(g.width, 16)
	for _, area := range merged {
		from, to, _ := strings.Cut(area, ":")
		column, top := locate(from)
		lastColumn, bottom := locate(to)
		if column != lastColumn || column < 0 || top < 0 || top >= len(g.rows) || column >= len(g.rows[top]) {
			continue
		}
		for row := top + 1; row <= min(bottom, len(g.rows)-1) && work > 0; row, work = row+1, work-1 {
			if column < len(g.rows[row]) {
				g.rows[row][column] = g.rows[top][column]
			}
		}
	}
}

// locate reads a place such as "B7", and counts from 0. The row is negative if it makes no sense.
func locate(place string) (column, row int) {
	digits := strings.TrimLeft(place, "ABCDEFGHIJKLMNOPQRSTUVWXYZ")
	row, _ = strconv.Atoi(digits)
	return xlsxreader.Cell{Column: strings.TrimSuffix(place, digits)}.ColumnIndex(), row - 1
}

// text keeps each row on one line.
func (g *grid) text() (string, error) {
	const quotes = 2
	size := 0
	for _, cells := range g.rows {
		if size++; cells != nil {
			size += g.width
		}
		for _, cell := range cells {
			size += len(cell) + quotes
		}
	}
	if err := g.session.Reserve(float64(size), "the sheet's text"); err != nil {
		return "", err
	}
	var text strings.Builder
	text.Grow(size)
	for _, cells := range g.rows {
		for at := 0; cells != nil && at < g.width; at++ {
			if at > 0 {
				text.WriteByte(',')
			}
			if at < len(cells) && strings.ContainsAny(cells[at], ",\"\r\n") {
				text.WriteString(table.Quoted(strings.Join(strings.Fields(cells[at]), " ")))
			} else if at < len(cells) {
				text.WriteString(cells[at])
			}
		}
		text.WriteByte('\n')
	}
	return text.String(), nil
}
