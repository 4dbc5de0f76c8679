// Package bundling converts between a measurement bundle and the operator that it describes.
package bundling

import (
	"slices"

	"github.com/modewise/modewise/internal/base/catalogue"
	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/numeric/kernel"
	"github.com/modewise/modewise/internal/spec/footprint"
	"github.com/modewise/modewise/internal/spec/sizing"
	"github.com/modewise/modewise/internal/tucker/factored"
	"github.com/modewise/modewise/pkg/ops"
	"github.com/modewise/modewise/pkg/tensor"
	"github.com/modewise/modewise/pkg/tensorio"
)

// Describe is the design of a bundle's operator.
func Describe(b *tensorio.Bundle, target sizing.Target) (*sizing.Design, error) {
	s := &sizing.Design{Request: sizing.Request{Kind: catalogue.TwoStage, P: len(b.Y)}, Target: target, Measurements: len(b.Y), Given: true}
	if k := b.Sketch; k != nil {
		s.Ensemble, s.M, s.Sketched = catalogue.SORS, []int{k.M[0], k.M[1]}, true
		s.SetGroups([]int{k.Leading, len(b.Shape) - k.Leading})
		s.Groups[0].Rows, s.Groups[1].Rows = k.M[0], k.M[1]
		return s, k.CheckWhole()
	}
	if len(b.SecondRows) > 0 {
		s.Ensemble = catalogue.SORS
	}
	switch {
	case len(b.Entries) > 0:
		s.Kind = catalogue.Entries
	case len(b.First) == 0:
		s.Kind = catalogue.Vectorized
	case b.Second == nil && len(b.SecondRows) == 0:
		s.Request = sizing.Request{Kind: catalogue.OneStage}
	}
	var cols []int
	for _, matrix := range b.First {
		s.M, cols = append(s.M, matrix.Shape[0]), append(cols, matrix.Shape[1])
	}
	counts := factored.GroupModes(b.Shape, cols)
	if counts == nil {
		return nil, fault.Errorf("bad-bundle", nil, "the bundle's first-stage matrices must each cover whole, consecutive modes")
	}
	s.SetGroups(counts)
	for g := range s.Groups {
		s.Groups[g].Rows = s.M[g]
	}
	return s, nil
}

// Unpack gives a bundle's operator, and the measurements at that operator's scale.
func Unpack(b *tensorio.Bundle) (operator ops.Operator, y []float64) {
	if b.Sketch != nil {
		return b.Sketch.Operator(), b.Y
	}
	var first, stages []ops.Operator
	for _, matrix := range b.First {
		first = append(first, ops.FromMatrix(matrix))
	}
	if first != nil {
		stages = append(stages, ops.Modewise(first...))
	}
	switch {
	case len(b.Entries) > 0:
		operator, y = ops.Entries(tensor.Size(b.Shape), b.Entries), slices.Clone(b.Y)
		kernel.Scale(y, ops.StructureOf(operator).Scale)
		return operator, y
	case b.Second != nil:
		stages = append(stages, ops.FromMatrix(b.Second))
	case len(b.SecondRows) > 0:
		stages = append(stages, ops.FromSORS(b.SecondSigns, b.SecondRows))
	}
	return ops.Compose(stages[0], stages[1:]...), b.Y
}

// A truth with more entries than this stays in Tucker form in a bundle.
const largestExpandedTruth = 1 << 22

// PackBytes is what Pack's arrays take, with the file that they go into.
func PackBytes(o footprint.Operator) float64 {
	words := o.FirstStageEntries() + min(float64(tensor.Size(o.Shape)), largestExpandedTruth)
	if o.Last == footprint.Matrix && o.Ensemble != catalogue.SORS {
		words += float64(o.Measurements) * o.MiddleSize()
	}
	return 2 * 8 * words
}

// Pack completes a bundle that has its Y, sizes and truth: it writes the operator's matrices out.
func Pack(b *tensorio.Bundle, operator ops.Operator) {
	first, second := ops.StructureOf(operator).Modewise, operator
	if first != nil {
		second = ops.StructureOf(operator).Then
	}
	for _, matrix := range first {
		b.First = append(b.First, ops.ToMatrix(matrix))
	}
	switch last := ops.StructureOf(second); {
	case last.Observed != nil:
		b.Entries, b.Y = last.Observed, slices.Clone(b.Y)
		kernel.Scale(b.Y, 1/last.Scale)
	case last.Kept != nil:
		b.SecondSigns, b.SecondRows = last.Signs, last.Kept
	case second != nil:
		b.Second = ops.ToMatrix(second)
	}
	if b.TruthTucker != nil && tensor.Size(b.Shape) <= largestExpandedTruth {
		b.Truth, b.TruthTucker = b.TruthTucker.Full(), nil
	}
}
