package main

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/base/limits"
	"github.com/modewise/modewise/internal/formats/array"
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
	f.StringVar(&r.Sheet, "sheet", "", "the `NAME` of the sheet to take from a workbook")
	f.StringVar(&r.Layout, "layout", "", "`long|wide|matrix`: how to read a table that could be more than one")
	f.StringVar(&r.Values, "values", "", "the `COLUMN` of a long table that holds the values")
	f.StringVar(&r.Unlisted, "unlisted", "", "`zero|missing`: what the entries that a sparse file or a table leaves out are")
	f.StringVar(&r.Mask, "mask", "", "the `NAME` of an array of the same file that is true where an entry is known")
	f.IntVar(&r.MaxSide, "max-side", 0, "scale a picture down to `N` pixels a side, up to 256 (default 64)")
	f.Func("missing", "`VALUES` that mean \"not measured\", such as 0,-9999", func(text string) error {
		for word := range strings.SplitSeq(text, ",") {
			code, err := strconv.ParseFloat(strings.TrimSpace(word), 64)
			if err != nil || math.IsInf(code, 0) || math.IsNaN(code) {
				return errors.New("give numbers with commas between them, such as 0,-9999")
			}
			r.missing = append(r.missing, code)
		}
		return nil
	})
	return &r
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
	if strings.HasPrefix(question.Code, "choose-") {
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
		if codes, isList := options[name].([]float64); isList {
			value = strings.ReplaceAll(strings.Trim(fmt.Sprint(codes), "[]"), " ", ",")
		}
		words = append(words, "--"+name, shellWord(value))
	}
	return strings.Join(words, " ")
}

// noteText adds to an offer the flags that take it up.
func noteText(note fault.Note) string {
	if options, isOffer := note.Details["options"].(array.Options); isOffer {
		return note.Message + " To do so: " + asFlags(options)
	}
	return note.Message
}

func (c console) note(notes []fault.Note) {
	for _, note := range notes {
		c.say("note", "%s", noteText(note))
	}
}
