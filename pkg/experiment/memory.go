package experiment

import (
	"fmt"
	"slices"

	"github.com/modewise/modewise/internal/dct"
	"github.com/modewise/modewise/internal/factored"
	"github.com/modewise/modewise/internal/kernel"
	"github.com/modewise/modewise/internal/limits"
	"github.com/modewise/modewise/internal/linalg"
	"github.com/modewise/modewise/pkg/abwrgd"
	"github.com/modewise/modewise/pkg/tensor"
)

// The estimates count buffers in float64, in floating point so that no product overflows.
const (
	word = 8
	// runtimeBytes is what the wasm instance takes before its first problem, and its heap's granularity.
	runtimeBytes = 14 << 20
	// A record is held in Go, and once more as JSON on its way out.
	recordBytes = 1000
)

func product(sizes []int) float64 {
	total := 1.0
	for _, size := range sizes {
		total *= float64(size)
	}
	return total
}

// lastStageBytes gives what the last stage stores, and its working space.
func (p *Plan) lastStageBytes() (stored, working float64) {
	rows, cols := float64(p.Measurements), p.middleSize()
	switch op := p.Spec.Operator; {
	case op.Kind == oneStage:
		return 0, 0
	case op.Kind == completion:
		return word * rows, word * rows
	case op.Ensemble == sors:
		stored = word * (rows + cols)
		if cols > limits.MaxMeasurements {
			return stored, 3 * stored
		}
		return stored, dct.Bytes(p.Measurements, int(cols))
	case op.Ensemble == gaussian:
		stored, working = kernel.Int16Bytes(rows, cols)
		return stored, working + 8*word*(rows+cols)
	case op.Ensemble == rademacher:
		return rows * (cols + 7) / 8, 0
	}
	return word * rows * cols, 0
}

func (p *Plan) problemBytes() float64 {
	stored, working := p.lastStageBytes()
	p.OperatorBytes = word*p.firstStageEntries() + stored
	bytes := runtimeBytes + p.OperatorBytes + working + 3*word*float64(p.Measurements)
	for _, group := range p.Groups {
		// Drawing a first-stage matrix leaves its compact form, or a table of cosines, behind.
		bytes += 5 * word * float64(group.Cols)
		if p.Spec.Operator.Ensemble != sors {
			bytes += 2 * float64(group.Rows) * float64(group.Cols)
		}
	}
	if rank := p.truthRank(); rank != nil {
		bytes += p.evaluatorBytes(rank)/2 + 6*p.tuckerBytes(rank)
	}
	if p.data != nil || (p.bundle != nil && p.bundle.Truth != nil) {
		bytes += word * float64(p.Entries)
		size := float64(p.Entries)
		for _, group := range p.Groups {
			size *= float64(group.Rows) / float64(group.Cols)
			bytes += word * size
		}
		if len(p.Groups) > 0 {
			bytes += word * size
		}
	}
	return bytes
}

func (p *Plan) tuckerBytes(rank []int) float64 {
	words := product(rank)
	for k, n := range p.Spec.Shape {
		words += float64(n) * float64(rank[k])
	}
	return word * words
}

