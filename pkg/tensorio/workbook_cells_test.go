package tensorio_test

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/modewise/modewise/internal/formats/array"
	"github.com/modewise/modewise/pkg/tensorio"
)

func succeed(t *testing.T, errs ...error) {
	t.Helper()
	for _, err := range errs {
		if err != nil {
			t.Fatal(err)
		}
	}
}

func putRows(t *testing.T, book *excelize.File, sheet string, rows ...[]any) {
	t.Helper()
	_, err := book.NewSheet(sheet)
	for i, row := range rows {
		succeed(t, err, book.SetSheetRow(sheet, fmt.Sprint("A", i+1), &row))
	}
}

func saved(t *testing.T, book *excelize.File) []byte {
	t.Helper()
	content, err := book.WriteToBuffer()
	succeed(t, err)
	return content.Bytes()
}

// filledBook writes 100 plus its place into each gap, excluded or not.
func filledBook(t *testing.T, data *tensorio.Data, addRows bool) (*excelize.File, []byte) {
	t.Helper()
	filled := tensorio.Filled{Report: [][]string{{"=1+1", "007", "2.5"}}, AddRows: addRows}
	for i, value := range data.Tensor.Data {
		if math.IsNaN(value) {
			value = 100 + float64(i)
		}
		filled.Values, filled.Low, filled.High = append(filled.Values, value), append(filled.Low, value-1), append(filled.High, value+1)
	}
	var out bytes.Buffer
	succeed(t, tensorio.WriteOriginal(&out, data, filled))
	book, err := excelize.OpenReader(bytes.NewReader(out.Bytes()))
	succeed(t, err)
	return book, out.Bytes()
}

func wantRows(t *testing.T, book *excelize.File, sheet, want string) {
	t.Helper()
	if rows, err := book.GetRows(sheet); err != nil || fmt.Sprint(rows) != want {
		t.Errorf("%s holds %v (%v), not %s", sheet, rows, err, want)
	}
}

func TestTimesAreRoundedAsExcelShowsThem(t *testing.T) {
	const second = 1.0 / 86400
	for _, c := range []struct {
		style    excelize.Style
		from1904 bool
		days     [3]float64
		want     string
	}{
		{excelize.Style{NumFmt: 21}, false, [3]float64{0.375, 0.375 + 0.9999*second, 0.375 + 2*second}, "09:00:00|09:00:01|09:00:02"},
		{excelize.Style{CustomNumFmt: new("[h]:mm")}, false, [3]float64{0, 1, 400.5}, "00:00:00|24:00:00|9612:00:00"},
		{excelize.Style{CustomNumFmt: new("mm:ss.0")}, false, [3]float64{0, 0.1 * second, second}, "00:00:00.000|00:00:00.100|00:00:01.000"},
		{excelize.Style{NumFmt: 14}, false, [3]float64{59, 61, 45292}, "1900-02-28|1900-03-01|2024-01-01"},
		{excelize.Style{CustomNumFmt: new("mmm-yy")}, true, [3]float64{0, 31, 43830}, "1904-01-01|1904-02-01|2024-01-01"},
		{excelize.Style{NumFmt: 22}, false, [3]float64{45292, 45292.5, 45293 - 0.004*second}, "2024-01-01 00:00:00|2024-01-01 12:00:00|2024-01-02 00:00:00"},
		{excelize.Style{CustomNumFmt: new(`0.0" days"`)}, false, [3]float64{1, 2, 3}, "1|2|3"},
	} {
		book := excelize.NewFile()
		putRows(t, book, "Sheet1", []any{"when", "a", "b"}, []any{c.days[0], 1.5, 2.5}, []any{c.days[1], 3.5, 0.5}, []any{c.days[2], 2.5, 6.5})
		style, err := book.NewStyle(&c.style)
		succeed(t, err, book.SetColStyle("Sheet1", "A", style), book.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &c.from1904}))
		if got := strings.Join(read(t, saved(t, book), "", tensorio.Options{Layout: "wide"}).Labels[0], "|"); got != c.want {
			t.Errorf("got %s, want %s", got, c.want)
		}
	}
}

