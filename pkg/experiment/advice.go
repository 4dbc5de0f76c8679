package experiment

import (
	"fmt"
	"slices"

	"github.com/modewise/modewise/internal/limits"
	"github.com/modewise/modewise/pkg/abwrgd"
)

// Advice is a likely cause of a poor result.
type Advice struct {
	// Cause is "step", "noise", "not-low-rank", "too-few-measurements", "m-too-small", "iterations" or "method".
	Cause   string `json:"cause"`
	Message string `json:"message"`
	// Fix is nil where no change to the spec would help.
	Fix *Fix `json:"fix,omitempty"`
}

// Fix is a spec with one change made.
type Fix struct {
	Label string `json:"label"`
	Spec  Spec   `json:"spec"`
}

const (
	// successError is the paper's line between recovery and failure.
	successError = 1e-2
	// Data that keeps more than this share outside its best fit is not of that rank.
	poorFit = 0.1
	// Past this share, no modest rank would do either.
	noFit = 0.9
	// The HOSVD of more entries than this would delay the result.
	largestFloor = 1 << 22
)

// advise lists the likely causes, the likeliest first. It reads the truth, but only once the run is over.
func (r *Run) advise() []Advice {
	plan, misfit := r.problem.Plan, r.current.Residual
	if r.current.Error != nil {
		misfit = *r.current.Error
	}
	asAsked := r.current.Error != nil && r.spec.TargetError > 0 && misfit <= r.spec.TargetError
	underdetermined := r.current.Error == nil && plan.Measurements < plan.DegreesOfFreedom
	if asAsked || (misfit < successError && !underdetermined) {
		return nil
	}
	if r.status == abwrgd.Diverged && r.spec.Step > 0 {
		return []Advice{{"step", fmt.Sprintf("The fixed step %g is too long for this operator.", r.spec.Step),
			r.fix("Use the normalised step", func(s *Spec) { s.Step = 0 })}}
	}
	floor, floorKnown := r.problem.hosvdFloor()
	settled := r.status == abwrgd.Stalled && misfit < 1.5*r.current.Residual
	switch {
	case floorKnown && floor > noFit && !plan.synthetic():
		return []Advice{{"not-low-rank", fmt.Sprintf("The data is not low-rank, and looks like noise: even its truncated HOSVD leaves an error of %.2g. No setting would recover it from few measurements.", floor), nil}}
	case floorKnown && floor > successError/2 && misfit < 1.5*floor:
		if floor < poorFit {
			return nil
		}
		return []Advice{r.notLowRank(fmt.Sprintf("The data is not of this rank: even its truncated HOSVD leaves an error of %.2g.", floor))}
	case r.spec.Noise > 0 && misfit < 1.5*(floor+r.spec.Noise) && r.status == abwrgd.Stalled:
		return []Advice{{"noise", "The run has reached the noise in the measurements. More of them would average it down.", r.moreMeasurements()}}
	case !floorKnown && settled && r.spec.Method == string(abwrgd.Auto) && plan.Measurements >= 3*plan.DegreesOfFreedom:
		if misfit < poorFit {
			return nil
		}
		return []Advice{r.notLowRank("The fit has settled far from the measurements: the data is noisy, or not of this rank.")}
	}
	return r.searchAdvice()
}

// searchAdvice explains a run that missed a fit which exists.
func (r *Run) searchAdvice() (advice []Advice) {
	plan := r.problem.Plan
	if plan.Measurements < 3*plan.DegreesOfFreedom && plan.Measurements < int(plan.Entries) {
		advice = append(advice, r.tooFew())
	}
	if slices.ContainsFunc(plan.Groups, func(g Group) bool { return 3*g.Rows < plan.defaultRows(g) }) {
		advice = append(advice, Advice{"m-too-small",
			fmt.Sprintf("With m = %s the first stage loses too much, and no second stage can bring it back.", list(plan.Spec.Operator.M)),
			r.fixProblem("Raise m", func(s *Spec) { s.Operator.M = nil })})
	}
	recent := r.trace[max(len(r.trace)-11, 0)].Residual
	if r.status == abwrgd.MaxIterations && (r.current.Residual < 0.98*recent || len(r.trace) == 1) {
		more := min(max(5**r.spec.MaxIterations, 1000), limits.MaxIterations)
		advice = append(advice, Advice{"iterations", "The residual was still falling when the iterations ran out.",
			r.fix(fmt.Sprintf("Allow %d iterations", more), func(s *Spec) { s.MaxIterations = &more })})
	}
	if r.spec.Method != string(abwrgd.Auto) {
		advice = append(advice, Advice{"method", "The paper's start can lead into a wrong minimum, above all when a few components dominate. Growing the rank from 1 often avoids it.",
			r.fix("Use auto", func(s *Spec) { s.Method = string(abwrgd.Auto) })})
	}
	if advice == nil {
		advice = append(advice, r.tooFew())
	}
	return advice
}

