package footprint

import (
	"slices"

	"github.com/modewise/modewise/internal/base/catalogue"
	"github.com/modewise/modewise/internal/fitting/gaps"
	"github.com/modewise/modewise/internal/fitting/selftuning"
	"github.com/modewise/modewise/internal/tucker/factored"
	"github.com/modewise/modewise/internal/tucker/score"
	"github.com/modewise/modewise/pkg/tensor"
)

func (o Operator) tuckerBytes(rank []int) float64 {
	words := product(rank)
	for k, n := range o.Shape {
		words += float64(n) * float64(rank[k])
	}
	return word * words
}

func (o Operator) layouts(rank []int) []factored.Layout {
	layouts := make([]factored.Layout, len(o.Groups))
	for g, group := range o.Groups {
		layouts[g] = factored.Layout{Rows: group.Rows, Shape: group.Of(o.Shape), Rank: group.Of(rank), SORS: o.firstIsSORS()}
		layouts[g].Slices = tensor.Size(rank) / tensor.Size(layouts[g].Rank)
	}
	return layouts
}

// evaluatorBytes is what applying the operator and its adjoint takes, at this rank.
func (o Operator) evaluatorBytes(rank []int) float64 {
	if o.Last == Sampling {
		return factored.SampledBytes(o.Shape, rank, float64(o.Measurements))
	}
	return 2*word*o.MiddleSize() + o.rankedBytes(rank, false)
}

// rankedBytes is the part of an evaluator that follows the rank, unless it is of completion.
func (o Operator) rankedBytes(rank []int, growing bool) (bytes float64) {
	outer, inner := o.Shape, rank
	if len(o.Groups) > 0 {
		outer, inner = nil, nil
	} else {
		bytes = 3 * o.tuckerBytes(rank)
	}
	for _, layout := range o.layouts(rank) {
		outer, inner = append(outer, layout.Rows), append(inner, tensor.Size(layout.Rank))
		bytes += layout.Bytes(growing)
	}
	// The largest tensor on the way between the core and the first stage's output.
	widest, between := 1.0, 0.0
	for g := range outer {
		widest *= float64(max(outer[g], inner[g]))
	}
	for g := range outer {
		between = max(between, widest/float64(max(outer[g], inner[g]))*float64(inner[g]))
	}
	return bytes + word*float64(min(2*len(outer)-1, 6))*between
}

// startBytes is the working space of the start and of TIHT.
func (o Operator) startBytes(rank []int, rough bool) float64 {
	output := o.MiddleSize()
	if o.Last == Sampling {
		output = 0
	}
	return factored.StartBytes(o.Shape, rank, o.layouts(rank), output, rough)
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
	bytes := max(p.solverBytes(s), p.measuringBytes())
	if p.Last == Sampling || (!p.DenseTruth && p.TruthRank == nil) {
		// The error on unseen entries, or else the test for ambiguity, has an evaluator of its own.
		bytes += p.evaluatorBytes(s.Rank) + 2*word*float64(p.Measurements)
	}
	if p.Last == Sampling {
		bytes += gaps.Bytes(p.Shape, p.Measurements)
	}
	if p.DenseTruth {
		// The error against a dense truth is summed slab by slab.
		bytes += word * product(p.Shape[1:]) * float64(2*s.Rank[0]+score.SlabRows)
	}
	return bytes + TraceBytes(s.MaxIterations)
}

// GivenBytes is what it takes to start from a user's Tucker tensor of this rank, or to score it.
func (p Problem) GivenBytes(rank []int) float64 {
	bytes := 6 * p.tuckerBytes(rank)
	if p.DenseTruth {
		bytes += word * product(p.Shape[1:]) * float64(2*rank[0]+score.SlabRows)
	}
	return bytes
}

func (o Operator) solverBytes(s Solver) float64 {
	if s.Method == catalogue.SelfTuning {
		// The evaluator leaves the buffers of lower ranks behind.
		p := float64(o.Measurements)
		bytes := selftuning.Bytes(o.Shape, s.MaxRank, p)
		if o.Last == Sampling {
			bytes = max(bytes, 4*word*p+selftuning.PatternBytes(o.Shape, p))
		}
		return 2*o.evaluatorBytes(s.Rank) + bytes
	}
	// Points, tangents and their scratch space; the retraction has six more cores for each mode.
	attempt := 13*o.tuckerBytes(s.Rank) + float64(2+6*len(s.Rank))*word*product(s.Rank)
	attempt += o.evaluatorBytes(s.Rank) + 2*word*float64(o.Measurements)
	if o.Last == Matrix && o.Ensemble == catalogue.Gaussian {
		attempt += factored.FollowerBytes(float64(o.Measurements), o.MiddleSize())
	}
	// The scaled measurements, the copies of the iterate, and the scratch space for its error.
	shared := word*float64(o.Measurements) + 10*o.tuckerBytes(s.Rank)
	if s.Method != catalogue.Auto {
		return shared + attempt + o.startBytes(s.Rank, false)
	}
	// There are two attempts, and the first leaves the buffers of lower ranks behind.
	outgrown := 0.5 * o.evaluatorBytes(s.Rank)
	if o.Last != Sampling {
		outgrown = 1.3*o.rankedBytes(s.Rank, true) - o.rankedBytes(s.Rank, false)
	}
	firstStart := o.startBytes(slices.Repeat([]int{1}, len(s.Rank)), true)
	return shared + 2*attempt + min(firstStart, 2*leftBehind) + o.startBytes(s.Rank, true) + outgrown
}
