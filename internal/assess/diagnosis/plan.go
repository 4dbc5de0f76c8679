package diagnosis

import (
	"fmt"
	"slices"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/base/limits"
	"github.com/modewise/modewise/internal/spec/sizing"
)

// ShortRows says why the first stage cannot identify the tensor, or is "".
func ShortRows(s *sizing.Design) string {
	group, short := s.ShortGroup()
	if !short {
		return ""
	}
	first, last := group.Modes[0]+1, group.Modes[len(group.Modes)-1]+1
	if first == last {
		return fmt.Sprintf("With m = %d the first stage cannot identify the tensor, whatever p is. Mode %d is measured on its own, and so needs m of at least its size, %d.",
			group.Rows, first, group.Cols)
	}
	return fmt.Sprintf("With m = %d the first stage cannot identify the tensor, whatever p is. At this rank, modes %d to %d need m of at least %d.",
		group.Rows, first, last, s.LeastRows(group))
}

// Warnings are what can be told before a run. The rank may only be a guess, for a method that finds its own.
func Warnings(s *sizing.Design, rankIsSought bool) (notes []fault.Note) {
	if group, short := s.ShortGroup(); short && (rankIsSought || len(group.Modes) == 1) {
		notes = append(notes, fault.Notef("m-too-small", fault.Details{"key": "operator.m", "m": group.Rows, "least": s.LeastRows(group)}, "%s", ShortRows(s)))
	} else if rankIsSought && slices.ContainsFunc(s.Groups, s.IsTight) {
		ample := s.Enlarged(s.Measurements).M
		notes = append(notes, fault.Notef("m-tight", fault.Details{"key": "operator.m", "ample": ample},
			"With m = %s the first stage only just identifies the tensor, and recovery often fails. m = %s is ample.", limits.List(s.M), limits.List(ample)))
	}
	if possible := sizing.PossibleRank(s.Rank); rankIsSought && !slices.Equal(possible, s.Rank) {
		notes = append(notes, fault.Notef("impossible-rank", fault.Details{"key": "rank", "possible": possible},
			"No tensor has rank %s, since a mode’s rank is at most the product of the others. The result’s will be at most %s.", limits.List(s.Rank), limits.List(possible)))
	}
	return notes
}
