package sketching

import (
	"cmp"
	"slices"

	"github.com/modewise/modewise/internal/numeric/kernel"
	"github.com/modewise/modewise/internal/tucker/sketch"
	"github.com/modewise/modewise/pkg/tensor"
)

// Kept is a true slice that was set aside as the tensor went by, to compare a result with.
type Kept struct {
	// The two Modes are free, and every other one is held at its Index.
	Modes, Index []int
	// Values is nil until the slice has come.
	Values *tensor.Dense
	// row is the one that holds it, in the tensor as a matrix.
	row int
}

// placeKept spreads slices evenly along the first mode. They span the two longest modes within a row, in the middle of all others.
func placeKept(d sketch.Design, count int) (kept []Kept, bytes float64) {
	var modes []int
	for k := d.Leading; k < len(d.Shape); k++ {
		modes = append(modes, k)
	}
	slices.SortStableFunc(modes, func(a, b int) int { return cmp.Compare(d.Shape[b], d.Shape[a]) })
	modes = slices.Sorted(slices.Values(modes[:2]))
	count = min(count, d.Shape[0])
	for i := range count {
		slice := Kept{Modes: modes, Index: make([]int, len(d.Shape))}
		for k, n := range d.Shape {
			if k == 0 {
				slice.Index[k] = (2*i + 1) * n / (2 * count)
			} else if !slices.Contains(modes, k) {
				slice.Index[k] = n / 2
			}
			if k < d.Leading {
				slice.row = slice.row*n + slice.Index[k]
			}
		}
		kept = append(kept, slice)
	}
	return kept, 8 * float64(count) * float64(d.Shape[modes[0]]) * float64(d.Shape[modes[1]])
}

// add takes its part of what is added to its row. A Fortran array gives a row in several goes.
func (k *Kept) add(d sketch.Design, values []float64) {
	row := tensor.Dense{Shape: d.Shape[d.Leading:], Data: values}
	part := row.Slice([]int{k.Modes[0] - d.Leading, k.Modes[1] - d.Leading}, k.Index[d.Leading:])
	if k.Values != nil {
		kernel.Axpy(part.Data, 1, k.Values.Data)
	}
	k.Values = part
}

// Kept gives the slices that were set aside. A part has only those among its own.
func (j *Job) Kept() []Kept {
	return slices.DeleteFunc(slices.Clone(j.kept), func(k Kept) bool { return k.Values == nil })
}
