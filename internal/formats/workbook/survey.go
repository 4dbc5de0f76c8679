package workbook

import (
	"bytes"
	"encoding/xml"
	"errors"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/modewise/modewise/internal/formats/array"
	"github.com/modewise/modewise/internal/formats/table"
)

// cell is what the library's stream of rows does not tell. Its model of a whole sheet does, but that takes
// ten times the memory, and searches a row and every merged range for each cell.
type cell struct {
	time                timeFormat
	isNumber, isBoolean bool
	isFormula           bool
	// isCovered is set in a merged range, but for its first cell.
	isCovered bool
}

// survey goes over a sheet before the library does, which takes one that breaks off for a whole one.
type survey struct {
	// cells ends each row with its last value, and the sheet with its last row that has one.
	cells  [][]cell
	merged []table.Range
	// modelled counts the rows, cells and other elements in the library's model, which leaves no cell out of a row.
	modelled int
	// lastText is the highest index into the workbook's list of texts.
	lastText int
	// These name the first formula, and the first with no stored result.
	firstFormula, uncomputed string
	// hasResults is set once a formula has a result other than 0.
	hasResults bool

	formats     []timeFormat
	session     *array.Session
	rowsWanted  int
	row, column int
	// These follow the cell that the walk is in.
	open                        cell
	kind, within, value         string
	inRow, inCell, hasValuePart bool
}

var (
	errEnough   = errors.New("enough rows")
	errDisorder = damaged(errors.New("its rows or cells are out of order"))
)

// surveyOf stops after so many rows with values.
func surveyOf(part []byte, formats []timeFormat, rows int, s *array.Session) (*survey, error) {
	v := &survey{formats: formats, session: s, rowsWanted: rows, lastText: -1}
	err := walk(bytes.NewReader(part), func(token xml.Token) error {
		switch token := token.(type) {
		case xml.StartElement:
			return v.start(token)
		case xml.CharData:
			if v.inCell && (v.within == "v" || v.within == "t") {
				v.value = string(token)
			}
		case xml.EndElement:
			if v.within = ""; token.Name.Local == "c" {
				return v.endCell()
			}
			v.inRow = v.inRow && token.Name.Local != "row"
		}
		return nil
	})
	if errors.Is(err, errEnough) {
		err = nil
	}
	return v, err
}

func (v *survey) start(element xml.StartElement) error {
	switch v.within = element.Name.Local; v.within {
	case "row":
		if v.rowsWanted == 0 {
			return errEnough
		}
		row, err := strconv.Atoi(attribute(element, "r"))
		if err != nil {
			row = v.row + 1
		}
		if v.inRow || row <= v.row || row > excelize.TotalRows {
			return errDisorder
		}
		v.modelled += row - v.row
		v.row, v.column, v.inRow = row, 0, true
	case "c":
		return v.startCell(element)
	case "v":
		v.hasValuePart = true
	case "mergeCell":
		from, to, _ := strings.Cut(attribute(element, "ref"), ":")
		left, top, _ := excelize.CellNameToCoordinates(from)
		if right, bottom, err := excelize.CellNameToCoordinates(to); err == nil && 0 < left && left <= right && 0 < top && top <= bottom {
			v.merged = append(v.merged, table.Range{Top: top - 1, Left: left - 1, Bottom: bottom - 1, Right: right - 1})
		}
		return v.session.Reserve(elementBytes, "the sheet's merged cells")
	default:
		v.open.isFormula = v.open.isFormula || v.within == "f"
		v.modelled++
	}
	return nil
}

func (v *survey) startCell(element xml.StartElement) error {
	column, row := v.column+1, v.row
	if place := attribute(element, "r"); place != "" {
		column, row, _ = excelize.CellNameToCoordinates(place)
	}
	if !v.inRow || v.inCell || row != v.row || column <= v.column || column > excelize.MaxColumns {
		return errDisorder
	}
	v.modelled += column - v.column
	v.column, v.kind, v.value, v.inCell, v.hasValuePart = column, attribute(element, "t"), "", true, false
	v.open = cell{isNumber: v.kind == "" || v.kind == "n", isBoolean: v.kind == "b"}
	if style, _ := strconv.Atoi(attribute(element, "s")); v.open.isNumber && 0 <= style && style < len(v.formats) {
		v.open.time = v.formats[style]
	}
	return nil
}

func (v *survey) endCell() error {
	if v.inCell = false; v.value == "" && !v.open.isFormula {
		return nil
	}
	if v.kind == "s" {
		index, err := strconv.Atoi(strings.TrimSpace(v.value))
		if err != nil || index < 0 {
			return damaged(errors.New("a cell names no text"))
		}
		v.lastText = max(v.lastText, index)
	}
	if v.open.isFormula {
		if v.firstFormula == "" {
			v.firstFormula = cellName(v.row-1, v.column-1)
		}
		// A result may be the empty text.
		if v.uncomputed == "" && v.value == "" && (v.kind != "str" || !v.hasValuePart) {
			v.uncomputed = cellName(v.row-1, v.column-1)
		}
		v.hasResults = v.hasResults || v.value != "0"
	}
	// This also pays for the texts that the stream will give, in lists that grow.
	const cellBytes, rowBytes = 40, 96
	newRows := v.row - len(v.cells)
	if err := v.session.Reserve(float64(rowBytes*newRows), "the sheet's rows"); err != nil {
		return err
	}
	if newRows > 0 {
		v.cells = append(v.cells, make([][]cell, newRows)...)
		v.rowsWanted--
	}
	cells := &v.cells[v.row-1]
	if err := v.session.Reserve(float64(cellBytes*(v.column-len(*cells))+len(v.value)), "the sheet's cells"); err != nil {
		return err
	}
	*cells = append(append(*cells, make([]cell, v.column-1-len(*cells))...), v.open)
	return nil
}

// cellName counts from 0.
func cellName(row, column int) string {
	name, _ := excelize.CoordinatesToCellName(column+1, row+1)
	return name
}
