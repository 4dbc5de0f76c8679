package tensorio

import (
	"io"
	"math"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/formats/array"
	"github.com/modewise/modewise/internal/formats/npy"
	"github.com/modewise/modewise/internal/formats/table"
)

// Filled is data with its gaps filled. The arrays are row-major, in the shape of the data's tensor.
type Filled struct {
	// Values has NaN where a gap stays empty. Low and High bound each fill, and may be nil.
	Values, Low, High []float64
	// Report is rows of text, for a format that has room for them.
	Report [][]string
	// AddRows gives a table rows for the times and entries that it does not list.
	AddRows bool
}

// original writes a file again with its gaps filled. The reader of each format that can do so sets one.
type original struct {
	extension string
	write     func(io.Writer, Filled) error
}

// Extension is that of the file which [WriteOriginal] writes, such as ".csv". It is "" for a stack of
// several files, whose Parts are written one by one.
func (d *Data) Extension() string {
	switch {
	case d.original != nil:
		return d.original.extension
	case d.Parts != nil:
		return ""
	}
	return ".npy"
}

// WriteOriginal writes the file that the data was read from, with the fills written in and all else as it was.
// For a format that cannot be written, it writes the tensor as .npy.
func WriteOriginal(w io.Writer, data *Data, filled Filled) error {
	if err := filled.check(data); err != nil {
		return err
	}
	switch {
	case data.original != nil:
		return data.original.write(w, filled)
	case data.Parts != nil:
		return fault.Errorf("several-files", nil, "the data came from %d files, so write each of its parts", len(data.Parts))
	}
	return npy.Write(w, data.Tensor.Shape, array.Whole(filled.Values))
}

// WriteIntervals writes a CSV with a row for each gap that was filled: its labels, its fill, low and high.
func WriteIntervals(w io.Writer, data *Data, filled Filled) error {
	if err := filled.check(data); err != nil {
		return err
	}
	if filled.Low == nil || filled.High == nil {
		return fault.Errorf("shape-mismatch", nil, "the fills have no intervals to write")
	}
	return table.WriteIntervals(w, data.Tensor, data.names(), data.ValueName, filled.Values, filled.Low, filled.High)
}

func (f Filled) check(data *Data) error {
	if data == nil || !array.IsWhole(data.Tensor) {
		return fault.Errorf("no-tensor", nil, "only a tensor has gaps to fill, and a measurement bundle is none")
	}
	for i, values := range [][]float64{f.Values, f.Low, f.High} {
		if len(values) != len(data.Tensor.Data) && (i == 0 || values != nil) {
			return fault.Errorf("shape-mismatch", fault.Details{"shape": data.Tensor.Shape},
				"there are %d filled entries, but the data are %s: give the fills that were found for these data", len(values), array.ShapeText(data.Tensor.Shape))
		}
		for _, v := range values {
			if math.IsInf(v, 0) {
				return fault.Errorf("infinite", nil, "a fill is infinite: give numbers, or NaN for a gap that stays")
			}
		}
	}
	return data.names().Check(data.Tensor.Shape)
}

// Part takes from the fills of a stack those of Parts[i], in that part's own shape and order.
func (d *Data) Part(i int, filled Filled) Filled {
	for _, values := range []*[]float64{&filled.Values, &filled.Low, &filled.High} {
		if *values == nil {
			continue
		}
		own := make([]float64, len(d.Parts[i].Tensor.Data))
		for flat, place := range d.placements[i].all() {
			own[flat] = (*values)[place]
		}
		*values = own
	}
	return filled
}
