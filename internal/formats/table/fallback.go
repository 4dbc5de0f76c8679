package table

import (
	"math"
	"slices"

	"github.com/modewise/modewise/internal/base/limits"
)

// fallBack proposes labels where none cross: for replicates, for a long table that the user insists on,
// and for series that each have their own times. With none of these, the rows are a mode with no labels.
func (p *proposal) fallBack(found key, required, all []*candidate) (key, error) {
	given := key{span: 1}
	for _, c := range required {
		given = given.with(c)
	}
	if p.given.labels != nil && found.members != nil {
		return found, nil
	} else if p.given.labels != nil {
		return given, nil
	}
	if p.options.Layout == Long || p.options.Layout == "" && p.session.UnlistedChosen() && p.mayListEntries() {
		if k, err := p.allButValues(given); err != nil || len(k.members) > 1 {
			return k, err
		}
	}
	if k := p.replicated(given, all); found.members == nil && k.members != nil {
		return k, nil
	}
	if found.members != nil && !found.members[0].isTime {
		return found, nil
	} else if found.members != nil {
		given = found
	}
	return p.smoothest(given, all), nil
}

// mayListEntries reports whether no column before the last is plainly one of measurements.
func (p *proposal) mayListEntries() bool {
	before := p.profiles[:len(p.profiles)-1]
	return p.run == nil && len(before) <= limits.MaxOrder && !slices.ContainsFunc(before, func(other profile) bool { return other.gaps > 0 || other.fractions })
}

// allButValues takes every complete column but the values as a label.
func (p *proposal) allButValues(k key) (key, error) {
	left := p.left(key{})
	for column := range left[len(left)-1] {
		if profile := &p.profiles[column]; profile.blanks == 0 && !p.given.has(column) && (column > 0 || p.names == nil || p.name(0) != "") {
			m, err := p.modeOf(column)
			if err != nil {
				return k, err
			}
			k = k.with(p.weigh(m, true, true))
		}
	}
	return k, nil
}

// replicated finds a long table whose entries each have several rows.
func (p *proposal) replicated(k key, all []*candidate) key {
	for _, c := range all {
		if c.leading && 3*c.size() <= 2*len(p.rows) && !k.any(func(other *candidate) bool { return overlap(c.columns, other.columns) }) {
			if wider := k.with(c); k.members == nil || countRepeats(wider.modes()) < countRepeats(k.modes()) {
				k = wider
			}
		}
	}
	if len(k.members) < limits.MinOrder || len(k.members) > limits.MaxOrder || len(p.left(k)) != 1 || p.options.Layout != "" {
		return key{}
	}
	if listed := len(p.rows) - countRepeats(k.modes()); k.span > 1.5*float64(listed) || 3*listed > 2*len(p.rows) {
		return key{}
	}
	return k
}

// smoothest takes the time and the label by which to sort the rows, so that the values change least from one to the next.
// That finds the sensors of a log in which each row has its own time.
func (p *proposal) smoothest(k key, all []*candidate) key {
	const mostTried, clearly, slightly = 6, 0.7, 1.05
	if k.members == nil {
		at := slices.IndexFunc(all, func(c *candidate) bool { return c.isTime })
		if at < 0 {
			return k
		}
		k = k.with(all[at])
	}
	const mostRows, mostColumns = 50_000, 8
	var samples [][]float64
	for _, column := range p.left(k) {
		if !p.isBookkeeping(column) && len(samples) < mostColumns && !slices.ContainsFunc(all, func(c *candidate) bool { return c.sure && c.columns[0] == column }) {
			sample := make([]float64, min(len(p.rows), mostRows))
			for i := range sample {
				if v, ok := number(p.grid.cell(p.rows[i], column)); ok {
					sample[i] = v
				} else {
					sample[i] = math.NaN()
				}
			}
			samples = append(samples, sample)
		}
	}
	if samples == nil {
		return k
	}
	best, least, tried := k, roughness(samples, k.modes()), 0
	for _, c := range all {
		if !c.isTime && (c.sure || c.leading) && 4*c.size() <= len(p.rows) && tried < mostTried && !overlap(c.columns, k.members[0].columns) {
			tried++
			if rough := roughness(samples, append([]*mode{c.mode}, k.modes()...)) / clearly; rough < least {
				best, least = k.with(c), rough
			}
		}
	}
	// Rows that share their times, and are smoother as they stand, belong to series that no column names.
	isOwnProposal := len(best.members) == 1 && p.given.time == nil && 4*countRepeats(best.modes()) > len(p.rows)
	if isOwnProposal && (roughness(samples, nil)*slightly < least || !best.members[0].isDated()) {
		return key{}
	}
	return best
}

// roughness is the geometric mean, over some columns, of the distance that their values travel with the rows sorted by some modes.
func roughness(samples [][]float64, modes []*mode) float64 {
	order, logs := sortedRows(modes, len(samples[0])), 0.0
	for _, sample := range samples {
		travelled, last := 0.0, math.NaN()
		for _, i := range order {
			if step := math.Abs(sample[i] - last); !math.IsNaN(step) {
				travelled += step
			}
			if !math.IsNaN(sample[i]) {
				last = sample[i]
			}
		}
		if travelled > 0 {
			logs += math.Log(travelled)
		}
	}
	return math.Exp(logs / float64(len(samples)))
}

// sortedRows orders the first rows of data by their labels, and otherwise as they stand.
func sortedRows(modes []*mode, count int) []int {
	order := make([]int, count)
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(i, j int) int {
		for _, m := range modes {
			if m.indices[i] != m.indices[j] {
				return int(m.indices[i] - m.indices[j])
			}
		}
		return i - j
	})
	return order
}
