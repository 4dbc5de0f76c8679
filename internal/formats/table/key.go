package table

import (
	"cmp"
	"math"
	"slices"
)

// A key is a set of modes that tells the rows apart. Columns of measurements do so too if there are enough of them,
// but only by chance, and they span a tensor that is next to empty. So the key that is proposed is the one that spans
// least, among those whose rows meet far less often than chance would have it.

// candidate is a mode that could be part of the key.
type candidate struct {
	*mode
	// cost weighs against it. It is least for times, and greatest for numbers that stand among the values.
	cost float64
	// sure is true for text, times and named identifiers, and leading for a column before any measurement.
	sure, leading, isTime, fractions bool
}

// key is some candidates, with what is known of them before the rows are counted.
type key struct {
	members     []*candidate
	span, sizes float64
	cost        float64
}

func (k key) modes() (modes []*mode) {
	for _, c := range k.members {
		modes = append(modes, c.mode)
	}
	return modes
}

func (k key) any(test func(*candidate) bool) bool { return slices.ContainsFunc(k.members, test) }

func (k key) with(c *candidate) key {
	return key{append(slices.Clip(k.members), c), k.span * float64(c.size()), k.sizes + float64(c.size()), k.cost * c.cost}
}

// price is what the key costs if so many rows repeat another's labels. Of keys that span as much, more and smaller modes are cheaper.
func (k key) price(rows, repeats float64) float64 {
	const perRepeat, alone = 30, 8
	price := k.cost * max(k.span/rows, 1) * math.Sqrt(math.Sqrt(k.sizes)) * (1 + perRepeat*repeats/rows)
	if len(k.members) == 1 && !k.members[0].isTime {
		return alone * price
	}
	return price
}

// searchKey tries the sets of candidates from the cheapest up, until none could beat the best. All have the required ones.
func (r *reader) searchKey(required, optional []*candidate, allowed func(key, int) bool) (best key, price float64) {
	const mostOptional, leastWork, roundsOfRows = 12, 2e7, 20
	rows := float64(len(r.rows))
	keys := []key{{span: 1, cost: 1}}
	for _, c := range required {
		keys[0] = keys[0].with(c)
	}
	for _, c := range optional[:min(len(optional), mostOptional)] {
		for _, k := range keys {
			// A column that tells nearly every row apart leaves nothing to cross with.
			if !k.any(func(other *candidate) bool {
				return overlap(c.columns, other.columns) || !c.isTime && 10*c.size() > 9*len(r.rows) || !other.isTime && 10*other.size() > 9*len(r.rows)
			}) {
				keys = append(keys, k.with(c))
			}
		}
	}
	keys = slices.DeleteFunc(keys, func(k key) bool { return len(k.members) == 0 || 4*k.span < 3*rows })
	bound := func(k key) float64 { return k.price(rows, max(rows-k.span, 0)) }
	slices.SortStableFunc(keys, func(a, b key) int { return cmp.Compare(bound(a), bound(b)) })
	price = math.Inf(1)
	for i, k := range keys {
		if bound(k) >= price || float64(i)*rows > leastWork+roundsOfRows*rows {
			break
		}
		if repeats := countRepeats(k.modes()); k.price(rows, float64(repeats)) < price && allowed(k, repeats) {
			best, price = k, k.price(rows, float64(repeats))
		}
	}
	return best, price
}

func overlap(a, b []int) bool {
	return slices.ContainsFunc(a, func(column int) bool { return slices.Contains(b, column) })
}

// isPlausible reports whether a key with so many repeats was meant as one. Usual tells that only a last column of values is left.
func (k key) isPlausible(rows, repeats int, usual bool) bool {
	const manyRows = 20
	doubtful := k.any(func(c *candidate) bool { return !c.sure })
	emptiness := k.span / float64(rows)
	switch first := k.members[0]; {
	case 4*repeats > rows:
		return false
	case len(k.members) == 1:
		return repeats == 0 || first.isDated() || first.isTime && 20*repeats <= rows
	case k.any(func(c *candidate) bool { return !c.sure && !c.leading }):
		return emptiness <= usualEmptiness && beatsChance(k.modes(), repeats, doubtful)
	case beatsChance(k.modes(), repeats, doubtful):
		return true
	// A sparse list of entries has enough of them for a tensor of rank 1.
	case usual && repeats == 0 && float64(rows) > k.sizes-float64(len(k.members)) && emptiness <= 100 && !k.any(func(c *candidate) bool { return c.fractions && !c.sure && 2*c.size() > rows }):
		return true
	case k.any(func(c *candidate) bool { return 3*c.size() > 2*rows }):
		return false
	case usual:
		return repeats <= 1+rows/manyRows && emptiness <= usualEmptiness
	}
	// Too few rows to judge by chance: the labels have to cross almost fully.
	return repeats == 0 && (emptiness <= 1.2 || emptiness <= 2 && !doubtful) || repeats == 1 && emptiness <= 1 && k.any(func(c *candidate) bool { return c.sure })
}

// beatsChance reports whether rows repeat far less often than they would if the columns were independent.
func beatsChance(modes []*mode, repeats int, doubtful bool) bool {
	rows := float64(len(modes[0].indices))
	pairs := rows * (rows - 1)
	expected := pairs / 2
	for _, m := range modes {
		alike := 0.0
		for _, uses := range m.uses() {
			alike += float64(uses) * float64(uses-1)
		}
		expected *= alike / pairs
	}
	// So many pairs that meet make fewer repeats, since a row may meet several.
	expected = rows * (1 - (1-math.Exp(-2*expected/rows))/(2*expected/rows))
	// Many sets of numeric columns are tried, and one may be lucky.
	margin := 3.0
	if doubtful {
		margin = 8
	}
	return expected >= 4*float64(repeats)+margin
}

// spanOf is the number of entries that modes have together.
func spanOf(modes []*mode) float64 {
	span := 1.0
	for _, m := range modes {
		span *= float64(m.size())
	}
	return span
}

// placeOf is a row's row-major place among some modes, and false if it lacks a label. It wraps round beyond 2⁶⁴.
func placeOf(modes []*mode, row int) (place uint64, ok bool) {
	for _, m := range modes {
		if m.indices[row] < 0 {
			return 0, false
		}
		place = place*uint64(m.size()) + uint64(m.indices[row])
	}
	return place, true
}

// countRepeats counts the rows that have the labels of an earlier one.
func countRepeats(modes []*mode) (repeats int) {
	const bitsPerRow = 64
	rows := len(modes[0].indices)
	var seen, places []uint64
	if span := spanOf(modes); span <= bitsPerRow*float64(rows) {
		seen = make([]uint64, int(span)/64+1)
	} else {
		places = make([]uint64, 0, rows)
	}
	for row := range rows {
		switch place, ok := placeOf(modes, row); {
		case !ok:
		case seen == nil:
			places = append(places, place)
		default:
			repeats += int(seen[place/64] >> (place % 64) & 1)
			seen[place/64] |= 1 << (place % 64)
		}
	}
	slices.Sort(places)
	return repeats + len(places) - len(slices.Compact(places))
}

// determine reports whether rows with the same labels in some modes have the same cell in a column, and many rows show it.
func (t *Table) determine(modes []*mode, column int) bool {
	cells := map[uint64]string{}
	for i, row := range t.rows {
		place, ok := placeOf(modes, i)
		cell := t.grid.label(row, column)
		if earlier, seen := cells[place]; ok && !seen {
			cells[place] = cell
		} else if ok && earlier != cell {
			return false
		}
		if 3*len(cells) > 2*len(t.rows) {
			return false
		}
	}
	return true
}
