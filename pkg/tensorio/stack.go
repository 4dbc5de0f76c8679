package tensorio

import (
	"cmp"
	"fmt"
	"iter"
	"slices"
	"strconv"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/formats/array"
	"github.com/modewise/modewise/internal/formats/text"
)

// Stack makes tensors of one shape the slices along a new first mode, in the order given. The labels,
// such as the files' names, name the slices and go into messages; nil numbers them from 1.
// Slices must agree in their own labels. Of their notes, the first of each kind is kept.
func Stack(parts []*Data, labels []string) (*Data, error) {
	if len(parts) == 0 || labels != nil && len(labels) != len(parts) {
		return nil, fault.Errorf("bad-option", fault.Details{"option": "labels"},
			"a stack needs at least one tensor, and a label for each: there are %d tensors and %d labels", len(parts), len(labels))
	}
	labels = distinctLabels(labels, len(parts))
	for i := range parts {
		if err := checkSlice(parts, labels, i); err != nil {
			return nil, err
		}
	}
	first, s := parts[0], array.NewSession(0, "")
	t, err := s.New(append([]int{len(parts)}, first.Tensor.Shape...))
	if err != nil {
		return nil, fmt.Errorf("cannot stack the files: %w", err)
	}
	stack := &Data{Tensor: t, Name: first.Name, ValueName: first.ValueName, Modes: []string{"file"}, Labels: [][]string{labels}}
	for k := range first.Tensor.Shape {
		stack.Modes = append(stack.Modes, "mode "+strconv.Itoa(k+2))
		stack.Labels = append(stack.Labels, []string{})
		if first.Modes != nil {
			stack.Modes[k+1] = first.names().Mode(k)
		}
		if first.names().Labelled(k) {
			stack.Labels[k+1] = first.Labels[k]
		}
	}
	offered := false
	for i, part := range parts {
		stack.Parts = append(stack.Parts, part)
		stack.placements = append(stack.placements, placement{i * len(part.Tensor.Data), len(part.Tensor.Data)})
		copy(t.Data[i*len(part.Tensor.Data):], part.Tensor.Data)
		for _, note := range part.NoteDetails {
			if isMissingOffer(note) {
				offered = true
			} else if !slices.ContainsFunc(s.Notes, func(given Note) bool { return given.Code == note.Code }) {
				s.Notef(note.Code, note.Details, "%s: %s", array.Quote(labels[i]), note.Message)
			}
		}
	}
	if offered {
		s.OfferMissing(t, nil)
	}
	stack.setNotes(s.Notes)
	return stack, nil
}

type placement struct{ from, count int }

func (p placement) all() iter.Seq2[int, int] {
	return func(yield func(int, int) bool) {
		for flat := 0; flat < p.count && yield(flat, p.from+flat); flat++ {
		}
	}
}

// distinctLabels numbers those that are absent or come again.
func distinctLabels(labels []string, count int) []string {
	distinct, taken := make([]string, count), map[string]bool{}
	for i := range distinct {
		number := strconv.Itoa(i + 1)
		if distinct[i] = number; labels != nil {
			distinct[i] = cmp.Or(labels[i], number)
		}
		for taken[distinct[i]] {
			distinct[i] += " (" + number + ")"
		}
		taken[distinct[i]] = true
	}
	return distinct
}

// checkSlice holds part i against the first.
func checkSlice(parts []*Data, labels []string, i int) error {
	first, part := parts[0], parts[i]
	details, name, firstName := fault.Details{"file": labels[i], "index": i}, array.Quote(labels[i]), array.Quote(labels[0])
	if part == nil || !array.IsWhole(part.Tensor) {
		return fault.Errorf("stack-shape", details, "%s is no tensor, so it cannot be a slice: open a measurement bundle alone", name)
	}
	if err := part.names().Check(part.Tensor.Shape); err != nil {
		return fault.Errorf("stack-labels", details, "%s: %v", name, err)
	}
	if !slices.Equal(part.Tensor.Shape, first.Tensor.Shape) {
		return fault.Errorf("stack-shape", details, "%s is %s, but %s is %s: the files of a stack must have one shape",
			name, array.ShapeText(part.Tensor.Shape), firstName, array.ShapeText(first.Tensor.Shape))
	}
	for k, size := range first.Tensor.Shape {
		mode, firstMode := part.names().Mode(k), first.names().Mode(k)
		if mode != firstMode && slices.Contains(first.Modes, mode) {
			return fault.Errorf("stack-labels", details, "%s has the mode %s where %s has %s: put the columns of all files in one order",
				name, array.Quote(mode), firstName, array.Quote(firstMode))
		}
		for at := 0; at < size && (part.names().Labelled(k) || first.names().Labelled(k)); at++ {
			if label, want := part.names().Label(k, at), first.names().Label(k, at); !sameLabel(label, want) {
				return fault.Errorf("stack-labels", details,
					"%s has the label %s in %s where %s has %s: the files of a stack must have the same labels, in the same order",
					name, array.Quote(label), array.Quote(firstMode), firstName, array.Quote(want))
			}
		}
	}
	return nil
}

// sameLabel takes 230 and 230.0 as one.
func sameLabel(a, b string) bool {
	if a == b {
		return true
	}
	x, aIsNumber := text.Number(a, text.Point)
	y, bIsNumber := text.Number(b, text.Point)
	return aIsNumber && bIsNumber && x == y
}
