package table

import (
	"bufio"
	"cmp"
	"io"
	"math"
	"strconv"
	"strings"
	"unicode"

	"github.com/modewise/modewise/internal/formats/array"
	"github.com/modewise/modewise/internal/formats/text"
	"github.com/modewise/modewise/pkg/tensor"
)

// filledHeader names the column that marks the values that were gaps.
const filledHeader = "filled"

// FilledBytes is about the size of what WriteFilled writes.
func FilledBytes(shape []int, names array.Names) float64 {
	const valueBytes = 22
	rows, rowBytes := 1.0, float64(valueBytes)
	for k, size := range shape {
		rows *= float64(size)
		for i := range size {
			rowBytes += float64(len(names.Label(k, i))+1) / float64(size)
		}
	}
	return rows * rowBytes
}

// WriteFilled writes values as a long table, and marks those that are gaps in known. NaN is an empty cell.
func WriteFilled(w io.Writer, known *tensor.Dense, values array.Pieces, names array.Names, valueName string) error {
	out, flat := newLongWriter(w, known.Shape, names, valueName, filledHeader), 0
	for piece := range values {
		for _, value := range piece {
			mark := 0.0
			if !math.IsNaN(value) && math.IsNaN(known.Data[flat]) {
				mark = 1
			}
			if err := out.row(flat, value, mark); err != nil {
				return err
			}
			flat++
		}
	}
	return out.Flush()
}

// WriteIntervals writes a long table of the gaps in known that have a fill.
func WriteIntervals(w io.Writer, known *tensor.Dense, names array.Names, valueName string, values, low, high []float64) error {
	out := newLongWriter(w, known.Shape, names, valueName, "low,high")
	for flat, value := range values {
		if math.IsNaN(known.Data[flat]) && !math.IsNaN(value) {
			if err := out.row(flat, value, low[flat], high[flat]); err != nil {
				return err
			}
		}
	}
	return out.Flush()
}

// longWriter writes rows that begin with an entry's labels.
type longWriter struct {
	*bufio.Writer
	labels  [][]string
	entries int
}

func newLongWriter(w io.Writer, shape []int, names array.Names, valueName, more string) longWriter {
	out := longWriter{bufio.NewWriter(w), make([][]string, len(shape)), tensor.Size(shape)}
	header := "\uFEFF" // without the mark, Excel would not read the labels as UTF-8
	for k, size := range shape {
		header += safeCell(names.Mode(k)) + ","
		for i := range size {
			out.labels[k] = append(out.labels[k], safeCell(names.Label(k, i)))
		}
	}
	_, _ = out.WriteString(header + safeCell(valueHeader(valueName)) + "," + more + "\n") // the error comes again
	return out
}

func (w longWriter) row(flat int, numbers ...float64) error {
	line, stride := w.AvailableBuffer(), w.entries
	for _, labels := range w.labels {
		stride /= len(labels)
		line = append(append(line, labels[flat/stride%len(labels)]...), ',')
	}
	for _, number := range numbers {
		if !math.IsNaN(number) {
			line = append(line, array.NumberText(number)...)
		}
		line = append(line, ',')
	}
	line[len(line)-1] = '\n'
	_, err := w.Write(line)
	return err
}

// opensFormula reports whether a spreadsheet could run a cell that begins so.
// Apostrophes are skipped, so that a label's own gets a guard too, and is not taken for one.
func opensFormula(cell string) bool {
	cell = strings.TrimLeftFunc(cell, func(r rune) bool { return r == '"' || r == '\'' || unicode.IsSpace(r) || unicode.IsControl(r) })
	return strings.IndexAny(cell[:min(len(cell), 3)], "=+-@＝＋－＠") == 0
}

// safeCell puts an apostrophe before a formula, which makes it text. A spreadsheet that is set to split at
// semicolons or tabs takes no notice of quotes, so the same goes for what follows one of those.
func safeCell(cell string) string {
	if _, err := strconv.ParseFloat(cell, 64); err == nil && isNumber(cell) {
		return cell
	}
	cell = changeParts(cell, func(part, rest string) string {
		if opensFormula(rest) {
			return "'" + part
		}
		return part
	})
	if cell != text.Trim(cell) || strings.ContainsAny(cell, ",;\t\"\r\n") {
		return Quoted(cell)
	}
	return cell
}

// Quoted is a cell of CSV that may hold any text.
func Quoted(cell string) string { return `"` + strings.ReplaceAll(cell, `"`, `""`) + `"` }

// withoutGuard takes off the apostrophes that safeCell puts in.
func withoutGuard(label string) string {
	if !strings.Contains(label, "'") {
		return label
	}
	return changeParts(label, func(part, rest string) string {
		if opensFormula(rest) {
			return strings.TrimPrefix(part, "'")
		}
		return part
	})
}

// changeParts rewrites each part into which a spreadsheet could split a cell. rest is the cell from that part on.
func changeParts(cell string, change func(part, rest string) string) string {
	var changed strings.Builder
	for rest := cell; rest != ""; {
		end := strings.IndexAny(rest, ";\t\r\n")
		if end < 0 {
			end = len(rest)
		}
		// A run of separators is one, which keeps this linear.
		after := strings.TrimLeft(rest[end:], ";\t\r\n ")
		changed.WriteString(change(rest[:len(rest)-len(after)], rest))
		rest = after
	}
	return changed.String()
}

func valueHeader(name string) string { return cmp.Or(name, "value") }
