package sizing

import (
	"math"
	"slices"

	"github.com/modewise/modewise/internal/spec/footprint"
	"github.com/modewise/modewise/pkg/tensor"
)

// Multiples of a group's least rows. On random shapes, the paper's method failed often below the first, and not
// once above it. The second is what a default is raised to.
const tightRows, ampleRows = 1.25, 4

// PossibleRank lowers each mode's rank to the product of the others', which no tensor exceeds.
func PossibleRank(rank []int) []int {
	possible := slices.Clone(rank)
	for k, r := range possible {
		possible[k] = min(r, tensor.Size(possible)/r)
	}
	return possible
}

// LeastRows is the number below which other tensors of the rank have the same first stage, whatever follows it.
//
// Unfolded by the group, the tensor has at most R independent columns, and the group's matrix
// gives m numbers for each. Those must fix the group's factors and its part of the core.
// For a group of one mode, that takes as many rows as the mode has.
func (t Target) LeastRows(group footprint.Group) int {
	rank := PossibleRank(t.Rank)
	inside := float64(tensor.Size(group.Of(rank)))
	columns, factors, open := min(inside, float64(tensor.Size(rank))/inside), 0.0, 0
	for _, k := range group.Modes {
		factors += float64(rank[k]) * float64(t.Shape[k]-rank[k])
		open += min(1, t.Shape[k]-rank[k])
	}
	if open > 1 {
		// The equations are not linear, so as many as there are unknowns have several solutions.
		factors++
	}
	return int(min(math.Ceil(inside+factors/columns), float64(group.Cols)))
}

// AmpleRows is a number at which the group is no longer what limits recovery.
func (s *Design) AmpleRows(group footprint.Group) int {
	return min(s.usefulRows(group.Cols), ampleRows*s.LeastRows(group))
}

// IsTight reports whether a group leaves so little to spare that recovery often fails.
func (s *Design) IsTight(group footprint.Group) bool {
	return float64(group.Rows) < min(tightRows*float64(s.LeastRows(group)), float64(s.usefulRows(group.Cols)))
}

// Enlarged is a request for about p measurements, behind a first stage that does not limit them.
// It may be no larger than s, where there is no more to be had.
func (s *Design) Enlarged(p int) Request {
	larger := *s
	larger.P, larger.Groups, larger.M = min(p, s.Known), slices.Clone(s.Groups), nil
	if s.Samples() {
		larger.P = max(s.P, min(max(p, s.DefaultObserved()), s.MostObserved()))
	}
	larger.setPlainRows()
	larger.raiseTightRows()
	for g, group := range larger.Groups {
		larger.M = append(larger.M, max(group.Rows, s.M[g]))
	}
	return larger.Request
}

// ShortGroup is the first group whose rows cannot identify the tensor, if there is one.
func (s *Design) ShortGroup() (footprint.Group, bool) {
	for _, group := range s.Groups {
		if group.Rows < s.LeastRows(group) {
			return group, true
		}
	}
	return footprint.Group{}, false
}
