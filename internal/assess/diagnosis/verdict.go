package diagnosis

import (
	"fmt"
	"math"

	"github.com/modewise/modewise/pkg/abwrgd"
)

// The codes of a verdict. Those of the first line are the successes.
const (
	Recovered, NearFloor, AtNoise, Fits, Estimated = "recovered", "near-floor", "at-noise", "fits", "estimated"

	Unfinished, Failed, Diverged, BadRule = "unfinished", "failed", "diverged", "bad-rule"
	Undetermined, Unfillable              = "undetermined", "unfillable"
	NoBetterThanMean, PoorFit             = "no-better-than-mean", "poor-fit"
)

// Verdict is what a run came to. Its message is a clause that follows the method's name.
type Verdict struct {
	Code      string
	Success   bool
	Message   string
	Iteration *int
}

func success(code, format string, args ...any) Verdict {
	return Verdict{Code: code, Success: true, Message: fmt.Sprintf(format, args...)}
}

func failure(code, format string, args ...any) Verdict {
	return Verdict{Code: code, Message: fmt.Sprintf(format, args...)}
}

// Judge gives the verdict on a run, which need not have ended.
func Judge(f *Facts) Verdict {
	switch {
	case f.Status == abwrgd.BadRule:
		return failure(BadRule, "stopped: %v", f.RuleError)
	case f.Status == abwrgd.Diverged:
		return failure(Diverged, "diverged after %s", iterations(f.Iteration))
	case f.Status == abwrgd.Running && (f.HasGaps || !f.reachedGoal()):
		return failure(Unfinished, "is at iteration %d, with %s", f.Iteration, f.level())
	}
	verdict := f.judgeFit()
	switch {
	case verdict.Code == NoBetterThanMean || verdict.Code == PoorFit:
	case f.HasGaps && f.Unfillable() != nil:
		return failure(Unfillable, "cannot fill %s; for the rest it ended at %s", f.Unfillable().Describe(f.Names), f.level())
	case verdict.Success && f.hasRivals(verdict):
		return failure(Undetermined, "ended at %s, but other tensors fit the measurements as well", f.level())
	case verdict.Success && !f.compresses():
		verdict.Message += ", with nothing compressed"
	}
	return verdict
}

// hasRivals looks for other tensors that fit as well, and that the run's error would not tell from its own.
func (f *Facts) hasRivals(verdict Verdict) bool {
	// Where self-tuning's fit is not exact, shrinkage settles its weak components, and its estimate tells how well.
	if (f.HasGaps || f.Error == nil) && (f.Tuning == nil || f.isExact()) && f.Ambiguous() {
		return true
	}
	if !f.HasGaps || f.isExact() {
		return false
	}
	fit, plain := f.misfit()
	allowed := max(2*fit, Goal(f.Target, plain))
	if verdict.Code == Estimated {
		// So few entries cannot be held out in the shape of a block, so nothing vouches for a fit that could match any.
		if f.Tuning.Structured && f.Design.Measurements < fewEntries && f.oversampling() < barely {
			return true
		}
		// The play must neither dwarf the estimate, nor make a poor fit of it.
		allowed = min(max(2*fit, closeFit*plain), math.Sqrt(poorFit*plain*poorFit*plain-fit*fit))
	}
	unseen := 1 - float64(f.Design.Measurements)/float64(f.Design.Entries())
	// Smoothing knows more of the slices that it bridges than their entries tell.
	return !f.Bridged() && (f.WeaklyLinked(fit, poorFit*plain) || f.Loose(f.Residual, allowed*math.Sqrt(unseen)))
}

func (f *Facts) reachedGoal() bool { return f.Error != nil && *f.Error <= Goal(f.Target, f.PlainError) }

// level is how far off the run is, by the best measure that there is.
func (f *Facts) level() string {
	switch {
	case (f.Error == nil && f.hasEstimate()) || f.gapsAreHarder():
		return f.expected()
	case f.Error == nil:
		return "residual " + number(f.Residual)
	case f.Design.Samples():
		return "error " + number(*f.Error) + " on the unseen entries"
	}
	return "error " + number(*f.Error)
}

// judgeFit looks at the size of the misfit alone.
func (f *Facts) judgeFit() Verdict {
	if f.reachedGoal() {
		verdict := success(Recovered, "recovered in %s", iterations(f.Reached))
		if verdict.Iteration = new(f.Reached); f.Reached == 0 {
			verdict.Message = "recovered at the start"
		}
		return verdict
	}
	fit, plain := f.misfit()
	after := f.level() + " after " + iterations(f.Iteration)
	if f.Target == 0 {
		if verdict := f.judgeShortOfGoal(after); verdict.Code != "" {
			return verdict
		}
	}
	_, atFloor := f.atFloor()
	switch {
	case !f.Generated && fit >= noFit*plain && f.hasOutliers():
		return failure(PoorFit, "fits poorly, and no better than the mean: a few far-out values leave it at %s", f.level())
	case !f.Generated && fit >= noFit*plain:
		return failure(NoBetterThanMean, "is no better than the mean: it ended at %s, and the mean has %s", f.level(), number(plain))
	case !f.Generated && fit > poorFit*plain, atFloor && fit > usefulFit*plain:
		return failure(PoorFit, "fits poorly, at %s", after)
	case f.Status == abwrgd.Stalled:
		return failure(Failed, "stalled at %s", after)
	case f.Status == abwrgd.MaxIterations:
		return failure(Failed, "was still at %s", after)
	}
	return failure(Failed, "stopped at %s", after)
}

// judgeShortOfGoal knows the successes that the goal does not measure. It gives no code where none applies.
func (f *Facts) judgeShortOfGoal(after string) Verdict {
	fit, plain := f.misfit()
	if !f.Generated && f.hasEstimate() {
		return f.judgeEstimate(after)
	}
	if f.Error == nil {
		return f.judgeResidual(after)
	}
	floor, atFloor := f.atFloor()
	_, floorKnown := f.Floor()
	switch {
	case fit > usefulFit*plain:
	case atFloor:
		return success(NearFloor, "ended near this rank’s floor of %s, at %s", number(floor), after)
	case f.atNoise() && !f.Improving:
		return success(AtNoise, "reached the noise, at %s", after)
	// Entries held back one by one say little about gaps, which often come in runs.
	case !f.Generated && !f.HasGaps && !floorKnown && f.settled() && fit <= closeFit*plain:
		return success(Estimated, "settled at %s", after)
	}
	return Verdict{}
}

// judgeResidual has no error to go by. A small residual then counts only where few tensors could have it.
func (f *Facts) judgeResidual(after string) Verdict {
	_, short := f.Design.ShortGroup()
	exact := f.isExact()
	switch {
	case f.Residual > Goal(0, f.PlainResidual):
		return Verdict{}
	case short || (f.compresses() && (f.oversampling() <= 1 || (!exact && f.oversampling() < scarce))):
		return failure(Undetermined, "fits the measurements, to %s, but they are too few to tell that it is right", f.level())
	case exact || !f.Improving:
		return success(Fits, "fits the measurements, to %s", after)
	}
	return Verdict{}
}
