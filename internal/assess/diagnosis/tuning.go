package diagnosis

import (
	"fmt"
	"math"

	"github.com/modewise/modewise/internal/fitting/selftuning"
	"github.com/modewise/modewise/pkg/abwrgd"
)

// Tuning is what a self-tuning run adds to the facts.
type Tuning struct {
	selftuning.Estimate
	MaxRank int
	// AtMaxRank is set where the cap, not the data, may have set the rank.
	AtMaxRank bool
}

// An error estimated on fewer values than this could be off several times.
const leastHeldOut = 8

func (f *Facts) hasEstimate() bool { return f.Tuning != nil && f.Tuning.HeldOut >= leastHeldOut }

// gapsAreHarder is set where the error on single entries that were held back flatters a fit of gaps with shapes.
func (f *Facts) gapsAreHarder() bool {
	return f.HasGaps && f.Error != nil && f.hasEstimate() && f.Tuning.Structured && f.Tuning.Error > *f.Error
}

func (f *Facts) expected() string {
	if f.Tuning.Structured {
		return "an expected error of " + number(f.Tuning.Error) + " or more"
	}
	return "an expected error of " + number(f.Tuning.Error)
}

// judgeEstimate counts a fit to a user's data as a success if it is useful, and as good as it says.
func (f *Facts) judgeEstimate(after string) Verdict {
	fit, plain := f.misfit()
	if f.Error == nil {
		// An estimate from few values may be low by chance.
		fit *= 1 + 1.5/math.Sqrt(float64(f.Tuning.HeldOut))
	}
	switch group, short := f.Design.ShortGroup(); {
	case fit > poorFit*plain || f.Improving || (f.Error != nil && *f.Error > 2*f.Tuning.Error):
		return Verdict{}
	case f.Error == nil && short && len(group.Modes) == 1:
		return failure(Undetermined, "fits the measurements, but they leave part of mode %d unmeasured", group.Modes[0]+1)
	}
	return success(Estimated, "settled at %s", after)
}

// tuningCauses are for a user's data, which has no true rank to count degrees of freedom by.
func (f *Facts) tuningCauses(verdict Verdict) (found []Finding) {
	if group, short := f.Design.ShortGroup(); short && (len(group.Modes) == 1 || !verdict.Success) {
		found = append(found, finding("m-too-small", ShortRows(f.Design), RaiseM))
	}
	if found = append(found, f.tuningLimits()...); verdict.Success || found != nil {
		return found
	}
	switch fit, plain := f.misfit(); {
	case verdict.Code == Undetermined || f.Status == abwrgd.Converged:
		return []Finding{f.lastCause(verdict)}
	case fit >= noFit*plain:
		return []Finding{finding("not-low-rank",
			"No fit predicted unseen values much better than their mean does. The data is noise around its mean, or too little of it is measured to show its pattern.", MoreMeasurements)}
	case fit > poorFit*plain:
		return []Finding{finding("not-low-rank", fmt.Sprintf(
			"The fit leaves an error of %s, where the mean leaves %s. The data is noisy, or too little of it is measured to show more.", number(fit), number(plain)), MoreMeasurements)}
	}
	return []Finding{finding("too-few-measurements", "The fit is the best that self-tuning found in these measurements. More of them would bring it closer.", MoreMeasurements)}
}

// tuningLimits are the settings that cut the search short.
func (f *Facts) tuningLimits() (found []Finding) {
	if f.Improving {
		found = append(found, finding("iterations", "The iterations ran out before the search had ended.", MoreIterations))
	}
	if f.Tuning.AtMaxRank && f.Tuning.MaxRank < selftuning.DefaultMaxRank(f.Design.Shape) {
		found = append(found, finding("max-rank", fmt.Sprintf("The rank has reached its cap of %d, and a higher one may fit better.", f.Tuning.MaxRank), RaiseMaxRank))
	}
	return found
}
