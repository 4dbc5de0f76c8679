package table

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/base/limits"
	"github.com/modewise/modewise/internal/formats/array"
	"github.com/modewise/modewise/internal/formats/text"
	"github.com/modewise/modewise/internal/formats/times"
)

// mode is what some columns, or a row of the header, give as a mode of the tensor.
type mode struct {
	name    string
	columns []int
	labels  []string
	// indices has the index of each row of data, or -1 for one with no label. Lacking counts those.
	indices []int32
	lacking int
	// at has the number or the time that each label stands for, if they all stand for one.
	at []float64
	// series is set where the labels are dates or times of day, and counted where they are such as "Day 3".
	series  *times.Series
	counted bool
	// parts is set where several columns give the time.
	parts []timePart
	// spelled is the same mode with 1.1 and 1.10 as two labels, if it has such.
	spelled *mode
	notes   []fault.Note
}

func (m *mode) size() int { return len(m.labels) }

func (m *mode) isDated() bool { return m.series != nil && m.series.Dated }

// spellings lists the different texts in the order in which they appear. An empty one has the index -1.
func spellings(count int, textOf func(int) string, s *array.Session) (*mode, error) {
	const batch, mapBytes, labelBytes = 256, 80, 40
	if err := s.Reserve(4*float64(count), "the labels of the rows"); err != nil {
		return nil, err
	}
	m, places, last := &mode{indices: make([]int32, count)}, map[string]int32{"": -1}, ""
	defer func() { s.Release(float64(m.size() / batch * batch * mapBytes)) }()
	for i, place := 0, int32(-1); i < count; i++ {
		if label := textOf(i); label != last {
			var seen bool
			if place, seen = places[label]; !seen {
				if (m.size()+1)%batch == 0 {
					if err := s.Reserve(batch*(mapBytes+labelBytes), "the next label"); err != nil {
						return nil, err
					}
				}
				place = int32(m.size())
				places[label], m.labels = place, append(m.labels, label)
			}
			last = label
		}
		if m.indices[i] = place; place < 0 {
			m.lacking++
		}
	}
	return m, nil
}

// columnSpellings takes an empty cell for the label above it, where a table begins with columns that give each label once.
func (r *reader) columnSpellings(column int) (*mode, error) {
	p, above := &r.profiles[column], ""
	ditto := p.isText() && 2*p.blanks >= len(r.rows) && p.words > 1 && r.grid.cell(r.rows[0], column) != "" &&
		!slices.ContainsFunc(r.profiles[:column], func(p profile) bool { return p.numbers > 0 })
	return spellings(len(r.rows), func(i int) string {
		if label := r.grid.label(r.rows[i], column); label != "" || !ditto {
			above = label
		}
		if !p.isText() && text.Missing(above) && !isOneOf(above, "none") {
			return ""
		}
		return above
	}, r.session)
}

// modeOf makes the mode of one column, or of several that give a time together.
func (r *reader) modeOf(columns ...int) (m *mode, err error) {
	if m = r.modes[modeKey(columns...)]; m != nil {
		return m, nil
	}
	if len(columns) > 1 {
		m, err = r.joinedTime(columns)
	} else if m, err = r.columnSpellings(columns[0]); err == nil {
		m = r.arrange(m, r.name(columns[0]), r.title(columns[0]), func(i int) int { return r.grid.line(r.rows[i]) })
	}
	if err != nil {
		return nil, err
	}
	if m.columns = columns; m.spelled != nil {
		m.spelled.columns = columns
	}
	r.modes[modeKey(columns...)] = m
	return m, nil
}

// arrange makes one label of spellings that mean the same, and puts times and numbers in order.
// Text stays in the order in which it appears. lineOf gives the line of one of the indices.
func (r *reader) arrange(spelled *mode, name, title string, lineOf func(int) int) *mode {
	first := func(label int) int { return lineOf(slices.Index(spelled.indices, int32(label))) }
	values, words := labelNumbers(spelled.labels, r.grid.separator)
	if series := r.parseTimes(spelled.labels, name, len(words) == 0); series != nil {
		m := spelled.sortedBy(series.At)
		m.series = series
		return m
	}
	if len(words) == 0 {
		m := spelled.sortedBy(values)
		if m.size() < spelled.size() {
			twin := slices.IndexFunc(spelled.labels, func(label string) bool { return !slices.Contains(m.labels, label) })
			m.notes = append(m.notes, fault.Notef("labels-merged", fault.Details{"line": first(twin)},
				"In %s, %s is the same number as another label, and is taken as that.", title, array.Quote(spelled.labels[twin])))
			m.spelled, spelled.notes = spelled, []fault.Note{fault.Notef("labels-kept-apart", nil,
				"Some labels of %s are one number in two spellings. They are taken as different, and all keep the order in which they appear.", title)}
		}
		return m
	}
	if at, areTimes := times.Counted(spelled.labels); at != nil {
		m := spelled.sortedBy(at)
		m.counted = areTimes
		return m
	}
	m, similar := spelled.withoutSpaces()
	if similar != nil {
		m.notes = append(m.notes, fault.Notef("similar-labels", fault.Details{"firstLine": first(similar[0]), "line": first(similar[1])},
			"In %s, %s (line %d) and %s (line %d) are taken as different labels.",
			title, array.Quote(spelled.labels[similar[0]]), first(similar[0]), array.Quote(spelled.labels[similar[1]]), first(similar[1])))
	}
	if len(words) < spelled.size() {
		m.notes = append(m.notes, fault.Notef("mixed-labels", fault.Details{"line": first(words[0])},
			"The labels of %s mix numbers with text, such as %s on line %d, so they keep the order in which they appear.",
			title, array.Quote(spelled.labels[words[0]]), first(words[0])))
	}
	return m
}

