package footprint

import (
	"github.com/modewise/modewise/internal/catalogue"
	"github.com/modewise/modewise/internal/factored"
	"github.com/modewise/modewise/internal/gaps"
	"github.com/modewise/modewise/internal/linalg"
	"github.com/modewise/modewise/internal/meter"
	"github.com/modewise/modewise/internal/selftuning"
	"github.com/modewise/modewise/pkg/tensor"
)

func (o Operator) tuckerBytes(rank []int) float64 {
	words := product(rank)
	for k, n := range o.Shape {
		words += float64(n) * float64(rank[k])
	}
	return word * words
}

// evaluatorBytes is what applying the operator and its adjoint takes, at this rank.
func (o Operator) evaluatorBytes(rank []int) float64 {
	shape := o.Shape
	if o.Last == Sampling {
		return factored.SampledBytes(shape, rank, float64(o.Measurements))
	}
	outer, inner, words := shape, rank, 0.0
	if len(o.Groups) > 0 {
		outer, inner = nil, nil
	}
	for _, group := range o.Groups {
		core := tensor.Size(group.Of(rank))
		outer, inner = append(outer, group.Rows), append(inner, core)
		words += 6 * float64(group.Rows) * float64(core)
		for _, k := range group.Modes {
			if len(group.Modes) > 1 {
				words += float64(group.Rows) * float64(core/rank[k]) * float64(shape[k])
			}
		}
	}
	// The largest tensor on the way between the core and the first stage's output.
	widest, between := 1.0, 0.0
	for g := range outer {
		widest *= float64(max(outer[g], inner[g]))
	}
	for g := range outer {
		between = max(between, widest/float64(max(outer[g], inner[g]))*float64(inner[g]))
	}
	return word * (words + 2*o.MiddleSize() + 6*between)
}

// startBytes is the working space for the Gram matrices of the start and of TIHT.
func (o Operator) startBytes(rank []int) float64 {
	words := 0.0
	for k, n := range o.Shape {
		width := float64(linalg.BlockWidth(n, rank[k]))
		block := 8 * float64(n) * width
		if len(o.Groups) == 0 && o.Last != Sampling && n > linalg.MaxDirectSize {
			block += product(o.Shape) / float64(n) * width
		}
		words = max(words, block)
	}
	block := 0.0
	for g, group := range o.Groups {
		rows, copies := float64(group.Rows), 1.0
		others := o.MiddleSize() / rows
		if 2*others <= rows {
			words, copies = words+2*o.MiddleSize(), 2
		} else {
			words += rows * rows
		}
		block = max(block, copies*min(factored.GramBlockRows, rows, 2*others)*float64(group.Cols))
		if len(o.Groups) > 1 && (o.Given || o.Ensemble != catalogue.SORS) {
			words += rows*rows + o.MiddleSize()*float64(min(g, 1))
		}
		for _, n := range group.Of(o.Shape) {
			words += float64(n) * float64(n)
		}
	}
	return word * (words + block)
}

// Solver is what the estimate knows of a run.
type Solver struct {
	Method string
	Rank   []int
	// MaxRank is self-tuning's.
	MaxRank, MaxIterations int
}

// TraceBytes covers the records, the arrays that their list outgrows, and their copy in a stored result.
// Their JSON must go out a batch at a time.
func TraceBytes(iterations int) float64 { return 1000 * float64(iterations) }

// RunBytes is what one run takes on top of its problem.
func (p Problem) RunBytes(s Solver) float64 {
	if s.Method == catalogue.SelfTuning {
		s.Rank = selftuning.Ranks(p.Shape, s.MaxRank)
	}
	bytes := p.solverBytes(s)
	if p.Last == Sampling || (!p.DenseTruth && p.TruthRank == nil) {
		// The error on unseen entries, or else the test for ambiguity, has an evaluator of its own.
		bytes += p.evaluatorBytes(s.Rank) + 2*word*float64(p.Measurements)
	}
	if p.Last == Sampling {
		bytes += gaps.Bytes(p.Shape, p.Measurements)
	}
	if p.DenseTruth {
		// The error against a dense truth is summed slab by slab.
		bytes += word * product(p.Shape[1:]) * float64(2*s.Rank[0]+meter.SlabRows)
	}
	return bytes + TraceBytes(s.MaxIterations)
}

// GivenBytes is what it takes to start from a user's Tucker tensor of this rank, or to score it.
func (p Problem) GivenBytes(rank []int) float64 {
	bytes := 6 * p.tuckerBytes(rank)
	if p.DenseTruth {
		bytes += word * product(p.Shape[1:]) * float64(2*rank[0]+meter.SlabRows)
	}
	return bytes
}

func (o Operator) solverBytes(s Solver) float64 {
	if s.Method == catalogue.SelfTuning {
		// The evaluator leaves the buffers of lower ranks behind.
		return 2*o.evaluatorBytes(s.Rank) + selftuning.Bytes(o.Shape, s.MaxRank, float64(o.Measurements))
	}
	geometry := float64(26+6*len(s.Rank)) * o.tuckerBytes(s.Rank)
	bytes := o.evaluatorBytes(s.Rank) + o.startBytes(s.Rank) + geometry + 4*word*float64(o.Measurements)
	if s.Method == catalogue.Auto {
		// Two attempts, and the buffers that the first one outgrows.
		bytes *= 2.5
	}
	return bytes
}
