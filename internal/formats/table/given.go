package table

import (
	"slices"
	"strconv"
	"strings"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/formats/array"
	"github.com/modewise/modewise/internal/formats/text"
)

// mostOffered is the most columns that a question or an offer lists.
const mostOffered = 12

// givenRoles finds the columns that the user named. A role that was left open is nil.
func (r *reader) givenRoles() (given roles, err error) {
	for _, role := range []struct {
		option  string
		names   []string
		columns *[]int
	}{{"time", r.options.Time, &given.time}, {"labels", r.options.Labels, &given.labels}, {"values", r.options.Values, &given.values}} {
		if role.names != nil {
			*role.columns = []int{}
		}
		for _, list := range role.names {
			names := []string{list}
			if r.findColumn(list) < 0 && list == "none" {
				continue
			} else if r.findColumn(list) < 0 {
				names = strings.Split(list, ",")
			}
			for _, name := range names {
				switch column := r.findColumn(text.Trim(name)); {
				case column < 0:
					return given, r.noSuchColumn(role.option, name)
				case role.option == "values" && given.has(column) && !slices.Contains(given.values, column):
					return given, badOption("values", "%s cannot hold both labels and values: name it once", r.title(column))
				case !given.has(column):
					*role.columns = append(*role.columns, column)
				}
			}
		}
	}
	if slices.Sort(given.values); given.values != nil && len(given.values) == 0 {
		return given, badOption("values", "no column is to hold the values: name at least one")
	}
	return given, nil
}

// findColumn goes by the header, then by the header in any case, then by the number from 1. It is -1 if there is none.
func (r *reader) findColumn(name string) int {
	if column := slices.Index(r.names, name); column >= 0 && name != "" {
		return column
	}
	if column := slices.IndexFunc(r.columns, func(c Column) bool { return strings.EqualFold(c.Name, name) }); column >= 0 {
		return column
	}
	if number, err := strconv.Atoi(name); err == nil && number >= 1 && number <= len(r.columns) {
		return number - 1
	}
	return -1
}

func (r *reader) noSuchColumn(option, name string) error {
	var names []string
	var numeric []int
	for column, c := range r.columns {
		if len(names) < mostOffered && (option != "values" || r.profiles[column].numbers > 0 && !r.profiles[column].isText()) {
			names, numeric = append(names, array.Quote(c.Name)), append(numeric, column)
		}
	}
	if option == "values" && numeric != nil {
		return fault.Errorf("choose-values", fault.Details{"choices": r.valueChoices(numeric)}, `the table has no column %s; set "values" to one of %s`, array.Quote(name), strings.Join(names, ", "))
	}
	return badOption(option, "the table has no column %s: give one of %s, or a column's number from 1", array.Quote(name), strings.Join(names, ", "))
}

// appendChoice reads the table as an answer would, to show what that gives. It passes over an answer that does not read.
func (r *reader) appendChoice(choices []array.Choice, label string, options Options, answer array.Options) []array.Choice {
	const shown = 4
	if options.isTrial {
		return choices
	}
	options.isTrial = true
	t, err := Read(r.file, options, array.NewSession(max(r.session.Left(), 1), ""))
	if err != nil {
		return choices
	}
	shape := t.Tensor.Shape
	preview := &array.Preview{Shape: shape, Rows: [][]string{nil}}
	for k := range shape {
		preview.Rows[0] = append(preview.Rows[0], t.Mode(k))
	}
	preview.Rows[0] = append(preview.Rows[0], valueHeader(t.ValueName))
	for _, row := range t.rows[:min(len(t.rows), shown)] {
		for column := 0; column < len(t.columns) && len(preview.Rows) <= shown; column++ {
			entry, cells := t.Entry(row, column), make([]string, len(shape))
			if entry < 0 {
				continue
			}
			value := array.NumberText(t.Tensor.Data[entry])
			for k, size := range slices.Backward(shape) {
				cells[k], entry = t.Label(k, entry%size), entry/size
			}
			preview.Rows = append(preview.Rows, append(cells, value))
		}
	}
	return append(choices, array.Choice{Label: label, Detail: array.ShapeText(shape), Options: answer, Preview: preview})
}

