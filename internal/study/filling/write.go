package filling

import (
	"archive/zip"
	"cmp"
	"io"
	"path"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/formats/array"
	"github.com/modewise/modewise/internal/formats/npy"
	"github.com/modewise/modewise/internal/formats/table"
	"github.com/modewise/modewise/pkg/fill"
	"github.com/modewise/modewise/pkg/tensorio"
)

const (
	// Original is the format of the files that the data came from.
	Original = "original"
	// Cells is a .npz that lists a table's fills by row and column, for a program that holds the table itself.
	Cells = "cells"
)

// Output is filled data, ready to be written.
type Output struct {
	Data *tensorio.Data
	tensorio.Filled
	// FileNames are those of the files that the data came from.
	FileNames []string
}

// Write takes the format "original", "npy", "npz", "csv" for a long table, "intervals-csv" or "intervals-npz".
// The original of several files is a zip file of them.
func (o Output) Write(w io.Writer, format string) error {
	t := o.Data.Tensor
	if len(o.Values) != len(t.Data) {
		return fault.Errorf("shape-mismatch", fault.Details{"shape": t.Shape},
			"there are %d filled entries, but the data are %s: give the fills that were found for these data", len(o.Values), array.ShapeText(t.Shape))
	}
	names := array.Names{Modes: o.Data.Modes, Labels: o.Data.Labels}
	if err := names.Check(t.Shape); err != nil {
		return err
	}
	switch format {
	case Original:
		if o.Data.Parts != nil {
			return o.writeZip(w)
		}
		return tensorio.WriteOriginal(w, o.Data, o.Filled)
	case "npy":
		return npy.Write(w, t.Shape, array.Whole(o.Values))
	case "npz":
		archive := npy.NewWriter(w)
		archive.Floats(cmp.Or(o.Data.Name, "values"), t.Shape, array.Whole(o.Values))
		return archive.Close()
	case "csv":
		return table.WriteFilled(w, t, array.Whole(o.Values), names, o.Data.ValueName)
	case Cells:
		if o.Data.Table != nil && len(o.Low) == len(t.Data) && len(o.High) == len(t.Data) {
			return o.writeCells(w)
		}
	case "intervals-csv":
		return tensorio.WriteIntervals(w, o.Data, o.Filled)
	case "intervals-npz":
		if len(o.Low) != len(t.Data) || len(o.High) != len(t.Data) {
			return fault.Errorf("shape-mismatch", nil, "the fills have no intervals to write")
		}
		archive := npy.NewWriter(w)
		archive.Floats("low", t.Shape, array.Whole(o.Low))
		archive.Floats("high", t.Shape, array.Whole(o.High))
		return archive.Close()
	}
	return fault.Errorf("bad-option", fault.Details{"option": "format"},
		`the format of fills must be "original", "npy", "npz", "csv", "intervals-csv" or "intervals-npz", not %s`, array.Quote(format))
}

func (o Output) writeCells(w io.Writer) error {
	var rows, columns []int
	var values, low, high []float64
	for edit := range o.Data.Table.Edits(o.Values) {
		entry := o.Data.Table.Entry(edit.Row, edit.Column)
		rows, columns = append(rows, edit.Row), append(columns, edit.Column)
		values, low, high = append(values, o.Values[entry]), append(low, o.Low[entry]), append(high, o.High[entry])
	}
	archive, shape := npy.NewWriter(w), []int{len(rows)}
	archive.Integers("row", shape, rows)
	archive.Integers("column", shape, columns)
	archive.Floats("values", shape, array.Whole(values))
	archive.Floats("low", shape, array.Whole(low))
	archive.Floats("high", shape, array.Whole(high))
	return archive.Close()
}

// Part is the output for one file of a stack.
func (o Output) Part(i int) Output {
	return Output{Data: o.Data.Parts[i], Filled: o.Data.Part(i, o.Filled)}
}

// PartNames gives each file of a stack its own name again, with the ending of what is written, and a number where two would clash.
func PartNames(data *tensorio.Data, fileNames []string) []string {
	var names []string
	for i, part := range data.Parts {
		name := strings.TrimSuffix(path.Base(strings.ReplaceAll(fileNames[i], `\`, "/")), ".gz")
		stem := strings.TrimSuffix(name, path.Ext(name))
		for slices.Contains(names, stem+part.Extension()) {
			stem += "-" + strconv.Itoa(i+1)
		}
		names = append(names, stem+part.Extension())
	}
	return names
}

func (o Output) writeZip(w io.Writer) error {
	archive := zip.NewWriter(w)
	for i, name := range PartNames(o.Data, o.FileNames) {
		file, err := archive.CreateHeader(&zip.FileHeader{Name: name, Method: zip.Deflate, Modified: time.Now()})
		if err == nil {
			err = o.Part(i).Write(file, Original)
		}
		if err != nil {
			return err
		}
	}
	return archive.Close()
}

// ReportRows is the report as a small table, for a workbook's extra sheet.
func ReportRows(report fill.Report) [][]string {
	rounded := func(value *float64) string {
		if value == nil {
			return "untested"
		}
		short, _ := strconv.ParseFloat(strconv.FormatFloat(*value, 'g', 3, 64), 64)
		return array.NumberText(short)
	}
	rows := [][]string{{"variable", "gaps", "filled", "expected error (RMSE)", "plain guess's error", "trusted"}}
	for _, v := range report.Variables {
		trusted := "yes"
		if !v.Trusted {
			trusted = strings.TrimSpace("no. " + v.Warning)
		}
		rows = append(rows, []string{v.Name, strconv.Itoa(v.Gaps), strconv.Itoa(v.Filled), rounded(v.RMSE), rounded(v.Baseline), trusted})
	}
	for _, left := range report.Left {
		rows = append(rows, []string{"Gaps left empty: " + strconv.Itoa(left.Count) + ". " + left.Message})
	}
	for _, note := range report.Notes {
		rows = append(rows, []string{note.Message})
	}
	return rows
}

// Absent counts the gaps that have no cell in the data's tables, because their rows are not there.
func Absent(data *tensorio.Data) (count int) {
	if data.Table != nil {
		return data.Table.Absent()
	}
	for _, part := range data.Parts {
		count += Absent(part)
	}
	return count
}

// Unplaced counts the entries of a stack that belong to none of its files, since those differ in their labels.
func Unplaced(data *tensorio.Data) int {
	if data.Parts == nil {
		return 0
	}
	count := len(data.Tensor.Data)
	for _, part := range data.Parts {
		count -= len(part.Tensor.Data)
	}
	return count
}
