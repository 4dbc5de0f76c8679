package sketch

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/base/limits"
	"github.com/modewise/modewise/internal/numeric/kernel"
)

// Sketch is the measurements of a tensor, or of some slices of its first mode with zeros for the others.
type Sketch struct {
	Design
	// Spans are the slices that were measured, ascending and apart.
	Spans []Span
	// Y holds the measurements, and CheckY the check numbers.
	Y, CheckY []float64
}

// Span is a first slice, counted from 0, and the one after the last.
type Span [2]int

// Describe words spans for a message: "slices 0 to 99 and 200".
func Describe(spans []Span) string {
	const most = 8
	var words []string
	for _, span := range spans[:min(len(spans), most)] {
		if span[1]-span[0] == 1 {
			words = append(words, fmt.Sprint(span[0]))
		} else {
			words = append(words, fmt.Sprintf("%d to %d", span[0], span[1]-1))
		}
	}
	if len(spans) > most {
		words = append(words, fmt.Sprintf("%d more stretches", len(spans)-most))
	}
	if len(spans) == 1 && spans[0][1]-spans[0][0] == 1 {
		return "slice " + words[0]
	}
	return "slices " + strings.Join(words, " and ")
}

// Missing lists the slices that were not measured.
func (s *Sketch) Missing() []Span {
	missing, next := []Span{}, 0
	for _, span := range append(slices.Clip(s.Spans), Span{s.Shape[0], 0}) {
		if span[0] > next {
			missing = append(missing, Span{next, span[0]})
		}
		next = span[1]
	}
	return missing
}

// Notes names the missing slices, if there are any.
func (s *Sketch) Notes() []fault.Note {
	missing := s.Missing()
	if len(missing) == 0 {
		return nil
	}
	return []fault.Note{fault.Notef("sketch-incomplete", fault.Details{"missing": missing},
		"This sketch is missing %s of the %d, counted from 0. Merge it with the sketches of the rest before solving.", Describe(missing), s.Shape[0])}
}

// CheckWhole refuses a sketch that lacks slices, since a solver would take them for zeros.
func (s *Sketch) CheckWhole() error {
	if notes := s.Notes(); notes != nil {
		return &fault.Error{Note: notes[0]}
	}
	return nil
}

// Sum adds up the sketches of parts.
type Sum struct {
	total *Sketch
	parts []part
}

// A part is one span, with the name of the sketch that it came in.
type part struct {
	Span
	name string
}

// Add refuses a sketch that does not belong with those before it, or that has some of their slices.
func (s *Sum) Add(next *Sketch, name string) error {
	if s.total == nil {
		s.total = &Sketch{Design: next.Design, Y: make([]float64, len(next.Y)), CheckY: make([]float64, len(next.CheckY))}
	}
	if key, ours, theirs := s.total.difference(next.Design); key != "" {
		return fault.Errorf("sketch-mismatch", fault.Details{"file": name, "option": key},
			"%s has the %s %s, but %s has %s: sketch every part with the same shape, size, rank and seed", name, key, theirs, s.parts[0].name, ours)
	}
	for _, span := range next.Spans {
		for _, earlier := range s.parts {
			if both := (Span{max(span[0], earlier.Span[0]), min(span[1], earlier.Span[1])}); both[0] < both[1] {
				return fault.Errorf("sketch-overlap", fault.Details{"file": name, "slices": both},
					"%s and %s overlap: both hold %s (counted from 0); give each part once, and sketch it with its own offset", earlier.name, name, Describe([]Span{both}))
			}
		}
	}
	for _, span := range next.Spans {
		s.parts = append(s.parts, part{span, name})
	}
	kernel.Axpy(s.total.Y, 1, next.Y)
	kernel.Axpy(s.total.CheckY, 1, next.CheckY)
	return nil
}

// Total is the sketch of all the parts, of which there must be one at least.
func (s *Sum) Total() *Sketch {
	var spans []Span
	for _, next := range slices.SortedFunc(slices.Values(s.parts), func(a, b part) int { return cmp.Compare(a.Span[0], b.Span[0]) }) {
		if last := len(spans) - 1; last >= 0 && spans[last][1] == next.Span[0] {
			spans[last][1] = next.Span[1]
		} else {
			spans = append(spans, next.Span)
		}
	}
	s.total.Spans = spans
	return s.total
}

// difference gives the first option in which two designs differ, with both values, or "".
func (d Design) difference(other Design) (key, ours, theirs string) {
	options := func(d Design) [][2]string {
		return [][2]string{
			{"shape", limits.List(d.Shape)},
			{"seed", fmt.Sprint(d.Seed)},
			{"size", fmt.Sprintf("%d numbers", d.Measurements+d.Checks)},
			{"rank", limits.List(d.Rank)},
			{"layout", limits.List([]int{d.Leading, d.M[0], d.M[1], d.Checks})},
		}
	}
	others := options(other)
	for i, option := range options(d) {
		if option != others[i] {
			return option[0], option[1], others[i][1]
		}
	}
	return "", "", ""
}
