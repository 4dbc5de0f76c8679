package table

import (
	"slices"
	"strconv"
	"strings"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/base/limits"
	"github.com/modewise/modewise/internal/formats/array"
)

// mostMeasures is the most columns of values that are still taken for different measures, of which one is wanted.
const mostMeasures = 12

// decide gives the columns their roles, or asks. The refusal is the usual long reading's, if that was tried.
// With no layout and no error, that reading is to be taken after all.
func (v *survey) decide(o Options, refusal error, s *array.Session) (*layout, error) {
	chosen, err := v.choose(o, refusal, s.UnlistedChosen())
	if chosen == nil || err != nil {
		return nil, err
	}
	if len(chosen.labels) > limits.MaxOrder || chosen.wide && len(chosen.labels) == limits.MaxOrder {
		return nil, tooWide(len(chosen.labels) + 1)
	}
	if len(chosen.values) == 0 {
		return nil, fault.Errorf("no-values", nil, "no column holds values: %s", tableForms)
	}
	chosen.noteLeftOut(s)
	if chosen.wide && o.Layout == "" && len(chosen.labels) == 1 && v.header != nil && v.where(v.isText) == nil && v.header[v.low] != "" {
		if isValue(v.header[v.low]) {
			offerMatrix(s, `The first row and the first column were taken as labels. Set "layout" to "matrix" if they are values.`)
		} else if v.seriesStart() < 0 && !slices.Contains(counterNames, strings.ToLower(v.header[v.low])) {
			// A table that is sorted by its first measurement looks the same.
			offerMatrix(s, `The numbers in the first column were taken as labels. Set "layout" to "matrix" if they are values.`)
		}
	}
	return chosen, nil
}

func offerMatrix(s *array.Session, message string) {
	s.Notef("layout-offer", array.Offer("Read every number as a value", array.Options{"layout": Matrix}, fault.Details{}), "%s", message)
}

func (v *survey) choose(o Options, refusal error, unlistedChosen bool) (*layout, error) {
	switch {
	case o.Layout == Matrix:
		return v.wideFrom(v.afterText()), nil
	case o.Layout == Wide:
		return v.wideReading(), nil
	case o.values() != "":
		return v.longWith(o.values())
	case v.rowNames && !v.isUnique(v.low):
		return nil, refusal
	case o.Layout == "" && v.seriesStart() >= 0:
		return v.wideReading(), nil
	}
	labels, doubted := v.grid(-1), codeOf(refusal) == "too-sparse"
	// Saying what the unlisted entries are is one way to insist on a long table.
	if doubted && unlistedChosen && v.mayAllBeLabels() && (labels == nil || v.span(labels) == float64(v.rows)) {
		return nil, nil
	}
	if labels != nil {
		return v.chooseOnGrid(labels, o.Layout, refusal)
	}
	if o.Layout == Long {
		return nil, unlessDoubt(refusal)
	}
	return v.chooseOffGrid(refusal, doubted)
}

func (v *survey) chooseOnGrid(labels []int, asked string, refusal error) (*layout, error) {
	measures := slices.DeleteFunc(v.measures(labels), func(at int) bool { return v.columns[at].numbers == 0 })
	bare := v.header == nil && v.where(v.isText) == nil
	switch {
	case len(measures) == 0:
		return nil, refusal
	case codeOf(refusal) == "repeated-entry":
		return nil, withChoices(refusal, v.valueChoices(labels, measures, asked))
	case len(measures) == 1 && (!bare || asked == Long):
		return v.with(labels, measures, false), nil
	case len(measures) > mostMeasures && asked != Long:
		return v.wideReading(), nil
	}
	return nil, v.askValues("several columns could hold the values", labels, measures, asked)
}

