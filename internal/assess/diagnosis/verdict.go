package diagnosis

import (
	"math"
	"slices"

	"github.com/modewise/modewise/pkg/abwrgd"
)

// The codes of a verdict.
const (
	Recovered, NearFloor, AtNoise, Fits, Estimated = "recovered", "near-floor", "at-noise", "fits", "estimated"

	Unfinished, Failed, Diverged, BadRule = "unfinished", "failed", "diverged", "bad-rule"
	Undetermined, Unfillable, MixedScales = "undetermined", "unfillable", "mixed-scales"
	NoBetterThanMean, PoorFit             = "no-better-than-mean", "poor-fit"
)

var successes = []string{Recovered, NearFloor, AtNoise, Fits, Estimated}

// Verdict is what a run came to. Its message is a clause that follows the method's name.
type Verdict struct {
	Code      string
	Success   bool
	Message   string
	Iteration *int
}

// fitVerdicts go by how the run stopped and by the size of its misfit. The first that applies is taken.
var fitVerdicts = []rule{
	{BadRule, stopped(abwrgd.BadRule), "stopped: $ruleError", none},
	{Diverged, stopped(abwrgd.Diverged), "diverged after $iterations", none},
	{Unfinished, func(r run) bool { return r.Status == abwrgd.Running && (r.HasGaps || !r.reachedGoal()) }, "is at iteration $iteration, with $level", none},
	{Recovered, func(r run) bool { return r.reachedGoal() && r.Reached == 0 }, "recovered at the start", none},
	{Recovered, run.reachedGoal, "recovered in $reached", none},

	{Undetermined, func(r run) bool { return r.estimateIsGood() && r.Error == nil && r.unmeasuredMode() > 0 },
		"fits the measurements, but they leave part of mode $unmeasuredMode unmeasured", none},
	{Estimated, run.estimateIsGood, "settled at $level after $iterations", none},

	{Undetermined, func(r run) bool { return r.residualIsGood() && r.tooFewToTell() },
		"fits the measurements, to $level, but they are too few to tell that it is right", none},
	{Fits, func(r run) bool { return r.residualIsGood() && (r.isExact() || !r.Improving) }, "fits the measurements, to $level after $iterations", none},

	{NearFloor, func(r run) bool { return r.errorIsUseful() && r.atFloor() }, "ended near this rank’s floor of $floor, at $level after $iterations", none},
	{AtNoise, func(r run) bool { return r.errorIsUseful() && r.atNoise() }, "reached the noise, at $level after $iterations", none},
	{Estimated, func(r run) bool { return r.errorIsUseful() && r.settledClose() }, "settled at $level after $iterations", none},

	{PoorFit, func(r run) bool { return r.foundNothing() && r.hasOutliers() }, "fits poorly, and no better than the mean: a few far-out values leave it at $level", none},
	{NoBetterThanMean, run.foundNothing, "is no better than the mean: it ended at $level, and the mean has $baseline", none},
	{PoorFit, func(r run) bool { return (!r.Generated && r.exceeds(poorFit)) || (r.atFloor() && r.exceeds(usefulFit)) }, "fits poorly, at $level after $iterations", none},
	{Failed, stopped(abwrgd.Stalled), "stalled at $level after $iterations", none},
	{Failed, stopped(abwrgd.MaxIterations), "was still at $level after $iterations", none},
	{Failed, always, "stopped at $level after $iterations", none},
}

// doubts overrule the verdict on the fit, since a small misfit need not mean a right answer. The first that applies is taken.
var doubts = []rule{
	{Unfillable, func(r run) bool {
		return r.HasGaps && !r.is(BadRule, Diverged, Unfinished, NoBetterThanMean, PoorFit) && r.Unfillable() != nil
	}, "cannot fill $unfillable; for the rest it ended at $level", none},
	{Undetermined, func(r run) bool { return r.succeeded() && r.hasRivals() }, "ended at $level, but other tensors fit the measurements as well", none},
	{MixedScales, func(r run) bool { return r.succeeded() && r.hasManySmallSlices() },
		"ended at $level, but that holds only for the large values, and not for $smallSlices", none},
}

