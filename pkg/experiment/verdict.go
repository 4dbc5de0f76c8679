package experiment

import (
	"math"
	"slices"

	"github.com/modewise/modewise/internal/assess/diagnosis"
	"github.com/modewise/modewise/internal/assess/spectrum"
	"github.com/modewise/modewise/internal/base/catalogue"
	"github.com/modewise/modewise/internal/base/limits"
	"github.com/modewise/modewise/internal/fitting/gaps"
	"github.com/modewise/modewise/internal/numeric/kernel"
	"github.com/modewise/modewise/internal/tucker/score"
	"github.com/modewise/modewise/pkg/abwrgd"
	"github.com/modewise/modewise/pkg/ops"
)

// Verdict is what a run has come to. docs/method.md lists the codes.
type Verdict struct {
	Code    string `json:"code"`
	Success bool   `json:"success"`
	// Message is a clause that follows the method's name, such as "recovered in 23 iterations".
	Message string `json:"message"`
	// Iteration is when the goal was first reached, if it was.
	Iteration *int `json:"iteration,omitempty"`
}

// judged keeps the facts about a run that take time to find.
type judged struct {
	// final is the verdict, once the run has ended.
	final *diagnosis.Verdict
	// open holds the gaps that the entries leave open at openRank.
	open     *gaps.Unfillable
	openRank []int
	misses   *score.Misses
	scales   diagnosis.Scales
}

// Verdict judges the run so far. It may read the truth, but has no effect on the run.
func (r *Run) Verdict() Verdict {
	if r.judged.final != nil {
		return Verdict(*r.judged.final)
	}
	verdict := diagnosis.Judge(r.facts())
	if r.status != abwrgd.Running {
		r.judged.final = &verdict
	}
	return Verdict(verdict)
}

// Goal is the error that counts as recovery. A user's data is seldom exactly low-rank,
// so for that it is nil until the run gets there.
func (r *Run) Goal() *float64 {
	from := r.problem.Plan.source
	exercise := from.Bundle != nil && r.scorer != nil && from.missing == 0
	if r.spec.TargetError > 0 || from.generated() || exercise || (r.reached >= 0 && !r.spec.findsRank()) {
		return new(r.goal)
	}
	return nil
}

// A run is improving if its last iterations together gained this share of the residual.
const improvingWindow, improvingGain = 10, 0.02

func (r *Run) facts() *diagnosis.Facts {
	p, spec, from := r.problem, &r.spec, r.problem.Plan.source
	f := &diagnosis.Facts{
		Design: p.Plan.design, Generated: from.generated(), HasGaps: p.hasGaps(), Noise: spec.Noise, Names: r.names(),
		Method: spec.Method, RandomStart: spec.Start == catalogue.RandomStart && spec.uses("start"), Tolerance: *spec.Tolerance, Target: spec.TargetError,
		OwnRule: r.steered || (r.rule != nil && r.rule.HasFormulas()),
		Status:  r.status, RuleError: r.solver.Err(), Iteration: r.current.Iteration, Reached: r.reached,
		Error: r.current.Error, Residual: r.current.Residual, BaselineError: p.baselineError, BaselineResidual: p.baselineResidual,
		Unfillable: r.unfillable, Misses: r.misses, Scales: r.scales,
		Floor:     func() (float64, bool) { return p.floor(r.iterate.Core.Shape) },
		Ambiguous: func() bool { return diagnosis.IsAmbiguous(p.operator, r.iterate) },
		WeaklyLinked: func(misfit, share float64) bool {
			return diagnosis.IsWeaklyLinked(p.operator, r.iterate, misfit, share)
		},
		Loose:   func(residual, share float64) bool { return diagnosis.IsLoose(p.operator, r.iterate, residual, share) },
		Bridged: func() bool { return r.bridges().Bridged != nil },
		Spikes:  func() string { return r.describeEntries(r.spikes()) },
	}
	f.DropLuckyError()
	if spec.uses("step") {
		f.FixedStep = spec.Step
	}
	if r.status == abwrgd.MaxIterations {
		earlier := r.trace[max(0, len(r.trace)-1-improvingWindow)]
		overfits := f.Error != nil && *f.Error > *earlier.Error
		f.Improving = len(r.trace) <= improvingWindow || (f.Residual < (1-improvingGain)*earlier.Residual && !overfits)
	}
	if e := r.Estimate(); e != nil {
		f.Estimate = diagnosis.Estimate{Error: e.Error, Baseline: e.Baseline, HeldOut: e.HeldOut, Structured: e.Structured}
	}
	if spec.findsRank() {
		r.addTuningFacts(f)
	}
	return f
}

