package workbook

import (
	"archive/zip"
	"encoding/xml"
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/base/limits"
	"github.com/modewise/modewise/internal/formats/array"
)

const (
	bookPart   = "xl/workbook.xml"
	stylesPart = "xl/styles.xml"
	// These are Excel's own limits.
	mostRows, mostColumns = 1 << 20, 1 << 14
	// The library looks each of these up in a list, so their number is bounded to keep that quick.
	mostSheets, mostFormats, mostStyles, longestFormat = 1 << 10, 1 << 12, 1 << 17, 1 << 9
)

// checker goes over each part before the library does. That trusts the sizes and indices that it reads,
// and takes a sheet that breaks off for a whole one.
type checker struct {
	session  *array.Session
	unpacked float64
}

// sharedParts checks all that the library reads at once, and holds.
func (c *checker) sharedParts(archive *zip.Reader) error {
	shared := []string{bookPart, stylesPart, "xl/_rels/workbook.xml.rels", "xl/sharedStrings.xml", "xl/SharedStrings.xml"}
	bounds := map[string]int{"sheet": mostSheets, "Relationship": 2 * mostSheets, "numFmt": mostFormats, "xf": mostStyles}
	for _, part := range archive.File {
		if !slices.Contains(shared, part.Name) {
			continue
		}
		counts, isRoot := map[string]int{}, true
		err := c.walk(part, func(token xml.Token) error {
			element, ok := token.(xml.StartElement)
			if !ok {
				return nil
			}
			name := element.Name.Local
			if most, bounded := bounds[name]; bounded {
				if counts[name]++; counts[name] > most || len(attribute(element, "formatCode")) > longestFormat {
					return fault.Errorf("too-large", fault.Details{"most": most}, "the workbook has too many sheets or styles: copy the table into a new one")
				}
			}
			if isRoot {
				isRoot = false
				return c.reserveStrings(attribute(element, "count"))
			}
			if name == "workbookPr" && slices.Contains([]string{"1", "true"}, attribute(element, "date1904")) {
				c.session.Notef("dates-1904", nil, "The workbook counts its dates from 1904, so any dates among the labels are shown four years early.")
			}
			return nil
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// reserveStrings pays for the list that the library makes on the word of this attribute.
func (c *checker) reserveStrings(claimed string) error {
	const stringBytes = 16
	count, _ := strconv.Atoi(claimed)
	if count < 0 {
		return damaged(errors.New("a count is negative"))
	}
	return c.session.Reserve(stringBytes*float64(count), "the workbook's list of texts")
}

// mayHoldCells is false for a small sheet with no value, such as a chart or Excel's spare Sheet2.
func (c *checker) mayHoldCells(part *zip.File) bool {
	const small = 1 << 15
	if part.UncompressedSize64 > small {
		return true
	}
	trial := checker{session: array.NewSession(0, "")}
	facts, err := trial.sheet(part)
	return err != nil || facts.values > 0
}

// sheetFacts is what the library does not tell of a sheet.
type sheetFacts struct {
	values int
	// merged holds ranges such as "A2:A5".
	merged []string
	// uncomputed is the first cell with a formula and no value, or "".
	uncomputed string
}

// cellState follows the cell that a walk is in.
type cellState struct {
	place                                          string
	isOpen, isShared, isText, hasFormula, hasValue bool
}

func (c *checker) sheet(part *zip.File) (facts sheetFacts, err error) {
	var cell cellState
	inRow, within := 0, ""
	anyUnplaced, anyEmpty := false, false
	err = c.walk(part, func(token xml.Token) error {
		switch token := token.(type) {
		case xml.StartElement:
			switch within = token.Name.Local; within {
			case "row":
				if inRow > 0 {
					return damaged(errors.New("a row lies within a row"))
				}
				inRow = 1
			case "c":
				if cell.isOpen || inRow > mostColumns {
					return damaged(errors.New("a row has too many cells"))
				}
				kind := attribute(token, "t")
				cell = cellState{place: attribute(token, "r"), isOpen: true, isShared: kind == "s", isText: kind == "str"}
				inRow++
				anyUnplaced = anyUnplaced || cell.place == ""
			case "f":
				cell.hasFormula = true
			case "mergeCell":
				facts.merged = append(facts.merged, attribute(token, "ref"))
			}
		case xml.CharData:
			if within == "v" || within == "t" {
				cell.hasValue = true
				facts.values++
			}
			if cell.isShared && slices.Contains(token, '-') && within == "v" {
				return damaged(errors.New("a text's number is negative"))
			}
		case xml.EndElement:
			switch within = ""; token.Name.Local {
			case "row":
				inRow = 0
			case "c":
				// The result of a formula may be the empty text.
				if cell.hasFormula && !cell.hasValue && !cell.isText && facts.uncomputed == "" {
					facts.uncomputed = cell.place
				}
				// The library leaves empty cells out, which would shift those that go by their order.
				if anyEmpty = anyEmpty || !cell.hasValue; anyEmpty && anyUnplaced {
					return damaged(errors.New("its cells do not say where they are"))
				}
				cell = cellState{}
			}
		}
		return nil
	})
	return facts, err
}

// attribute returns the last of a name, as the library takes it.
func attribute(element xml.StartElement, name string) (value string) {
	for _, each := range element.Attr {
		if each.Name.Local == name {
			value = each.Value
		}
	}
	return value
}

// walk visits a part's tokens, within the limits on its size and depth.
func (c *checker) walk(part *zip.File, visit func(xml.Token) error) error {
	size := float64(part.UncompressedSize64)
	if c.unpacked += size; c.unpacked > limits.MaxWorkbookBytes {
		return fault.Errorf("too-large", fault.Details{"size": c.unpacked, "most": limits.MaxWorkbookBytes},
			"it unpacks to %s, and the limit for a workbook is %s: save the sheet as CSV", limits.Bytes(c.unpacked), limits.Bytes(limits.MaxWorkbookBytes))
	}
	// An empty text of five bytes takes a string's sixteen, in a list that grows.
	const bytesEach = 4
	if strings.HasSuffix(part.Name, "Strings.xml") {
		size *= bytesEach
	}
	if err := c.session.Reserve(size, "unpacking the workbook"); err != nil {
		return err
	}
	content, err := part.Open()
	if err != nil {
		return damaged(err)
	}
	defer content.Close()
	// The allowance is renewed for each token, so that none can be vast.
	allowance := &io.LimitedReader{R: content}
	decoder := xml.NewDecoder(allowance)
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