func (v *survey) chooseOffGrid(refusal error, doubted bool) (*layout, error) {
	wide, allNumbers := v.wideReading(), v.where(v.isText) == nil
	if len(wide.values) < 2 || len(wide.labels) > 0 && !v.identify(wide.labels) {
		return nil, refusal
	}
	// One measurement beside columns that all repeat is a long table, whose reading will name the rows that clash.
	repeating := v.where(func(at int) bool { return v.repeats(at) && v.columns[at].numbers > 0 })
	if varying := v.where(func(at int) bool { return !v.repeats(at) }); v.header != nil && len(wide.labels) == 0 &&
		len(varying) == 1 && varying[0] < v.last && v.columns[varying[0]].fractions && len(repeating) >= limits.MinOrder {
		return v.with(repeating, varying, false), nil
	}
	looksLong := v.looksLong() || codeOf(refusal) == "repeated-entry"
	switch {
	case looksLong && !doubted && v.header == nil && allNumbers:
		return nil, withChoices(refusal, []array.Choice{v.choice(wide, array.Options{"layout": Wide})})
	case looksLong && !doubted:
		return nil, refusal
	// Whole numbers before the last column could be the indices of a few entries.
	case looksLong, doubted && allNumbers && v.mayAllBeLabels() && (len(wide.labels) == 0 || v.header[v.low] != "" && v.rows < 5) &&
		(v.header != nil || v.columns[v.last].fractions):
		return nil, v.askLayout(wide)
	}
	return wide, nil
}

func (v *survey) isText(at int) bool { return v.columns[at].isText() }

// mayAllBeLabels reports whether no column before the last is plainly one of measurements.
func (v *survey) mayAllBeLabels() bool {
	return v.where(func(at int) bool {
		return at < v.last && (v.columns[at].blanks > 0 || v.columns[at].fractions && !v.repeats(at))
	}) == nil
}

// looksLong reports whether the columns repeat as a long table's do, whatever else is wrong with it.
func (v *survey) looksLong() bool {
	return v.last-v.low <= limits.MaxOrder+1 && (v.repeats(v.low) || !v.repeats(v.last)) &&
		v.where(func(at int) bool { return at > v.low && at < v.last && !v.repeats(at) }) == nil
}

// end is past the last column that holds a number. Remarks may follow it.
func (v *survey) end() int {
	end := v.last + 1
	for end > v.low && v.columns[end-1].numbers == 0 && v.columns[end-1].words > 0 {
		end--
	}
	return end
}

// afterText is past the last column of words that could hold labels.
func (v *survey) afterText() int {
	for at := min(v.end(), v.low+mostSurveyed) - 1; at >= v.low; at-- {
		// Words such as "<LOD" may outnumber a column's values, but then its cells hardly tell rows apart.
		if v.isText(at) && (v.columns[at].numbers == 0 || at == v.low || v.isText(at-1)) {
			return at + 1
		}
	}
	return v.low
}

// firstIsAxis reports whether a first column of numbers labels the rows, as times or wavelengths would.
func (v *survey) firstIsAxis() bool {
	if v.header == nil || !v.isUnique(v.low) || v.columns[v.low].blanks > 0 {
		return false
	}
	corner, down := strings.ToLower(v.header[v.low]), v.firstColumn
	switch {
	case corner == "" || strings.HasPrefix(corner, "unnamed: "):
		return true
	case isValue(corner):
		return !countsFromZero(v.header[v.low:])
	case sameStem(v.header[v.low], v.header[v.low+1]):
		return false
	}
	return slices.Contains(counterNames, corner) || down.even() ||
		down.monotone() && (v.rows > 5 || down.decimals == 0 && v.columns[v.low+1].fractions)
}

// seriesStart finds where the header turns into numbers, dates or numbered names to its end, which only
// a wide table's does. It is -1 where there is no such run, or columns of values stand before it.
func (v *survey) seriesStart() int {
	end := v.end()
	if v.header == nil || end-v.low < 2 {
		return -1
	}
	lastLabel, start := v.header[end-1], end
	numbers := isNumber(lastLabel)
	for start > v.afterText() && (numbers && isNumber(v.header[start-1]) || !numbers && sameStem(v.header[start-1], lastLabel)) {
		start--
	}
	if start == v.low && v.firstIsAxis() {
		start++
	}
	stray := v.where(func(at int) bool {
		isLabel := v.isText(at) || v.repeats(at) && v.columns[at].blanks == 0 || at == v.low && (numbers || v.firstIsAxis() || v.isUnique(at) && !v.columns[at].fractions)
		return at < start && !isLabel
	})
	if end-start < 2 || stray != nil || start == v.low && v.looksLong() {
		return -1
	}
	return start
}

