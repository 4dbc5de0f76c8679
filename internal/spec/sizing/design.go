// Package sizing sizes and draws the operator that a spec asks for.
//
// Its defaults decide which problem a spec draws, so they may change only where they could not work.
package sizing

import (
	"cmp"

	"github.com/modewise/modewise/internal/base/catalogue"
	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/spec/footprint"
	"github.com/modewise/modewise/pkg/abwrgd"
	"github.com/modewise/modewise/pkg/ops"
	"github.com/modewise/modewise/pkg/tensor"
)

// Request holds the keys of a spec's operator. Zero stands for the default.
type Request struct {
	Kind, Ensemble string
	Q              int
	M              []int
	P              int
}

// Target is the tensor to be measured.
type Target struct {
	Shape, Rank []int
	// Known counts the entries that are not missing.
	Known int
	// TakesAllKnown is set for a solver that holds entries out by itself.
	TakesAllKnown bool
}

// Entries is the tensor's size.
func (t Target) Entries() int { return tensor.Size(t.Shape) }

// Freedom counts the tensor's degrees of freedom.
func (t Target) Freedom() int { return abwrgd.Dimension(t.Shape, t.Rank) }

// HasGaps reports whether entries are missing.
func (t Target) HasGaps() bool { return t.Known < t.Entries() }

// Design is a Request with its defaults filled in, and without the keys that do not apply.
type Design struct {
	Request
	Target
	Groups       []footprint.Group
	Measurements int
	// Given is set where the operator comes from a bundle, and so can be neither drawn nor changed.
	Given bool
	// Sketched is set where that bundle is a sketch, whose matrices are all SORS and come from a seed.
	Sketched bool
	Notes    []fault.Note
}

// New fills in the defaults, and refuses sizes that cannot be drawn.
func New(request Request, target Target) (*Design, error) {
	s := &Design{Request: request, Target: target}
	if missing := s.Entries() - s.Known; missing > 0 && s.Kind != catalogue.Entries {
		s.note("has-gaps", fault.Details{"missing": missing},
			"%d of the %d entries are missing. Other measurements would mix them in, so the tensor is completed from known entries instead.", missing, s.Entries())
		if s.Kind != "" || s.P > s.Known {
			// That p counted measurements of another kind.
			s.P = 0
		}
		s.Kind = catalogue.Entries
	}
	s.Kind, s.Ensemble = cmp.Or(s.Kind, catalogue.TwoStage), cmp.Or(s.Ensemble, catalogue.SORS)
	return s, kinds[s.Kind].size(s)
}

func (s *Design) note(code string, details fault.Details, format string, args ...any) {
	s.Notes = append(s.Notes, fault.Notef(code, details, format, args...))
}

// Samples reports whether the operator reads entries.
func (s *Design) Samples() bool { return s.Kind == catalogue.Entries }

// Layout describes the operator for the estimate of its memory.
func (s *Design) Layout() footprint.Operator {
	return footprint.Operator{Shape: s.Shape, Groups: s.Groups, Last: kinds[s.Kind].last, Measurements: s.Measurements, Ensemble: s.Ensemble, Given: s.Given && !s.Sketched}
}

// Draw draws the operator. It reads the data, which may be nil, only to see where the gaps are.
func (s *Design) Draw(data *tensor.Dense, seed uint64) ops.Operator {
	return kinds[s.Kind].draw(s, data, seed)
}

// SetGroups groups the modes by these counts, and leaves the rows unset.
func (s *Design) SetGroups(counts []int) {
	s.Groups = nil
	first := 0
	for _, count := range counts {
		group := footprint.Group{Cols: tensor.Size(s.Shape[first:][:count])}
		for range count {
			group.Modes, first = append(group.Modes, first), first+1
		}
		s.Groups = append(s.Groups, group)
	}
}

// Proposals are operators for a user's data, from the one that suits it best to the one that takes least memory.
func (t Target) Proposals() []Request {
	entries := Request{Kind: catalogue.Entries}
	if t.HasGaps() {
		return []Request{entries}
	}
	var best Request
	if len(t.Shape) == 2 {
		// One group of both modes would be a dense matrix.
		best.Q = 1
	}
	// The default would hardly compress.
	if half := t.Known / 2; t.DefaultP() > half {
		best.P = min(max(half, 4*t.Freedom()), t.Known)
	}
	return []Request{best, {Kind: catalogue.Vectorized, P: best.P}, entries}
}
