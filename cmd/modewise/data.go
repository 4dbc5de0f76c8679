package main

import (
	"encoding/csv"
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/base/limits"
	"github.com/modewise/modewise/internal/formats/array"
	"github.com/modewise/modewise/internal/formats/table"
	"github.com/modewise/modewise/pkg/tensorio"
)

// reading is how data files are to be read.
type reading struct {
	tensorio.Options
	missing []float64
}

func (r *reading) isSet() bool { return r.Options != (tensorio.Options{}) || r.missing != nil }

// dataFlags adds the flags that settle how a data file is read.
func (f flags) dataFlags() *reading {
	var r reading
	f.StringVar(&r.Array, "array", "", "the `NAME` of the array to take from a file that holds several")
	f.StringVar(&r.Sheet, "sheet", "", "the `NAME` of the sheet to take from a workbook, or * for all together")
	f.StringVar(&r.Layout, "layout", "", "`long|wide|matrix`: how to read a table that could be more than one")
	f.StringVar(&r.Unlisted, "unlisted", "", "`zero|missing`: what the entries that a sparse file or a table leaves out are")
	f.StringVar(&r.Mask, "mask", "", "the `NAME` of an array of the same file that is true where an entry is known")
	f.IntVar(&r.MaxSide, "max-side", 0, "scale a picture down to `N` pixels a side, up to 256 (default: 256 for fill, else 64)")
	f.StringVar(&r.Transparent, "transparent", "", "`white|missing`: what a picture's transparent pixels are (default: missing for fill, else white)")
	f.Func("missing", "`VALUES` that mean \"not measured\", such as -9999,n.d.", func(text string) error {
		// A mark such as "<0,3" has a comma of its own, and is then quoted as in CSV.
		marks, err := csv.NewReader(strings.NewReader(text)).Read()
		if err != nil && text != "" {
			return errors.New("give values with commas between them, and double quotes round any that holds a comma")
		}
		codes, texts := table.SplitMissing(marks)
		if r.missing = append(r.missing, codes...); texts != nil {
			r.table().Missing = append(r.table().Missing, texts...)
		}
		return nil
	})
	f.tableFlags(&r)
	return &r
}

func (r *reading) table() *tensorio.TableOptions {
	if r.Table == nil {
		r.Table = &tensorio.TableOptions{}
	}
	return r.Table
}

// tableFlags adds the roles of a table's columns and rows. The reader splits a list of columns, since a name may hold a comma.
func (f flags) tableFlags(r *reading) {
	set := func(name, usage string, take func(*tensorio.TableOptions, string) error) {
		f.Func(name, usage, func(text string) error { return take(r.table(), text) })
	}
	columns := func(list *[]string, text string) error {
		if *list = append([]string{}, *list...); text != "" {
			*list = append(*list, text)
		}
		return nil
	}
	lines := func(list *[]int, text string) error {
		*list = append([]int{}, *list...)
		for word := range strings.SplitSeq(text, ",") {
			if line, err := strconv.Atoi(strings.TrimSpace(word)); err == nil {
				*list = append(*list, line)
			} else if text != "none" {
				return errors.New("give numbers with commas between them, such as 1,2")
			}
		}
		return nil
	}
	type options = *tensorio.TableOptions
	set("labels", "the `COLUMNS` of a table that label its rows, or none", func(o options, text string) error { return columns(&o.Labels, text) })
	set("values", "the `COLUMNS` of a table that hold the values", func(o options, text string) error { return columns(&o.Values, text) })
	set("time", "the `COLUMNS` of a table that give the time, or none", func(o options, text string) error { return columns(&o.Time, text) })
	set("not-values", "the `NUMBERS` of a table's columns that may label its rows but hold no values", func(o options, text string) error { return lines(&o.NotValues, text) })
	set("header", "the `LINES` of a table's header, or none", func(o options, text string) error { return lines(&o.Header, text) })
	set("skip", "`LINES` of a table that are no data", func(o options, text string) error { return lines(&o.Skip, text) })
	set("keep", "`LINES` of a table that are data", func(o options, text string) error { return lines(&o.Keep, text) })
	set("decimal", "`point|comma`: a table's decimal mark", func(o options, text string) error { o.Decimal = text; return nil })
	set("dates", "`day-first|month-first`: how to read a date such as 01/02/2024", func(o options, text string) error { o.Dates = text; return nil })
}

