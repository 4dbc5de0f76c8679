package diagnosis

import (
	"fmt"
	"slices"

	"github.com/modewise/modewise/internal/base/catalogue"
	"github.com/modewise/modewise/internal/spec/footprint"
	"github.com/modewise/modewise/pkg/abwrgd"
)

// Remedy is a change to the spec. The zero value is none.
type Remedy int

// MoreMeasurements also raises m where that is tight, and RaiseM p where that is.
const (
	none Remedy = iota
	NormalisedStep
	PaperRule
	SpectralStart
	MoreMeasurements
	RaiseM
	RaiseRank
	MoreIterations
	LowerTolerance
	UseAuto
	UseSelfTuning
	RaiseMaxRank
)

// Finding is a likely cause of a poor result.
type Finding struct {
	Cause, Message string
	Remedy         Remedy
}

// Advise lists the likely causes, the likeliest first, once a run has ended. A run that is no success has at least one.
func Advise(f *Facts, verdict Verdict) []Finding {
	r := newRun(f)
	if verdict.Code == Undetermined {
		r.code = Undetermined
	}
	if r.is(BadRule, Diverged) {
		return append(r.causes(), r.all(inputFaults)...)
	}
	return append(r.all(inputFaults), r.causes()...)
}

func (r run) causes() []Finding {
	if r.is(Recovered, Fits) || (r.is(NearFloor, Estimated) && !r.exceeds(closeFit)) {
		return nil
	}
	if sole := r.first(soleCauses); sole.Cause != "" {
		return []Finding{sole}
	}
	if found := r.all(jointCauses); found != nil || (r.tunesData() && r.succeeded()) {
		return found
	}
	return []Finding{r.first(lastCauses)}
}

const (
	undeterminedGaps = "The entries that the solver was given do not determine $unfillable. " +
		"A slice needs at least as many of them as its mode’s rank, and blocks need entries that link them."
	trySelfTuning = "A fixed rank either leaves part of the data out or fits its noise. " +
		"Self-tuning finds the rank and the shrinkage that predict unseen values best."
)

// inputFaults are all listed, and first, since the other causes may only be their effects.
var inputFaults = []rule{
	{"unfillable", func(r run) bool { return r.HasGaps && r.Unfillable() != nil },
		undeterminedGaps + " The filled data leaves those gaps empty: measure some of them, or leave them out.", none},
	{"unfillable", func(r run) bool { return !r.HasGaps && !r.succeeded() && r.Unfillable() != nil }, undeterminedGaps, MoreMeasurements},
	{"outliers", run.blamesSpikes, "The data stands far out from the rest at $spikes, which can spoil a fit. Check it, and mark what is a fault as missing.", none},
	{"scales", run.hasManySmallSlices, "The slices differ widely in scale, and the fit serves the large ones. It may be far off in $smallSlices. " +
		"Use fill, on its page or as “modewise fill”, which fits each variable in its own units.", none},
}

// soleCauses each explain the whole result. The first that applies is the only cause given.
var soleCauses = []rule{
	{"rule", stopped(abwrgd.BadRule), "The step rule failed: $ruleError.", PaperRule},
	{"step", func(r run) bool { return r.is(Diverged) && r.FixedStep > 0 }, "The fixed step $step is too long for this operator.", NormalisedStep},
	{"rule", func(r run) bool { return r.is(Diverged) && r.OwnRule }, "The rule’s steps are too long: one of more than twice the exact step raises the residual.", PaperRule},
	{"outliers", func(r run) bool { return r.is(PoorFit) && r.hasOutliers() && !r.blamesSpikes() },
		"The fit is poor, mostly because of values that lie far from the rest: there are $outliers of them. " +
			"Check the entries that it misses most, and mark those that are faults as missing.", none},
	{"not-low-rank", run.looksLikeNoise, "At this rank the data looks like noise: even its truncated HOSVD leaves an error of $floor, where the mean leaves $baseline.", none},
	{"not-low-rank", run.atFloor, "The data is not of this rank: even its truncated HOSVD leaves an error of $floor.", RaiseRank},
	{"noise", run.atNoise, "The run has reached the noise in the measurements. More of them would average it down.", MoreMeasurements},
}

