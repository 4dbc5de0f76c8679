// Package workbook turns one sheet of an .xlsx file into CSV, for the table reader.
package workbook

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/thedatashed/xlsxreader"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/formats/array"
)

// Sheet is the chosen sheet. Line n of its text is row n.
type Sheet struct {
	Name, Text string
	// All lists the sheets that hold anything, if there are several.
	All []string
}

// Detect reports whether an archive is a workbook.
func Detect(archive *zip.Reader) bool {
	return slices.ContainsFunc(archive.File, func(f *zip.File) bool { return f.Name == bookPart })
}

// Read takes the named sheet, or else the only one that holds anything.
func Read(archive *zip.Reader, name string, s *array.Session) (*Sheet, error) {
	checked := &checker{session: s}
	if err := checked.sharedParts(archive); err != nil {
		return nil, err
	}
	book, err := xlsxreader.NewReaderZip(withStyles(archive))
	if err != nil {
		return nil, damaged(err)
	}
	partOf := (&xlsxreader.XlsxFileCloser{XlsxFile: *book}).GetSheetFileForSheetName
	var names []string
	for _, each := range book.Sheets {
		if checked.mayHoldCells(partOf(each)) {
			names = append(names, each)
		}
	}
	if name, err = choose(names, name); err != nil {
		return nil, err
	}
	sheet := &Sheet{Name: name}
	if len(names) > 1 {
		sheet.All = names
	}
	facts, err := checked.sheet(partOf(name))
	if err == nil {
		sheet.Text, err = readCells(book.ReadRows(name), facts, s)
	}
	if err != nil {
		return nil, sheet.Blame(err)
	}
	return sheet, nil
}

func choose(names []string, asked string) (string, error) {
	switch {
	case len(names) == 0:
		return "", fault.Errorf("empty", nil, "the workbook's sheets are all empty")
	case slices.Contains(names, asked):
		return asked, nil
	case asked == "" && len(names) == 1:
		return names[0], nil
	}
	lead := "the workbook has several sheets"
	if asked != "" {
		lead = "the workbook has no sheet " + array.Quote(asked) + " with anything in it"
	}
	const mostListed = 12
	var listed []string
	for _, name := range names[:min(len(names), mostListed)] {
		listed = append(listed, array.Quote(name))
	}
	if len(names) > mostListed {
		listed = append(listed, fmt.Sprintf("and %d more", len(names)-mostListed))
	}
	choices := make([]array.Choice, len(names))
	for i, name := range names {
		choices[i] = array.Choice{Label: name, Options: array.Options{"sheet": name}}
	}
	return "", fault.Errorf("choose-sheet", fault.Details{"choices": choices}, `%s; set "sheet" to one of %s`, lead, strings.Join(listed, ", "))
}

// Blame names the sheet in an error about its content.
func (s *Sheet) Blame(err error) error {
	return fmt.Errorf("in the sheet %s, %w", array.Quote(s.Name), err)
}

func damaged(cause error) error {
	return fault.Errorf("damaged", nil, "the workbook is damaged or of a rare kind (%s): save it again, or as CSV", array.Quote(cause.Error()))
}

// withStyles adds an empty list of styles, which the format makes optional and the library does not.
// The library takes the first part of a name, so a workbook's own comes first.
func withStyles(archive *zip.Reader) *zip.Reader {
	var stored bytes.Buffer
	w := zip.NewWriter(&stored)
	// Nothing here can fail, as it is all in memory.
	part, _ := w.CreateHeader(&zip.FileHeader{Name: stylesPart})
	_, _ = io.WriteString(part, "<styleSheet/>")
	_ = w.Close()
	extra, _ := zip.NewReader(bytes.NewReader(stored.Bytes()), int64(stored.Len()))
	return &zip.Reader{File: slices.Concat(archive.File, extra.File)}
}
