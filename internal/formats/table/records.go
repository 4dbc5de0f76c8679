package table

import (
	"strings"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/base/limits"
	"github.com/modewise/modewise/internal/formats/text"
)

// records steps through the rows that are not blank. A copy resumes from the same place.
// Unlike encoding/csv it splits at runs of spaces, takes every line ending and allocates nothing for a row.
type records struct {
	rest      string
	separator byte
	// line is where the current row starts, and read counts the lines taken so far.
	line, read int
	// cells is valid until the next step of this value or of a copy.
	cells []string
	err   error
}

func (r *records) next() bool {
	for r.rest != "" && r.err == nil {
		r.line, r.cells = r.read+1, r.cells[:0]
		start, blank := len(r.rest), true
		for more := true; more && r.err == nil; {
			var cell string
			cell, more = r.cell()
			blank = blank && cell == ""
			r.cells = append(r.cells, cell)
			if start-len(r.rest) > limits.MaxLineBytes {
				r.err = text.LongLine(r.line)
			}
		}
		if !blank && r.err == nil {
			return true
		}
	}
	return false
}

func (r *records) skipPadding() {
	for r.rest != "" && (r.rest[0] == ' ' || r.rest[0] == '\t' && r.separator != '\t') {
		r.rest = r.rest[1:]
	}
}

func (r *records) atLineEnd() bool { return r.rest == "" || r.rest[0] == '\n' || r.rest[0] == '\r' }

// cell takes one cell and what ends it, and reports whether the row goes on.
func (r *records) cell() (cell string, more bool) {
	r.skipPadding()
	if strings.HasPrefix(r.rest, `"`) {
		cell = r.quoted()
	}
	end := 0
	for ; end < len(r.rest); end++ {
		if c := r.rest[end]; c == r.separator || c == '\n' || c == '\r' || c == '\t' && r.separator == spaces {
			break
		}
	}
	cell, r.rest = text.Trim(cell+r.rest[:end]), r.rest[end:]
	if r.separator == spaces {
		r.skipPadding()
	}
	if r.atLineEnd() {
		_, r.rest = text.CutLine(r.rest)
		r.read++
		return cell, false
	}
	if r.separator != spaces {
		r.rest = r.rest[1:]
	}
	return cell, true
}

// quoted takes a cell's quoted part, in which a quote is doubled.
func (r *records) quoted() string {
	body := r.rest[1:min(len(r.rest), limits.MaxLineBytes)]
	for at := 0; at < len(body); at++ {
		switch {
		case body[at] == '\n' || body[at] == '\r' && !strings.HasPrefix(body[at+1:], "\n"):
			r.read++
		case body[at] != '"':
		case strings.HasPrefix(body[at+1:], `"`):
			at++
		default:
			r.rest = r.rest[at+2:]
			return strings.ReplaceAll(body[:at], `""`, `"`)
		}
	}
	r.err = fault.Errorf("open-quote", fault.Details{"line": r.line},
		"line %d opens a quote that is never closed: close it, or copy the file again if it is truncated", r.line)
	return ""
}