func (r *Run) tooFew() Advice {
	plan := r.problem.Plan
	return Advice{"too-few-measurements", fmt.Sprintf("%d measurements are %.1f times the %d degrees of freedom. Recovery usually takes 3 to 8 times as many.",
		plan.Measurements, float64(plan.Measurements)/float64(plan.DegreesOfFreedom), plan.DegreesOfFreedom), r.moreMeasurements()}
}

// fix returns nil if the changed spec would be refused.
func (r *Run) fix(label string, change func(*Spec)) *Fix {
	spec, err := r.spec.checked()
	if err != nil {
		return nil
	}
	change(&spec)
	plan, err := NewPlan(spec, r.problem.Plan.source(), int64(r.problem.Plan.budget))
	if err != nil {
		return nil
	}
	return &Fix{label, plan.Spec}
}

// fixProblem is for changes to the operator, which a bundle does not allow.
func (r *Run) fixProblem(label string, change func(*Spec)) *Fix {
	if r.problem.Plan.bundle != nil {
		return nil
	}
	return r.fix(label, change)
}

// moreMeasurements falls back on a lower rank where there are no more to be had.
func (r *Run) moreMeasurements() *Fix {
	plan := r.problem.Plan
	more := min(max(defaultP(plan.DegreesOfFreedom), 2*plan.Measurements), plan.known)
	if r.spec.Operator.Kind == completion {
		more = min(max(more, plan.defaultObserved()), plan.mostObserved())
	}
	fix := r.fixProblem(fmt.Sprintf("Take %d measurements", more), func(s *Spec) {
		if s.Operator.P = more; float64(more) > plan.middleSize() || s.Operator.Kind == oneStage {
			s.Operator.M = nil
		}
	})
	if fix != nil && r.spec.Operator.Kind == oneStage {
		fix.Label = "Raise m"
		if product(fix.Spec.Operator.M) <= plan.middleSize() {
			fix = nil
		}
	}
	if fix != nil && more > plan.Measurements {
		return fix
	}
	if slices.Max(r.spec.Rank) == 1 || plan.synthetic() {
		return nil
	}
	return r.fix("Lower the rank", func(s *Spec) { r.shiftRank(s, -1) })
}

func (r *Run) notLowRank(message string) Advice {
	return Advice{"not-low-rank", message, r.fix("Raise the rank", func(s *Spec) {
		if r.problem.Plan.synthetic() {
			s.Rank = r.problem.Plan.truthRank()
		} else {
			r.shiftRank(s, 1+slices.Max(s.Rank)/3)
		}
		s.Operator.M, s.Operator.P = nil, 0
	})}
}

func (r *Run) shiftRank(s *Spec, by int) {
	for k, n := range s.Shape {
		s.Rank[k] = min(max(s.Rank[k]+by, 1), n)
	}
}

// hosvdFloor is the error of the truth's truncated HOSVD, where that is quick to find.
func (p *Problem) hosvdFloor() (float64, bool) {
	rank := slices.Clone(p.Plan.Spec.Rank)
	switch {
	case p.floor != nil:
	case p.tucker != nil:
		for k, r := range p.tucker.Core.Shape {
			rank[k] = min(rank[k], r)
		}
		p.floor = new(newSpectrum(p.tucker.Core, rank).floor(rank))
	case p.dense != nil && p.Plan.known == len(p.dense.Data) && p.Plan.known <= largestFloor:
		p.floor = new(newSpectrum(p.dense, rank).floor(rank))
	default:
		return 0, false
	}
	return *p.floor, true
}
