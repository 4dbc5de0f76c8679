package gaps

import (
	"fmt"
	"slices"
	"strings"
)

// Names are what a file calls its modes and their indices. Either may be missing.
type Names struct {
	Modes  []string
	Labels [][]string
}

// Mode counts from 1, as the pages do.
func (n Names) Mode(k int) string {
	if k < len(n.Modes) && n.Modes[k] != "" {
		return n.Modes[k]
	}
	return fmt.Sprintf("mode %d", k+1)
}

func (n Names) label(k, i int) string {
	if k < len(n.Labels) && i < len(n.Labels[k]) {
		return "“" + n.Labels[k][i] + "”"
	}
	return fmt.Sprint(i + 1)
}

// Entries names row-major positions, as in "(6, “May”, 7), (1, “June”, 2)".
func (n Names) Entries(shape, positions []int) string {
	entries, labels := make([]string, len(positions)), make([]string, len(shape))
	for i, position := range positions {
		for k, size := range slices.Backward(shape) {
			labels[k], position = n.label(k, position%size), position/size
		}
		entries[i] = "(" + strings.Join(labels, ", ") + ")"
	}
	return strings.Join(entries, ", ")
}

const mostNamed = 6

// Describe names the gaps, as in "the gaps in slice 4 of mode 1".
func (u *Unfillable) Describe(names Names) string {
	var places []string
	for k, indices := range u.Slices {
		if len(indices) == 0 {
			continue
		}
		var labels []string
		for _, i := range indices[:min(len(indices), mostNamed)] {
			labels = append(labels, names.label(k, i))
		}
		if len(indices) > mostNamed {
			labels = append(labels, fmt.Sprintf("%d more", len(indices)-mostNamed))
		}
		noun, counting := "slice", ""
		if len(indices) > 1 {
			noun = "slices"
		}
		if k >= len(names.Labels) || len(names.Labels[k]) == 0 {
			counting = fmt.Sprintf(" (counted from 1: slice %d has index %d)", indices[0]+1, indices[0])
		}
		places = append(places, fmt.Sprintf("in %s %s of %s%s", noun, listed(labels), names.Mode(k), counting))
	}
	for _, b := range u.Blocks {
		places = append(places, fmt.Sprintf("between the %d unlinked blocks of %s and %s", slices.Max(b.Of[0])+1, names.Mode(b.Modes[0]), names.Mode(b.Modes[1])))
	}
	return "the gaps " + strings.Join(places, ", and ")
}

func listed(words []string) string {
	last := len(words) - 1
	if last == 0 {
		return words[0]
	}
	return strings.Join(words[:last], ", ") + " and " + words[last]
}
