package diagnosis

import (
	"fmt"
	"slices"

	"github.com/modewise/modewise/internal/base/catalogue"
	"github.com/modewise/modewise/internal/base/limits"
	"github.com/modewise/modewise/internal/spec/footprint"
	"github.com/modewise/modewise/pkg/abwrgd"
)

// Remedy is a change to the spec.
type Remedy int

// MoreMeasurements also raises m where that is tight, and RaiseM p where that is.
const (
	NormalisedStep Remedy = iota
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

// Finding is a likely cause of a poor result. The first of its remedies that can be had is offered.
type Finding struct {
	Cause, Message string
	Remedies       []Remedy
}

func finding(cause, message string, remedies ...Remedy) Finding {
	return Finding{cause, message, remedies}
}

// Advise lists the likely causes, the likeliest first, once a run has ended. A run that is no success has at least one.
func Advise(f *Facts, verdict Verdict) []Finding {
	fit := verdict
	if verdict.Code == Unfillable {
		fit = f.judgeFit()
	}
	var findings []Finding
	if (f.HasGaps || !verdict.Success) && f.Unfillable() != nil {
		findings = append(findings, f.unfillable())
	}
	causes := f.causes(fit)
	if f.Tuning != nil && !fit.Success {
		causes = f.withSpikes(causes)
	}
	if verdict.Code == BadRule || verdict.Code == Diverged {
		return append(causes, findings...)
	}
	return append(findings, causes...)
}

// withSpikes names them first, since the other causes may only be their effects.
func (f *Facts) withSpikes(causes []Finding) []Finding {
	spikes := f.Spikes()
	if spikes == "" {
		return causes
	}
	others := slices.DeleteFunc(causes, func(cause Finding) bool { return cause.Cause == "outliers" })
	return slices.Insert(others, 0, finding("outliers",
		"The data stands far out from the rest at "+spikes+", which can spoil a fit. Check it, and mark what is a fault as missing."))
}

func (f *Facts) unfillable() Finding {
	message := "The entries that the solver was given do not determine " + f.Unfillable().Describe(f.Names) +
		". A slice needs at least as many of them as its mode’s rank, and blocks need entries that link them."
	if f.HasGaps {
		return finding("unfillable", message+" The filled data leaves those gaps empty: measure some of them, or leave them out.")
	}
	return finding("unfillable", message, MoreMeasurements)
}

func (f *Facts) causes(verdict Verdict) []Finding {
	fit, plain := f.misfit()
	switch {
	case verdict.Code == Recovered || verdict.Code == Fits || (verdict.Success && fit <= closeFit*plain && verdict.Code != AtNoise):
		return nil
	case verdict.Code == BadRule:
		return []Finding{finding("rule", fmt.Sprintf("The step rule failed: %v.", f.RuleError), PaperRule)}
	case verdict.Code == Diverged && f.FixedStep > 0:
		return []Finding{finding("step", fmt.Sprintf("The fixed step %g is too long for this operator.", f.FixedStep), NormalisedStep)}
	case verdict.Code == Diverged && f.OwnRule:
		return []Finding{finding("rule", "The rule’s steps are too long: one of more than twice the exact step raises the residual.", PaperRule)}
	}
	if found := f.dataCauses(verdict); found != nil {
		return found
	}
	if f.Tuning != nil && !f.Generated {
		return f.tuningCauses(verdict)
	}
	found := f.sizeCauses()
	// Self-tuning cannot make up for measurements that are too few, but no more entries are to be had.
	tuningPlace := len(found)
	if f.HasGaps {
		tuningPlace = 0
	}
	if verdict.Code != Undetermined || !f.isExact() {
		found = append(found, f.searchCauses()...)
	}
	if f.wantsTuning(verdict) {
		if !f.HasGaps && f.Error == nil {
			// Such measurements may well be of an exact tensor, which the other methods suit.
			tuningPlace = len(found)
		}
		message := "A fixed rank either leaves part of the data out or fits its noise. Self-tuning finds the rank and the shrinkage that predict unseen values best."
		if f.HasGaps && f.Error != nil {
			message += " This run’s error is that on single entries which were held back. In the gaps it may be higher."
		}
		found = slices.Insert(found, tuningPlace, finding("method", message, UseSelfTuning))
	}
	if found != nil {
		return found
	}
	return []Finding{f.lastCause(verdict)}
}

// wantsTuning is set for a user's data, unless it is known to be of the rank sought.
func (f *Facts) wantsTuning(verdict Verdict) bool {
	floor, known := f.Floor()
	fitsRank := (known && floor <= Goal(f.Target, f.PlainError)) || (verdict.Code == Undetermined && f.oversampling() >= scarce)
	return !f.Generated && !fitsRank
}

// dataCauses are those that lie in the data, and that no better search would remove.
func (f *Facts) dataCauses(verdict Verdict) []Finding {
	_, plain := f.misfit()
	if verdict.Code == PoorFit && f.hasOutliers() {
		return []Finding{finding("outliers", fmt.Sprintf("The fit is poor, mostly because of values that lie far from the rest: there are %d of them. "+
			"Check the entries that it misses most, and mark those that are faults as missing.", f.Misses().Outliers()))}
	}
	floor, known := f.Floor()
	_, atFloor := f.atFloor()
	switch {
	case known && !f.Generated && floor > noFit*plain && floor < (2-noFit)*plain:
		return []Finding{finding("not-low-rank", fmt.Sprintf(
			"At this rank the data looks like noise: even its truncated HOSVD leaves an error of %s, where the mean leaves %s.", number(floor), number(plain)))}
	case atFloor:
		return []Finding{finding("not-low-rank", fmt.Sprintf("The data is not of this rank: even its truncated HOSVD leaves an error of %s.", number(floor)), RaiseRank)}
	case f.atNoise() && !f.Improving:
		return []Finding{finding("noise", "The run has reached the noise in the measurements. More of them would average it down.", MoreMeasurements)}
	}
	return nil
}

func (f *Facts) sizeCauses() (found []Finding) {
	s := f.Design
	if message := ShortRows(f.Design); message != "" {
		found = append(found, finding("m-too-small", message, RaiseM))
	}
	if f.oversampling() < scarce && f.compresses() {
		found = append(found, f.tooFew())
	}
	if _, short := s.ShortGroup(); !short && slices.ContainsFunc(s.Groups, s.IsTight) {
		found = append(found, finding("m-too-small",
			fmt.Sprintf("With m = %s the first stage barely tells tensors of this rank apart, and no second stage can make up for that.", limits.List(s.M)), RaiseM))
	}
	return found
}

func (f *Facts) tooFew() Finding {
	return finding("too-few-measurements", fmt.Sprintf("%d measurements are %.1f times the %d degrees of freedom. Recovery usually takes %d to %d times the degrees of freedom.",
		f.Design.Measurements, f.oversampling(), f.Design.Freedom(), scarce, plenty), MoreMeasurements)
}

// searchCauses explain a run that missed a fit which its measurements may allow.
func (f *Facts) searchCauses() (found []Finding) {
	if f.Status == abwrgd.Converged {
		if f.Residual > 1e-3*Goal(f.Target, f.PlainError) {
			found = append(found, finding("tolerance", fmt.Sprintf("The tolerance of %g stopped the run before it was close enough.", f.Tolerance), LowerTolerance))
		}
		return found
	}
	if f.Tuning != nil {
		return append(f.tuningLimits(), finding("method", "Self-tuning is made for data with no true rank. Where the rank is known, auto needs fewer measurements.", UseAuto))
	}
	if f.Improving {
		found = append(found, finding("iterations", "The iterations ran out while the residual could still fall.", MoreIterations))
	}
	if f.FixedStep > 0 {
		found = append(found, finding("step", fmt.Sprintf("The fixed step %g may not suit this operator.", f.FixedStep), NormalisedStep))
	}
	if f.OwnRule {
		found = append(found, finding("rule", "The step rule may be what holds the run back. The paper’s shows whether it is.", PaperRule))
	}
	if f.Method != catalogue.Auto {
		found = append(found, finding("method",
			"The start can lead into a wrong minimum, above all when a few components dominate. Growing the rank from 1 often avoids it.", UseAuto))
	}
	if f.RandomStart {
		found = append(found, finding("start", "A random start knows nothing of the measurements, and often leads into a wrong minimum.", SpectralStart))
	}
	return found
}

// lastCause is for a run whose sizes, method and settings all look right.
func (f *Facts) lastCause(verdict Verdict) Finding {
	switch {
	case f.Design.Samples() && (f.Status == abwrgd.Converged || verdict.Code == Undetermined):
		return finding("unfillable", "The entries that the solver was given do not determine all the gaps: other tensors of this rank fit them as well. "+
			"Parts of the tensor are linked by too few of them, or a slice with gaps has a pattern that no other shares.", MoreMeasurements)
	case slices.ContainsFunc(f.Design.Groups, func(g footprint.Group) bool { return 2*g.Rows < f.Design.AmpleRows(g) }):
		return finding("m-too-small", fmt.Sprintf("With m = %s the first stage distorts tensors of this rank, and no second stage can undo that.", limits.List(f.Design.M)), RaiseM)
	case f.oversampling() < plenty && f.compresses():
		return f.tooFew()
	case f.Status == abwrgd.Converged:
		return finding("too-few-measurements", "The measurements are many, but other tensors of this rank fit them as well.", MoreMeasurements)
	}
	return finding("too-few-measurements", "The search has settled short of a fit, although the measurements usually suffice. More of them make that less likely.", MoreMeasurements)
}
