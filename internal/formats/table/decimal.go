package table

import (
	"strings"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/formats/array"
	"github.com/modewise/modewise/internal/formats/text"
)

// sighting is a cell and its line. The zero value is none.
type sighting struct {
	cell string
	line int
}

// decimals gathers the evidence for the decimal mark of the values.
type decimals struct {
	// point and comma are values that read with that mark only; either is one like 1,234 that reads with both.
	point, comma, either sighting
	// bare is true once a value has no mark at all.
	bare bool
}

func (d *decimals) see(cell string, line int) {
	hasPoint, hasComma := strings.IndexByte(cell, '.') >= 0, strings.IndexByte(cell, ',') >= 0
	if !hasPoint && !hasComma {
		d.bare = d.bare || !text.Missing(cell)
		return
	}
	// A value that does not fit the settled mark is refused when it is read.
	if d.point.line > 0 || d.comma.line > 0 {
		return
	}
	_, asPoint := text.Number(cell, text.Point)
	_, asComma := text.Number(cell, text.Comma)
	switch seen := (sighting{cell, line}); {
	case asPoint && !asComma:
		d.point = seen
	case asComma && !asPoint:
		d.comma = seen
	case asPoint && (d.either.line == 0 || hasComma && !strings.Contains(d.either.cell, ",")):
		d.either = seen
	}
}

// settle returns the values' decimal mark, or 0 if no value has one.
func (d *decimals) settle(separator byte, s *array.Session) (text.Mark, error) {
	mark, either := text.Point, d.either
	if d.comma.line > 0 || d.point.line == 0 && strings.Contains(either.cell, ",") {
		mark = text.Comma
	}
	switch {
	case d.comma.line > 0:
		s.Notef("decimal-comma", fault.Details{"line": d.comma.line},
			"The values have a decimal comma, as %s on line %d shows.", array.Quote(d.comma.cell), d.comma.line)
	case d.point.line > 0:
	case either.line == 0:
		return 0, nil
	case mark == text.Point && separator == ',':
	// Whole numbers that are grouped seldom all have four to six digits, and a semicolon goes with a decimal comma.
	case mark == text.Point && (separator != ';' || !d.bare), mark == text.Comma && separator == ';' && !d.bare:
		s.Notef("decimal-mark-taken", fault.Details{"line": either.line, "mark": string(mark)},
			"In values such as %s on line %d, %q is taken as the decimal mark, not as a separator of thousands.",
			array.Quote(either.cell), either.line, string(mark))
	default:
		return 0, fault.Errorf("ambiguous-number", fault.Details{"line": either.line},
			"line %d: %s is ambiguous, since %q may mark decimals or thousands and no other value tells which: "+
				"write the values with no separator of thousands, and one of them with more or fewer than three decimals",
			either.line, array.Quote(either.cell), string(mark))
	}
	return mark, nil
}

// value reads a cell with the settled mark.
func (d *decimals) value(cell string, mark text.Mark, line int) (float64, error) {
	v, err := text.FiniteValue(cell, mark, line)
	if err == nil {
		return v, nil
	}
	if _, fits := text.Value(cell, mark); !fits && isNumber(cell) {
		other := d.point
		if mark == text.Comma {
			other = d.comma
		}
		return 0, fault.Errorf("mixed-decimal-marks", fault.Details{"firstLine": other.line, "line": line},
			"line %d has %s but line %d has %s: use one decimal mark throughout",
			other.line, array.Quote(other.cell), line, array.Quote(cell))
	}
	return 0, err
}