func (v *survey) wideReading() *layout {
	if start := v.seriesStart(); start >= 0 {
		return v.wideFrom(start)
	}
	if v.header != nil || v.afterText() > v.low || v.last-v.low < mostSurveyed {
		if labels := v.grid(-1); labels != nil && len(v.measures(labels)) > 1 {
			return v.with(labels, v.measures(labels), true)
		}
	}
	start := v.afterText()
	if start == v.low && v.firstIsAxis() {
		start++
	}
	return v.wideFrom(start)
}

// wideFrom takes the columns before start as labels, less any that add nothing.
func (v *survey) wideFrom(start int) *layout {
	labels := v.where(func(at int) bool { return at < start })
	if len(labels) > 1 && v.identify(labels) {
		labels = v.fewestLabels(labels)
	}
	end := v.end()
	return v.with(labels, v.where(func(at int) bool { return at >= start && at < end }), true)
}

// measures lists the columns of numbers beside the labels, less those that only number or describe the rows.
func (v *survey) measures(labels []int) []int {
	all := v.where(func(at int) bool {
		return !slices.Contains(labels, at) && (v.columns[at].numbers > 0 || v.columns[at].words == 0)
	})
	proper := slices.DeleteFunc(slices.Clone(all), func(at int) bool {
		return at == v.low && v.isUnique(at) && !v.columns[at].fractions && v.firstColumn.monotone() ||
			at < slices.Max(labels) && v.repeats(at) ||
			at == v.last && v.name(at) == filledHeader
	})
	if len(proper) == 0 {
		return all
	}
	return proper
}

// longWith takes the values from the column that the user named.
func (v *survey) longWith(name string) (*layout, error) {
	named := v.where(func(at int) bool { return v.name(at) == name })
	if named == nil {
		named = v.where(func(at int) bool { return strings.EqualFold(v.name(at), name) || strconv.Itoa(at+1) == name })
	}
	if named == nil {
		lead := "the table has no column " + array.Quote(name)
		if labels := v.grid(-1); labels != nil && len(v.measures(labels)) > 0 {
			return nil, v.askValues(lead, labels, v.measures(labels), Long)
		}
		return nil, fault.Errorf("bad-option", fault.Details{"option": "values"}, "%s: give its header, or its number from 1", lead)
	}
	labels := v.grid(named[0])
	if labels == nil {
		labels = v.where(func(at int) bool {
			c := &v.columns[at]
			return at != named[0] && c.distinct > 0 && c.blanks < v.rows/2+1 && (c.isText() || v.repeats(at) || !c.fractions && at < named[0])
		})
	}
	if len(labels) == 0 {
		return nil, fault.Errorf("no-label", nil, "no column beside %s holds labels: %s", v.title(named[0]), tableForms)
	}
	return v.with(labels, named[:1], false), nil
}

func (v *survey) with(labels, values []int, wide bool) *layout {
	l := v.layout
	l.labels, l.values, l.wide = labels, values, wide
	return &l
}

func (l *layout) noteLeftOut(s *array.Session) {
	const most = 8
	var numbers []int
	var titles []string
	for at := l.low; at <= l.last; at++ {
		if _, isValues := slices.BinarySearch(l.values, at); !isValues && !slices.Contains(l.labels, at) && len(numbers) < most {
			numbers, titles = append(numbers, at+1), append(titles, l.title(at))
		}
	}
	if numbers != nil {
		s.Notef("columns-left-out", fault.Details{"columns": numbers},
			"Left out, as neither the values nor needed to tell the rows apart: %s.", strings.Join(titles, ", "))
	}
}
