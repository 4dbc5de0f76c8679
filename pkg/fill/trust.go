package fill

import (
	"math"

	"github.com/modewise/modewise/internal/fitting/series"
)

// tally sums what one variable's held-out entries and gaps show, in standard units.
type tally struct {
	evidence float64
	// The squared errors of the blend and of the plain guesses, and how much the blend gains on the mean.
	blend, mean, lines, rowLines, gain moments
	// The squares of the errors that the signs predict, at held-out entries and at the gaps.
	predictedHeld, predictedGaps moments
	// How far the held-out entries, and all known ones, stand out from their neighbours, squared.
	burstsHeld, burstsKnown moments
}

func (p *problem) tallyBursts(trials []*trial, tallies []tally) {
	bursts := series.Bursts(p.standard, p.last())
	for i, burst := range bursts {
		if !math.IsNaN(burst) {
			tallies[p.variableAt(i)].burstsKnown.add(burst * burst)
		}
	}
	for _, t := range trials {
		for _, i := range t.positions {
			tallies[p.variableAt(i)].burstsHeld.add(square(bursts[i]))
		}
	}
}

// judge states a variable's errors, and trusts it if the blend is clearly closer than its mean.
func (t *tally) judge(variable *Variable, s *scale) {
	const fewestHeld, clearlyCloser, standardErrors, easiest, hardest = 5, 0.9, 1.5, 0.8, 2
	variable.Trusted = false
	if t.blend.count < fewestHeld {
		variable.Warning = "It has too few known values to test the fills on."
		return
	}
	// The real gaps may be harder than their copies, or a little easier.
	unit := s.unit * clamp(math.Sqrt((t.predictedGaps.mean+1e-300)/(t.predictedHeld.mean+1e-300)), easiest, hardest)
	if s.least == s.most {
		variable.RMSE, variable.Baseline, variable.Trusted = new(0.0), new(0.0), true
		return
	}
	// Rare bursts make most of some variables' error, and the held-out entries may have had fewer than their share.
	unseen := max(0, t.burstsKnown.mean-t.burstsHeld.mean) * min(1, (t.blend.mean+1e-300)/(t.burstsHeld.mean+1e-300))
	ofBlend, ofMean, ofLines := t.blend.mean+unseen, t.mean.mean+unseen, min(t.lines.mean, t.rowLines.mean)+unseen
	variable.RMSE, variable.Baseline = new(unit*math.Sqrt(ofBlend)), new(unit*math.Sqrt(min(ofMean, ofLines)))
	if ofLines < ofMean {
		variable.BaselineGuess = "lines"
	}
	switch {
	case ofBlend > square(clearlyCloser)*ofMean:
		variable.Warning = "The other values hardly predict it, so its fills are little better than its mean."
	case t.gain.mean*math.Sqrt(max(t.evidence, math.Sqrt(t.blend.count))) < standardErrors*t.gain.spread():
		variable.Warning = "Its fills beat its mean in the test, but on too few values to rule out chance."
	default:
		variable.Trusted = true
	}
}