// jointCauses are all listed. Self-tuning is offered first where no more entries are to be had, after the sizes
// where there is a truth, and last where there is none: such measurements may well be of an exact tensor.
var jointCauses = []rule{
	{"method", func(r run) bool { return r.wantsTuning() && r.HasGaps && r.Error != nil },
		trySelfTuning + " This run’s error is that on single entries which were held back. In the gaps it may be higher.", UseSelfTuning},
	{"method", func(r run) bool { return r.wantsTuning() && r.HasGaps && r.Error == nil }, trySelfTuning, UseSelfTuning},

	{"m-too-small", func(r run) bool {
		return r.unmeasuredMode() > 0 || (r.firstStageIsShort() && (!r.tunesData() || !r.succeeded()))
	}, "$shortRows", RaiseM},
	{"too-few-measurements", func(r run) bool { return !r.tunesData() && r.oversampling() < scarce && r.compresses() }, "$oversampling", MoreMeasurements},
	{"m-too-small", func(r run) bool {
		return !r.tunesData() && !r.firstStageIsShort() && slices.ContainsFunc(r.Design.Groups, r.Design.IsTight)
	}, "With m = $m the first stage barely tells tensors of this rank apart, and no second stage can make up for that.", RaiseM},
	{"method", func(r run) bool { return r.wantsTuning() && !r.HasGaps && r.Error != nil }, trySelfTuning, UseSelfTuning},

	{"tolerance", func(r run) bool {
		return r.missedAFit() && r.Status == abwrgd.Converged && r.Residual > 1e-3*Goal(r.Target, r.BaselineError)
	}, "The tolerance of $tolerance stopped the run before it was close enough.", LowerTolerance},
	{"iterations", func(r run) bool { return r.tuningFellShort() && r.Improving }, "The iterations ran out before the search had ended.", MoreIterations},
	{"max-rank", func(r run) bool { return r.tuningFellShort() && r.Tuning.RankIsCapped },
		"The rank has reached its cap of $maxRank, and a higher one may fit better.", RaiseMaxRank},
	{"method", func(r run) bool { return r.tuningFellShort() && r.Generated },
		"Self-tuning is made for data with no true rank. Where the rank is known, auto needs fewer measurements.", UseAuto},
	{"iterations", func(r run) bool { return r.descentFellShort() && r.Improving }, "The iterations ran out while the residual could still fall.", MoreIterations},
	{"step", func(r run) bool { return r.descentFellShort() && r.FixedStep > 0 }, "The fixed step $step may not suit this operator.", NormalisedStep},
	{"rule", func(r run) bool { return r.descentFellShort() && r.OwnRule }, "The step rule may be what holds the run back. The paper’s shows whether it is.", PaperRule},
	{"method", func(r run) bool { return r.descentFellShort() && r.Method != catalogue.Auto },
		"The start can lead into a wrong minimum, above all when a few components dominate. Growing the rank from 1 often avoids it.", UseAuto},
	{"start", func(r run) bool { return r.descentFellShort() && r.RandomStart },
		"A random start knows nothing of the measurements, and often leads into a wrong minimum.", SpectralStart},

	{"method", func(r run) bool { return r.wantsTuning() && !r.HasGaps && r.Error == nil }, trySelfTuning, UseSelfTuning},
}

// lastCauses are for a run whose sizes, method and settings all look right. The first that applies is taken.
var lastCauses = []rule{
	{"not-low-rank", func(r run) bool { return r.tuningLeftAMisfit() && r.foundNothing() }, "No fit predicted unseen values much better than their mean does. " +
		"The data is noise around its mean, or too little of it is measured to show its pattern.", MoreMeasurements},
	{"not-low-rank", func(r run) bool { return r.tuningLeftAMisfit() && r.exceeds(poorFit) },
		"The fit leaves an error of $misfit, where the mean leaves $baseline. The data is noisy, or too little of it is measured to show more.", MoreMeasurements},
	{"too-few-measurements", run.tuningLeftAMisfit, "The fit is the best that self-tuning found in these measurements. More of them would bring it closer.", MoreMeasurements},
	{"unfillable", func(r run) bool { return r.Design.Samples() && (r.Status == abwrgd.Converged || r.is(Undetermined)) },
		"The entries that the solver was given do not determine all the gaps: other tensors of this rank fit them as well. " +
			"Parts of the tensor are linked by too few of them, or a slice with gaps has a pattern that no other shares.", MoreMeasurements},
	{"m-too-small", func(r run) bool {
		return slices.ContainsFunc(r.Design.Groups, func(g footprint.Group) bool { return 2*g.Rows < r.Design.AmpleRows(g) })
	}, "With m = $m the first stage distorts tensors of this rank, and no second stage can undo that.", RaiseM},
	{"too-few-measurements", func(r run) bool { return r.oversampling() < plenty && r.compresses() }, "$oversampling", MoreMeasurements},
	{"too-few-measurements", stopped(abwrgd.Converged), "The measurements are many, but other tensors of this rank fit them as well.", MoreMeasurements},
	{"too-few-measurements", always, "The search has settled short of a fit, although the measurements usually suffice. More of them make that less likely.", MoreMeasurements},
}

// tunesData is set for self-tuning on a user's data, which has no true rank to count degrees of freedom by.
func (r run) tunesData() bool { return r.Tuning != nil && !r.Generated }

func (r run) blamesSpikes() bool {
	return r.Tuning != nil && (!r.succeeded() || r.hasManySmallSlices()) && r.Spikes() != ""
}

func (r run) looksLikeNoise() bool {
	return !r.Generated && r.floor() > noFit*r.baseline && r.floor() < (2-noFit)*r.baseline
}

// wantsTuning is set for a fixed rank on a user's data, unless that is known to be of the rank sought.
func (r run) wantsTuning() bool {
	floor, known := r.Floor()
	fitsRank := (known && floor <= Goal(r.Target, r.BaselineError)) || (r.is(Undetermined) && r.oversampling() >= scarce)
	return r.Tuning == nil && !r.Generated && !fitsRank
}

// missedAFit is set where the measurements may allow a better fit than the run found.
func (r run) missedAFit() bool { return !r.tunesData() && (!r.is(Undetermined) || !r.isExact()) }

func (r run) descentFellShort() bool {
	return r.Tuning == nil && r.missedAFit() && r.Status != abwrgd.Converged
}

func (r run) tuningFellShort() bool {
	return r.tunesData() || (r.Tuning != nil && r.missedAFit() && r.Status != abwrgd.Converged)
}

func (r run) tuningLeftAMisfit() bool {
	return r.tunesData() && !r.is(Undetermined) && r.Status != abwrgd.Converged
}

func (r run) describeOversampling() string {
	return fmt.Sprintf("%d measurements are %.1f times the %d degrees of freedom. Recovery usually takes %d to %d times the degrees of freedom.",
		r.Design.Measurements, r.oversampling(), r.Design.Freedom(), scarce, plenty)
}
