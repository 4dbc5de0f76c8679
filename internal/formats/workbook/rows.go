package workbook

import (
	"math"
	"slices"
	"strconv"

	"github.com/xuri/excelize/v2"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/formats/table"
)

// styledCell is what a cell of an added row takes after.
type styledCell struct {
	cell
	style int
}

func (w *writer) firstDataRow(sheet *Sheet, added []table.AddedRow) (cells []styledCell) {
	if len(added) == 0 {
		return nil
	}
	width := len(added[0].Cells)
	for row, isData := 0, false; row < len(sheet.Rows) && !isData; row++ {
		cells = cells[:0]
		for column := range width {
			style, err := w.file.GetCellStyle(sheet.Name, cellName(row, column))
			w.check(err)
			cells, isData = append(cells, styledCell{sheet.at(row, column), style}), isData || sheet.Table.Entry(row, column) >= 0
		}
	}
	return cells
}

// insertRows makes room from the bottom up. The library moves the formulas, ranges and pictures along.
func (w *writer) insertRows(sheet *Sheet, added []table.AddedRow) error {
	counts := map[int]int{}
	for _, row := range added {
		counts[row.Before]++
	}
	// Each insertion goes over the whole sheet.
	const mostWork = 1 << 26
	if len(counts)*sheet.modelled > mostWork || len(sheet.Rows)+len(added) > excelize.TotalRows {
		return fault.Errorf("too-large", nil, "it is too large to have rows added in %d places: save it as CSV, or add no rows", len(counts))
	}
	for _, row := range slices.Backward(added) {
		if counts[row.Before] > 0 {
			w.check(w.file.InsertRows(sheet.Name, row.Before+1, counts[row.Before]))
			delete(counts, row.Before)
		}
	}
	return nil
}

func (w *writer) writeRow(sheet string, at int, row table.AddedRow, model []styledCell) {
	for column, text := range row.Cells {
		place, like := cellName(at, column), model[column]
		if like.style != 0 {
			w.check(w.file.SetCellStyle(sheet, place, place, like.style))
		}
		number, err := strconv.ParseFloat(text, 64)
		days, isTime := parseTime(text, w.isFrom1904())
		switch {
		case !math.IsNaN(row.Values[column]):
			w.writeFill(sheet, place, row.Values[column])
		case like.time != 0 && isTime:
			w.check(w.file.SetCellFloat(sheet, place, days, -1, 64))
		case like.isNumber && err == nil:
			w.check(w.file.SetCellFloat(sheet, place, number, -1, 64))
		case text != "":
			w.check(w.file.SetCellStr(sheet, place, text))
		}
	}
}
