package table

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"github.com/modewise/modewise/internal/base/limits"
	"github.com/modewise/modewise/internal/formats/times"
)

// roles lists the columns in each role. All others are carried along.
type roles struct{ labels, time, values []int }

func (o roles) has(column int) bool {
	return slices.Contains(o.labels, column) || slices.Contains(o.time, column) || slices.Contains(o.values, column)
}

// proposal finds the roles that the user left open, which are nil in given.
type proposal struct {
	*reader
	given roles
	// numeric lists the columns that could hold values.
	numeric []int
	// run lists the last of those if their names are numbers, dates or numbered alike. Only an axis is named by the first two.
	run       []int
	runIsAxis bool
	// calendar lists the columns that give a date together, or say what a date says.
	calendar []int
	// counter is a first column of whole numbers that only rise or fall, or -1.
	counter int
}

// propose gives each column its role.
func (r *reader) propose() (roles, error) {
	given, err := r.givenRoles()
	if err != nil {
		return roles{}, err
	}
	p := &proposal{reader: r, given: given}
	p.findNumeric()
	if len(p.numeric) == 0 && given.values == nil {
		return roles{}, noValues()
	}
	p.findCounter()
	k, err := p.findKey()
	if err != nil {
		return roles{}, err
	}
	chosen := roles{labels: slices.Clone(given.labels), time: given.time, values: given.values}
	var time *candidate
	for _, c := range k.members {
		if c.isTime && given.time == nil && (time == nil || cmp.Or(compareTruths(c.isDated(), time.isDated()), c.size()-time.size()) > 0) {
			time, chosen.time = c, c.columns
		}
	}
	for _, c := range k.members {
		if !chosen.has(c.columns[0]) {
			chosen.labels = append(chosen.labels, c.columns...)
		}
	}
	chosen.labels = slices.DeleteFunc(chosen.labels, func(column int) bool { return slices.Contains(chosen.time, column) })
	if chosen.values == nil {
		chosen.values = p.values(chosen, k.modes())
	}
	if len(chosen.values) == 0 {
		return roles{}, noValues()
	}
	if given.labels == nil && len(chosen.values) == 1 && len(k.members) > 0 {
		chosen.labels = append(chosen.labels, p.constants(chosen, len(k.members))...)
	}
	slices.Sort(chosen.labels)
	return chosen, p.offerOthers(chosen)
}

func compareTruths(a, b bool) int {
	return map[bool]int{true: 1}[a] - map[bool]int{true: 1}[b]
}

func (p *proposal) findNumeric() {
	var truths []int
	for column, profile := range p.profiles {
		switch {
		case p.given.has(column) && !slices.Contains(p.given.values, column) || profile.isText():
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

// isBetweenNumbers reports whether an empty column of a table with no header lies within its values.
func (p *proposal) isBetweenNumbers(column int) bool {
	hasNumbers := func(other profile) bool { return other.numbers > 0 }
	return p.names == nil && len(p.numeric) > 0 && slices.ContainsFunc(p.profiles[column:], hasNumbers)
}

// findKey looks among the sure columns first, since the others are many and cost a pass each.
func (p *proposal) findKey() (key, error) {
	required, err := p.required()
	if err != nil {
		return key{}, err
	}
	sure, err := p.candidates(true)
	if err != nil {
		return key{}, err
	}
	allowed := func(k key, repeats int) bool {
		left := p.left(k)
		least := map[string]int{Wide: min(2, len(p.numeric)-1)}[p.options.Layout]
		return len(left) >= max(least, 1) && len(k.members)+min(len(left)-1, 1) <= limits.MaxOrder &&
			k.isPlausible(len(p.rows), repeats, len(left) == 1 && !k.any(func(c *candidate) bool { return c.columns[0] > left[0] }))
	}
	best, price := p.searchKey(required, sure, allowed)
	all := sure
	if isFull := best.span <= 1.5*float64(len(p.rows)) && best.members != nil && countRepeats(best.modes()) <= len(p.rows)/100; !isFull ||
		len(best.members) == 1 && !best.members[0].isDated() {
		doubtful, err := p.candidates(false)
		if err != nil {
			return key{}, err
		}
		all = slices.Concat(sure[:min(len(sure), limits.MaxOrder)], doubtful)
		if other, otherPrice := p.searchKey(required, all, allowed); otherPrice < price {
			best = other
		}
	}
	// A column such as the weather may tell apart the few rows that share a time, and yet name no series.
	const manyRows, mostlyEmpty = 100, 2.5
	if at := slices.IndexFunc(best.members, func(c *candidate) bool { return c.isDated() }); at >= 0 && len(best.members) == 2 && required == nil &&
		len(p.rows) >= manyRows && best.span > mostlyEmpty*float64(len(p.rows)) && 4*best.members[at].size() >= 3*len(p.rows) {
		best = key{span: 1}.with(best.members[at])
	}
	if best.members == nil || len(best.members) == 1 && (best.members[0].isTime || p.options.Layout == Long || p.session.UnlistedChosen()) {
		return p.fallBack(best, required, all)
	}
	return best, nil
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
		isLabel := profile.isText() || profile.truths == len(p.rows) || p.options.Layout != Matrix && profile.numbers > 0 &&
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
		isSure := profile.isText() || p.isNamedAsLabel(column) || p.isAxis(column)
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

// isBookkeeping reports whether a complete column of numbers only numbers or dates the rows, or sums them up.
func (p *proposal) isBookkeeping(column int) bool {
	profile, name, isLast := &p.profiles[column], p.name(column), column == p.numeric[len(p.numeric)-1]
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

// constants are the columns among the labels that have only one, which are modes of size 1 in a long table.
func (p *proposal) constants(chosen roles, modes int) (columns []int) {
	for column := range slices.Max(slices.Concat(chosen.labels, chosen.time)) {
		if !chosen.has(column) && p.profiles[column].blanks == 0 && p.determine(nil, column) {
			columns = append(columns, column)
		}
	}
	// An export that describes its one station in many columns is no tensor of that order.
	if len(columns) > 2 || modes+len(columns) > limits.MaxOrder {
		return nil
	}
	return columns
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
