package tensorio

import (
	"math"
	"slices"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/formats/array"
	"github.com/modewise/modewise/internal/formats/text"
	"github.com/modewise/modewise/internal/formats/times"
)

// matchedMode is a mode that all parts of a stack have, with every label that any of them gives it.
type matchedMode struct {
	size   int
	labels []string
	// at has each label's number or time, if all have one.
	at []float64
	// own gives the mode's number in each part, and indices the place of each of that part's indices.
	own     []int
	indices [][]int
	// follows tells that the parts have different stretches of time.
	follows bool
}

// matchModes holds each part against the first.
func matchModes(parts []*Data, names []string) (matched []*matchedMode, err error) {
	refuse := func(code string, i int, format string, args ...any) error {
		return fault.Errorf(code, fault.Details{"file": names[i], "index": i}, "%s"+format, append([]any{array.Quote(names[i])}, args...)...)
	}
	first, firstName := parts[0], array.Quote(names[0])
	for i, part := range parts {
		if part == nil || !array.IsWhole(part.Tensor) {
			return nil, refuse("stack-shape", i, " is no tensor, so it cannot be a slice: open a measurement bundle alone")
		}
		if err := part.names().Check(part.Tensor.Shape); err != nil {
			return nil, refuse("stack-labels", i, ": %v", err)
		}
	}
	for k, size := range first.Tensor.Shape {
		m := &matchedMode{size: size, labels: []string{}}
		for i, part := range parts {
			own, shape := ownMode(first, part, k), part.Tensor.Shape
			if len(shape) != len(first.Tensor.Shape) || shape[own] != size && (!part.names().Labelled(own) || !first.names().Labelled(k)) {
				return nil, refuse("stack-shape", i, " is %s, but %s is %s: files with no labels to match them by must have one shape",
					array.ShapeText(shape), firstName, array.ShapeText(first.Tensor.Shape))
			}
			m.own = append(m.own, own)
		}
		matched = append(matched, m)
	}
	for k, m := range matched {
		if stranger := m.match(parts); stranger > 0 {
			return nil, refuse("stack-labels", stranger, " shares few labels of %s with %s: it has %s where that has %s, so open it alone", array.Quote(first.names().Mode(k)),
				firstName, array.Quote(parts[stranger].names().Label(m.own[stranger], 0)), array.Quote(first.names().Label(k, 0)))
		}
	}
	return matched, nil
}

// ownMode finds the first part's mode k in another: by its name if they have the same names, and otherwise by its place.
func ownMode(first, part *Data, k int) int {
	names := slices.Compact(slices.Sorted(slices.Values(first.Modes)))
	if len(names) == len(first.Tensor.Shape) && slices.Equal(names, slices.Sorted(slices.Values(part.Modes))) {
		return slices.Index(part.Modes, first.Modes[k])
	}
	return k
}

// meaning is what a label stands for, so that 230 and 230.0 are one, as are two spellings of a date.
type meaning struct {
	at   float64
	text string
}

// meanings takes labels by their text if that alone keeps them apart.
func meanings(part *Data, k int) []meaning {
	size := part.Tensor.Shape[k]
	all, seen := make([]meaning, size), map[meaning]bool{}
	for i := range all {
		label := part.names().Label(k, i)
		if time := part.Time; time != nil && time.Mode == k && len(time.At) == size {
			all[i].at = time.At[i]
		} else if at, ok := text.Number(label, text.Point); ok && !math.IsInf(at, 0) {
			all[i].at = at
		} else {
			all[i].text = label
		}
		for seen[all[i]] {
			all[i].text += "\x00" + label
		}
		seen[all[i]] = true
	}
	return all
}

// match gathers the labels of all parts. It returns a part that has too few in common with those before it, or 0.
func (m *matchedMode) match(parts []*Data) (stranger int) {
	places, allNumbers, labelled, listed := map[meaning]int{}, true, false, 0
	dated := len(parts) > 1
	for i, part := range parts {
		known, indices := len(m.labels), []int(nil)
		for index, meant := range meanings(part, m.own[i]) {
			if _, seen := places[meant]; !seen {
				places[meant], m.labels, m.at = len(m.labels), append(m.labels, part.names().Label(m.own[i], index)), append(m.at, meant.at)
			}
			indices, allNumbers = append(indices, places[meant]), allNumbers && meant.text == ""
		}
		if shared := len(indices) - (len(m.labels) - known); stranger == 0 && 2*shared <= min(known, len(indices)) && known > 0 {
			stranger = i
		}
		m.indices, labelled, listed = append(m.indices, indices), labelled || part.names().Labelled(m.own[i]), listed+len(indices)
		dated = dated && part.Time != nil && part.Time.Mode == m.own[i] && part.Time.Dated
	}
	// If the first part has every label, its order stays.
	if m.size = len(m.labels); !allNumbers {
		m.at = nil
	} else if m.size > len(m.indices[0]) {
		m.sort()
	}
	if !labelled {
		m.labels = []string{}
	}
	if m.follows = dated && m.size == listed; dated {
		return 0
	}
	return stranger
}

func (m *matchedMode) sort() {
	labels, at, places := slices.Clone(m.labels), slices.Clone(m.at), make([]int, m.size)
	for place, old := range times.Sequence(at) {
		m.labels[place], m.at[place], places[old] = labels[old], at[old], place
	}
	for _, indices := range m.indices {
		for i, old := range indices {
			indices[i] = places[old]
		}
	}
}
