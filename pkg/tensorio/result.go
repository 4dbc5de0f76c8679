package tensorio

import (
	"encoding/json"
	"fmt"
	"io"
	"slices"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/fitting/gaps"
	"github.com/modewise/modewise/internal/formats/array"
	"github.com/modewise/modewise/internal/formats/matfile"
	"github.com/modewise/modewise/internal/formats/npy"
	"github.com/modewise/modewise/pkg/tensor"
)

// Result is a recovered tensor with the record of how it was found.
type Result struct {
	Tucker *tensor.Tucker
	// Spec is the run's spec as JSON.
	Spec   string
	Status string
	Trace  []Step
	// Full asks for the expanded tensor beside the core and factors.
	Full bool
	// Modes and Labels are the data's, or nil.
	Modes  []string
	Labels [][]string
	// Verdict is the code of what the run came to, and Estimate its held-out error as JSON. Either may be "".
	Verdict, Estimate string
	// Unfillable names the gaps that the data did not determine, or is nil.
	Unfillable *gaps.Unfillable
}

const (
	factorPattern = "factor_%d"
	labelsPattern = "labels_%d"
	// unfinishedStatus marks a result that was saved before its run had ended.
	unfinishedStatus = "cancelled"
)

func (r *Result) shape() ([]int, error) {
	if r == nil || r.Tucker == nil || r.Tucker.Core == nil {
		return nil, fault.Errorf("bad-factors", nil, "cannot write the result: it has no core and factors")
	}
	shape, err := array.TuckerShape(r.Tucker)
	if err != nil {
		return nil, fmt.Errorf("cannot write the result: %w", err)
	}
	return shape, nil
}

// WriteResult writes r in a format: "npz", "mat", "csv" for the trace alone, or "png" or "gif" for a picture.
// It refuses a result that does not fit a file before writing anything.
func WriteResult(w io.Writer, format string, r *Result) error {
	if format == "csv" {
		return writeTraceCSV(w, r.Trace)
	}
	shape, err := r.shape()
	if err != nil {
		return err
	}
	write := r.writeNumPy
	switch format {
	case "png", "gif":
		return writePicture(w, format, shape, r.fill(nil), slices.Contains(r.Modes, "colour"))
	case "mat":
		write = r.writeMATLAB
	case "npz":
	default:
		return fault.Errorf("bad-option", fault.Details{"option": "format"},
			`a result's format must be "npz", "mat", "csv", "png" or "gif", not %s`, array.Quote(format))
	}
	if err := (array.Names{Modes: r.Modes, Labels: r.Labels}).Check(shape); err != nil {
		return err
	}
	numbers := numbersIn(r.Tucker.Core) + numbersIn(r.Tucker.Factors...) + float64(len(r.Trace)*len(columnsOf(r.Trace).header()))
	for _, labels := range r.Labels {
		const cellNumbers = 8 // what MATLAB puts round a label
		numbers += float64(len(labels)) * float64(cellNumbers+npy.TextWidth(labels)/2)
	}
	cure := "use a lower rank"
	if r.Full {
		entries := 1.0
		for _, n := range shape {
			entries *= float64(n)
		}
		numbers += entries
		cure = "leave out the full tensor, which the core and factors give"
	}
	if err := prepare(w, numbers, "the result", cure); err != nil {
		return err
	}
	return write(w, shape)
}

type namedText struct{ name, text string }

// texts lists the strings that both formats store.
func (r *Result) texts() []namedText {
	optional := []namedText{{"verdict", r.Verdict}, {"estimate", r.Estimate}}
	if r.Unfillable != nil {
		encoded, _ := json.Marshal(r.Unfillable) // lists of integers always encode
		optional = append(optional, namedText{"unfillable", string(encoded)})
	}
	optional = slices.DeleteFunc(optional, func(t namedText) bool { return t.text == "" })
	return append([]namedText{{"spec", r.Spec}, {"status", r.Status}}, optional...)
}

func (r *Result) writeNumPy(w io.Writer, shape []int) error {
	archive := newArchive(w, resultFormat)
	addDense(archive, "core", r.Tucker.Core)
	addNumbered(archive, factorPattern, r.Tucker.Factors)
	for _, text := range r.texts() {
		archive.Text(text.name, text.text)
	}
	if len(r.Modes) > 0 {
		archive.Texts("modes", r.Modes)
	}
	for k, labels := range r.Labels {
		if len(labels) > 0 {
			archive.Texts(fmt.Sprintf(labelsPattern, k+1), labels)
		}
	}
	addTraceRecords(archive, r.Trace)
	if r.Full {
		archive.Floats("full", shape, array.Slabs(r.Tucker))
	}
	return archive.Close()
}

func (r *Result) writeMATLAB(w io.Writer, shape []int) error {
	var factors []matfile.Value
	for _, factor := range r.Tucker.Factors {
		factors = append(factors, matfile.Dense(factor))
	}
	variables := []matfile.Field{
		{Name: "format", Value: matfile.Text(resultFormat)},
		{Name: "version", Value: matfile.Dense(&tensor.Dense{Data: []float64{formatVersion}})},
		{Name: "core", Value: matfile.Dense(r.Tucker.Core)},
		{Name: "factors", Value: matfile.Cell(factors)},
		{Name: "trace", Value: traceStruct(r.Trace)},
	}
	for _, text := range r.texts() {
		variables = append(variables, matfile.Field{Name: text.name, Value: matfile.Text(text.text)})
	}
	if len(r.Modes) > 0 {
		variables = append(variables, matfile.Field{Name: "modes", Value: matfile.Texts(r.Modes)})
	}
	if len(r.Labels) > 0 {
		var cells []matfile.Value
		for _, labels := range r.Labels {
			cells = append(cells, matfile.Texts(labels))
		}
		variables = append(variables, matfile.Field{Name: "labels", Value: matfile.Cell(cells)})
	}
	if r.Full {
		variables = append(variables, matfile.Field{Name: "full", Value: matfile.Expanded(r.Tucker, shape)})
	}
	return matfile.Write(w, variables)
}
