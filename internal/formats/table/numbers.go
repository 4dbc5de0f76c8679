package table

import (
	"math"
	"slices"
	"strings"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/formats/array"
	"github.com/modewise/modewise/internal/formats/text"
)

// numbers is how a table writes its values.
type numbers struct {
	mark text.Mark
	// shownBy is a value that reads with that mark only.
	shownBy sighting
	// missing and codes are the user's marks for a gap.
	missing []string
	codes   []float64
}

// sighting is a cell and its line. The zero value is none.
type sighting struct {
	cell string
	line int
}

func (n *numbers) isWord(cell string) bool { return !isValue(cell) && !isOneOf(cell, n.missing...) }

// digits is a cell of values without the unit of its column.
func (t *Table) digits(row, column int) string {
	cell := t.grid.cell(row, column)
	if unit := t.units[column]; unit.before != "" || unit.after != "" {
		return strings.TrimSuffix(strings.TrimPrefix(cell, unit.before), unit.after)
	}
	return cell
}

// value is NaN for a gap. Left is true for a cell that is neither a number nor a gap, and stays as it is.
func (t *Table) value(row, column int) (value float64, left bool) {
	cell := t.digits(row, column)
	value, ok := text.Value(cell, t.numbers.mark)
	if isOneOf(cell, t.numbers.missing...) || ok && slices.Contains(t.numbers.codes, value) {
		return math.NaN(), false
	}
	return value, !ok || cell == "" && t.grid.isCovered(row, column)
}

// settleMark finds the decimal mark from the first value that reads with only one. Values such as 1,234 read with both.
func (r *reader) settleMark(columns []int) error {
	n, s := &r.numbers, r.session
	if n.mark = text.Point; r.options.Decimal == "comma" {
		n.mark = text.Comma
	}
	if r.options.Decimal != "" {
		return nil
	}
	var either sighting
	bare := false
	for _, row := range r.rows {
		for _, column := range columns {
			seen := sighting{r.digits(row, column), r.grid.line(row)}
			if !strings.ContainsAny(seen.cell, ".,") {
				bare = bare || isNumber(seen.cell)
				continue
			}
			_, asPoint := text.Number(seen.cell, text.Point)
			_, asComma := text.Number(seen.cell, text.Comma)
			if asPoint != asComma {
				if n.shownBy = seen; asComma {
					n.mark = text.Comma
					s.Notef("decimal-comma", fault.Details{"line": seen.line}, "The values have a decimal comma, as %s on line %d shows.", array.Quote(seen.cell), seen.line)
				}
				return nil
			}
			if asPoint && (either.line == 0 || strings.Contains(seen.cell, ",") && !strings.Contains(either.cell, ",")) {
				either = seen
			}
		}
	}
	return r.settleEither(either, bare)
}

// settleEither goes by the separator. Bare tells that some value has no mark, as small counts beside grouped ones have.
func (r *reader) settleEither(either sighting, bare bool) error {
	separator, seen := r.grid.separator, "point"
	if strings.Contains(either.cell, ",") {
		seen = "comma"
	}
	other := map[string]string{"point": "comma", "comma": "point"}[seen]
	mark, meaning, offered := map[string]string{"point": ".", "comma": ","}[seen], "the decimal mark", other
	switch {
	case either.line == 0:
		if separator == ';' {
			r.numbers.mark = text.Comma
		}
		return nil
	case seen == "point" && separator == ',':
		return nil
	case seen == "comma" && separator == ',' && bare:
		meaning, offered = "a separator of thousands", seen
	// Whole numbers that are grouped seldom all have four to six digits, and a semicolon goes with a decimal comma.
	case seen == "point" && (separator != ';' || !bare), seen == "comma" && separator == ';' && !bare:
		r.numbers.mark = text.Mark(mark[0])
	default:
		return fault.Errorf("ambiguous-number", fault.Details{"line": either.line, "choices": []array.Choice{
			{Label: "It marks decimals", Detail: strings.Replace(either.cell, mark, ".", 1), Options: array.Options{"decimal": seen}},
			{Label: "It parts thousands", Detail: strings.Replace(either.cell, mark, "", 1), Options: array.Options{"decimal": other}},
		}}, `line %d: in %s, %q may mark decimals or thousands, and no other value tells which; set "decimal" to "point" or "comma"`,
			either.line, array.Quote(either.cell), mark)
	}
	r.session.Notef("decimal-mark-taken", array.Offer("Read them with a decimal "+offered, array.Options{"decimal": offered}, fault.Details{"line": either.line, "mark": mark}),
		"In values such as %s on line %d, %q is taken as %s.", array.Quote(either.cell), either.line, mark, meaning)
	return nil
}

// refuseValue is nil for text, which is left as it is. A number that cannot be taken is refused.
func (r *reader) refuseValue(cell string, line int) error {
	_, err := text.FiniteValue(cell, r.numbers.mark, line)
	switch other := r.numbers.shownBy; {
	case err == nil:
		return nil
	case fault.Describe(err).Code != "not-a-number":
		return err
	case !isNumber(cell) || strings.ContainsAny(cell, unitSigns):
		return nil
	case other.line == 0:
		return fault.Errorf("mixed-decimal-marks", fault.Details{"line": line}, "line %d has %s, but the decimal mark was said to be a %s: choose the other",
			line, array.Quote(cell), r.options.Decimal)
	default:
		return fault.Errorf("mixed-decimal-marks", fault.Details{"firstLine": other.line, "line": line},
			"line %d has %s but line %d has %s: use one decimal mark throughout", other.line, array.Quote(other.cell), line, array.Quote(cell))
	}
}
