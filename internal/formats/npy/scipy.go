package npy

import (
	"math"
	"slices"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/base/limits"
	"github.com/modewise/modewise/internal/formats/array"
	"github.com/modewise/modewise/pkg/tensor"
)

// sparseFile reads what scipy.sparse.save_npz writes. It keeps its first error, and does nothing after it.
type sparseFile struct {
	arrays  map[string]*array.Array
	session *array.Session
	kind    string
	shape   []int
	sparse  *array.Sparse
	err     error
}

// ReadSparse returns nil and no error for arrays that are not one of SciPy's sparse arrays.
func ReadSparse(arrays map[string]*array.Array, s *array.Session) (*tensor.Dense, error) {
	stamp := arrays["format"]
	if stamp == nil || stamp.Text == nil || arrays["shape"] == nil || arrays["data"] == nil {
		return nil, nil
	}
	f := &sparseFile{arrays: arrays, session: s}
	if f.kind, f.err = stamp.Text(); f.err != nil {
		return nil, f.err
	}
	var place func(values []float64)
	switch f.kind {
	case "coo":
		place = f.coordinates
	case "csr", "csc":
		place = f.compressed
	case "dia":
		place = f.diagonals
	case "bsr":
		return nil, fault.Errorf("unsupported-format", fault.Details{"format": "scipy-bsr"},
			"it is a SciPy sparse array in BSR format: save A.tocoo() instead")
	default:
		return nil, nil
	}
	for _, size := range f.load("shape") {
		f.shape = append(f.shape, f.below(size, limits.MaxEntries))
	}
	f.require(len(f.shape) > 0 && len(f.shape) <= limits.MaxFileOrder && !slices.Contains(f.shape, 0) && (f.kind == "coo" || len(f.shape) == 2))
	if f.err == nil {
		f.sparse, f.err = s.NewSparse(f.shape)
	}
	if values := f.load("data"); f.err == nil {
		place(values)
	}
	if f.err != nil {
		return nil, f.err
	}
	return f.sparse.Finish(array.Zero), nil
}

func (f *sparseFile) require(sound bool) bool {
	if !sound && f.err == nil {
		f.err = fault.Errorf("damaged", nil, "the parts of this SciPy sparse array (%s) do not fit together: save A.tocoo() again, or A.toarray()", f.kind)
	}
	return f.err == nil
}

func (f *sparseFile) load(name string) []float64 {
	a := f.arrays[name]
	if !f.require(a != nil) || a.Refusal == array.Empty {
		return nil
	}
	var t *tensor.Dense
	if t, f.err = a.Dense(f.session); f.err != nil {
		return nil
	}
	return t.Data
}

// below reads a whole number from 0 up to, but not including, the bound. It is 0 after an error.
func (f *sparseFile) below(v float64, bound int) int {
	if !f.require(v >= 0 && v < float64(bound) && v == math.Trunc(v)) {
		return 0
	}
	return int(v)
}

func (f *sparseFile) coordinates(values []float64) {
	var indices []float64
	if f.arrays["coords"] != nil {
		indices = f.load("coords")
	} else {
		indices = append(f.load("row"), f.load("col")...)
	}
	if !f.require(len(indices) == len(f.shape)*len(values)) {
		return
	}
	for i, value := range values {
		flat := 0
		for k, size := range f.shape {
			flat = flat*size + f.below(indices[k*len(values)+i], size)
		}
		f.sparse.Add(flat, value)
	}
}

func (f *sparseFile) compressed(values []float64) {
	lines, length, lineStride, step := f.shape[0], f.shape[1], f.shape[1], 1
	if f.kind == "csc" {
		lines, length, lineStride, step = length, lines, step, lineStride
	}
	indices, starts := f.load("indices"), f.load("indptr")
	if !f.require(len(indices) == len(values) && len(starts) == lines+1 && slices.IsSorted(starts)) {
		return
	}
	for line := 0; line < lines && f.err == nil; line++ {
		for at := f.below(starts[line], len(values)+1); at < f.below(starts[line+1], len(values)+1); at++ {
			f.sparse.Add(line*lineStride+f.below(indices[at], length)*step, values[at])
		}
	}
}

// diagonals are stored by their columns, with padding where they lie outside the matrix.
func (f *sparseFile) diagonals(values []float64) {
	offsets, stored := f.load("offsets"), f.arrays["data"].Shape
	if !f.require(len(stored) == 2 && stored[0] == len(offsets)) {
		return
	}
	for at, value := range values {
		column := at % stored[1]
		if row := float64(column) - offsets[at/stored[1]]; column < f.shape[1] && row >= 0 && row < float64(f.shape[0]) {
			f.sparse.Add(f.below(row, f.shape[0])*f.shape[1]+column, value)
		}
	}
}
