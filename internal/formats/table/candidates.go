package table

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"github.com/modewise/modewise/internal/formats/times"
)

// required makes candidates of the labels and the time that the user gave.
func (p *proposal) required() (required []*candidate, err error) {
	var sets [][]int
	for _, column := range p.given.labels {
		sets = append(sets, []int{column})
	}
	if len(p.given.time) > 0 {
		sets = append(sets, p.given.time)
	}
	for i, columns := range sets {
		m, err := p.modeOf(columns...)
		if err != nil {
			return nil, err
		}
		required = append(required, &candidate{mode: m, cost: 1, sure: true, isTime: i == len(p.given.labels) || p.isTime(m)})
	}
	return required, nil
}

func (p *proposal) isTime(m *mode) bool {
	part := times.PartOf(p.name(m.columns[0]))
	return p.given.time == nil && (m.series != nil || m.counted || m.at != nil && part != times.NoPart && part != times.Derived)
}

// candidates lists the sure ones, or the others, with the cheapest first.
func (p *proposal) candidates(sure bool) (found []*candidate, err error) {
	const mostColumns = 40
	var open []int
	for column, profile := range p.profiles {
		isLabel := p.isNoValue(column) || profile.truths == len(p.rows) || p.options.Layout != Matrix && profile.numbers > 0 &&
			(profile.gaps == 0 || p.isNamedAsLabel(column) && p.areFew(profile.gaps)) && (!p.runIsAxis || !slices.Contains(p.run, column))
		if isLabel && !p.given.has(column) && len(open) < mostColumns {
			open = append(open, column)
		}
	}
	if sure && p.given.time == nil {
		if found, err = p.joinedTimes(open); err != nil {
			return nil, err
		}
	}
	leading := true
	for column := range p.columns {
		profile := &p.profiles[column]
		isSure := p.isNoValue(column) || p.isNamedAsLabel(column) || p.isAxis(column)
		if !slices.Contains(open, column) || slices.Contains(p.calendar, column) || sure && !isSure || !isSure && !p.mayRepeat(column) {
			leading = leading && (profile.numbers == 0 || column == p.counter || p.given.has(column) && !slices.Contains(p.given.values, column) || slices.Contains(p.calendar, column))
			continue
		}
		m, err := p.modeOf(column)
		if err != nil {
			return nil, err
		}
		c := p.weigh(m, isSure, leading)
		leading = leading && (isSure || column == p.counter || 3*m.size() <= 2*len(p.rows))
		if isSure != sure || !p.areFew(m.lacking) || m.size() < min(2, len(p.rows)) || p.given.labels != nil && !c.isTime ||
			!isSure && !c.isTime && 10*m.size() > 9*len(p.rows) {
			continue
		}
		if found = append(found, c); m.spelled != nil && p.areVersions(m) {
			found = append(found, p.weigh(m.spelled, isSure, c.leading))
		}
	}
	slices.SortStableFunc(found, func(a, b *candidate) int { return cmp.Compare(a.cost, b.cost) })
	return found, nil
}

// areFew reports whether so many rows may lack a label.
func (p *proposal) areFew(rows int) bool { return rows <= max(len(p.rows)/50, min(1, len(p.rows)/5)) }

// mayRepeat spares a long column of measurements the making of a mode.
func (p *proposal) mayRepeat(column int) bool {
	const enough = 5000
	if !p.profiles[column].fractions || len(p.rows) < enough {
		return true
	}
	seen := map[string]bool{}
	for _, row := range p.rows {
		if seen[p.grid.cell(row, column)] = true; len(seen) == enough {
			return false
		}
	}
	return true
}

func (p *proposal) weigh(m *mode, sure, leading bool) *candidate {
	profile := &p.profiles[m.columns[0]]
	c := &candidate{mode: m, leading: leading, isTime: p.isTime(m), fractions: profile.fractions}
	switch c.sure = sure || c.isTime; {
	case c.isTime && m.isDated() && m.series.Regular():
		c.cost = 0.25
	case c.isTime && m.isDated():
		c.cost = 0.5
	case c.isTime:
		c.cost = 0.6
	case profile.isText() && leading:
		c.cost = 1
	case sure:
		c.cost = 1.1
	case leading:
		c.cost = 1.3
	default:
		c.cost = 2.5
	}
	if !leading {
		c.cost *= 1.05
	}
	return c
}