// offerOthers points out the readings that the proposal could as well have been, or asks where they differ wholly.
func (p *proposal) offerOthers(chosen roles) error {
	if p.options.Layout != "" || p.session.UnlistedChosen() || p.given.labels != nil || p.given.values != nil || p.given.time != nil {
		return nil
	}
	isWhole := func(column int) bool { return !p.profiles[column].fractions && p.profiles[column].gaps == 0 }
	last := len(p.numeric) - 1
	allNumbers := !slices.ContainsFunc(p.profiles, func(other profile) bool { return other.isText() })
	// Whole numbers before a last column of measurements may be the indices of a few entries.
	if allNumbers && len(chosen.values) > 1 && len(chosen.time) == 0 && len(chosen.labels) < 2 && last >= 2 && last <= 8 && p.run == nil &&
		!slices.ContainsFunc(p.numeric[:last], func(column int) bool { return !isWhole(column) }) && p.profiles[p.numeric[last]].gaps == 0 &&
		(p.profiles[p.numeric[last]].fractions && p.names == nil || isOneOf(p.name(p.numeric[0]), "i", "mode 1")) {
		var choices []array.Choice
		for _, answer := range [][2]string{{Wide, "A column for each index of the last mode"}, {Long, "A row for each entry, with its value last"}} {
			options := p.options
			options.Layout = answer[0]
			choices = p.appendChoice(choices, answer[1], options, array.Options{"layout": answer[0]})
		}
		if len(choices) == 2 {
			return fault.Errorf("choose-layout", fault.Details{"choices": choices},
				`it could be a wide table, %s, or a long one that lists %d entries of a %s tensor; set "layout" to "wide" or "long"`,
				choices[0].Detail, len(p.rows), choices[1].Detail)
		}
	}
	const fewRows = 12
	if allNumbers && len(chosen.labels) > 0 && len(chosen.time) == 0 && (p.names == nil && len(p.rows) < fewRows ||
		len(chosen.labels) == 1 && p.name(chosen.labels[0]) != "" && !p.isNamedAsLabel(chosen.labels[0]) && (p.run == nil || isNumber(p.name(chosen.labels[0])))) {
		p.session.Notef("layout-offer", array.Offer("Read every number as a value", array.Options{"layout": Matrix}, fault.Details{}),
			"The numbers in %s were taken as labels, but they may be values.", p.title(chosen.labels[0]))
	}
	return p.askValues(chosen)
}

// askValues asks if a mean stands beside its spread, which is seldom wanted with it.
func (p *proposal) askValues(chosen roles) error {
	const fewColumns = 3
	if len(chosen.labels)+min(len(chosen.time), 1) < 2 || len(chosen.values) < 2 || len(chosen.values) > fewColumns || !slices.ContainsFunc(chosen.values, p.isSpread) {
		return nil
	}
	options := p.options
	options.Layout = Wide
	choices := p.appendChoice(p.valueChoices(chosen.values), "All of them, as one more mode", options, array.Options{"layout": Wide})
	return fault.Errorf("choose-values", fault.Details{"choices": choices},
		`several columns could hold the values; set "values" to one of %s, or "layout" to "wide" to take them all`, p.titles(chosen.values))
}

func (r *reader) isSpread(column int) bool {
	return isOneOf(r.name(column), "sd", "se", "sem", "std", "stdev", "stderr")
}

func (r *reader) valueChoices(columns []int) (choices []array.Choice) {
	for _, column := range columns {
		options := r.options
		options.Values = []string{r.columns[column].Name}
		choices = r.appendChoice(choices, "The values are in "+r.title(column), options, array.Options{"values": options.Values[0]})
	}
	return choices
}
