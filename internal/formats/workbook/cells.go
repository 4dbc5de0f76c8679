package workbook

import (
	"cmp"
	"errors"
	"math"
	"strconv"

	"github.com/xuri/excelize/v2"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/formats/array"
	"github.com/modewise/modewise/internal/formats/table"
)

// Sheet is a sheet that has been read as a table.
type Sheet struct {
	Name  string
	Table *table.Table
	table.Sheet

	cells    [][]cell
	modelled int
}

// Read decodes a sheet that Choose named.
func (b *Book) Read(name string, options table.Options) (*Sheet, error) {
	sheet, err := b.read(name, excelize.TotalRows, b.session)
	if err == nil {
		sheet.Table, err = table.ReadSheet(sheet.Sheet, options, b.session)
	}
	if err != nil {
		return nil, Blame(name, err)
	}
	sheet.keepFormulas(b.session)
	return sheet, nil
}

func (b *Book) read(name string, rows int, s *array.Session) (sheet *Sheet, err error) {
	defer recoverAsDamage(&err)
	v, err := surveyOf(b.parts[name], b.formats, rows, s)
	if err != nil {
		return nil, err
	}
	// Programs that compute nothing store 0 for every formula, and ask the spreadsheet to compute them.
	if settings := b.file.WorkBook.CalcPr; settings != nil && settings.FullCalcOnLoad != nil && *settings.FullCalcOnLoad && !v.hasResults {
		v.uncomputed = cmp.Or(v.uncomputed, v.firstFormula)
	}
	if v.uncomputed != "" {
		return nil, fault.Errorf("uncomputed", fault.Details{"cell": v.uncomputed},
			"the formula in %s has no stored result: open the workbook in a spreadsheet, and save it again", array.Quote(v.uncomputed))
	}
	sheet = &Sheet{Name: name, Sheet: table.Sheet{Merged: v.merged}, cells: v.cells, modelled: v.modelled}
	stream, err := b.file.Rows(name)
	for err == nil && len(sheet.Rows) < len(v.cells) && stream.Next() {
		var texts []string
		texts, err = stream.Columns()
		for column, text := range texts {
			texts[column] = sheet.at(len(sheet.Rows), column).show(text, b.isFrom1904())
		}
		sheet.Rows = append(sheet.Rows, texts)
	}
	switch {
	case err != nil:
		return nil, damaged(err)
	case v.lastText >= 0 && v.lastText >= len(b.file.SharedStrings.SI):
		return nil, damaged(errors.New("a cell names no text"))
	}
	return sheet, sheet.cover(s)
}

func (b *Book) isFrom1904() bool {
	settings := b.file.WorkBook.WorkbookPr
	return settings != nil && settings.Date1904
}

func (sheet *Sheet) at(row, column int) cell {
	if row < 0 || row >= len(sheet.cells) || column >= len(sheet.cells[row]) {
		return cell{}
	}
	return sheet.cells[row][column]
}

// show gives a stored value as text. A number keeps all its digits, whatever its format shows.
func (c cell) show(stored string, from1904 bool) string {
	number, err := strconv.ParseFloat(stored, 64)
	switch {
	case err != nil:
		return stored
	case c.isBoolean && number == 0:
		return "FALSE"
	case c.isBoolean:
		return "TRUE"
	case c.time != 0 && 0 <= number && number < lastDay:
		return c.time.show(number, from1904)
	case c.isNumber && number != math.Trunc(number):
		return array.NumberText(number) // Excel writes 0.1 with seventeen digits.
	}
	return stored
}

// cover marks and empties the cells that a merge hides. Some programs leave values in them.
func (sheet *Sheet) cover(s *array.Session) error {
	width := 0
	for _, texts := range sheet.Rows {
		width = max(width, len(texts))
	}
	for _, area := range sheet.Merged {
		right := min(area.Right, width-1)
		for row := area.Top; row <= min(area.Bottom, len(sheet.Rows)-1) && area.Left <= right; row++ {
			const cellBytes = 8
			lacking := max(0, right+1-len(sheet.cells[row]))
			// Ranges that overlap pay for each cell again, which bounds the work.
			if err := s.Reserve(float64(cellBytes*(lacking+right+1-area.Left)), "the sheet's merged cells"); err != nil {
				return err
			}
			sheet.cells[row] = append(sheet.cells[row], make([]cell, lacking)...)
			for column := area.Left; column <= right; column++ {
				if row == area.Top && column == area.Left {
					continue
				}
				if sheet.cells[row][column] = (cell{isCovered: true}); column < len(sheet.Rows[row]) {
					sheet.Rows[row][column] = ""
				}
			}
		}
	}
	return nil
}

// keepFormulas excludes the gaps that a fill could not be written into: those of formulas, and those that a merge hides.
func (sheet *Sheet) keepFormulas(s *array.Session) {
	t, count, first := sheet.Table, 0, ""
	for row, cells := range sheet.cells {
		for column, c := range cells {
			if !c.isFormula && !c.isCovered {
				continue
			}
			if entry := t.Entry(row, column); entry >= 0 && math.IsNaN(t.Tensor.Data[entry]) {
				if t.Excluded == nil {
					t.Excluded = make([]bool, len(t.Tensor.Data))
				}
				if t.Excluded[entry] = true; c.isFormula {
					count, first = count+1, cmp.Or(first, cellName(row, column))
				}
			}
		}
	}
	if count > 0 {
		s.Notef("formulas-kept", fault.Details{"cell": first, "count": count},
			"Formulas that give no number are kept, and not filled: %d in all, the first in %s. Clear such a cell to have it filled.", count, first)
	}
}
