package tensorio

import (
	"io"
	"math"
	"slices"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/formats/array"
	"github.com/modewise/modewise/internal/formats/npy"
	"github.com/modewise/modewise/internal/formats/table"
	"github.com/modewise/modewise/pkg/tensor"
)

// WriteFilled writes the data with its gaps filled from a result, and its known values untouched. The format is
// "csv" for a long table whose last column marks what was filled, "npy", "png" or "gif". A gap that the result
// names as unfillable stays empty, NaN or transparent. A refusal comes before anything is written.
func WriteFilled(w io.Writer, format string, data *Data, r *Result) error {
	if data == nil || !array.IsWhole(data.Tensor) {
		return fault.Errorf("no-tensor", nil, "only a tensor has gaps to fill, and a measurement bundle is none: save the result instead")
	}
	t := data.Tensor
	shape, err := r.shape()
	if err != nil {
		return err
	}
	if !slices.Equal(shape, t.Shape) {
		return fault.Errorf("shape-mismatch", fault.Details{"shape": t.Shape},
			"the result is %s, but the data are %s: give the result that was found for these data", array.ShapeText(shape), array.ShapeText(t.Shape))
	}
	if err := data.names().Check(shape); err != nil {
		return err
	}
	switch values := r.fill(t); format {
	case "csv":
		if err := prepare(w, table.FilledBytes(shape, data.names())/8, "the filled table", "save it as .npy"); err != nil {
			return err
		}
		return table.WriteFilled(w, t, values, data.names(), data.ValueName)
	case "npy":
		if err := prepare(w, numbersIn(t), "the filled tensor", "save the result, whose core and factors give it"); err != nil {
			return err
		}
		return npy.Write(w, shape, values)
	case "png", "gif":
		return writePicture(w, format, shape, values, data.Picture)
	}
	return fault.Errorf("bad-option", fault.Details{"option": "format"},
		`the format of filled data must be "csv", "npy", "png" or "gif", not %s`, array.Quote(format))
}

// fill lays the known entries over the result's, a slab at a time. With nil, none is known.
func (r *Result) fill(known *tensor.Dense) array.Pieces {
	return func(yield func([]float64) bool) {
		shape := r.Tucker.Shape()
		index, flat := make([]int, len(shape)), 0
		for slab := range array.Slabs(r.Tucker) {
			for i, fitted := range slab {
				switch {
				case known != nil && !math.IsNaN(known.Data[flat]):
					slab[i] = known.Data[flat]
				case math.IsInf(fitted, 0) || known != nil && r.Unfillable.Has(index):
					slab[i] = math.NaN()
				}
				array.Advance(index, shape)
				flat++
			}
			if !yield(slab) {
				return
			}
		}
	}
}
