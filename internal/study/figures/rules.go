package figures

import (
	"github.com/modewise/modewise/internal/numeric/kernel"
	"github.com/modewise/modewise/internal/tucker/linearised"
	"github.com/modewise/modewise/pkg/abwrgd"
	"github.com/modewise/modewise/pkg/tensor"
)

type weighting int

const (
	noWeights weighting = iota
	paperWeights
	// bestWeights leave the least misfit after each single step.
	bestWeights
)

// stepRule is RGD with a weighting, at a multiple of the exact step.
type stepRule struct {
	weights weighting
	scale   float64
	problem abwrgd.Problem
	solver  *abwrgd.Solver
}

func (r *stepRule) Choose(weights, norms []float64, iteration int) float64 {
	switch r.weights {
	case noWeights:
	case paperWeights:
		abwrgd.PaperRule{Eta: 1e-12 * kernel.Norm(r.problem.Y)}.Choose(weights, norms, iteration) // the solver's default η
	case bestWeights:
		sum := 0.0
		for k, weight := range linearised.New(r.problem.Operator, r.solver.Iterate(nil)).BestWeights(r.problem.Y) {
			weights[k] = max(weight, 0)
			sum += weights[k]
		}
		kernel.Scale(weights, float64(len(weights))/sum) // to mean 1, so that α compares with the other rules'
	}
	return r.scale
}

// descend starts a solver that stops only after the given steps. A nil start is the paper's.
func descend(p abwrgd.Problem, rule stepRule, start *tensor.Tucker, steps int) (_ *abwrgd.Solver, err error) {
	rule.problem = p
	rule.solver, err = abwrgd.New(p, abwrgd.Settings{Method: abwrgd.WeightedRGD, Rule: &rule, Start: start, MaxIterations: steps})
	return rule.solver, err
}

// scorer gives the relative error of a solver's iterate, and keeps that iterate.
type scorer struct {
	truth    *tensor.Tucker
	iterate  tensor.Tucker
	comparer tensor.Comparer
}

func (s *scorer) of(solver *abwrgd.Solver) float64 {
	return s.comparer.Distance(solver.Iterate(&s.iterate), s.truth) / s.truth.Core.Norm()
}

// stepUntil reports whether the error came down to the goal before the solver stopped.
func (s *scorer) stepUntil(solver *abwrgd.Solver, goal float64) bool {
	for s.of(solver) > goal {
		if !solver.Step().Taken {
			return false
		}
	}
	return true
}
