package experiment

import (
	"fmt"
	"reflect"
	"slices"

	"github.com/modewise/modewise/internal/assess/diagnosis"
	"github.com/modewise/modewise/internal/base/catalogue"
	"github.com/modewise/modewise/internal/base/limits"
	"github.com/modewise/modewise/internal/fitting/selftuning"
)

// Advice is a likely cause of a poor result.
type Advice struct {
	// Cause is a fixed word, such as "too-few-measurements". docs/method.md lists them.
	Cause   string `json:"cause"`
	Message string `json:"message"`
	// Fix is nil where no change to the spec would help.
	Fix *Fix `json:"fix,omitempty"`
}

// Fix is a spec with the change made that its label names.
type Fix struct {
	Label string `json:"label"`
	Spec  Spec   `json:"spec"`
}

func (r *Run) advice() []Advice {
	advice := []Advice{}
	for _, finding := range diagnosis.Advise(r.facts(), diagnosis.Verdict(r.Verdict())) {
		advice = append(advice, Advice{finding.Cause, finding.Message, r.fix(finding.Remedy)})
	}
	return advice
}

// fix returns nil if there is no remedy, or it cannot be had: its spec would be refused, or would change nothing.
func (r *Run) fix(remedy diagnosis.Remedy) *Fix {
	if remedy == 0 {
		return nil
	}
	old, spec := r.problem.Plan, r.spec.clone()
	label := r.apply(remedy, &spec)
	plan, err := newPlan(spec, old.source, old.budget)
	if err != nil {
		return nil
	}
	switch remedy {
	case diagnosis.MoreMeasurements, diagnosis.RaiseM:
		label = enlargement(old, plan)
	case diagnosis.RaiseRank:
		label = "Raise the rank to " + limits.List(plan.Spec.Rank)
	}
	if label == "" || reflect.DeepEqual(plan.Spec, r.spec) {
		return nil
	}
	return &Fix{label, plan.Spec}
}

// apply returns the change's label, unless that depends on the new plan.
func (r *Run) apply(remedy diagnosis.Remedy, s *Spec) (label string) {
	plan := r.problem.Plan
	switch remedy {
	case diagnosis.NormalisedStep:
		s.Step, label = 0, "Use the normalised step"
	case diagnosis.PaperRule:
		s.Weights, s.StepScale, label = "", "", "Use the paper’s rule"
	case diagnosis.SpectralStart:
		s.Start, label = "", "Use the paper’s start"
	case diagnosis.UseAuto:
		s.Method, s.Start, s.MaxRank, s.Smoothing, label = catalogue.Auto, "", 0, nil, "Use auto"
		s.MaxIterations = new(max(*s.MaxIterations, catalogue.DefaultMaxIterations))
	case diagnosis.UseSelfTuning:
		s.Method, s.MaxIterations, label = catalogue.SelfTuning, new(max(*s.MaxIterations, catalogue.DefaultMaxIterations)), "Use self-tuning"
		if s.TargetError == 0 && plan.design.HasGaps() && s.Operator.P >= plan.design.MostObserved() {
			// It holds entries out by itself.
			s.Operator.P = 0
		}
	case diagnosis.RaiseMaxRank:
		s.MaxRank = min(max(2*s.MaxRank, selftuning.DefaultMaxRank(s.Shape)), slices.Max(s.Shape))
		label = fmt.Sprintf("Allow rank %d", s.MaxRank)
	case diagnosis.MoreIterations:
		s.MaxIterations = new(min(max(5**s.MaxIterations, catalogue.DefaultMaxIterations), limits.MaxIterations))
		label = fmt.Sprintf("Allow %d iterations", *s.MaxIterations)
	case diagnosis.LowerTolerance:
		s.Tolerance = new(max(min(catalogue.DefaultTolerance, 1e-4*r.goal), 1e-15))
		s.MaxIterations = new(max(*s.MaxIterations, catalogue.DefaultMaxIterations))
		label = fmt.Sprintf("Lower the tolerance to %.0e", *s.Tolerance)
	case diagnosis.MoreMeasurements:
		s.Operator = operatorOf(plan.design.Enlarged(max(plan.design.DefaultP(), 2*plan.Measurements)))
	case diagnosis.RaiseM:
		s.Operator = operatorOf(plan.design.Enlarged(max(plan.design.DefaultP(), plan.Measurements)))
	case diagnosis.RaiseRank:
		step := 1 + slices.Max(s.Rank)/3
		for k, n := range s.Shape {
			s.Rank[k] = min(s.Rank[k]+step, n)
		}
		if rank := plan.truthRank(); rank != nil {
			s.Rank = rank
		}
		s.Operator.M, s.Operator.P = nil, 0
	}
	return label
}

// enlargement says what has grown between two plans, or is "".
func enlargement(old, plan *Plan) string {
	m, p := "m to "+limits.List(plan.Spec.Operator.M), fmt.Sprintf("p to %d", plan.Measurements)
	switch raisesM, raisesP := !slices.Equal(plan.Spec.Operator.M, old.Spec.Operator.M), plan.Spec.Operator.P > old.Spec.Operator.P; {
	case raisesM && raisesP:
		return "Raise " + m + " and " + p
	case raisesM:
		return "Raise " + m
	case raisesP:
		return fmt.Sprintf("Take %d measurements", plan.Measurements)
	}
	return ""
}
