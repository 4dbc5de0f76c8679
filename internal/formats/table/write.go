package table

import (
	"bufio"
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
	// Without the mark, Excel would not read the labels as UTF-8.
	line := []byte("\uFEFF")
	labels := make([][]string, len(known.Shape))
	for k, size := range known.Shape {
		line = append(line, safeCell(names.Mode(k))+","...)
		for i := range size {
			labels[k] = append(labels[k], safeCell(names.Label(k, i))+",")
		}
	}
	out := bufio.NewWriter(w)
	if _, err := out.Write(append(line, safeCell(valueName)+","+filledHeader+"\n"...)); err != nil {
		return err
	}
	index, flat := make([]int, len(labels)), 0
	for piece := range values {
		for _, value := range piece {
			line = line[:0]
			for k, i := range index {
				line = append(line, labels[k][i]...)
			}
			mark := ",0\n"
			if !math.IsNaN(value) {
				line = append(line, array.NumberText(value)...)
				if math.IsNaN(known.Data[flat]) {
					mark = ",1\n"
				}
			}
			if _, err := out.Write(append(line, mark...)); err != nil {
				return err
			}
			array.Advance(index, known.Shape)
			flat++
		}
	}
	return out.Flush()
}

// opensFormula reports whether a spreadsheet could run a cell that begins so.
func opensFormula(cell string) bool {
	cell = strings.TrimLeftFunc(cell, func(r rune) bool { return r == '"' || unicode.IsSpace(r) || unicode.IsControl(r) })
	return strings.IndexAny(cell[:min(len(cell), 3)], "=+-@＝＋－＠") == 0
}

// safeCell puts an apostrophe before a formula, which makes it text. A spreadsheet that is set to split at
// semicolons or tabs takes no notice of quotes, so the same goes for what follows one of those.
func safeCell(cell string) string {
	if _, err := strconv.ParseFloat(cell, 64); err == nil && isNumber(cell) {
		return cell
	}
	var safe strings.Builder
	for rest := cell; rest != ""; {
		if opensFormula(rest) {
			safe.WriteByte('\'')
		}
		// A run of separators is one, which keeps this linear.
		end := strings.IndexAny(rest, ";\t\r\n")
		if end < 0 {
			end = len(rest)
		}
		after := strings.TrimLeft(rest[end:], ";\t\r\n ")
		safe.WriteString(rest[:len(rest)-len(after)])
		rest = after
	}
	if cell = safe.String(); cell != text.Trim(cell) || strings.ContainsAny(cell, ",;\t\"\r\n") {
		return Quoted(cell)
	}
	return cell
}

// Quoted is a cell of CSV that may hold any text.
func Quoted(cell string) string { return `"` + strings.ReplaceAll(cell, `"`, `""`) + `"` }

// withoutGuard takes off the apostrophe that safeCell puts first.
func withoutGuard(label string) string {
	if rest, guarded := strings.CutPrefix(label, "'"); guarded && opensFormula(rest) {
		return rest
	}
	return label
}
