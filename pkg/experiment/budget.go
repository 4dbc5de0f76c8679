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

// overBudget names the key that is most to blame, and a cure that has been tried.
func (p *Plan) overBudget(asked Spec) error {
	key, cause := "shape", "this run needs "+limits.Bytes(p.MemoryBytes)
	layout := p.design.Layout()
	stored, _ := layout.LastStageBytes()
	switch iterations := *p.Spec.MaxIterations; {
	case footprint.TraceBytes(iterations) > p.MemoryBytes/2:
		key, cause = "maxIterations", fmt.Sprintf("a run with the trace of %d iterations needs %s", iterations, limits.Bytes(p.MemoryBytes))
	case p.Spec.findsRank() && p.Spec.MaxRank > slices.Max(p.Spec.Rank):
		key = "maxRank"
	case stored > p.MemoryBytes/2 && (layout.Ensemble == catalogue.Gaussian || layout.Ensemble == catalogue.Rademacher):
		key, cause = "operator.ensemble", fmt.Sprintf("a dense matrix of %d × %.0f needs %s (%s even in compact form)",
			p.Measurements, layout.MiddleSize(), limits.Bytes(8*float64(p.Measurements)*layout.MiddleSize()), limits.Bytes(stored))
	case len(p.Groups) > 0 && !p.design.Given:
		key = "operator.m"
	}
	cure := "make the tensor smaller, or"
	for _, saving := range p.savings() {
		spec := asked.clone()
		saving.apply(&spec)
		if trial, err := sizePlan(spec, p.source, p.budget); err == nil && trial.MemoryBytes <= p.budget {
			cure = fmt.Sprintf("%s would fit, with %s for the operator and %s in all; or", saving.name, limits.Bytes(trial.OperatorBytes), limits.Bytes(trial.MemoryBytes))
			break
		}
	}
	return fault.Errorf("over-budget", fault.Details{"key": key, "needed": math.Ceil(p.MemoryBytes), "budget": p.budget},
		"%s, and the memory budget is %s; %s raise the budget to %s", cause, limits.Bytes(p.budget), cure, limits.Bytes(1.01*p.MemoryBytes))
}

// A saving is a change to a spec that may lower its memory.
type saving struct {
	name  string
	apply func(*Spec)
}

// savings lists the mildest first.
func (p *Plan) savings() []saving {
	list := []saving{
		{"maxIterations left out", func(s *Spec) { s.MaxIterations = nil }},
		{"maxRank left out", func(s *Spec) { s.MaxRank = 0 }},
	}
	if op := p.Spec.Operator; !p.design.Given && !p.design.HasGaps() {
		list = append(list,
			saving{"two-stage SORS", func(s *Spec) { s.Operator = Operator{Q: op.Q, M: op.M, P: op.P} }},
			saving{"two-stage SORS with m and p left out", func(s *Spec) { s.Operator = Operator{} }},
			saving{"completion from entries", func(s *Spec) { s.Operator = Operator{Kind: catalogue.Entries} }})
	}
	for count := p.Measurements / 2; p.design.HasGaps() && count >= p.design.DefaultP(); count /= 2 {
		list = append(list, saving{fmt.Sprintf("operator.p of %d", count), func(s *Spec) { s.Operator.P = count }})
	}
	key := "rank"
	if p.Spec.findsRank() {
		key = "maxRank"
	}
	for r := 2 * slices.Max(p.Spec.Rank) / 3; r > 0; r = 2 * r / 3 {
		list = append(list, saving{fmt.Sprintf("%s %d", key, r), func(s *Spec) {
			if s.findsRank() {
				s.MaxRank = r
			} else {
				s.Rank = Sizes{r}
			}
		}})
	}
	return list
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
