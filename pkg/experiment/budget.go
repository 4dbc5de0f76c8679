package experiment

import (
	"fmt"
	"math"
	"slices"

	"github.com/modewise/modewise/internal/base/catalogue"
	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/base/limits"
	"github.com/modewise/modewise/internal/spec/footprint"
)

func (p *Plan) footprint() footprint.Problem {
	return footprint.Problem{Operator: p.design.Layout(), DenseTruth: p.source.denseTruth() != nil, TruthRank: p.truthRank()}
}

func (p *Plan) runBytes(spec Spec) float64 {
	return p.footprint().RunBytes(footprint.Solver{Method: spec.Method, Rank: spec.Rank, MaxRank: spec.MaxRank, MaxIterations: *spec.MaxIterations})
}

// overBudget names the key that is most to blame.
func (p *Plan) overBudget() error {
	key, cause := "shape", "this run needs "+limits.Bytes(p.MemoryBytes)
	layout := p.design.Layout()
	stored, _ := layout.LastStageBytes()
	cure := p.whatWouldFit
	switch iterations := *p.Spec.MaxIterations; {
	case footprint.TraceBytes(iterations) > p.MemoryBytes/2:
		key, cause = "maxIterations", fmt.Sprintf("a run with the trace of %d iterations needs %s", iterations, limits.Bytes(p.MemoryBytes))
		cure = func() string { return "lower maxIterations, or raise the budget" }
	case p.Spec.findsRank() && p.Spec.MaxRank > slices.Max(p.Spec.Rank):
		key, cure = "maxRank", func() string { return "lower maxRank or leave it out, or raise the budget" }
	case stored > p.MemoryBytes/2 && (layout.Ensemble == catalogue.Gaussian || layout.Ensemble == catalogue.Rademacher):
		key, cause = "operator.ensemble", fmt.Sprintf("a dense matrix of %d × %.0f needs %s (%s even in compact form)",
			p.Measurements, layout.MiddleSize(), limits.Bytes(8*float64(p.Measurements)*layout.MiddleSize()), limits.Bytes(stored))
	case len(p.Groups) > 0 && !p.design.Given:
		key = "operator.m"
	}
	return fault.Errorf("over-budget", fault.Details{"key": key, "needed": math.Ceil(p.MemoryBytes), "budget": p.budget},
		"%s, and the memory budget is %s; %s", cause, limits.Bytes(p.budget), cure())
}

func (p *Plan) whatWouldFit() string {
	if p.design.Given || p.design.HasGaps() {
		return "lower the rank, or raise the budget"
	}
	op := p.Spec.Operator
	for _, other := range []struct {
		name     string
		operator Operator
	}{
		{"two-stage SORS", Operator{Q: op.Q, M: op.M, P: op.P}},
		{"two-stage SORS with m and p left out", Operator{}},
		{"completion from entries", Operator{Kind: catalogue.Entries}},
	} {
		spec := p.Spec
		spec.Operator = other.operator
		if trial, err := newPlan(spec, p.source, math.Inf(1)); err == nil && trial.MemoryBytes <= p.budget {
			return fmt.Sprintf("%s would fit, with %s for the operator and %s in all", other.name, limits.Bytes(trial.OperatorBytes), limits.Bytes(trial.MemoryBytes))
		}
	}
	return "lower the shape, the rank, m or maxIterations, or raise the budget"
}

// checkRoom refuses further work that the budget has no room for beside the problem and its open runs.
func (p *Problem) checkRoom(what string, bytes float64) error {
	needed, budget := p.reserved+bytes, p.Plan.budget
	if needed <= budget {
		return nil
	}
	return fault.Errorf("over-budget", fault.Details{"needed": math.Ceil(needed), "budget": budget},
		"%s needs %s on top of the %s in use, and the memory budget is %s: make the problem smaller, or raise the budget to %s",
		what, limits.Bytes(bytes), limits.Bytes(p.reserved), limits.Bytes(budget), limits.Bytes(1.01*needed))
}
