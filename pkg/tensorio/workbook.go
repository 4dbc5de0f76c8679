//go:build !lean && !noworkbooks

package tensorio

import (
	"io"

	"github.com/modewise/modewise/internal/formats/array"
	"github.com/modewise/modewise/internal/formats/workbook"
)

func decodeWorkbook(file opened, options Options, s *array.Session) (*Data, error) {
	book, err := workbook.Open(file.content, file.archive, s)
	if err != nil {
		return nil, err
	}
	names, all, err := book.Choose(options.Sheet)
	if err != nil {
		return nil, err
	}
	sheets, parts := make([]*workbook.Sheet, len(names)), make([]*Data, len(names))
	for i, name := range names {
		earlier := s.Notes
		s.Notes = nil
		if sheets[i], err = book.Read(name, options.forTable()); err != nil {
			return nil, err
		}
		parts[i] = fromTable(sheets[i].Table)
		parts[i].Name, parts[i].NoteDetails, s.Notes = name, s.Notes, earlier
	}
	data, fillsOf := parts[0], func(_ int, filled Filled) Filled { return filled }
	if len(parts) > 1 {
		stack, err := Stack(parts, names)
		if err != nil {
			return nil, err
		}
		// The sheets are one file, so they are not offered as parts.
		data, fillsOf = new(*stack), stack.Part
		if data.Name, data.Parts = "", nil; len(data.Modes) > len(parts[0].Tensor.Shape) {
			data.Modes[0] = "sheet"
		}
	}
	s.Notes, data.Sheets = append(s.Notes, data.NoteDetails...), all

	// The file is opened again for writing, so that its unpacked parts need not be held meanwhile.
	data.original = &original{book.Extension, func(w io.Writer, filled Filled) error {
		book, err := workbook.Open(file.content, file.archive, array.NewSession(options.Budget, ""))
		if err != nil {
			return err
		}
		fills := make([]workbook.Fills, len(sheets))
		for i, sheet := range sheets {
			own := fillsOf(i, filled)
			fills[i] = workbook.Fills{Sheet: sheet, Values: own.Values, Low: own.Low, High: own.High}
		}
		return book.Write(w, fills, filled.Report, filled.AddRows)
	}}
	return data, nil
}
