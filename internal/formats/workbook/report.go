package workbook

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/xuri/excelize/v2"

	"github.com/modewise/modewise/internal/formats/array"
)

const reportName = "Modewise report"

// addReport adds a sheet with the report, and then a row for each fill. Texts are stored as texts, never as formulas.
func (w *writer) addReport(report [][]string, all []Fills) {
	stream, err := w.file.NewStreamWriter(w.newSheet())
	if w.check(err); err != nil {
		return
	}
	const columns, width = 12, 20
	w.check(stream.SetColWidth(1, columns, width))
	row := 0
	add := func(cells ...any) {
		if row == excelize.TotalRows-1 {
			cells = []any{"There are more fills than a sheet has rows. Save the intervals as CSV to see them all."}
		}
		if row < excelize.TotalRows {
			w.check(stream.SetRow(cellName(row, 0), cells))
			row++
		}
	}
	for _, texts := range report {
		add(asCells(texts)...)
	}
	for _, fills := range all {
		t := fills.Sheet.Table
		header := []string{"sheet", "cell"}
		for k := range t.Tensor.Shape {
			header = append(header, t.Mode(k))
		}
		if header = append(header, "fill"); fills.Low != nil && fills.High != nil {
			header = append(header, "low (90% interval)", "high")
		}
		add()
		add(asCells(header)...)
		for entry, value := range fills.Values {
			if cell, isWritten := fills.written[entry]; isWritten || !math.IsNaN(value) && math.IsNaN(t.Tensor.Data[entry]) {
				add(fills.describe(entry, cell)...)
			}
		}
	}
	w.check(stream.Flush())
}

// describe gives a fill's row of the report. One that the sheet does not list has no cell.
func (f Fills) describe(entry int, cell string) []any {
	t := f.Sheet.Table
	labels, rest := make([]string, len(t.Tensor.Shape)), entry
	for k, size := range slices.Backward(t.Tensor.Shape) {
		labels[k], rest = t.Label(k, rest%size), rest/size
	}
	cells := slices.Concat([]any{f.Sheet.Name, cell}, asCells(labels))
	if f.Low == nil || f.High == nil || math.IsNaN(f.Low[entry]+f.High[entry]) {
		return append(cells, f.Values[entry])
	}
	// Three digits of the interval's width are all that mean anything.
	decimals := -1
	if width := f.High[entry] - f.Low[entry]; width > 0 {
		decimals = max(0, 2-int(math.Floor(math.Log10(width))))
	}
	for _, value := range []float64{f.Values[entry], f.Low[entry], f.High[entry]} {
		rounded, _ := strconv.ParseFloat(strconv.FormatFloat(value, 'f', decimals, 64), 64)
		cells = append(cells, rounded)
	}
	return cells
}

// asCells makes a number of each text that would look the same as one, which "007" would not.
func asCells(texts []string) []any {
	cells := make([]any, len(texts))
	for i, text := range texts {
		cells[i] = text
		if number, err := strconv.ParseFloat(text, 64); err == nil && array.Finite([]float64{number}) && array.NumberText(number) == text {
			cells[i] = number
		}
	}
	return cells
}

// newSheet adds an empty sheet under a name that is free.
func (w *writer) newSheet() string {
	name := reportName
	for number := 2; ; number++ {
		if index, _ := w.file.GetSheetIndex(name); index < 0 {
			break
		}
		name = fmt.Sprintf("%s %d", reportName, number)
	}
	// The library names the new part after the highest ID, though another sheet's part may have that name.
	sheets := w.file.WorkBook.Sheets.Sheet
	firstID := sheets[0].SheetID
	for _, sheet := range sheets {
		sheets[0].SheetID = max(sheets[0].SheetID, sheet.SheetID)
	}
	for w.part(fmt.Sprintf("xl/worksheets/sheet%d.xml", sheets[0].SheetID+1)) != nil {
		sheets[0].SheetID++
	}
	_, err := w.file.NewSheet(name)
	w.check(err)
	w.file.WorkBook.Sheets.Sheet[0].SheetID = firstID
	return name
}