func TestLabelsAreTheTextsThatExcelShows(t *testing.T) {
	sheet := strings.NewReplacer(
		`t="inlineStr"><is><t>x</t></is>`, `t="s"><v>0</v>`,
		`<t>y</t>`, `<r><t>CO</t></r><r><rPr><vertAlign val="subscript"/></rPr><t>2</t></r>`,
		`t="inlineStr"><is><t>z</t></is>`, `t="b"><v>1</v>`,
	).Replace(sheetOf("id,a,b\nx,1.5,2\ny,3,4.5\nz,5,6.5"))
	if got := read(t, zipOf(workbookParts(sheet)), "", tensorio.Options{}).Labels[0]; !slices.Equal(got, []string{"試料", "CO2", "TRUE"}) {
		t.Errorf("got the labels %q", got)
	}
}

func TestAWorkbookComesBackWithItsFillsTinted(t *testing.T) {
	book := excelize.NewFile()
	putRows(t, book, "Sheet1", []any{"site", "a", "b"}, []any{"x", 1.5, nil}, []any{"y", "NA", 4.5}, []any{"z", 5.5, 6.5})
	putRows(t, book, "lists", []any{"unit", 1}, []any{"mg", 2})
	own, err := book.NewStyle(&excelize.Style{NumFmt: 2, Font: &excelize.Font{Italic: true}})
	succeed(t, err, book.SetCellStyle("Sheet1", "C2", "C4", own), book.SetSheetVisible("lists", false), book.SetCellFormula("lists", "C1", "Sheet1!C2"))
	data := read(t, saved(t, book), "", tensorio.Options{})
	got, content := filledBook(t, data, false)

	wantRows(t, got, "Sheet1", "[[site a b] [x 1.5 101.00] [y 102 4.50] [z 5.5 6.50]]")
	wantRows(t, got, "Modewise report", fmt.Sprintf("[[=1+1 007 2.5] [] [sheet cell %s %s fill low (90%% interval) high] "+
		"[Sheet1 C2 x b 101 100 102] [Sheet1 B3 y a 102 101 103]]", data.Modes[0], data.Modes[1]))
	for cell, want := range map[string][2]bool{"B2": {false, false}, "B3": {true, false}, "C2": {true, true}, "C3": {false, true}} {
		id, _ := got.GetCellStyle("Sheet1", cell)
		style, err := got.GetStyle(id)
		if succeed(t, err); [2]bool{len(style.Fill.Color) > 0, style.Font != nil && style.Font.Italic} != want {
			t.Errorf("%s has the fill %v and the font %v", cell, style.Fill, style.Font)
		}
	}
	kept, _ := got.GetCellFormula("lists", "C1")
	run, _ := got.GetCellFormula("Modewise report", "A1")
	if kept != "Sheet1!C2" || run != "" || data.Extension() != ".xlsx" {
		t.Errorf("got the formulas %q and %q, and the extension %s", kept, run, data.Extension())
	}

	// The report raises no question when the file is opened again, and is not written over.
	again := read(t, content, "", tensorio.Options{})
	wantTensor(t, again.Tensor, dense([]float64{1.5, 101, 102, 4.5, 5.5, 6.5}, 3, 2), 0)
	if twice, _ := filledBook(t, again, false); fmt.Sprint(twice.GetSheetList()) != "[Sheet1 lists Modewise report Modewise report 2]" {
		t.Errorf("got the sheets %q", twice.GetSheetList())
	}
}

