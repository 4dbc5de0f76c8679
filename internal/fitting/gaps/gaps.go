// Package gaps finds the missing entries that the known ones cannot determine.
package gaps

import "slices"

// Unfillable describes such gaps. A nil one has none.
type Unfillable struct {
	// Slices holds, for each mode, the ascending indices whose slices have too few known entries.
	Slices [][]int  `json:"slices"`
	Blocks []Blocks `json:"blocks"`
}

// Blocks says that the known entries split the indices of two modes into groups that none of them links.
// One group can then be scaled up in one mode and down in the other, which changes only the gaps between groups.
type Blocks struct {
	Modes [2]int `json:"modes"`
	// Of gives the group of each index of the two modes.
	Of [2][]int `json:"of"`
}

// Has reports whether the entry at this index, if it is a gap, cannot be filled. It trusts no size, since
// the value may have come from a user's program.
func (u *Unfillable) Has(index []int) bool {
	if u == nil {
		return false
	}
	for k, indices := range u.Slices[:min(len(u.Slices), len(index))] {
		if _, found := slices.BinarySearch(indices, index[k]); found {
			return true
		}
	}
	return slices.ContainsFunc(u.Blocks, func(b Blocks) bool { return b.group(0, index) != b.group(1, index) })
}

func (b Blocks) group(side int, index []int) int {
	if k := b.Modes[side]; k >= 0 && k < len(index) && index[k] < len(b.Of[side]) {
		return b.Of[side][index[k]]
	}
	return -1
}

// none has empty lists, which JSON writes as [] and not as null.
func none(order int) *Unfillable {
	return &Unfillable{Slices: slices.Repeat([][]int{{}}, order), Blocks: []Blocks{}}
}

func (u *Unfillable) orNil() *Unfillable {
	if len(u.Blocks) == 0 && !slices.ContainsFunc(u.Slices, func(indices []int) bool { return len(indices) > 0 }) {
		return nil
	}
	return u
}