// evaluatorBytes is what applying the operator and its adjoint takes, at this rank.
func (p *Plan) evaluatorBytes(rank []int) float64 {
	shape := p.Spec.Shape
	if p.Spec.Operator.Kind == completion {
		return float64(p.Measurements)*float64(8*len(shape)+9) + 4*word*product(rank)
	}
	outer, inner, words := shape, rank, 0.0
	if len(p.Groups) > 0 {
		outer, inner = nil, nil
	}
	for _, group := range p.Groups {
		core := tensor.Size(p.groupSizes(rank, group))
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
	return word * (words + 2*p.middleSize() + 6*between)
}

// startBytes is the working space for the Gram matrices of the start and of TIHT.
func (p *Plan) startBytes() float64 {
	words := 0.0
	for k, n := range p.Spec.Shape {
		width := float64(linalg.BlockWidth(n, p.Spec.Rank[k]))
		block := 8 * float64(n) * width
		if len(p.Groups) == 0 && p.Spec.Operator.Kind != completion && n > linalg.MaxDirectSize {
			block += float64(p.Entries) / float64(n) * width
		}
		words = max(words, block)
	}
	block := 0.0
	for g, group := range p.Groups {
		rows, copies := float64(group.Rows), 1.0
		others := p.middleSize() / rows
		if 2*others <= rows {
			words, copies = words+2*p.middleSize(), 2
		} else {
			words += rows * rows
		}
		block = max(block, copies*min(factored.GramBlockRows, rows, 2*others)*float64(group.Cols))
		if len(p.Groups) > 1 && (p.bundle != nil || p.Spec.Operator.Ensemble != sors) {
			words += rows*rows + p.middleSize()*float64(min(g, 1))
		}
		for _, n := range p.groupSizes(p.Spec.Shape, group) {
			words += float64(n) * float64(n)
		}
	}
	return word * (words + block)
}

func (p *Plan) runBytes(spec Spec) float64 {
	rank := p.Spec.Rank
	geometry := float64(26+6*len(rank)) * p.tuckerBytes(rank)
	bytes := p.evaluatorBytes(rank) + p.startBytes() + geometry + 4*word*float64(p.Measurements)
	if spec.Method == string(abwrgd.Auto) {
		// Two attempts, and the buffers that the first one outgrows.
		bytes *= 2.5
	}
	if p.Spec.Operator.Kind == completion {
		// The error on unseen entries has an evaluator of its own.
		bytes += p.evaluatorBytes(rank) + word*float64(p.Measurements)
	}
	if p.truthRank() == nil {
		// The error against a dense truth is summed slab by slab.
		bytes += word * float64(p.Entries) / float64(p.Spec.Shape[0]) * float64(2*rank[0]+slabRows)
	}
	return bytes + recordBytes*float64(*spec.MaxIterations)
}

func (p *Plan) estimate() {
	p.DenseBytes = word * float64(p.Measurements) * float64(p.Entries)
	p.MemoryBytes = p.problemBytes() + p.runBytes(p.Spec)
}

func (p *Plan) checkBudget() error {
	if p.estimate(); p.MemoryBytes <= p.budget {
		return nil
	}
	key, cause := "shape", "this run needs "+limits.Bytes(p.MemoryBytes)
	stored, _ := p.lastStageBytes()
	switch op := p.Spec.Operator; {
	case recordBytes*float64(*p.Spec.MaxIterations) > p.MemoryBytes/2:
		key, cause = "maxIterations", fmt.Sprintf("the trace of %d iterations needs %s", *p.Spec.MaxIterations, limits.Bytes(p.MemoryBytes))
	case stored > p.MemoryBytes/2 && (op.Ensemble == gaussian || op.Ensemble == rademacher):
		key, cause = "operator.ensemble", fmt.Sprintf("a dense matrix of %d × %.0f needs %s (%s even in compact form)",
			p.Measurements, p.middleSize(), limits.Bytes(word*float64(p.Measurements)*p.middleSize()), limits.Bytes(stored))
	case len(p.Groups) > 0 && p.bundle == nil:
		key = "operator.m"
	}
	return &SpecError{key, fmt.Sprintf("%s, and the memory budget is %s; %s", cause, limits.Bytes(p.budget), p.whatWouldFit())}
}

func (p *Plan) whatWouldFit() string {
	const otherwise = "lower the shape, the rank, m or maxIterations, or raise the budget"
	if p.bundle != nil || p.known < int(p.Entries) {
		return "lower the rank, or raise the budget"
	}
	op := p.Spec.Operator
	for _, other := range []struct {
		name     string
		operator Operator
	}{
		{"two-stage SORS", Operator{Q: op.Q, M: slices.Clone(op.M), P: op.P}},
		{"two-stage SORS with m and p left out", Operator{}},
		{"completion from entries", Operator{Kind: completion}},
	} {
		trial := *p
		trial.Spec.Operator, trial.Notes = other.operator, nil
		if trial.settleOperator() != nil {
			continue
		}
		if trial.estimate(); trial.MemoryBytes <= p.budget {
			return fmt.Sprintf("%s would fit, with %s for the operator and %s in all", other.name, limits.Bytes(trial.OperatorBytes), limits.Bytes(trial.MemoryBytes))
		}
	}
	return otherwise
}
