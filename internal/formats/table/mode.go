package table

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/base/limits"
	"github.com/modewise/modewise/internal/formats/array"
	"github.com/modewise/modewise/internal/formats/text"
)

// mode is a column of labels.
type mode struct {
	// title names the column in a message.
	title string
	// seen holds each spelling where it first appears. index maps it to its place there, and after arrange, in labels.
	seen []sighting
	// uses counts the rows of each spelling.
	uses   []int
	index  map[string]int
	labels []string
	// last spares the map a lookup while a label repeats from row to row.
	last      string
	lastIndex int
	// literal keeps two spellings of one number apart, as the versions 1.1 and 1.10 must be.
	literal bool
}

func newMode(title string) *mode { return &mode{title: title, index: map[string]int{}} }

func (m *mode) hasWords() bool {
	return slices.ContainsFunc(m.seen, func(label sighting) bool { return !isNumber(label.cell) })
}

// areVersions reports whether two spellings of one number, both in regular use, may be meant apart:
// 1.1 and 1.10, or 7 and 007, but not 2 and 2.0.
func (m *mode) areVersions(a, b string) bool {
	regular := func(label string) bool {
		return m.uses[slices.IndexFunc(m.seen, func(seen sighting) bool { return seen.cell == label })] > 1 || slices.Max(m.uses) == 1
	}
	value, isNumber := number(a)
	return a != b && isNumber && regular(a) && regular(b) && (value != math.Trunc(value) || strings.TrimLeft(a, "0") == strings.TrimLeft(b, "0"))
}

func (m *mode) see(label string, line int, s *array.Session) error {
	if label == "" {
		return fault.Errorf("no-label", fault.Details{"line": line},
			"line %d has no label in %s: fill in every label, and remove rows of totals", line, m.title)
	}
	if at, ok := m.find(label); ok {
		m.uses[at]++
		return nil
	}
	if len(m.seen) == limits.MaxSize {
		return fault.Errorf("too-large", fault.Details{"most": limits.MaxSize},
			"%s has more than %d labels, too many for a mode: %s", m.title, limits.MaxSize, tableForms)
	}
	const labelBytes = 300 // in the maps, the lists and the sort
	if err := s.Reserve(float64(labelBytes+2*len(label)), "the next label"); err != nil {
		return err
	}
	m.index[label] = len(m.seen)
	m.seen, m.uses = append(m.seen, sighting{label, line}), append(m.uses, 1)
	return nil
}

func (m *mode) find(label string) (int, bool) {
	if label == m.last {
		return m.lastIndex, true
	}
	at, ok := m.index[label]
	if ok {
		m.last, m.lastIndex = label, at
	}
	return at, ok
}

// stray returns a label that is used once where most are used often, as a slip of the hand or a row of totals leaves it.
func (m *mode) stray(rows int) (sighting, bool) {
	const often = 4
	uses := make([]int, len(m.labels))
	for at, label := range m.seen {
		uses[m.index[label.cell]] += m.uses[at]
	}
	for _, label := range slices.Backward(m.seen) {
		if uses[m.index[label.cell]] == 1 && rows >= often*len(m.labels) {
			return label, true
		}
	}
	return sighting{}, false
}

// numbers reads the labels with the mark that suits most. It also returns those that are words.
func (m *mode) numbers(valueMark text.Mark) (values []float64, words []sighting) {
	marks := []text.Mark{text.Point, text.Comma}
	if valueMark == text.Comma || valueMark == 0 && slices.ContainsFunc(m.seen, func(l sighting) bool { return strings.Contains(l.cell, ",") }) {
		slices.Reverse(marks)
	}
	for _, mark := range marks {
		tried := make([]float64, len(m.seen))
		var failed []sighting
		for i, label := range m.seen {
			var ok bool
			if tried[i], ok = text.Number(label.cell, mark); !ok {
				failed = append(failed, label)
			}
		}
		if values == nil || len(failed) < len(words) {
			values, words = tried, failed
		}
	}
	return values, words
}

// arrange puts the labels in order: numbers ascend, and text stays as it first appears.
func (m *mode) arrange(valueMark text.Mark, s *array.Session) error {
	m.last, m.labels = "", nil
	values, words := m.numbers(valueMark)
	if len(words) == 0 && (!m.literal || len(slices.Compact(slices.Sorted(slices.Values(values)))) == len(values)) {
		m.ascend(values, s)
		return nil
	}
	if len(words) == 0 {
		s.Notef("labels-kept-apart", nil,
			"Some labels of %s are one number in two spellings. They are taken as different, and all keep the order in which they appear.", m.title)
	} else if len(words) < len(m.seen) {
		if word := words[0]; len(words) == 1 && text.Missing(word.cell) && !m.literal {
			return fault.Errorf("no-label", fault.Details{"line": word.line},
				"line %d has %s for its label in %s: only a value may be missing", word.line, array.Quote(word.cell), m.title)
		}
		s.Notef("mixed-labels", fault.Details{"line": words[0].line},
			"The labels of %s mix numbers with text, such as %s on line %d, so they keep the order in which they appear.",
			m.title, array.Quote(words[0].cell), words[0].line)
	}
	m.keepOrder(s)
	return nil
}

// keepOrder takes labels that differ only in their spaces as one, since nobody can see the difference.
func (m *mode) keepOrder(s *array.Session) {
	places, folded, warned := map[string]int{}, map[string]sighting{}, false
	for _, label := range m.seen {
		// A clone lets go of the file's text.
		plain := strings.Clone(withoutGuard(strings.Join(strings.Fields(label.cell), " ")))
		if _, ok := places[plain]; !ok {
			places[plain], m.labels = len(m.labels), append(m.labels, plain)
			if twin, ok := folded[strings.ToLower(plain)]; ok && !warned {
				warned = true
				s.Notef("similar-labels", fault.Details{"firstLine": twin.line, "line": label.line},
					"In %s, %s (line %d) and %s (line %d) are taken as different labels.",
					m.title, array.Quote(twin.cell), twin.line, array.Quote(label.cell), label.line)
			}
			folded[strings.ToLower(plain)] = label
		}
		m.index[label.cell] = places[plain]
	}
}

func (m *mode) ascend(values []float64, s *array.Session) {
	// Long serial numbers that float64 cannot tell apart are still different.
	compare := func(i, j int) int {
		if values[i] == values[j] && values[i] > limits.MaxEntries {
			return strings.Compare(m.seen[i].cell, m.seen[j].cell)
		}
		return cmp.Compare(values[i], values[j])
	}
	order := make([]int, len(values))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(i, j int) int { return cmp.Or(compare(i, j), i-j) })
	warned := false
	for at, i := range order {
		label := m.seen[i].cell
		if at == 0 || compare(order[at-1], i) != 0 {
			m.labels = append(m.labels, strings.Clone(label))
		} else if !warned {
			warned = true
			s.Notef("labels-merged", fault.Details{"line": m.seen[i].line},
				"In %s, %s and %s are the same number, and are taken as one label.", m.title, array.Quote(m.labels[len(m.labels)-1]), array.Quote(label))
		}
		m.index[label] = len(m.labels) - 1
	}
}
