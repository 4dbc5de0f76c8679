package workbook

import (
	"fmt"
	"slices"
	"strings"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/formats/array"
)

// Every, as a sheet's name, asks for all of them. Excel allows it in no name.
const Every = "*"

// Choose gives the sheets to read, and all that could be chosen if there are several. Hidden sheets
// and our own report are taken only by name, or if there is nothing else.
func (b *Book) Choose(asked string) (chosen, all []string, err error) {
	var shown []string
	headers := map[string][]string{}
	for _, name := range b.file.GetSheetList() {
		header, holdsCells := b.header(name)
		if !holdsCells {
			continue
		}
		all, headers[name] = append(all, name), header
		if visible, _ := b.file.GetSheetVisible(name); visible && !strings.HasPrefix(name, reportName) {
			shown = append(shown, name)
		}
	}
	if shown == nil {
		shown = all
	}
	switch {
	case all == nil:
		return nil, nil, fault.Errorf("empty", nil, "the workbook's sheets are all empty")
	case slices.Contains(all, asked):
		chosen = []string{asked}
	case asked == Every || asked == "" && len(shown) == 1:
		chosen = shown
	default:
		differs := func(name string) bool { return !overlap(headers[shown[0]], headers[name]) }
		return nil, nil, question(asked, shown, len(shown) > 1 && !slices.ContainsFunc(shown, differs))
	}
	if len(all) == 1 {
		all = nil
	}
	return chosen, all, nil
}

// header gives the fullest of a sheet's first rows. A sheet that cannot be read counts as holding cells.
func (b *Book) header(name string) (texts []string, holdsCells bool) {
	const firstRows = 8
	if _, isWorksheet := b.parts[name]; !isWorksheet {
		return nil, false
	}
	trial := *b.session
	sheet, err := b.read(name, firstRows, &trial)
	if err != nil {
		return nil, true
	}
	for _, cells := range sheet.Rows {
		if cells = slices.DeleteFunc(cells, func(cell string) bool { return cell == "" }); len(cells) > len(texts) {
			texts = cells
		}
	}
	return texts, len(texts) > 0
}

// overlap reports whether two headers share most of their texts.
func overlap(a, b []string) bool {
	inA, shared := map[string]bool{}, 0
	for _, text := range a {
		inA[text] = true
	}
	for _, text := range b {
		if inA[text] {
			shared++
		}
	}
	return 2*shared > max(len(a), len(b))
}

func question(asked string, names []string, areAlike bool) error {
	lead := "the workbook has several sheets"
	if asked != "" {
		lead = "the workbook has no sheet " + array.Quote(asked) + " with anything in it"
	}
	const mostListed = 12
	var listed []string
	var choices []array.Choice
	for i, name := range names {
		choices = append(choices, array.Choice{Label: name, Options: array.Options{"sheet": name}})
		if i < mostListed {
			listed = append(listed, array.Quote(name))
		}
	}
	if len(names) > mostListed {
		listed = append(listed, fmt.Sprintf("and %d more", len(names)-mostListed))
	}
	if areAlike {
		together := array.Choice{Label: fmt.Sprintf("All %d sheets together", len(names)), Options: array.Options{"sheet": Every}}
		choices, listed = slices.Insert(choices, 0, together), append(listed, `or to "*" for all together`)
	}
	return fault.Errorf("choose-sheet", fault.Details{"choices": choices}, `%s; set "sheet" to one of %s`, lead, strings.Join(listed, ", "))
}
