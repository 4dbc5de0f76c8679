package table

import (
	"cmp"
	"slices"

	"github.com/modewise/modewise/internal/base/limits"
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
	// A sparse long table is likelier than a full one with replicates that a column of its own tells apart.
	if best.members != nil && 20*countRepeats(best.modes()) > len(p.rows) {
		exact, _ := p.searchKey(required, all, func(k key, repeats int) bool { return repeats == 0 && len(p.left(k)) == 1 && allowed(k, repeats) })
		if len(exact.members) > len(best.members) {
			best = exact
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