// labelNumbers reads labels with the decimal mark that suits most. It also lists those that are words.
func labelNumbers(labels []string, separator byte) (values []float64, words []int) {
	marks := []text.Mark{text.Point, text.Comma}
	if !slices.ContainsFunc(labels, func(label string) bool { return strings.Contains(label, ",") }) {
		marks = marks[:1]
	} else if separator != ',' {
		slices.Reverse(marks)
	}
	for _, mark := range marks {
		tried, failed := make([]float64, len(labels)), make([]int, 0, len(labels))
		for i, label := range labels {
			var ok bool
			if tried[i], ok = text.Number(label, mark); !ok || math.IsInf(tried[i], 0) {
				failed = append(failed, i)
			}
		}
		if values == nil || len(failed) < len(words) {
			values, words = tried, failed
		}
	}
	return values, words
}

// sortedBy orders the labels by their numbers. Those with the same number become one, and those with NaN none.
func (m *mode) sortedBy(at []float64) *mode {
	order := times.Sequence(at)
	// Long serial numbers that float64 cannot tell apart are still different.
	isSerial := func(i int) bool { return at[i] > limits.MaxEntries }
	if len(order) > 0 && isSerial(order[len(order)-1]) {
		slices.SortStableFunc(order, func(i, j int) int {
			return cmp.Or(cmp.Compare(at[i], at[j]), strings.Compare(m.labels[i], m.labels[j]))
		})
	}
	sorted, places := &mode{labels: make([]string, 0, len(at)), at: make([]float64, 0, len(at))}, make([]int32, len(at))
	for _, i := range order {
		if last := sorted.size() - 1; !math.IsNaN(at[i]) && (last < 0 || at[i] != sorted.at[last] || isSerial(i)) {
			sorted.labels, sorted.at = append(sorted.labels, m.labels[i]), append(sorted.at, at[i])
		}
		places[i] = int32(sorted.size() - 1) // NaN comes first
	}
	return sorted.indexedBy(m.indices, places)
}

// withoutSpaces takes labels that differ only in their spaces as one, since nobody can see the difference.
// It also returns two that differ only in their case.
func (m *mode) withoutSpaces() (merged *mode, similar []int) {
	merged = &mode{}
	places, firsts := make([]int32, m.size()), make(map[string][]int, m.size())
	for i, label := range m.labels {
		plain := strings.Join(strings.Fields(withoutGuard(label)), " ")
		folded := strings.ToLower(plain)
		if same := slices.IndexFunc(firsts[folded], func(j int) bool { return merged.labels[places[j]] == plain }); same >= 0 {
			places[i] = places[firsts[folded][same]]
			continue
		}
		places[i], merged.labels = int32(merged.size()), append(merged.labels, plain)
		if firsts[folded] = append(firsts[folded], i); similar == nil && len(firsts[folded]) > 1 {
			similar = firsts[folded]
		}
	}
	return merged.indexedBy(m.indices, places), similar
}

// indexedBy sets the indices to the new places of old ones.
func (m *mode) indexedBy(old, places []int32) *mode {
	m.indices, m.lacking = make([]int32, len(old)), 0
	for i, index := range old {
		if index >= 0 {
			index = places[index]
		}
		if m.indices[i] = index; index < 0 {
			m.lacking++
		}
	}
	return m
}

// uses counts the rows of each label.
func (m *mode) uses() []int {
	uses := make([]int, m.size())
	for _, index := range m.indices {
		if index >= 0 {
			uses[index]++
		}
	}
	return uses
}

func modeKey(columns ...int) string { return fmt.Sprint(columns) }
