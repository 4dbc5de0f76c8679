package table

import (
	"strings"

	"github.com/modewise/modewise/internal/formats/array"
	"github.com/modewise/modewise/internal/formats/text"
)

// Sheet is a table whose cells are already apart, as a workbook's are. Numbers have a decimal point.
type Sheet struct {
	Rows [][]string
	// Merged lists the ranges whose text stands only in their top left cell.
	Merged []Range
}

// Range is a block of cells, counted from 0, with both ends included.
type Range struct{ Top, Left, Bottom, Right int }

// ReadSheet decodes a sheet. A line in a message is its row, from 1.
func ReadSheet(sheet Sheet, options Options, s *array.Session) (*Table, error) {
	const quotesAndComma = 3
	size, width := 0, 0
	for _, cells := range sheet.Rows {
		width = max(width, len(cells))
	}
	for _, cells := range sheet.Rows {
		if size++; len(cells) > 0 {
			size += width + len(cells)*quotesAndComma
		}
		for _, cell := range cells {
			size += len(cell)
		}
	}
	if err := s.Reserve(float64(size), "the sheet's text"); err != nil {
		return nil, err
	}
	var source strings.Builder
	source.Grow(size)
	for _, cells := range sheet.Rows {
		for column := 0; len(cells) > 0 && column < width; column++ {
			if column > 0 {
				source.WriteByte(',')
			}
			if column < len(cells) && strings.ContainsAny(cells[column], ",\"\r\n") {
				source.WriteString(Quoted(strings.Join(strings.Fields(cells[column]), " ")))
			} else if column < len(cells) {
				source.WriteString(cells[column])
			}
		}
		source.WriteByte('\n')
	}
	options.separator, options.merged = ',', sheet.Merged
	return Read(&text.File{Text: source.String()}, options, s)
}
