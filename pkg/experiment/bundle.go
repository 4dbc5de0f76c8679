package experiment

import (
	"errors"
	"math"
	"slices"

	"github.com/modewise/modewise/internal/factored"
	"github.com/modewise/modewise/internal/kernel"
	"github.com/modewise/modewise/pkg/ops"
	"github.com/modewise/modewise/pkg/tensorio"
)

// describeBundle puts the bundle's operator in the place of the spec's.
func (p *Plan) describeBundle() error {
	b := p.bundle
	op := Operator{Kind: twoStage, P: len(b.Y)}
	if b.SecondRows != nil {
		op.Ensemble = sors
	}
	switch {
	case b.Entries != nil:
		op.Kind = completion
	case len(b.First) == 0:
		op.Kind = vectorized
	case b.Second == nil && b.SecondRows == nil:
		op = Operator{Kind: oneStage}
	}
	var cols []int
	for _, matrix := range b.First {
		op.M, cols = append(op.M, matrix.Shape[0]), append(cols, matrix.Shape[1])
	}
	if cols != nil {
		counts := factored.GroupModes(b.Shape, cols)
		if counts == nil {
			return errors.New("the bundle's first-stage matrices must each cover whole, consecutive modes")
		}
		p.setGroups(counts)
		for g := range p.Groups {
			p.Groups[g].Rows = op.M[g]
		}
	}
	for i := 0; b.Truth != nil && i < len(b.Truth.Data); i++ {
		if math.IsNaN(b.Truth.Data[i]) {
			p.known--
		}
	}
	p.Spec.Operator, p.Measurements = op, len(b.Y)
	if p.Spec.Noise > 0 {
		p.Spec.Noise = 0
		p.note("A bundle's measurements are used as they are, so no noise is added.")
	}
	return nil
}

func (p *Problem) unpackBundle() {
	b := p.Plan.bundle
	p.y, p.dense = b.Y, b.Truth
	if b.Truth == nil && b.TruthTucker != nil {
		p.tucker = b.TruthTucker.Orthonormal()
	}
	var first, stages []ops.Operator
	for _, matrix := range b.First {
		first = append(first, ops.FromMatrix(matrix))
	}
	if first != nil {
		stages = append(stages, ops.Modewise(first...))
	}
	switch {
	case b.Entries != nil:
		stages = append(stages, ops.Entries(int(p.Plan.Entries), b.Entries))
		scale := ops.StructureOf(stages[0]).Scale
		p.y = slices.Clone(b.Y)
		kernel.Scale(p.y, scale)
	case b.Second != nil:
		stages = append(stages, ops.FromMatrix(b.Second))
	case b.SecondRows != nil:
		stages = append(stages, ops.FromSORS(b.SecondSigns, b.SecondRows))
	}
	p.operator = ops.Compose(stages[0], stages[1:]...)
}

// A truth with more entries than this stays in Tucker form in a bundle.
const largestExpandedTruth = 1 << 22

// Bundle returns the problem as measurements with their operator. It shares the problem's data.
func (p *Problem) Bundle() (*tensorio.Bundle, error) {
	plan := p.Plan
	b := &tensorio.Bundle{Y: p.y, Shape: plan.Spec.Shape, Rank: plan.Spec.Rank, Truth: p.dense}
	first, second := ops.StructureOf(p.operator).Modewise, p.operator
	if first != nil {
		second = ops.StructureOf(p.operator).Then
	}
	last := ops.StructureOf(second)
	isSORS, isSampling := last.Kept != nil, last.Observed != nil
	words := plan.firstStageEntries() + min(float64(plan.Entries), largestExpandedTruth)
	if second != nil && !isSORS && !isSampling {
		words += float64(plan.Measurements) * plan.middleSize()
	}
	// The arrays, and the file that they go into.
	if err := p.checkRoom("a bundle with every matrix written out", 2*word*words); err != nil {
		return nil, err
	}
	for _, matrix := range first {
		b.First = append(b.First, ops.ToMatrix(matrix))
	}
	switch {
	case isSampling:
		b.Entries = last.Observed
		b.Y = slices.Clone(p.y)
		kernel.Scale(b.Y, 1/last.Scale)
	case isSORS:
		b.SecondSigns, b.SecondRows = last.Signs, last.Kept
	case second != nil:
		b.Second = ops.ToMatrix(second)
	}
	if p.tucker != nil && plan.Entries <= largestExpandedTruth {
		b.Truth = p.tucker.Full()
	} else {
		b.TruthTucker = p.tucker
	}
	return b, nil
}
