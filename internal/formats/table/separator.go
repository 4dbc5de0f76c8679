package table

import (
	"slices"
	"strings"

	"github.com/modewise/modewise/internal/formats/array"
	"github.com/modewise/modewise/internal/formats/text"
)

// splitText splits a text at the separator given, or at the one that suits its first lines.
func splitText(source string, separator byte, s *array.Session) (*grid, error) {
	if separator == 0 {
		separator = chooseSeparator(source)
	}
	return split(source, separator, s)
}

// namedSeparator reads a first line such as "sep=;", which Excel takes as an instruction. It is 0 if there is none.
func namedSeparator(source string) byte {
	first, _ := text.CutLine(source)
	if named, ok := strings.CutPrefix(strings.Trim(first, `"`), "sep="); ok && len(named) == 1 && named != `"` {
		return named[0]
	}
	return 0
}

// chooseSeparator takes the first that gives about as many rows with a value as any does.
func chooseSeparator(source string) byte {
	if named := namedSeparator(source); named != 0 {
		return named
	}
	const sampleBytes, leastLines = 1 << 16, 50
	rest := source
	for lines := 0; rest != "" && (len(source)-len(rest) < sampleBytes || lines < leastLines && len(source)-len(rest) < 16*sampleBytes); lines++ {
		_, rest = text.CutLine(rest)
	}
	// A comma or a space may be part of a number or a label, so they come last.
	separators := []byte{'\t', ';', '|', ',', spaces}
	valued, plain := make([]int, len(separators)), make([]int, len(separators))
	for i, separator := range separators {
		g, _ := split(source[:len(source)-len(rest)], separator, array.NewSession(0, "")) // a fault comes again with the whole text
		for row := range max(g.rows(), 0) {
			cells := g.cells(row, g.width(row))
			if len(cells) < 2 || isComment(cells) {
				continue
			}
			if slices.ContainsFunc(cells, isValue) {
				valued[i]++
			}
			if !slices.ContainsFunc(cells, func(cell string) bool { return !isValue(cell) }) {
				plain[i]++
			}
		}
	}
	best := slices.IndexFunc(valued, func(count int) bool { return 3*count >= 2*slices.Max(valued) })
	// "1,5 2,5" has nothing but values between its spaces.
	if last := len(separators) - 1; separators[best] == ',' && plain[last] > plain[best] && 2*plain[last] > valued[best] {
		return spaces
	}
	return separators[best]
}
