package table

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/formats/array"
)

func (v *survey) askValues(lead string, labels, measures []int, asked string) error {
	var names []string
	for _, at := range measures[:min(len(measures), mostMeasures)] {
		names = append(names, array.Quote(v.name(at)))
	}
	otherwise := ""
	if asked != Long {
		otherwise = `, or "layout" to "wide" to take them all as one more mode`
	}
	return fault.Errorf("choose-values", fault.Details{"choices": v.valueChoices(labels, measures, asked)},
		`%s; set "values" to one of %s%s`, lead, strings.Join(names, ", "), otherwise)
}

func (v *survey) valueChoices(labels, measures []int, asked string) (choices []array.Choice) {
	for _, at := range measures[:min(len(measures), mostMeasures)] {
		choices = append(choices, v.choice(v.with(labels, []int{at}, false), array.Options{"values": v.name(at)}))
	}
	if asked == Long {
		return choices
	}
	if len(measures) > 1 {
		choices = append(choices, v.choice(v.wideReading(), array.Options{"layout": Wide}))
	}
	if v.where(v.isText) == nil {
		choices = append(choices, v.choice(v.wideFrom(v.low), array.Options{"layout": Matrix}))
	}
	return choices
}

func (v *survey) askLayout(wide *layout) error {
	long := v.with(v.where(func(at int) bool { return at < v.last }), []int{v.last}, false)
	choices := []array.Choice{v.choice(wide, array.Options{"layout": Wide}), v.choice(long, array.Options{"layout": Long})}
	return fault.Errorf("choose-layout", fault.Details{"choices": choices},
		`it could be a wide table, %s, or a long one that lists %d entries of a %s tensor; set "layout" to "wide" or "long"`,
		choices[0].Detail, v.rows, choices[1].Detail)
}

// withChoices adds to a refusal the other readings that would get round it.
func withChoices(refusal error, choices []array.Choice) error {
	found, details := fault.Describe(refusal), fault.Details{"choices": choices}
	maps.Copy(details, found.Details)
	return fault.Errorf(found.Code, details, "%s", found.Message)
}

func (v *survey) choice(l *layout, options array.Options) array.Choice {
	preview := &array.Preview{Rows: l.firstEntries()}
	for _, at := range l.labels {
		preview.Shape = append(preview.Shape, v.columns[at].distinct)
	}
	label := "The values are in " + l.title(l.values[0])
	switch {
	case !l.wide:
	case len(l.labels) == 0:
		label, preview.Shape = "A matrix, with a value in every column", []int{v.rows, len(l.values)}
	default:
		label, preview.Shape = "The columns from "+array.Quote(l.name(l.values[0]))+" on are one more mode", append(preview.Shape, len(l.values))
	}
	return array.Choice{Label: label, Detail: array.ShapeText(preview.Shape), Options: options, Preview: preview}
}

// firstEntries lays the first few entries out as a long table, under a header.
func (l *layout) firstEntries() [][]string {
	const most = 4
	valueName := l.valueName()
	if valueName == "" {
		valueName = "value"
	}
	rows, count := [][]string{append(l.modeNames(), valueName)}, 0
	// The survey has been over these rows, so the only error is the one that stops the pass.
	_ = l.each(func(labels, cells []string, _ int) error {
		if count++; len(labels) == 0 {
			labels = []string{strconv.Itoa(count)}
		}
		for _, at := range l.values {
			entry := slices.Clone(labels)
			if l.wide {
				entry = append(entry, l.name(at))
			}
			if rows = append(rows, append(entry, cells[at])); len(rows) > most {
				return errStop
			}
		}
		return nil
	})
	return rows
}