func TestFormulasAndMergedValuesAreNotWrittenOver(t *testing.T) {
	sheet := strings.NewReplacer(
		`<c r="C4"><v>9</v></c>`, `<c r="C4" t="str"><f>""</f><v></v></c>`,
		"</sheetData>", `<row r="9"><c r="H9" t="str"><f>""</f><v></v></c></row></sheetData><mergeCells><mergeCell ref="B2:B3"/></mergeCells>`,
	).Replace(sheetOf("id,a,b,c\nx,1.5,2,\ny,1.5,4.5,1\nz,5,9,2"))
	data := read(t, zipOf(workbookParts(sheet)), "", tensorio.Options{})
	gap := math.NaN()
	wantTensor(t, data.Tensor, dense([]float64{1.5, 2, gap, gap, 4.5, 1, 5, gap, 2}, 3, 3), 0)
	wantNote(t, data, "formulas-kept cell=C4")
	if !data.Excluded[3] || !data.Excluded[7] || data.Excluded[2] {
		t.Errorf("got %v as excluded", data.Excluded)
	}
	got, _ := filledBook(t, data, false)
	wantRows(t, got, "data", "[[id a b c] [x 1.5 2 102] [y 1.5 4.5 1] [z 5  2] [] [] [] [] [       ]]")
}

func TestSheetsOfOneLayoutAreFilledTogether(t *testing.T) {
	book := excelize.NewFile()
	putRows(t, book, "Sheet1", []any{"site", "a", "b"}, []any{"x", 1.5, nil}, []any{"y", 3.5, 4.5})
	putRows(t, book, "later", []any{"site", "a", "b"}, []any{"x", 5.5, 6.5}, []any{"y", nil, 8.5})
	content := saved(t, book)
	choices, _ := wantRefusal(t, content, "", tensorio.Options{}, "choose-sheet").Details["choices"].([]array.Choice)
	data := read(t, content, "", answer(tensorio.Options{}, choices[0].Options))
	if data.Modes[0] != "sheet" || !slices.Equal(data.Labels[0], []string{"Sheet1", "later"}) || data.Parts != nil {
		t.Fatalf("got the modes %q and the labels %q", data.Modes, data.Labels)
	}
	got, _ := filledBook(t, data, false)
	wantRows(t, got, "Sheet1", "[[site a b] [x 1.5 101] [y 3.5 4.5]]")
	wantRows(t, got, "later", "[[site a b] [x 5.5 6.5] [y 106 8.5]]")
}

func TestRowsAreAddedToASheetForAbsentDays(t *testing.T) {
	book, rows := excelize.NewFile(), [][]any{{"day", "unit", "a", "b"}}
	for _, day := range []float64{0, 1, 2, 5, 6, 7, 8, 10, 11, 12, 13, 14} {
		rows = append(rows, []any{45292 + day, "mg", day + 0.5, 20.5 - day})
	}
	rows[5][2] = nil
	putRows(t, book, "Sheet1", rows...)
	putRows(t, book, "sums")
	date, err := book.NewStyle(&excelize.Style{CustomNumFmt: new("dd.mm.")})
	succeed(t, err, book.SetCellStyle("Sheet1", "A2", "A13", date), book.SetCellFormula("sums", "A1", "SUM(Sheet1!C2:C13)"), book.SetSheetVisible("sums", false))
	got, _ := filledBook(t, read(t, saved(t, book), "", tensorio.Options{}), true)
	wantRows(t, got, "Sheet1", "[[day unit a b] [01.01. mg 0.5 20.5] [02.01. mg 1.5 19.5] [03.01. mg 2.5 18.5] [04.01. mg 106 107] [05.01. mg 108 109] "+
		"[06.01. mg 5.5 15.5] [07.01. mg 112 14.5] [08.01. mg 7.5 13.5] [09.01. mg 8.5 12.5] [10.01. mg 118 119] [11.01. mg 10.5 10.5] [12.01. mg 11.5 9.5] "+
		"[13.01. mg 12.5 8.5] [14.01. mg 13.5 7.5] [15.01. mg 14.5 6.5]]")
	if formula, _ := got.GetCellFormula("sums", "A1"); formula != "SUM(Sheet1!C2:C16)" {
		t.Errorf("the sum became %s", formula)
	}
}
