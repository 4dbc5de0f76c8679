// Package diagnosis says what a run came to, and what would help. The verdict and the advice
// read the same facts against the same thresholds, so they cannot disagree.
package diagnosis

import (
	"math"

	"github.com/modewise/modewise/internal/base/catalogue"
	"github.com/modewise/modewise/internal/fitting/gaps"
	"github.com/modewise/modewise/internal/spec/sizing"
	"github.com/modewise/modewise/internal/tucker/score"
	"github.com/modewise/modewise/pkg/abwrgd"
)

// Facts describe a run. Errors and residuals are relative. The functions cost time, and are called only once the run has ended.
type Facts struct {
	Design *sizing.Design
	// Generated is false for a user's data. HasGaps is set where some entries are known to nobody.
	Generated, HasGaps bool
	Noise              float64
	Names              gaps.Names

	Method string
	// FixedStep is TIHT's, or 0. OwnRule is set where the user chose weights or a step's scale.
	FixedStep            float64
	OwnRule, RandomStart bool
	Tolerance, Target    float64

	Status    abwrgd.Status
	RuleError error
	Iteration int
	// Reached is the first iteration at which the error met the goal.
	Reached int
	// Error is nil with no truth to measure it on.
	Error    *float64
	Residual float64
	// Improving is set while the last iterations still lowered the residual.
	Improving bool
	// BaselineError and BaselineResidual are those of predicting the mean everywhere.
	BaselineError, BaselineResidual float64
	// Tuning is nil for the methods of a fixed rank.
	Tuning *Tuning
	// Estimate is zero where there is none.
	Estimate Estimate

	Unfillable func() *gaps.Unfillable
	// Floor is the error of the truth's truncated HOSVD, where that is known.
	Floor func() (floor float64, known bool)
	// Misses is nil where no entries are known.
	Misses func() *score.Misses
	// These are IsAmbiguous, IsWeaklyLinked and IsLoose for the fit.
	Ambiguous           func() bool
	WeaklyLinked, Loose func(misfit, share float64) bool
	// Bridged reports whether smoothing fills gaps that the entries alone leave open.
	Bridged func() bool
	// Spikes names a few known entries that dwarf the rest, or is empty.
	Spikes func() string
	// Scales is nil unless the data has gaps.
	Scales func() Scales
}

// Estimate comes from values that the fit did not see: those that self-tuning held out, or a sketch's check numbers.
type Estimate struct {
	// Error and Baseline are the validation errors of the fit and of the mean, on HeldOut values.
	Error, Baseline float64
	HeldOut         int
	// Structured is set where those were held out in the shapes of the gaps.
	Structured bool
}

// Tuning is what a self-tuning run adds to the facts.
type Tuning struct {
	MaxRank int
	// RankIsCapped is set where a MaxRank below the default, not the data, may have set the rank.
	RankIsCapped bool
}

// run is what the rules read.
type run struct {
	*Facts
	// misfit is the best that is known of the error, and baseline the mean's by the same measure.
	misfit, baseline float64
	// code and message are the verdict on the fit, before any doubt.
	code, message string
}

func measured(f *Facts) run {
	r := run{Facts: f, misfit: f.Residual, baseline: yardstick(f.BaselineResidual)}
	if f.Error != nil && !r.gapsAreHarder() {
		r.misfit, r.baseline = *f.Error, yardstick(f.BaselineError)
	} else if r.hasEstimate() {
		r.misfit, r.baseline = f.Estimate.Error, yardstick(f.Estimate.Baseline)
	}
	return r
}

func newRun(f *Facts) run {
	r := measured(f)
	fit := r.first(fitVerdicts)
	r.code, r.message = fit.Cause, fit.Message
	return r
}

// DropLuckyError forgets an error that meets the goal only because the entries that were held back
// happen to be easy, as zeros among counts are: the fit misses the entries that it saw by far more.
func (f *Facts) DropLuckyError() {
	if f.HasGaps && f.Target == 0 && (run{Facts: f}).reachedGoal() && f.Residual > 2*(Goal(0, f.BaselineResidual)+f.Noise) {
		f.Error = nil
	}
}