// Judge gives the verdict on a run, which need not have ended.
func Judge(f *Facts) Verdict {
	r := newRun(f)
	if doubt := r.first(doubts); doubt.Cause != "" {
		return Verdict{Code: doubt.Cause, Message: doubt.Message}
	}
	verdict := Verdict{Code: r.code, Success: r.succeeded(), Message: r.message}
	if r.is(Recovered) {
		verdict.Iteration = new(f.Reached)
	}
	if verdict.Success && !r.compresses() {
		verdict.Message += ", with nothing compressed"
	}
	if verdict.Success && r.SmallSlices() != nil {
		verdict.Message += r.write(", which does not hold for $smallSlices")
	}
	return verdict
}

func stopped(status abwrgd.Status) func(run) bool {
	return func(r run) bool { return r.Status == status }
}

func (r run) is(codes ...string) bool { return slices.Contains(codes, r.code) }

func (r run) succeeded() bool { return r.is(successes...) }

// Without a target, a run can succeed short of the goal, by one of three measures: the estimate
// on a user's data, or else the error, or the residual where there is no error.
func (r run) goesByEstimate() bool { return !r.Generated && r.hasEstimate() }

// estimateIsGood is set where the estimate is useful, and the error, if there is one, bears it out.
func (r run) estimateIsGood() bool {
	if r.Target > 0 || !r.goesByEstimate() || r.Improving {
		return false
	}
	if r.Error != nil {
		return !r.exceeds(poorFit) && *r.Error <= 2*r.Estimate.Error
	}
	// An estimate from few values may be low by chance.
	return !r.exceeds(poorFit / (1 + 1.5/math.Sqrt(float64(r.Estimate.HeldOut))))
}

func (r run) errorIsUseful() bool {
	return r.Target == 0 && !r.goesByEstimate() && r.Error != nil && !r.exceeds(usefulFit)
}

func (r run) residualIsGood() bool {
	return r.Target == 0 && !r.goesByEstimate() && r.Error == nil && r.Residual <= Goal(0, r.BaselineResidual)
}

// tooFewToTell is set where many tensors could have so small a residual.
func (r run) tooFewToTell() bool {
	return r.firstStageIsShort() || (r.compresses() && (r.oversampling() <= 1 || (!r.isExact() && r.oversampling() < scarce)))
}

// settledClose is for whole data whose floor is unknown: the fit has stopped moving, and does about as well on what it has not seen.
// With gaps that would say little, since entries are held back one by one and gaps often come in runs.
func (r run) settledClose() bool {
	_, floorKnown := r.Floor()
	return !r.Generated && !r.HasGaps && !floorKnown && !r.Improving && !r.exceeds(closeFit) && r.misfit < 1.5*r.Residual && r.oversampling() >= scarce
}

func (r run) foundNothing() bool { return !r.Generated && r.misfit >= noFit*r.baseline }

// hasRivals looks for other tensors that fit as well, and that the run's error would not tell from its own.
func (r run) hasRivals() bool {
	if r.Design.Sketched {
		return false // its check numbers would tell them apart
	}
	// Where self-tuning's fit is not exact, shrinkage settles its weak components, and its estimate tells how well.
	if (r.HasGaps || r.Error == nil) && (r.Tuning == nil || r.isExact()) && r.Ambiguous() {
		return true
	}
	if !r.HasGaps || r.isExact() {
		return false
	}
	// A rival counts if it differs from the fit by more than this in the gaps.
	distance, poor := max(2*r.misfit, Goal(r.Target, r.baseline)), poorFit*r.baseline
	if r.is(Estimated) {
		// So few entries cannot be held out in the shape of a block, so nothing vouches for a fit that could match any.
		if r.Estimate.Structured && r.Design.Measurements < fewEntries && r.oversampling() < barely {
			return true
		}
		// It also counts if that difference, added to the estimated error, would make the fit a poor one.
		distance = min(max(2*r.misfit, closeFit*r.baseline), math.Sqrt(poor*poor-r.misfit*r.misfit))
	}
	unseen := 1 - float64(r.Design.Measurements)/float64(r.Design.Entries())
	// Smoothing knows more of the slices that it bridges than their entries tell.
	return !r.Bridged() && (r.WeaklyLinked(r.misfit, poor) || r.Loose(r.Residual, distance*math.Sqrt(unseen)))
}
