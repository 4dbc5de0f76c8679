package table

import (
	"strings"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/base/limits"
	"github.com/modewise/modewise/internal/formats/array"
	"github.com/modewise/modewise/internal/formats/text"
)

// spaces as a separator stands for any run of spaces and tabs.
const spaces = ' '

// grid knows where each cell of a text stands. Unlike encoding/csv it keeps those places, which writing back needs.
// It also splits at runs of spaces, and takes every line ending.
type grid struct {
	source    string
	separator byte
	// ends has the offset at which each cell ends. starts has one more element than there are rows.
	ends   []uint32
	starts []rowStart
	// covered gives, for each cell of a sheet's merged range but its first, the row and column of that one.
	covered map[[2]int][2]int
}

type rowStart struct{ offset, cell, line uint32 }

// split finds the cells. After an error, the grid has the rows before it.
func split(source string, separator byte, s *array.Session) (*grid, error) {
	g := &grid{source: source, separator: separator}
	lines := max(strings.Count(source, "\n"), strings.Count(source, "\r")) + 2
	cells := lines
	if separator != spaces {
		cells += strings.Count(source, string(separator))
	} else {
		cells += len(source) / 2
	}
	if err := s.Reserve(12*float64(lines)+4*float64(cells), "the places of the cells"); err != nil {
		return g, err
	}
	g.starts, g.ends = append(make([]rowStart, 0, lines), rowStart{line: 1}), make([]uint32, 0, cells)
	for at, line := 0, 1; at < len(source); {
		start := g.starts[g.rows()]
		for more := true; more; {
			end, breaks, closed := g.cellEnd(at)
			if !closed {
				return g, fault.Errorf("open-quote", fault.Details{"line": line},
					"line %d opens a quote that is never closed: close it, or copy the file again if it is truncated", line)
			}
			if end-int(start.offset) > limits.MaxLineBytes {
				return g, text.LongLine(int(start.line))
			}
			g.ends, line, at = append(g.ends, uint32(end)), line+breaks, end
			if separator == spaces {
				at = g.afterPadding(at)
			}
			if more = at < len(source) && source[at] != '\n' && source[at] != '\r'; more && separator != spaces {
				at++
			}
		}
		_, rest := text.CutLine(source[at:])
		at, line = len(source)-len(rest), line+1
		g.starts = append(g.starts, rowStart{uint32(at), uint32(len(g.ends)), uint32(line)})
	}
	return g, nil
}

func (g *grid) afterPadding(at int) int {
	for at < len(g.source) && (g.source[at] == ' ' || g.source[at] == '\t' && g.separator != '\t') {
		at++
	}
	return at
}

// cellEnd also counts the line breaks within the cell's quotes, and reports whether they were closed.
func (g *grid) cellEnd(at int) (end, breaks int, closed bool) {
	if end = g.afterPadding(at); strings.HasPrefix(g.source[end:], `"`) {
		length := quotedLength(g.source[end:min(len(g.source), end+limits.MaxLineBytes)])
		if length == 0 {
			return 0, 0, false
		}
		quoted := g.source[end : end+length]
		end, breaks = end+length, max(strings.Count(quoted, "\n"), strings.Count(quoted, "\r"))
	}
	for ; end < len(g.source); end++ {
		if c := g.source[end]; c == g.separator || c == '\n' || c == '\r' || c == '\t' && g.separator == spaces {
			break
		}
	}
	return end, breaks, true
}

// quotedLength is that of the quoted text at the start, in which a quote is doubled, or 0 if it never ends.
func quotedLength(cell string) int {
	for at := 1; at < len(cell); at++ {
		if cell[at] == '"' {
			if at++; at == len(cell) || cell[at] != '"' {
				return at
			}
		}
	}
	return 0
}

func (g *grid) rows() int { return len(g.starts) - 1 }

func (g *grid) line(row int) int { return int(g.starts[row].line) }

// width counts a row's cells, empty ones too.
func (g *grid) width(row int) int { return int(g.starts[row+1].cell - g.starts[row].cell) }

// span is where a cell stands, with its quotes and without the padding before it.
func (g *grid) span(row, column int) (from, to int) {
	start := g.starts[row]
	cell := int(start.cell) + column
	if from = int(start.offset); column > 0 {
		from = int(g.ends[cell-1]) + 1
	}
	return g.afterPadding(from), int(g.ends[cell])
}

// cell is the text of a cell without quotes and padding. Beyond the end of its row it is empty.
func (g *grid) cell(row, column int) string {
	if column >= g.width(row) {
		return ""
	}
	from, to := g.span(row, column)
	cell := g.source[from:to]
	if cell != "" && cell[0] == '"' {
		length := quotedLength(cell)
		cell = strings.ReplaceAll(cell[1:length-1], `""`, `"`) + cell[length:]
	}
	return text.Trim(cell)
}

func (g *grid) isQuoted(row, column int) bool {
	from, to := g.span(row, min(column, g.width(row)-1))
	return strings.HasPrefix(g.source[from:to], `"`)
}

// label is as cell, but a merged range has its text in every cell.
func (g *grid) label(row, column int) string {
	if first, ok := g.covered[[2]int{row, column}]; ok {
		return g.cell(first[0], first[1])
	}
	return g.cell(row, column)
}

func (g *grid) isCovered(row, column int) bool {
	_, ok := g.covered[[2]int{row, column}]
	return ok
}

// merge records the ranges that begin with some text, as far as they lie within the rows.
func (g *grid) merge(ranges []Range, s *array.Session) error {
	const bytesEach = 80
	for _, merged := range ranges {
		if merged.Top < 0 || merged.Left < 0 || merged.Top >= g.rows() || g.cell(merged.Top, merged.Left) == "" {
			continue
		}
		if g.covered == nil {
			g.covered = map[[2]int][2]int{}
		}
		for row := merged.Top; row <= min(merged.Bottom, g.rows()-1); row++ {
			end := min(merged.Right+1, g.width(row))
			if err := s.Reserve(float64(bytesEach*max(end-merged.Left, 1)), "the merged cells"); err != nil {
				return err
			}
			for column := merged.Left; column < end; column++ {
				g.covered[[2]int{row, column}] = [2]int{merged.Top, merged.Left}
			}
		}
		delete(g.covered, [2]int{merged.Top, merged.Left})
	}
	return nil
}

// extent is past a row's last cell that is not empty.
func (g *grid) extent(row int) int {
	end := g.width(row)
	for end > 0 && g.cell(row, end-1) == "" {
		end--
	}
	return end
}

// cells lists so many cells of a row.
func (g *grid) cells(row, count int) []string {
	cells := make([]string, count)
	for column := range cells {
		cells[column] = g.cell(row, column)
	}
	return cells
}

// quote writes a cell so that it stays one.
func (g *grid) quote(cell string) string {
	if strings.ContainsAny(cell, "\"\r\n"+string(g.separator)) || cell == "" && g.separator == spaces {
		return Quoted(cell)
	}
	return cell
}