// These are shares of the mean's error, so that an offset in the data flatters no fit.
const (
	// A fit that keeps this much of it has found nothing.
	noFit = 0.9
	// One that keeps this much has left a quarter of the variance.
	poorFit = 0.5
	// Up to this, a fit at the floor or at the noise is a success.
	usefulFit = 1.0 / 3
	// Up to this, no better rank is worth suggesting.
	closeFit = 0.1
)

const (
	// A truncated HOSVD sees every entry, so an error within this factor of its error is as good as can be hoped.
	nearFloor = 1.25
	// Recovery usually takes between these multiples of the degrees of freedom.
	scarce, plenty = 3, 8
	// Below this multiple, a fit can match much of any noise.
	barely = 1.5
	// Fewer known entries than this make a small table.
	fewEntries = 300
	// An error estimated on fewer values than this could be off several times.
	leastHeldOut = 8
	// Data whose mean misses it by less than this is constant, but for rounding.
	constant = 1e-13
)

// Goal is the error that counts as recovery: the target, or else the paper's line. That line
// is lowered by as many powers of ten as the mean's error is, since the mean recovers nothing.
func Goal(target, baselineError float64) float64 {
	if target > 0 {
		return target
	}
	return catalogue.SuccessError / math.Pow(10, max(0, -math.Round(math.Log10(yardstick(baselineError)))))
}

// yardstick is the mean's error, or 1 for constant data, where nothing could be compared with that.
func yardstick(baselineError float64) float64 {
	if baselineError < constant {
		return 1
	}
	return min(baselineError, 1)
}

// UsefulError is the largest error that is of use, given that of the mean.
func UsefulError(baseline float64) float64 { return usefulFit * yardstick(baseline) }

func (r run) exceeds(shareOfBaseline float64) bool { return r.misfit > shareOfBaseline*r.baseline }

func (r run) reachedGoal() bool { return r.Error != nil && *r.Error <= Goal(r.Target, r.BaselineError) }

func (r run) hasEstimate() bool { return r.Estimate.HeldOut >= leastHeldOut }

// gapsAreHarder is set where the error on single entries that were held back flatters a fit of gaps with shapes.
func (r run) gapsAreHarder() bool {
	return r.HasGaps && r.Error != nil && r.hasEstimate() && r.Estimate.Structured && r.Estimate.Error > *r.Error
}

// oversampling is the number of measurements to each degree of freedom.
func (r run) oversampling() float64 {
	return float64(r.Design.Measurements) / float64(r.Design.Freedom())
}

func (r run) compresses() bool { return r.Design.Measurements < r.Design.Entries() }

func (r run) firstStageIsShort() bool {
	_, short := r.Design.ShortGroup()
	return short
}

// unmeasuredMode, counted from 1, is measured on its own with fewer rows than it has slices. It is 0 if none is.
func (r run) unmeasuredMode() int {
	if group, short := r.Design.ShortGroup(); short && len(group.Modes) == 1 {
		return group.Modes[0] + 1
	}
	return 0
}

// isExact is set where the fit leaves nothing of the measurements but what a tolerance would.
func (r run) isExact() bool { return r.Residual <= 1e-6*yardstick(r.BaselineResidual) }

// floor is 0 where it is not known.
func (r run) floor() float64 {
	floor, _ := r.Floor()
	return floor
}

func (r run) atFloor() bool {
	return r.floor() > 0 && r.Error != nil && *r.Error <= nearFloor*r.floor()
}

// atNoise is set where the residual has settled at what the noise and the floor would leave, and the error is of their size.
func (r run) atNoise() bool {
	level := math.Hypot(r.Noise, r.floor())
	return r.Noise > 0 && r.Error != nil && !r.Improving && r.Residual <= 1.05*level && *r.Error <= 1.5*level && r.oversampling() > barely
}

func (r run) hasOutliers() bool { return r.Misses() != nil && r.Misses().Outliers() > 0 }
