package tensorio

import (
	"errors"
	"fmt"
	"io"

	"github.com/modewise/modewise/internal/formats/array"
	"github.com/modewise/modewise/internal/formats/matfile"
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
}

const factorPattern = "factor_%d"

// WriteResult writes r in a format: "npz", "mat", or "csv" for the trace alone.
// It refuses a result that does not fit a file before writing anything.
func WriteResult(w io.Writer, format string, r *Result) error {
	var write func(io.Writer, []int) error
	switch format {
	case "csv":
		return writeTraceCSV(w, r.Trace)
	case "npz":
		write = r.writeNumPy
	case "mat":
		write = r.writeMATLAB
	default:
		return fmt.Errorf(`a result's format must be "npz", "mat" or "csv", not %s`, array.Quote(format))
	}
	if r.Tucker == nil || r.Tucker.Core == nil {
		return errors.New("cannot write the result: it has no core and factors")
	}
	shape, err := array.TuckerShape(r.Tucker)
	if err != nil {
		return fmt.Errorf("cannot write the result: %w", err)
	}
	numbers := numbersIn(r.Tucker.Core) + numbersIn(r.Tucker.Factors...) + float64(len(r.Trace)*len(traceHeader(r.Trace)))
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

func (r *Result) writeNumPy(w io.Writer, shape []int) error {
	archive := newArchive(w, resultFormat)
	addDense(archive, "core", r.Tucker.Core)
	addNumbered(archive, factorPattern, r.Tucker.Factors)
	archive.Text("spec", r.Spec)
	archive.Text("status", r.Status)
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
		{Name: "spec", Value: matfile.Text(r.Spec)},
		{Name: "status", Value: matfile.Text(r.Status)},
		{Name: "trace", Value: traceStruct(r.Trace)},
	}
	if r.Full {
		variables = append(variables, matfile.Field{Name: "full", Value: matfile.Expanded(r.Tucker, shape)})
	}
	return matfile.Write(w, variables)
}

// result reads a core and its factors as the tensor that they stand for.
func (s *store) result() (*tensor.Dense, error) {
	t := &tensor.Tucker{Core: s.dense("core"), Factors: s.numbered(factorPattern)}
	if t.Factors == nil {
		t.Factors = s.numbered("factors{%d}")
	}
	if t.Core == nil {
		s.failf(`this result has no "core"`)
	}
	if s.err != nil {
		return nil, s.err
	}
	// MATLAB drops trailing sizes of 1.
	for len(t.Core.Shape) < len(t.Factors) {
		t.Core.Shape = append(t.Core.Shape, 1)
	}
	s.session.Notef("The file holds a result, a %s core with its factors, and was expanded to the tensor that they stand for.", array.ShapeText(t.Core.Shape))
	return s.session.Expand(t)
}
