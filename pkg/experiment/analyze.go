package experiment

import (
	"cmp"
	"math"
	"slices"

	"github.com/modewise/modewise/internal/assess/spectrum"
	"github.com/modewise/modewise/internal/base/catalogue"
	"github.com/modewise/modewise/internal/base/limits"
	"github.com/modewise/modewise/internal/spec/sizing"
	"github.com/modewise/modewise/pkg/tensor"
	"github.com/modewise/modewise/pkg/tensorio"
)

// Analysis tells how low-rank a tensor is, and how to recover it.
type Analysis struct {
	// SingularValues holds each mode's leading ones, over the tensor's norm. They
	// are accurate to 1e-8, or to a few per cent where they cluster in a mode longer than 256.
	// Missing entries are filled by a short fit first.
	SingularValues [][]float64 `json:"singularValues"`
	// Spec has a rank, an operator and a method that suit the data.
	Spec Spec `json:"spec"`
	// Floor is the relative error of the truncated HOSVD at that rank; nil where entries are missing.
	Floor *float64 `json:"floor"`
}

// So many singular values of each mode are shown, and so many are considered for the rank.
const shownValues, consideredValues = 32, 64

// Analyze proposes a spec for the data: at the given rank, or at one of its own choice if that is nil.
// The method is then self-tuning, unless the data is whole and exactly low-rank.
// The spec keeps to the default memory budget where one can.
func Analyze(t *tensor.Dense, rank []int) (*Analysis, error) {
	return analyze(t, rank, limits.DefaultBudget, math.Inf(1))
}

// AnalyzeWithin is [Analyze] with a spec that [NewPlan] accepts under this budget, or else that refusal.
func AnalyzeWithin(t *tensor.Dense, rank []int, budget int64) (*Analysis, error) {
	return analyze(t, rank, float64(cmp.Or(budget, limits.DefaultBudget)))
}

// analyze tries the budgets in turn.
func analyze(t *tensor.Dense, rank []int, budgets ...float64) (*Analysis, error) {
	data, spec := &tensorio.Data{Tensor: t}, Spec{Rank: rank, Method: catalogue.Auto, Operator: Operator{Kind: catalogue.Entries}}
	if len(rank) == 0 {
		spec.Rank = Sizes{1}
	}
	plan, err := NewPlan(spec, data, math.MaxInt64)
	if err != nil {
		return nil, err
	}
	spec.Rank = plan.Spec.Rank
	counts := slices.Clone(spec.Rank)
	for k, n := range t.Shape {
		counts[k] = max(counts[k], min(n, consideredValues))
	}
	from := plan.source
	fill, exactRank, err := shortFit(from, budgets[len(budgets)-1])
	if err != nil {
		return nil, asSpecError(err)
	}
	for k, r := range exactRank {
		counts[k] = max(counts[k], r)
	}
	found := spectrum.New(t, fill, counts)
	if len(rank) == 0 {
		var exact bool
		if spec.Rank, exact = found.ProposeRank(plan.design.Known); exactRank != nil {
			spec.Rank = exactRank
		}
		if from.missing > 0 || !exact {
			spec.Method = catalogue.SelfTuning
		}
	}
	for _, budget := range budgets {
		if plan, err = planWithin(spec, from, budget, len(rank) == 0); err == nil {
			break
		}
	}
	if err != nil {
		return nil, asSpecError(err)
	}
	analysis := &Analysis{Spec: plan.Spec}
	// The budget of the run itself will set the cap.
	analysis.Spec.MaxRank, analysis.Spec.Smoothing = 0, nil
	for k, values := range found.Values {
		analysis.SingularValues = append(analysis.SingularValues, values[:min(len(values), max(shownValues, plan.Spec.Rank[k]))])
	}
	if from.missing == 0 {
		analysis.Floor = new(found.Floor(plan.Spec.Rank))
	}
	return analysis, nil
}

// A short fit sees at most so many entries, for so many steps.
const shortFitEntries, shortFitSteps = 1 << 18, 40

// shortFit fills the data's gaps, if it has any. Where it fits the known entries exactly, it gives their rank too.
func shortFit(from source, budget float64) (fit *tensor.Tucker, exactRank []int, err error) {
	if from.missing == 0 {
		return nil, nil, nil
	}
	plan, err := newPlan(Spec{
		Method: catalogue.SelfTuning, Smoothing: new(false), MaxIterations: new(shortFitSteps),
		Operator: Operator{P: min(len(from.Tensor.Data)-from.missing, shortFitEntries)},
	}, from, budget)
	if err != nil {
		return nil, nil, err
	}
	run, err := plan.Draw().Start(Spec{})
	if err != nil {
		return nil, nil, err
	}
	for run.Step() {
	}
	if estimate := run.Estimate(); estimate != nil && estimate.Error <= 1e-4*estimate.Baseline {
		exactRank = spectrum.UsedRank(run.iterate.Core)
	}
	return run.iterate, exactRank, nil
}

// planWithin tries the operators from the one that suits the data to the smallest, and then, if it may, lower ranks.
func planWithin(spec Spec, from source, budget float64, mayLowerRank bool) (plan *Plan, err error) {
	for {
		target := sizing.Target{Shape: from.shape(), Rank: spec.Rank, Known: len(from.Tensor.Data) - from.missing}
		for _, request := range target.Proposals() {
			spec.Operator = operatorOf(request)
			if plan, err = newPlan(spec, from, budget); err == nil {
				return plan, nil
			}
		}
		largest := slices.Max(spec.Rank)
		if !mayLowerRank || largest == 1 {
			return nil, err
		}
		spec.Rank = slices.Clone(spec.Rank)
		for k, r := range spec.Rank {
			spec.Rank[k] = min(r, 2*largest/3)
		}
	}
}
