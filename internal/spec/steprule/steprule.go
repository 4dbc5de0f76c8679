// Package steprule turns a user's formulas, or their choice for one step, into the solver's rule.
package steprule

import (
	"errors"
	"math"
	"slices"
	"strings"

	"github.com/modewise/modewise/internal/base/catalogue"
	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/numeric/linalg"
	"github.com/modewise/modewise/internal/numeric/random"
	"github.com/modewise/modewise/internal/spec/formula"
	"github.com/modewise/modewise/pkg/abwrgd"
)

// The places of the variables, as the catalogue lists them.
const iteration, order, block, size, meanSize, variables = 0, 1, 2, 3, 4, 5

// Parse reads the formula of the spec key weights or stepScale. An empty text gives nil.
func Parse(key, text string) (*formula.Formula, error) {
	if text == "" {
		return nil, nil
	}
	parsed, err := formula.Parse(text, catalogue.KeyNamed(key).Variables...)
	if mistake, ok := errors.AsType[*formula.Error](err); ok {
		return nil, fault.Errorf("bad-formula", fault.Details{"key": key, "position": mistake.Position, "length": mistake.Length, "reason": mistake.Message},
			"%s has a mistake at character %d: %s", key, mistake.Position+1, mistake.Message)
	}
	return parsed, err
}

// Rule is an [abwrgd.Rule].
type Rule struct {
	// Weights and StepScale stand in for the formulas while they are set.
	Weights   []float64
	StepScale *float64

	weighted           bool
	paper              abwrgd.PaperRule
	weights, stepScale *formula.Formula
	values             [variables]float64
	stream             *random.Stream
}

// New takes formulas that Parse accepts. Unless weighted is set, every weight is 1.
func New(weighted bool, weights, stepScale string, eta float64, seed uint64) *Rule {
	r := &Rule{weighted: weighted, paper: abwrgd.PaperRule{Eta: eta}, stream: random.New(seed)}
	if strings.TrimSpace(weights) != catalogue.PaperWeights {
		r.weights, _ = Parse("weights", weights)
	}
	r.stepScale, _ = Parse("stepScale", stepScale)
	return r
}

// HasFormulas is false where the rule is the method's own.
func (r *Rule) HasFormulas() bool { return (r.weighted && r.weights != nil) || r.stepScale != nil }

// Choose implements [abwrgd.Rule].
func (r *Rule) Choose(weights, norms []float64, l int) float64 {
	r.values[iteration], r.values[order] = float64(l), float64(len(norms)-1)
	switch {
	case r.Weights != nil:
		copy(weights, r.Weights)
		scaleToMeanOne(weights)
	case r.weighted && r.weights != nil:
		r.evaluateWeights(weights, norms)
		scaleToMeanOne(weights)
	case r.weighted:
		r.paper.Choose(weights, norms, l)
	}
	switch {
	case r.StepScale != nil:
		return *r.StepScale
	case r.stepScale != nil:
		return r.stepScale.Eval(r.values[:], r.stream)
	}
	return 1
}

func (r *Rule) evaluateWeights(weights, norms []float64) {
	r.values[meanSize] = 0
	for k, norm := range norms {
		weights[k] = math.Hypot(norm, r.paper.Eta)
		r.values[meanSize] += weights[k] / float64(len(norms))
	}
	for k, s := range weights {
		r.values[block], r.values[size] = float64(k), s
		weights[k] = r.weights.Eval(r.values[:], r.stream)
	}
}

// scaleToMeanOne leaves unusable weights as they are, for the solver to report.
func scaleToMeanOne(weights []float64) {
	largest := slices.Max(weights)
	if !(slices.Min(weights) >= 0 && largest > 0 && linalg.IsFinite(largest)) {
		return
	}
	mean := 0.0
	for k := range weights {
		weights[k] /= largest
		mean += weights[k] / float64(len(weights))
	}
	for k := range weights {
		weights[k] /= mean
	}
}