// joinedTimes proposes the time that several columns give, and bars those that only repeat a date from being labels.
func (p *proposal) joinedTimes(open []int) (found []*candidate, err error) {
	columns, err := p.timeColumns(open)
	if err != nil {
		return nil, err
	}
	if columns != nil {
		m, err := p.modeOf(columns...)
		if err != nil {
			return nil, err
		}
		// Some tables have a row for 30 February.
		if 10*m.lacking <= len(p.rows) {
			found = append(found, p.weigh(m, true, true))
			p.calendar = slices.DeleteFunc(slices.Clone(columns), func(column int) bool { return p.modes[modeKey(column)].isDated() })
		}
	}
	for _, date := range open {
		if m := p.modes[modeKey(date)]; m != nil && m.isDated() {
			for _, column := range open {
				// A visit's day may well be the better axis, so "day" stays.
				if part := times.PartOf(p.name(column)); !p.profiles[column].isDated() && column != date &&
					part != times.NoPart && part != times.Whole && part != times.DayOfMonth && (m.size() > len(p.rows)*2/3 || p.determine([]*mode{m}, column)) {
					p.calendar = append(p.calendar, column)
				}
			}
		}
	}
	return found, nil
}

// isNamedAsLabel reports whether a column's name is that of a time, or of what tells things apart.
func (p *proposal) isNamedAsLabel(column int) bool {
	return times.PartOf(p.name(column)) != times.NoPart || isIdentifier(p.name(column)) && !p.profiles[column].fractions
}

func isIdentifier(name string) bool {
	words := strings.FieldsFunc(name, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	return name == "#" || strings.HasPrefix(name, "Unnamed: ") || len(words) > 0 && (isOneOf(words[len(words)-1], "id", "code") ||
		strings.HasSuffix(name, "Id") || len(words) == 1 && isOneOf(words[0], "index", "row", "rownames", "no", "nr", "obs", "subject", "patient", "station", "site", "sensor"))
}

// isAxis reports whether a first column of numbers labels the rows, as row numbers or wavelengths do.
func (p *proposal) isAxis(column int) bool {
	const compared = 1000
	if column != slices.IndexFunc(p.profiles, func(other profile) bool { return other.blanks < len(p.rows) }) || p.profiles[column].numbers < len(p.rows) {
		return false
	}
	var down series
	for _, row := range p.rows[:min(len(p.rows), compared)] {
		down.add(p.grid.cell(row, column))
	}
	corner := p.name(column)
	switch {
	case p.names == nil || column+1 == len(p.columns):
		return false
	case corner == "":
		return true
	case isNumber(corner):
		return !countsFromZero(p.names[column:])
	case sameStem(corner, p.name(column+1)):
		return false
	case len(p.run) > 0 && p.run[0] == column+1 && (p.runIsAxis || down.decimals == 0) && len(slices.Compact(slices.Sorted(slices.Values(down.values)))) == len(down.values):
		return true
	}
	return down.even() || down.monotone() && (len(p.rows) > 5 || down.decimals == 0 && p.profiles[column+1].fractions)
}

// areVersions reports whether two spellings of one number, both in regular use, may be meant apart:
// 1.1 and 1.10, or 7 and 007, but not 2 and 2.0.
func (r *reader) areVersions(m *mode) bool {
	uses, first := m.spelled.uses(), map[float64]string{}
	for i, label := range m.spelled.labels {
		value, _ := number(label)
		other, seen := first[value]
		if uses[i] == 1 && len(uses) < len(r.rows) {
			continue
		}
		if first[value] = label; seen && (value != float64(int64(value)) || strings.TrimLeft(label, "0") == strings.TrimLeft(other, "0")) {
			return true
		}
	}
	return false
}
