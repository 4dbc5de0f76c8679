package array

import (
	"encoding/binary"
	"io"
	"iter"
	"math"
	"slices"

	"github.com/modewise/modewise/pkg/tensor"
)

// Pieces is the values of an array in their stored order, a run at a time, so that they need never be held whole.
type Pieces = iter.Seq[[]float64]

// Whole is values in one piece.
func Whole(values []float64) Pieces {
	return func(yield func([]float64) bool) { yield(values) }
}

// Slabs expands a Tucker tensor in row-major order, one index of the first mode at a time.
func Slabs(t *tensor.Tucker) Pieces {
	return func(yield func([]float64) bool) {
		rank := t.Core.Shape[0]
		slab := &tensor.Tucker{Factors: slices.Clone(t.Factors)}
		slab.Factors[0] = &tensor.Dense{Shape: []int{1, 1}, Data: []float64{1}}
		for row := range slices.Chunk(t.Factors[0].Data, rank) {
			slab.Core = t.Core.ModeProduct(0, &tensor.Dense{Shape: []int{1, rank}, Data: row})
			if !yield(slab.Full().Data) {
				return
			}
		}
	}
}

// WriteFloats writes values as little-endian float64.
func WriteFloats(w io.Writer, values Pieces) error {
	var stored []byte
	for piece := range values {
		for chunk := range slices.Chunk(piece, chunkBytes/8) {
			stored = stored[:0]
			for _, v := range chunk {
				stored = binary.LittleEndian.AppendUint64(stored, math.Float64bits(v))
			}
			if _, err := w.Write(stored); err != nil {
				return err
			}
		}
	}
	return nil
}

// Advance moves an index to the next entry in row-major order.
func Advance(index, shape []int) {
	for k := len(index) - 1; k >= 0; k-- {
		if index[k]++; index[k] < shape[k] {
			return
		}
		index[k] = 0
	}
}