func (c console) readData(path string, r reading, budget int64) (*tensorio.Data, error) {
	return c.readStack([]string{path}, r, budget)
}

// readStack reads one file, or several as slices along a new first mode.
func (c console) readStack(paths []string, r reading, budget int64) (*tensorio.Data, error) {
	var parts []*tensorio.Data
	held := 0.0
	for _, path := range paths {
		part, err := c.readPart(path, r.Options, budget)
		if err != nil {
			return nil, withAnswers(err)
		}
		if parts = append(parts, part); part.Tensor != nil {
			held += 8 * float64(len(part.Tensor.Data))
		}
		// The stack is a copy of its slices.
		if len(paths) > 1 && 2*held > float64(budget) {
			return nil, fmt.Errorf("stacking these files needs about %s of memory, and the budget is %s: raise it with --memory",
				limits.Bytes(2*held*float64(len(paths))/float64(len(parts))), limits.Bytes(float64(budget)))
		}
	}
	data := parts[0]
	if len(parts) > 1 {
		var err error
		if data, err = tensorio.Stack(parts, sliceLabels(paths)); err != nil {
			if at, ok := fault.Describe(err).Details["index"].(int); ok {
				err = fmt.Errorf("cannot stack %s: %w", nameOf(paths[at]), err)
			}
			return nil, err
		}
	}
	if r.missing != nil {
		data.MarkMissing(r.missing...)
	}
	return data, nil
}

func (c console) readPart(path string, options tensorio.Options, budget int64) (*tensorio.Data, error) {
	content, err := c.read(path, limits.MaxFileBytes)
	if err != nil {
		return nil, err
	}
	options.Budget = budget
	return tensorio.Read(content, baseName(path), options)
}

func baseName(path string) string {
	if path == standardInput {
		return nameOf(path)
	}
	return filepath.Base(path)
}

// sliceLabels are the files' names less their extensions, or else their paths if only those differ.
func sliceLabels(paths []string) []string {
	labels := make([]string, len(paths))
	for i, path := range paths {
		name := strings.TrimSuffix(baseName(path), ".gz")
		labels[i] = strings.TrimSuffix(name, filepath.Ext(name))
	}
	if len(slices.Compact(slices.Sorted(slices.Values(labels)))) < len(labels) {
		return paths
	}
	return labels
}

// withAnswers words the answers to a file's question as flags.
func withAnswers(err error) error {
	const most = 12
	question := fault.Describe(err)
	choices, _ := question.Details["choices"].([]array.Choice)
	if len(choices) == 0 {
		return err
	}
	// The names in the reader's own advice are in double quotes, within which a shell would still run commands.
	text := question.Message
	if at := max(strings.Index(text, `; set "`), strings.Index(text, `; or set "`)); at >= 0 {
		text = text[:at]
	}
	if strings.HasPrefix(question.Code, "choose-") || strings.HasPrefix(question.Code, "ambiguous-") {
		text += ". Add one of these:"
	} else {
		text += ". Or add one of these:"
	}
	width := 0
	for _, choice := range choices[:min(len(choices), most)] {
		width = max(width, len([]rune(choice.Detail)))
	}
	for _, choice := range choices[:min(len(choices), most)] {
		text += fmt.Sprintf("\n  %-*s  %s", width, choice.Detail, asFlags(choice.Options))
	}
	if len(choices) > most {
		text += fmt.Sprintf("\n  and %d more", len(choices)-most)
	}
	return fault.Errorf(question.Code, question.Details, "%s", text)
}

// asFlags writes read options so that they are safe to paste into a shell.
func asFlags(options array.Options) string {
	var words []string
	for _, name := range slices.Sorted(maps.Keys(options)) {
		value := fmt.Sprint(options[name])
		switch list := options[name].(type) {
		case []float64:
			value = strings.ReplaceAll(strings.Trim(fmt.Sprint(list), "[]"), " ", ",")
		case []string:
			var line strings.Builder
			_ = csv.NewWriter(&line).WriteAll([][]string{list}) // it writes to memory
			value = strings.TrimSuffix(line.String(), "\n")
		}
		words = append(words, "--"+name, shellWord(value))
	}
	return strings.Join(words, " ")
}

// noteText adds to an offer the flags that take it up.
func noteText(note fault.Note) string {
	if options, isOffer := note.Details["options"].(array.Options); isOffer {
		return fmt.Sprintf("%s %s: %s", note.Message, note.Details["label"], asFlags(options))
	}
	return note.Message
}