func (r *Run) names() gaps.Names {
	return gaps.Names{Modes: r.problem.Plan.source.Modes, Labels: r.problem.Plan.source.Labels}
}

// hasGaps is set where some entries are neither measured nor in a truth.
func (p *Problem) hasGaps() bool {
	design := p.Plan.design
	return design.Samples() && (design.HasGaps() || (!p.HasTruth() && design.Measurements < design.Entries()))
}

// Unfillable is nil unless the known entries leave gaps open, at the rank that the run has reached.
// Where the truth has every entry, it is looked for only once a run has failed.
func (r *Run) Unfillable() *Unfillable {
	if r.problem.hasGaps() || (r.status != abwrgd.Running && !r.Verdict().Success) {
		return r.unfillable()
	}
	return nil
}

func (r *Run) unfillable() *gaps.Unfillable { return r.bridges().Rest }

func (r *Run) bridges() gaps.Bridges {
	return r.openGaps().Bridge(r.iterate, r.Smoothed(), diagnosis.UsefulError(r.problem.baselineResidual))
}

func (r *Run) scales() diagnosis.Scales {
	if p := r.problem; r.judged.scales == nil && p.hasGaps() {
		r.judged.scales = diagnosis.ScalesOf(r.spec.Shape, ops.StructureOf(p.operator).Observed, p.y)
	}
	return r.judged.scales
}

func (r *Run) smallSlices() *gaps.Unfillable {
	if r.status == abwrgd.Running || !r.problem.hasGaps() {
		return nil
	}
	return r.facts().SmallSlices()
}

// spikes gives the row-major positions of a few known entries that dwarf the rest.
func (r *Run) spikes() (positions []int) {
	p := r.problem
	if p.Plan.source.generated() || !p.Plan.design.Samples() {
		return nil
	}
	for _, i := range score.Spikes(p.y) {
		positions = append(positions, ops.StructureOf(p.operator).Observed[i])
	}
	return positions
}

func (r *Run) describeEntries(positions []int) string {
	return r.names().Entries(r.problem.Plan.design.Shape, positions)
}

// openGaps leaves smoothing aside.
func (r *Run) openGaps() *gaps.Unfillable {
	observed := ops.StructureOf(r.problem.operator).Observed
	if observed == nil {
		return nil
	}
	if rank := r.rankToDetermine(); !slices.Equal(rank, r.judged.openRank) {
		r.judged.open, r.judged.openRank = gaps.Find(r.spec.Shape, observed, rank), rank
	}
	return r.judged.open
}

// rankToDetermine is the rank that the known entries of each slice must determine. Shrinkage keeps a component
// near zero where they do not, so in a shrunk fit only those count whose loss would spoil the slice.
func (r *Run) rankToDetermine() []int {
	core := r.iterate.Core
	if t, ok := r.solver.(*tuner); ok && t.fit.Shrunk() {
		rank, _ := spectrum.New(core, nil, core.Shape).RankAbove(diagnosis.UsefulError(r.problem.baselineResidual))
		return rank
	}
	return spectrum.UsedRank(core)
}

// misses is for a run that has ended. It is nil where no entries are known, or the truth is generated.
func (r *Run) misses() *score.Misses {
	switch p := r.problem; {
	case r.judged.misses != nil || p.Plan.source.generated():
	case p.dense != nil:
		r.judged.misses = score.MissesOf(r.iterate, p.dense, p.spread())
	case p.Plan.design.Samples():
		r.judged.misses = score.MissesOfObserved(r.iterate, p.operator, p.y, p.spread())
	}
	return r.judged.misses
}

// spread follows from the residual of the mean, since the operator keeps norms.
func (p *Problem) spread() score.Spread {
	return score.Spread{Mean: p.mean, Deviation: p.baselineResidual * kernel.Norm(p.y) / math.Sqrt(float64(p.Plan.Entries))}
}

// The HOSVD of more entries than this would delay the result.
const largestFloor = 1 << 22

// floor is the error of the truth's truncated HOSVD, where that is quick to find.
func (p *Problem) floor(rank []int) (float64, bool) {
	truth := p.dense
	if p.tucker != nil {
		truth = p.tucker.Core
	} else if truth == nil || p.Plan.design.HasGaps() || len(truth.Data) > largestFloor {
		return 0, false
	}
	key := limits.List(rank)
	if _, found := p.floors[key]; !found {
		p.floors[key] = spectrum.FloorOf(truth, rank)
	}
	return p.floors[key], true
}
