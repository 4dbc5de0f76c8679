package tensorio

import (
	"io"
	"slices"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/base/limits"
	"github.com/modewise/modewise/internal/formats/array"
	"github.com/modewise/modewise/internal/tucker/sketch"
)

const sketchFormat = formatPrefix + "sketch"

// Sketch is the operator of a bundle that was taken in one pass: a seed and sizes, and no matrix.
type Sketch = sketch.Sketch

// SketchBundle is a sketch as data to solve, or for [WriteBundle]. It shares the sketch.
func SketchBundle(s *Sketch) *Bundle { return &Bundle{Y: s.Y, Shape: s.Shape, Rank: s.Rank, Sketch: s} }

func (s *store) sketch() (*Data, error) {
	k := &Sketch{Y: s.vector("y"), CheckY: s.vector("checks")}
	k.Shape, k.Rank, k.Measurements, k.Checks = s.integers("shape"), s.integers("rank"), len(k.Y), len(k.CheckY)
	seed, stage, bounds := s.integers("seed"), s.integers("first_stage"), s.integers("slices")
	if s.err != nil {
		return nil, s.err
	}
	if len(seed) != 1 || len(stage) != 3 || len(bounds)%2 != 0 {
		return nil, errDamagedSketch
	}
	k.Seed, k.Leading, k.M = int64(seed[0]), stage[0], [2]int(stage[1:])
	for span := range slices.Chunk(bounds, 2) {
		k.Spans = append(k.Spans, sketch.Span(span))
	}
	b := SketchBundle(k)
	if err := b.Check(); err != nil {
		return nil, err
	}
	s.session.Notes = append(s.session.Notes, k.Notes()...)
	return &Data{Bundle: b}, nil
}

var errDamagedSketch = fault.Errorf("damaged", nil, "the sketch's arrays do not agree with one another: copy it, or take it again")

// checkSketch comes after checkSizes.
func (b *Bundle) checkSketch() error {
	k := b.Sketch
	_, countable := limits.Product(k.Shape)
	sound := countable && slices.Equal(k.Shape, b.Shape) && len(k.Rank) > 0 && k.IsSound() && len(k.Spans) > 0 &&
		len(b.Y) == k.Measurements && len(k.CheckY) == k.Checks && array.Finite(k.CheckY)
	end := -1
	for _, span := range k.Spans {
		sound, end = sound && end < span[0] && span[0] < span[1] && span[1] <= b.Shape[0], span[1]
	}
	if !sound {
		return errDamagedSketch
	}
	return nil
}

func writeSketch(w io.Writer, b *Bundle) error {
	k, archive := b.Sketch, newArchive(w, sketchFormat)
	var bounds []int
	for _, span := range k.Spans {
		bounds = append(bounds, span[:]...)
	}
	archive.Integers("shape", []int{len(k.Shape)}, k.Shape)
	archive.Integers("rank", []int{len(k.Rank)}, k.Rank)
	archive.Integers("seed", nil, []int{int(k.Seed)})
	archive.Integers("first_stage", []int{3}, []int{k.Leading, k.M[0], k.M[1]})
	archive.Integers("slices", []int{len(bounds)}, bounds)
	archive.Floats("y", []int{len(b.Y)}, array.Whole(b.Y))
	archive.Floats("checks", []int{len(k.CheckY)}, array.Whole(k.CheckY))
	return archive.Close()
}
