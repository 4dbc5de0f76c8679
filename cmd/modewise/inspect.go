package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/base/limits"
	"github.com/modewise/modewise/pkg/experiment"
	"github.com/modewise/modewise/pkg/tensor"
	"github.com/modewise/modewise/pkg/tensorio"
)

const inspectUsage = `FILE... [flags]

Describes a tensor or a measurement bundle as Modewise reads it. For a tensor
it adds each mode's singular values, and proposes a spec that solve accepts
with the same --memory. Several files are stacked as slices.
`

// description is what inspect finds. As JSON, it uses the names of the JS API.
type description struct {
	Bundle bool  `json:"bundle"`
	Shape  []int `json:"shape"`
	*tensorFacts
	*bundleFacts
	Notes       []string     `json:"notes"`
	NoteDetails []fault.Note `json:"noteDetails"`
}

type tensorFacts struct {
	Name      string               `json:"name"`
	Modes     []string             `json:"modes,omitempty"`
	Labels    [][]string           `json:"labels,omitempty"`
	ValueName string               `json:"valueName"`
	Arrays    []tensorio.ArrayInfo `json:"arrays"`
	Picture   bool                 `json:"picture"`
	Missing   int                  `json:"missing"`
	// Range holds the least and the greatest entry, unless all are missing.
	Range    []float64            `json:"range"`
	Analysis *experiment.Analysis `json:"analysis"`
}

type bundleFacts struct {
	Rank         []int           `json:"rank"`
	Measurements int             `json:"measurements"`
	Operator     string          `json:"operator"`
	HasTruth     bool            `json:"hasTruth"`
	Spec         json.RawMessage `json:"spec,omitempty"`
}

func inspect(c console, args []string) error {
	f := newFlags("inspect", inspectUsage)
	reading, budget := f.dataFlags(), f.memory("that reading, and the proposed run, may take")
	asJSON := f.Bool("json", false, "print JSON in place of text")
	paths, err := f.parse(c, args, "a data file")
	if err != nil {
		return err
	}
	ctx, stop := interruptible()
	defer stop()
	w := c.newWaiter(ctx)
	var found description
	if err := w.await("reading", func() error {
		data, err := c.readStack(paths, *reading, *budget)
		if err == nil {
			w.tell("analysing", "")
			found = describe(data, *budget)
		}
		return err
	}); err != nil {
		return err
	}
	if found.Notes = fault.Messages(found.NoteDetails); *asJSON {
		return c.printJSON(found)
	}
	return c.print(found.text())
}

func describe(data *tensorio.Data, budget int64) description {
	found := description{NoteDetails: append([]fault.Note{}, data.NoteDetails...)}
	if b := data.Bundle; b != nil {
		found.Bundle, found.Shape = true, b.Shape
		found.bundleFacts = &bundleFacts{b.Rank, len(b.Y), operatorOf(b), b.Truth != nil || b.TruthTucker != nil, json.RawMessage(b.Spec)}
		return found
	}
	found.Shape = data.Tensor.Shape
	found.tensorFacts = &tensorFacts{
		Name: data.Name, Modes: data.Modes, Labels: data.Labels, ValueName: data.ValueName, Picture: data.Picture,
		Arrays: append([]tensorio.ArrayInfo{}, data.Arrays...),
	}
	for _, sheet := range data.Sheets {
		found.Arrays = append(found.Arrays, tensorio.ArrayInfo{Name: sheet})
	}
	found.Missing, found.Range = survey(data.Tensor)
	var err error
	if found.Analysis, err = experiment.AnalyzeWithin(data.Tensor, nil, budget); err != nil {
		found.NoteDetails = append(found.NoteDetails, fault.Notef("no-proposal", nil, "No spec can be proposed: %v", err))
	}
	return found
}

func survey(t *tensor.Dense) (missing int, extremes []float64) {
	least, greatest := math.Inf(1), math.Inf(-1)
	for _, value := range t.Data {
		if math.IsNaN(value) {
			missing++
		} else {
			least, greatest = min(least, value), max(greatest, value)
		}
	}
	if missing == len(t.Data) {
		return missing, nil
	}
	return missing, []float64{least, greatest}
}

func operatorOf(b *tensorio.Bundle) string {
	switch {
	case b.Sketch != nil:
		return "two-stage"
	case b.Entries != nil:
		return "entries"
	case len(b.First) == 0:
		return "vectorized"
	case b.Second == nil && b.SecondRows == nil:
		return "one-stage"
	}
	return "two-stage"
}

func (d description) text() []byte {
	var text bytes.Buffer
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	row := func(name, format string, values ...any) {
		fmt.Fprintf(table, "%s\t%s\n", name, printable(fmt.Sprintf(format, values...), false))
	}
	shape := "no modes"
	if len(d.Shape) > 0 {
		shape = list(d.Shape, "%d", "×")
	}
	if d.Bundle {
		row("bundle", "%d measurements of a %s tensor", d.Measurements, shape)
		row("operator", "%s", d.Operator)
		if d.Rank != nil {
			row("rank", "%s", list(d.Rank, "%d", ", "))
		}
		row("truth", "%s", map[bool]string{true: "included", false: "not included"}[d.HasTruth])
		if len(d.Spec) > 0 {
			row("solver keys", "%s", d.Spec)
		}
	} else {
		entries, _ := limits.Product(d.Shape)
		row(map[bool]string{true: "picture", false: "tensor"}[d.Picture], "%s: %d entries, %d missing", shape, entries, d.Missing)
		d.tensorRows(row)
	}
	for _, note := range d.NoteDetails {
		row("note", "%s", noteText(note))
	}
	table.Flush()
	return text.Bytes()
}

func (t *tensorFacts) tensorRows(row func(name, format string, values ...any)) {
	if t.Name != "" {
		row("array", "%s", shellWord(t.Name))
	}
	if len(t.Arrays) > 0 {
		var names []string
		for _, a := range t.Arrays {
			names = append(names, shellWord(a.Name))
		}
		row("to choose from", "%s", list(names, "%s", ", "))
	}
	if t.Range != nil {
		row("values", "%.6g to %.6g", t.Range[0], t.Range[1])
	}
	if t.Modes != nil {
		row("modes", "%s", list(t.Modes, "%q", ", "))
	}
	for mode, labels := range t.Labels {
		if len(labels) > 0 {
			row("labels "+strconv.Itoa(mode+1), "%s", list(labels, "%q", ", "))
		}
	}
	if t.Analysis == nil {
		return
	}
	for mode, values := range t.Analysis.SingularValues {
		row("singular values "+strconv.Itoa(mode+1), "%s", list(values, "%.3g", " "))
	}
	if spec, err := json.Marshal(t.Analysis.Spec); err == nil {
		row("proposed spec", "%s", spec)
	}
	if t.Analysis.Floor != nil {
		row("error to expect", "%.3g, that of the truncated HOSVD at this rank", *t.Analysis.Floor)
	}
}

// list writes out the first few values.
func list[T any](values []T, format, separator string) string {
	const most = 8
	var words []string
	for _, value := range values[:min(len(values), most)] {
		words = append(words, fmt.Sprintf(format, value))
	}
	if len(values) > most {
		words = append(words, "…")
	}
	return strings.Join(words, separator)
}
