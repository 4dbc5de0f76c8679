// Package workbook reads the sheets of an .xlsx file for the table reader, and writes fills into them, through excelize.
package workbook

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"path"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/base/limits"
	"github.com/modewise/modewise/internal/formats/array"
)

// Book is an open workbook.
type Book struct {
	// Extension is ".xlsx", or that of a workbook with macros or a template.
	Extension string

	file *excelize.File
	// parts holds each worksheet's XML by the sheet's name. Charts have none.
	parts   map[string][]byte
	formats []timeFormat
	session *array.Session
}

// Open unpacks a workbook within the limits. The archive is that of the content.
func Open(content []byte, archive *zip.Reader, s *array.Session) (book *Book, err error) {
	defer recoverAsDamage(&err)
	if err := admit(archive, s); err != nil {
		return nil, err
	}
	// With equal limits nothing goes to a temporary file, so there is nothing to close.
	options := excelize.Options{RawCellValue: true, UnzipSizeLimit: limits.MaxWorkbookBytes, UnzipXMLSizeLimit: limits.MaxWorkbookBytes}
	file, err := excelize.OpenReader(bytes.NewReader(content), options)
	if err != nil {
		return nil, damaged(err)
	}
	book = &Book{file: file, parts: map[string][]byte{}, formats: timeFormats(file), session: s}
	types := book.part("[Content_Types].xml")
	book.Extension = ".xls"
	if bytes.Contains(types, []byte(".template.")) {
		book.Extension = ".xlt"
	}
	if bytes.Contains(types, []byte(".macroEnabled.main")) {
		book.Extension += "m"
	} else {
		book.Extension += "x"
	}
	return book, book.findSheets()
}

func (b *Book) part(name string) []byte {
	stored, _ := b.file.Pkg.Load(name)
	content, _ := stored.([]byte)
	return content
}

func (b *Book) findSheets() error {
	var list struct {
		Relationship []struct {
			ID     string `xml:"Id,attr"`
			Type   string `xml:",attr"`
			Target string `xml:",attr"`
		}
	}
	if err := newDecoder(bytes.NewReader(b.part("xl/_rels/workbook.xml.rels"))).Decode(&list); err != nil {
		return damaged(err)
	}
	targets := map[string]string{}
	for _, each := range list.Relationship {
		if !path.IsAbs(each.Target) {
			each.Target = path.Join("/xl", each.Target)
		}
		if strings.HasSuffix(each.Type, "/worksheet") {
			targets[each.ID] = path.Clean(strings.ReplaceAll(each.Target, `\`, "/"))[1:]
		}
	}
	for _, sheet := range b.file.WorkBook.Sheets.Sheet {
		if target, isWorksheet := targets[sheet.ID]; isWorksheet {
			b.parts[sheet.Name] = b.part(target)
		}
	}
	if len(b.parts) == 0 {
		return damaged(errors.New("it lists no worksheet"))
	}
	return nil
}

// Blame names the sheet in an error about its content.
func Blame(sheet string, err error) error {
	return fmt.Errorf("in the sheet %s, %w", array.Quote(sheet), err)
}

func damaged(cause error) error {
	return fault.Errorf("damaged", nil, "the workbook is damaged or of a rare kind (%s): save it again, or as CSV", array.Quote(cause.Error()))
}

// recoverAsDamage is deferred around the library, which trusts the indices in a file.
func recoverAsDamage(err *error) {
	if cause := recover(); cause != nil {
		*err = damaged(fmt.Errorf("%v", cause))
	}
}

func attribute(element xml.StartElement, name string) (value string) {
	for _, each := range element.Attr {
		if each.Name.Local == name {
			value = each.Value
		}
	}
	return value
}
