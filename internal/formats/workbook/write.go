package workbook

import (
	"cmp"
	"io"
	"math"
	"slices"

	"github.com/xuri/excelize/v2"

	"github.com/modewise/modewise/internal/formats/table"
)

const tint = "FFE699"

// Fills are one sheet's, in the shape of its tensor. Low and High may be nil.
type Fills struct {
	Sheet             *Sheet
	Values, Low, High []float64

	// written gives the cell that an entry's fill went into.
	written map[int]string
}

type writer struct {
	*Book
	// tinted gives the tinted copy of a style.
	tinted map[int]int
	err    error
}

// Write gives the workbook back with the fills written in and tinted, and one more sheet for the report.
// It changes the book, so each writing needs one of its own.
func (b *Book) Write(w io.Writer, all []Fills, report [][]string, addRows bool) (err error) {
	defer recoverAsDamage(&err)
	// A long report goes through a temporary file.
	defer func() { err = cmp.Or(err, b.file.Close()) }()
	out := &writer{Book: b, tinted: map[int]int{}}
	for i := range all {
		if err := out.fill(&all[i], addRows); err != nil {
			return Blame(all[i].Sheet.Name, err)
		}
	}
	// Formulas may depend on the cells that were empty.
	out.check(b.file.SetCalcProps(&excelize.CalcPropsOptions{FullCalcOnLoad: new(true)}))
	if out.addReport(report, all); out.err != nil {
		return damaged(out.err)
	}
	return b.file.Write(w)
}

// check keeps the first of the library's errors.
func (w *writer) check(err error) { w.err = cmp.Or(w.err, err) }

func (w *writer) fill(fills *Fills, addRows bool) error {
	sheet := fills.Sheet
	edits := slices.Collect(sheet.Table.Edits(fills.Values))
	var added []table.AddedRow
	if addRows {
		added = sheet.Table.AddedRows(fills.Values)
	}
	cells := sheet.modelled
	for _, row := range added {
		cells += len(row.Cells)
	}
	// A cell is held as a structure and twice as XML, and a fill has a row in the report.
	if err := w.session.Reserve(2*elementBytes*float64(cells+2*len(edits)), "writing the workbook"); err != nil {
		return err
	}
	model := w.firstDataRow(sheet, added)
	if err := w.insertRows(sheet, added); err != nil {
		return err
	}
	fills.written = map[int]string{}
	above := 0
	addUpTo := func(row int) {
		for ; above < len(added) && added[above].Before <= row; above++ {
			w.writeRow(sheet.Name, added[above].Before+above, added[above], model)
		}
	}
	for _, edit := range edits {
		if c := sheet.at(edit.Row, edit.Column); !c.isFormula && !c.isCovered {
			addUpTo(edit.Row)
			place := cellName(edit.Row+above, edit.Column)
			w.writeFill(sheet.Name, place, edit.Value)
			fills.written[sheet.Table.Entry(edit.Row, edit.Column)] = place
		}
	}
	addUpTo(math.MaxInt)
	return nil
}

func (w *writer) writeFill(sheet, place string, value float64) {
	w.check(w.file.SetCellFloat(sheet, place, value, -1, 64))
	style, err := w.file.GetCellStyle(sheet, place)
	w.check(err)
	// Styles are optional, and a workbook without them stays so.
	if styles := w.file.Styles; styles.Fills != nil && styles.CellXfs != nil && 0 <= style && style < len(styles.CellXfs.Xf) {
		w.check(w.file.SetCellStyle(sheet, place, place, w.tintedStyle(style)))
	}
}

// tintedStyle copies the stored style, since the library's own form of one loses parts of it.
func (w *writer) tintedStyle(style int) int {
	if _, made := w.tinted[style]; !made {
		fills, styles := w.file.Styles.Fills, w.file.Styles.CellXfs
		fills.Count = len(fills.Fill)
		plain, err := w.file.NewStyle(&excelize.Style{Fill: excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{tint}}})
		w.check(err)
		copied := styles.Xf[style]
		copied.FillID, copied.ApplyFill = styles.Xf[plain].FillID, new(true)
		w.tinted[style], styles.Xf = len(styles.Xf), append(styles.Xf, copied)
		styles.Count = len(styles.Xf)
	}
	return w.tinted[style]
}
