package table

import (
	"slices"

	"github.com/modewise/modewise/internal/formats/times"
)

func (p *proposal) findNumeric() {
	var truths []int
	for column, profile := range p.profiles {
		switch {
		case p.given.has(column) && !slices.Contains(p.given.values, column) || p.isNoValue(column):
		case profile.numbers > 0 || profile.truths == 0 && (p.name(column) != "" || profile.gaps > profile.blanks || p.isBetweenNumbers(column)):
			p.numeric = append(p.numeric, column)
		case profile.truths > 0:
			truths = append(truths, column)
		}
	}
	// Truth values are 0 and 1 where there is nothing else to take.
	if !slices.ContainsFunc(p.numeric, func(column int) bool {
		return p.profiles[column].fractions || column > slices.Min(append(truths, len(p.columns)))
	}) {
		p.numeric = append(p.numeric, truths...)
	}
	run := p.numeric
	if last := len(run) - 1; last > 0 && isSummary(p.name(run[last])) {
		run = run[:last]
	}
	if len(run) < 2 || p.names == nil {
		return
	}
	start, last := len(run), p.name(run[len(run)-1])
	isAxis := func(name string) bool { return isNumber(name) || times.Is(name) }
	for ; start > 0; start-- {
		if name := p.name(run[start-1]); !sameStem(name, last) && (!isAxis(name) || !isAxis(last)) || run[start-1] == 0 && name == "0" {
			break
		}
	}
	if len(run)-start > 1 {
		p.run, p.runIsAxis = run[start:], isAxis(last) && !countsFromZero(p.names[:run[len(run)-1]+1])
	}
}

// isNoValue reports whether a column can only label the rows or be carried along.
func (p *proposal) isNoValue(column int) bool {
	return p.profiles[column].isText() || slices.Contains(p.options.NotValues, column+1)
}

// isBetweenNumbers reports whether an empty column of a table with no header lies within its values.
func (p *proposal) isBetweenNumbers(column int) bool {
	hasNumbers := func(other profile) bool { return other.numbers > 0 }
	return p.names == nil && len(p.numeric) > 0 && slices.ContainsFunc(p.profiles[column:], hasNumbers)
}

// left lists the columns that could hold values beside a key.
func (p *proposal) left(k key) []int {
	if p.given.values != nil {
		return p.given.values
	}
	all := slices.DeleteFunc(slices.Clone(p.numeric), func(column int) bool {
		return k.any(func(c *candidate) bool { return slices.Contains(c.columns, column) })
	})
	if proper := slices.DeleteFunc(slices.Clone(all), func(column int) bool { return column == p.counter || p.isBookkeeping(column) }); len(proper) > 0 {
		return proper
	}
	return all
}

// isBookkeeping reports whether a complete column of numbers only numbers or dates the rows, or sums them up.
func (p *proposal) isBookkeeping(column int) bool {
	profile, name, isLast := &p.profiles[column], p.name(column), slices.Index(p.numeric, column) == len(p.numeric)-1
	if isLast && (name == filledHeader || isTotal(name) && profile.gaps == 0) {
		return true
	}
	// "NO" is a gas, and "time" may have been measured.
	return profile.gaps == 0 && !profile.fractions && p.options.Layout != Matrix &&
		(p.isNamedAsLabel(column) || slices.Contains(p.calendar, column) || p.names != nil && name == "" && column == 0)
}

// values takes the columns of numbers that are left, but for those that the labels determine, such as a site's latitude.
func (p *proposal) values(chosen roles, key []*mode) []int {
	all := slices.DeleteFunc(slices.Clone(p.numeric), chosen.has)
	lastLabel := slices.Max(slices.Concat(chosen.labels, chosen.time, []int{-1}))
	isEmpty := func(column int) bool { return p.profiles[column].blanks == len(p.rows) }
	values := all
	for _, isCarried := range []func(int) bool{
		func(column int) bool { return p.isBookkeeping(column) || column < lastLabel && column == p.counter },
		func(column int) bool {
			return p.runIsAxis && len(chosen.time) == 0 && !slices.Contains(p.run, column) && (len(p.run) > 2 || p.profiles[column].gaps == 0)
		},
		func(column int) bool {
			if p.profiles[column].gaps > 0 || len(key) < 2 || p.isSpread(column) || slices.Contains(p.run, column) && column > lastLabel {
				return false
			}
			return slices.ContainsFunc(key, func(dropped *mode) bool {
				return p.determine(slices.DeleteFunc(slices.Clone(key), func(m *mode) bool { return m == dropped }), column)
			})
		},
	} {
		if kept := slices.DeleteFunc(slices.Clone(values), isCarried); slices.ContainsFunc(kept, func(column int) bool { return !isEmpty(column) }) {
			values = kept
		}
	}
	// An empty column beside the one that holds the values is for remarks.
	if used := slices.DeleteFunc(slices.Clone(values), isEmpty); len(used) == 1 && len(key) > 1 && p.run == nil {
		return used
	}
	if p.options.Layout == Long && len(values) > 1 {
		return values[len(values)-1:]
	}
	return values
}

func (p *proposal) findCounter() {
	p.counter = -1
	if len(p.numeric) == 0 || p.profiles[p.numeric[0]].gaps > 0 || p.profiles[p.numeric[0]].fractions {
		return
	}
	var down series
	for _, row := range p.rows {
		down.add(p.grid.cell(row, p.numeric[0]))
	}
	if down.monotone() {
		p.counter = p.numeric[0]
	}
}
