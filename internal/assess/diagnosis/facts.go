// Package diagnosis says what a run came to, and what would help. The verdict and the advice
// read the same facts against the same thresholds, so they cannot disagree.
package diagnosis

import (
	"math"
	"strconv"
	"strings"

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
	// PlainError and PlainResidual are those of the mean.
	PlainError, PlainResidual float64
	// Tuning is nil for the methods of a fixed rank.
	Tuning *Tuning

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
}

// DropLuckyError forgets an error that meets the goal only because the entries that were held back
// happen to be easy, as zeros among counts are: the fit misses the entries that it saw by far more.
func (f *Facts) DropLuckyError() {
	if f.HasGaps && f.Target == 0 && f.reachedGoal() && f.Residual > 2*(Goal(0, f.PlainResidual)+f.Noise) {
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
	// Data whose mean misses it by less than this is constant, but for rounding.
	constant = 1e-13
)

// Goal is the error that counts as recovery: the target, or else the paper's line. That line
// is lowered by as many powers of ten as the mean's error is, since the mean recovers nothing.
func Goal(target, plainError float64) float64 {
	if target > 0 {
		return target
	}
	return catalogue.SuccessError / math.Pow(10, max(0, -math.Round(math.Log10(spread(plainError)))))
}

// spread is the mean's error as a yardstick.
func spread(plainError float64) float64 {
	if plainError < constant {
		return 1
	}
	return min(plainError, 1)
}

// misfit is the best that is known of the error, with the mean's by the same measure.
func (f *Facts) misfit() (fit, plain float64) {
	if f.Error != nil && !f.gapsAreHarder() {
		return *f.Error, spread(f.PlainError)
	}
	if f.hasEstimate() {
		return f.Tuning.Error, spread(f.Tuning.Baseline)
	}
	return f.Residual, spread(f.PlainResidual)
}

// UsefulError is the largest error that is of use, given that of the mean.
func UsefulError(plain float64) float64 { return usefulFit * spread(plain) }

// oversampling is the number of measurements to each degree of freedom.
func (f *Facts) oversampling() float64 {
	return float64(f.Design.Measurements) / float64(f.Design.Freedom())
}

func (f *Facts) compresses() bool { return f.Design.Measurements < f.Design.Entries() }

// isExact is set where the fit leaves nothing of the measurements but what a tolerance would.
func (f *Facts) isExact() bool { return f.Residual <= 1e-6*spread(f.PlainResidual) }

// settled is set where the fit has stopped moving, and does about as well on what it has not seen.
func (f *Facts) settled() bool {
	fit, _ := f.misfit()
	return !f.Improving && fit < 1.5*f.Residual && f.oversampling() >= scarce
}

// atFloor gives the floor, if the error is near it and the floor itself rules recovery out.
func (f *Facts) atFloor() (float64, bool) {
	floor, known := f.Floor()
	return floor, known && f.Error != nil && *f.Error <= nearFloor*floor
}

// atNoise is set where the residual is no more than the noise and the floor would leave, and the error is of their size.
func (f *Facts) atNoise() bool {
	floor, _ := f.Floor()
	level := math.Hypot(f.Noise, floor)
	return f.Noise > 0 && f.Error != nil && f.Residual <= 1.05*level && *f.Error <= 1.5*level && f.oversampling() > barely
}

func (f *Facts) hasOutliers() bool { return f.Misses() != nil && f.Misses().Outliers() > 0 }

// number writes three digits, with no zero before an exponent's digit.
func number(x float64) string {
	return strings.NewReplacer("e-0", "e-", "e+0", "e", "e+", "e").Replace(strconv.FormatFloat(x, 'g', 3, 64))
}

func iterations(count int) string {
	if count == 1 {
		return "1 iteration"
	}
	return strconv.Itoa(count) + " iterations"
}
