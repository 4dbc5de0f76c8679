package tensorio

import (
	"fmt"
	"iter"
	"math"
	"slices"
	"strconv"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/formats/array"
	"github.com/modewise/modewise/internal/formats/table"
	"github.com/modewise/modewise/pkg/tensor"
)

// Stack makes tensors the slices along a new first mode, in the order given. The labels, such as the files' names,
// name the slices and go into messages; nil numbers them from 1. Slices are matched by their own labels, and what
// one lacks is a gap. Tensors whose dates follow each other are joined along time instead, with no new mode.
// Of their notes, the first of each kind is kept.
func Stack(parts []*Data, labels []string) (*Data, error) {
	if len(parts) == 0 || labels != nil && len(labels) != len(parts) {
		return nil, fault.Errorf("bad-option", fault.Details{"option": "labels"},
			"a stack needs at least one tensor, and a label for each: there are %d tensors and %d labels", len(parts), len(labels))
	}
	labels = table.Distinct(append(slices.Clone(labels), make([]string, len(parts)-len(labels))...))
	matched, err := matchModes(parts, labels)
	if err != nil {
		return nil, err
	}
	first, s := parts[0], array.NewSession(0, "")
	stack, shape := &Data{Name: first.Name, ValueName: first.ValueName, Parts: parts}, []int(nil)
	if slices.ContainsFunc(matched, func(m *matchedMode) bool { return m.follows }) {
		s.Notef("files-joined", nil, "The %d files follow each other in time, and were joined into one series.", len(parts))
	} else {
		stack.Modes, stack.Labels, shape = []string{"file"}, [][]string{labels}, []int{len(parts)}
	}
	added := len(shape)
	for k, m := range matched {
		name := "mode " + strconv.Itoa(k+added+1)
		if first.Modes != nil {
			name = first.names().Mode(k)
		}
		stack.Modes, stack.Labels, shape = append(stack.Modes, name), append(stack.Labels, m.labels), append(shape, m.size)
		if first.Time != nil && first.Time.Mode == k {
			stack.Time = &Time{Mode: k + added, At: m.at, Dated: first.Time.Dated && m.at != nil}
		}
	}
	if first.Variables != nil {
		stack.Variables = new(*first.Variables + added)
	}
	if stack.Tensor, err = s.New(shape); err != nil {
		return nil, fmt.Errorf("cannot stack the files: %w", err)
	}
	for flat := range stack.Tensor.Data {
		stack.Tensor.Data[flat] = math.NaN()
	}
	lacking := len(stack.Tensor.Data)
	for i, part := range parts {
		p := placement{part, i * added * tensor.Size(shape[1:]), make([][]int, len(matched))}
		for k, m := range matched {
			for _, index := range m.indices[i] {
				p.offsets[m.own[i]] = append(p.offsets[m.own[i]], index*tensor.Size(shape[k+added+1:]))
			}
		}
		p.copyInto(stack)
		stack.placements, lacking = append(stack.placements, p), lacking-len(part.Tensor.Data)
	}
	if lacking > 0 {
		s.Notef("labels-matched", fault.Details{"count": lacking}, "The files were matched by their labels. Entries that some file lacks are gaps: %d.", lacking)
	}
	stack.gatherNotes(labels, s)
	return stack, nil
}

func (d *Data) gatherNotes(labels []string, s *array.Session) {
	offered := false
	for i, part := range d.Parts {
		for _, note := range part.NoteDetails {
			if isMissingOffer(note) {
				offered = true
			} else if !slices.ContainsFunc(s.Notes, func(given Note) bool { return given.Code == note.Code }) {
				s.Notef(note.Code, note.Details, "%s: %s", array.Quote(labels[i]), note.Message)
			}
		}
	}
	if offered {
		s.OfferMissing(d.Tensor, nil, d.Variables)
	}
	d.setNotes(s.Notes)
}

// placement says where a part's entries stand in its stack: at from, plus an offset for the index in each of its modes.
type placement struct {
	part    *Data
	from    int
	offsets [][]int
}

// all gives each entry's place in the part and in the stack.
func (p placement) all() iter.Seq2[int, int] {
	return func(yield func(int, int) bool) {
		index := make([]int, len(p.offsets))
		for flat := range p.part.Tensor.Data {
			place := p.from
			for k, i := range index {
				place += p.offsets[k][i]
			}
			if !yield(flat, place) {
				return
			}
			array.Advance(index, p.part.Tensor.Shape)
		}
	}
}

func (p placement) copyInto(stack *Data) {
	excluded := p.part.Excluded
	if len(excluded) > 0 && stack.Excluded == nil {
		stack.Excluded = make([]bool, len(stack.Tensor.Data))
	}
	for flat, place := range p.all() {
		if stack.Tensor.Data[place] = p.part.Tensor.Data[flat]; flat < len(excluded) {
			stack.Excluded[place] = excluded[flat]
		}
	}
}
