package abwrgd

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/modewise/modewise/internal/tucker/tensortest"
	"github.com/modewise/modewise/pkg/ops"
	"github.com/modewise/modewise/pkg/tensor"
)

type ruleFunc func(weights, norms []float64, iteration int) float64

func (f ruleFunc) Choose(weights, norms []float64, iteration int) float64 {
	return f(weights, norms, iteration)
}

func withRule(rule ruleFunc) func(*Settings) { return func(s *Settings) { s.Rule = rule } }

func TestWeightsFollowTheirDefinition(t *testing.T) {
	weights := make([]float64, 3)
	PaperRule{12}.Choose(weights, []float64{0, 5, 9}, 0)
	tensortest.Close(t, "the weights", weights, []float64{3 * 12.0 / 40, 3 * 13.0 / 40, 3 * 15.0 / 40}, 1e-15)
}

func TestRulesReproduceTheBuiltInMethods(t *testing.T) {
	for method, rule := range map[Method]ruleFunc{
		RGD: func(_, norms []float64, _ int) float64 { clear(norms); return 1 },
		WeightedRGD: func(weights, norms []float64, _ int) float64 {
			floats.ScaleTo(weights, 1e-200, norms)
			return 1
		},
	} {
		p, _ := easyProblem()
		floats.Scale(1000, p.Y)
		own, builtIn := solverFor(t, p, WeightedRGD, withRule(rule)), solverFor(t, p, method, nil)
		for range 8 {
			before := slices.Clone(own.Norms())
			got, want := own.Step(), builtIn.Step()
			tensortest.Close(t, "the norms before the step", before, want.Norms, 1e-9)
			tensortest.Close(t, "the norms of the step", got.Norms, want.Norms, 1e-9)
			tensortest.Close(t, "the core's step", []float64{got.Alpha * got.Weights[0]}, []float64{want.Alpha * want.Weights[0]}, 1e-7)
		}
		tensortest.Close(t, string(method), own.Iterate(nil).Full().Data, builtIn.Iterate(nil).Full().Data, 1e-9)
	}
}

func TestAScaledStepIsTheAmbientOne(t *testing.T) {
	p, _ := easyProblem()
	weights := []float64{3, 0, 1, 2, 0.5}
	s := solverFor(t, p, WeightedRGD, withRule(func(dst, _ []float64, _ int) float64 { copy(dst, weights); return 0.6 }))
	blocks, err := GradientBlocks(p, s.Iterate(nil))
	if err != nil {
		t.Fatal(err)
	}
	x, direction, image, slope := s.Iterate(nil).Full(), tensor.New(p.Shape...), make([]float64, len(p.Y)), 0.0
	for k, block := range blocks {
		floats.AddScaled(direction.Data, weights[k], block.Full().Data)
		slope += weights[k] * math.Pow(block.Full().Norm(), 2)
	}
	p.Operator.Apply(image, direction.Data)
	floats.AddScaled(x.Data, -0.6*slope/floats.Dot(image, image), direction.Data)
	s.Step()
	tensortest.Close(t, "the iterate", s.Iterate(nil).Full().Data, tensor.HOSVD(x, p.Rank).Full().Data, 1e-10)
}

func TestAnUnusableChoiceStopsAtTheLastIterate(t *testing.T) {
	p, _ := easyProblem()
	for _, bad := range []struct{ first, others, scale float64 }{{-1, 1, 1}, {math.NaN(), 1, 1}, {math.Inf(1), 1, 1}, {0, 0, 1}, {1, 1, -1}, {1, 1, math.NaN()}} {
		s := solverFor(t, p, WeightedRGD, withRule(func(weights, _ []float64, iteration int) float64 {
			if iteration < 2 {
				return 1
			}
			floats.Scale(bad.others, weights)
			weights[0] = bad.first
			return bad.scale
		}))
		if runToEnd(t, s, BadRule); s.Iteration() != 2 || s.Err() == nil {
			t.Errorf("%v: stopped at iteration %d with %v", bad, s.Iteration(), s.Err())
		}
	}
}

func TestEveryMethodGoesOnFromAStartOfAnyRank(t *testing.T) {
	p, truth := easyProblem()
	for _, method := range everyMethod {
		for _, rank := range [][]int{p.Rank, {1, 2, 2, 1}, {4, 4, 2, 3}} {
			start := tensor.HOSVD(truth, rank)
			floats.Scale(4, start.Factors[0].Data)
			floats.Scale(0.225, start.Core.Data)
			before := start.Full()
			s := solverFor(t, p, method, func(s *Settings) { s.Start = start })
			tensortest.Close(t, "iterate 0", s.Iterate(nil).Full().Data, before.Data, 1e-12)
			tensortest.Close(t, string(method), runToEnd(t, s, Converged).Data, truth.Data, 1e-8)
			tensortest.Close(t, "the caller's start", start.Full().Data, before.Data, 0)
		}
	}
	for _, start := range []*tensor.Tucker{{}, tensortest.Seeded(1).Tucker([]int{9, 8, 7, 7}, p.Rank), {Core: tensor.New(1), Factors: []*tensor.Dense{nil}}} {
		if _, err := New(p, Settings{Method: RGD, Start: start}); err == nil {
			t.Errorf("the start %v was taken", start)
		}
	}
}

// namesake has methods that look as if they described it, and do not.
type namesake struct{ ops.Operator }

func (namesake) Observed() ([]int, float64) { return []int{0}, 1 }
func (namesake) Structure() string          { return "none" }

// counted describes itself, and counts the calls that this should spare it.
type counted struct {
	ops.Operator
	calls int
}

func (c *counted) Apply(dst, x []float64)   { c.calls++; c.Operator.Apply(dst, x) }
func (c *counted) Structure() ops.Structure { return ops.StructureOf(c.Operator) }

func TestOnlyAStructuredOperatorTakesTheFastPath(t *testing.T) {
	p, truth := easyProblem()
	described := &counted{Operator: p.Operator}
	for _, op := range []ops.Operator{namesake{p.Operator}, described} {
		p.Operator = op
		tensortest.Close(t, "the recovery", runToEnd(t, solverFor(t, p, CG, nil), Converged).Data, truth.Data, 1e-9)
	}
	if described.calls > 0 {
		t.Errorf("a structured operator was applied %d times", described.calls)
	}
}
