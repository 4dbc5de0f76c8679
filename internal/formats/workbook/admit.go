package workbook

import (
	"archive/zip"
	"encoding/xml"
	"errors"
	"io"
	"path"

	"golang.org/x/net/html/charset"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/base/limits"
	"github.com/modewise/modewise/internal/formats/array"
)

const (
	// elementBytes is about the most that the library holds for an element that it has decoded.
	elementBytes = 200
	// mostSheets keeps the library quick, which looks each one up in a list.
	mostSheets = 1 << 10
)

// admit pays for all that the library unpacks and decodes as it opens a file. Sheets are paid for as they are read.
func admit(archive *zip.Reader, s *array.Session) error {
	size := 0.0
	for _, part := range archive.File {
		size += float64(part.UncompressedSize64)
	}
	if size > limits.MaxWorkbookBytes {
		return fault.Errorf("too-large", fault.Details{"size": size, "most": limits.MaxWorkbookBytes},
			"it unpacks to %s, and the limit for a workbook is %s: save the sheet as CSV", limits.Bytes(size), limits.Bytes(limits.MaxWorkbookBytes))
	}
	if err := s.Reserve(size, "unpacking the workbook"); err != nil {
		return err
	}
	for _, part := range archive.File {
		if err := admitPart(part, s); err != nil {
			return err
		}
	}
	return nil
}

// admitPart reads to the end, where the checksum is verified. The library would take a spoilt part for a short one.
func admitPart(part *zip.File, s *array.Session) error {
	content, err := part.Open()
	if err != nil {
		return damaged(err)
	}
	defer content.Close()
	elements, sheets, isWorksheet := 0, 0, errors.New("a worksheet")
	if extension := path.Ext(part.Name); extension == ".xml" || extension == ".rels" {
		err = walk(content, func(token xml.Token) error {
			element, isStart := token.(xml.StartElement)
			if !isStart {
				return nil
			}
			if elements++; elements == 1 && element.Name.Local == "worksheet" {
				return isWorksheet
			}
			if element.Name.Local == "sheet" {
				sheets++
			}
			if sheets > mostSheets {
				return fault.Errorf("too-large", fault.Details{"most": mostSheets}, "the workbook has too many sheets: copy the table into a new one")
			}
			return nil
		})
	}
	// Add-ins keep XML of their own in any encoding, and the library only copies that.
	if err != nil && !errors.Is(err, isWorksheet) && path.Dir(part.Name) != "customXml" {
		return err
	}
	if _, err := io.Copy(io.Discard, content); err != nil {
		return damaged(err)
	}
	return s.Reserve(elementBytes*float64(elements), "the workbook's texts and styles")
}

func newDecoder(r io.Reader) *xml.Decoder {
	decoder := xml.NewDecoder(r)
	decoder.CharsetReader = charset.NewReaderLabel
	return decoder
}

// walk visits a part's tokens, within the limits on their size and depth.
func walk(content io.Reader, visit func(xml.Token) error) error {
	// The allowance is renewed for each token.
	allowance := &io.LimitedReader{R: content}
	decoder := newDecoder(allowance)
	for depth := 0; ; {
		allowance.N = limits.MaxHeaderBytes
		token, err := decoder.Token()
		switch token.(type) {
		case xml.StartElement:
			depth++
		case xml.EndElement:
			depth--
		}
		switch {
		case allowance.N == 0 || depth > limits.MaxNesting:
			return damaged(errors.New("its XML is too long or too deep"))
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return damaged(err)
		}
		if err := visit(token); err != nil {
			return err
		}
	}
}
