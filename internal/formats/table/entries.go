package table

import (
	"cmp"
	"math"

	"github.com/modewise/modewise/internal/formats/array"
)

// readValues averages the rows that have the same labels.
func (r *reader) readValues(entries *array.Sparse, count int, columns []int) error {
	var left [][2]int
	leftCount, repeats, firstRepeat, known := 0, 0, 0, false
	for i, row := range r.rows {
		for j, column := range columns {
			value, isLeft := r.value(row, column)
			if isLeft || math.IsInf(value, 0) {
				cell := r.digits(row, column)
				if err := r.refuseValue(cell, r.grid.line(row)); err != nil {
					return err
				}
				if value = math.NaN(); cell != "" {
					leftCount++
				}
				left = append(left, [2]int{row, column})
			}
			known = known || !math.IsNaN(value)
			if !entries.Set(r.Entry(row, column), value) && j == 0 {
				repeats, firstRepeat = repeats+1, cmp.Or(firstRepeat, i)
			}
		}
	}
	// A wide table keeps its shape with no value, as a slice of a stack that was never measured.
	if !known && len(columns) == 1 {
		return noValues()
	}
	var excluded []int
	for entry := 0; r.isPadded && entry < count; entry++ {
		if entries.Set(entry, math.NaN()) {
			excluded = append(excluded, entry)
		}
	}
	r.Tensor = entries.Finish(array.Missing)
	if r.hasReplicates = repeats > 0; r.hasReplicates {
		if err := r.session.Reserve(4*float64(len(r.Tensor.Data)), "averaging the replicates"); err != nil {
			return err
		}
		r.average()
		r.noteReplicates(repeats, firstRepeat)
	}
	for _, cell := range left {
		excluded = append(excluded, r.Entry(cell[0], cell[1]))
	}
	for _, entry := range excluded {
		if math.IsNaN(r.Tensor.Data[entry]) {
			if r.Excluded == nil {
				r.Excluded = make([]bool, len(r.Tensor.Data))
			}
			r.Excluded[entry] = true
		}
	}
	r.noteLeft(left, leftCount)
	return nil
}

// average sets each listed entry to the mean of its known cells.
func (t *Table) average() {
	counts := make([]int32, len(t.Tensor.Data))
	for _, row := range t.rows {
		for column := range t.columns {
			entry := t.Entry(row, column)
			if entry < 0 {
				continue
			}
			mean := &t.Tensor.Data[entry]
			if value, left := t.value(row, column); !left && !math.IsNaN(value) {
				if counts[entry]++; counts[entry] == 1 {
					*mean = value
				}
				*mean += value/float64(counts[entry]) - *mean/float64(counts[entry])
			} else if counts[entry] == 0 {
				*mean = math.NaN()
			}
		}
	}
}

// MarkMissing makes gaps of the cells that hold one of the codes. The caller marks the tensor's own entries.
func (t *Table) MarkMissing(codes []float64) {
	if t.numbers.codes = append(t.numbers.codes, codes...); t.hasReplicates && len(codes) > 0 {
		t.average()
	}
}
