package claims

import (
	"github.com/modewise/modewise/internal/stats"
	"github.com/modewise/modewise/internal/sweep"
)

// pairing sets the weighted runs at one point against the unweighted runs on the same problems.
type pairing struct {
	// ratios holds weighted over unweighted iterations, where both recovered.
	ratios []float64
	// saved holds the differences of the same.
	saved                                []float64
	trials, onlyWeighted, onlyUnweighted int
}

func pair(with, without *sweep.Point) pairing {
	rivals := map[int64]sweep.SeededRun{}
	for _, run := range without.Runs {
		rivals[run.Seed] = run
	}
	var p pairing
	for _, run := range with.Runs {
		rival, shared := rivals[run.Seed]
		if !shared {
			continue
		}
		p.trials++
		switch {
		case run.Recovered && rival.Recovered:
			p.ratios = append(p.ratios, float64(max(run.Iterations, 1))/float64(max(rival.Iterations, 1)))
			p.saved = append(p.saved, float64(rival.Iterations-run.Iterations))
		case run.Recovered:
			p.onlyWeighted++
		case rival.Recovered:
			p.onlyUnweighted++
		}
	}
	return p
}

// pairedCurves returns, for each panel and m, the pairings in order of p.
func pairedCurves(panels []*sweep.Panel) [][]pairing {
	var curves [][]pairing
	for _, panel := range panels {
		for _, m := range panel.M {
			var curve []pairing
			without := panel.Find(sweep.TwoStage, m, unweighted)
			for _, point := range panel.Find(sweep.TwoStage, m, weighted).Points {
				if rival := without.At(point.P); rival != nil {
					curve = append(curve, pair(point, rival))
				}
			}
			if curve != nil {
				curves = append(curves, curve)
			}
		}
	}
	return curves
}

func weightsSave(panels []*sweep.Panel) Claim {
	claim := Claim{
		Claim: "The weights save iterations.",
		Rule:  "On each modewise curve, over the problems that both methods recover, weighted RGD takes fewer iterations (geometric mean of the ratio).",
	}
	var all []float64
	tested, saving, onlyWeighted, onlyUnweighted := 0, 0, 0, 0
	for _, curve := range pairedCurves(panels) {
		var ratios []float64
		for _, p := range curve {
			ratios = append(ratios, p.ratios...)
			onlyWeighted, onlyUnweighted = onlyWeighted+p.onlyWeighted, onlyUnweighted+p.onlyUnweighted
		}
		if ratios == nil {
			continue
		}
		all = append(all, ratios...)
		tested++
		if stats.GeometricMean(ratios).Value < 1 {
			saving++
		}
	}
	if tested == 0 {
		return claim.notRun()
	}
	return claim.found(tally(saving, tested),
		"Fewer on %d of %d curves. Over %d problems it took %.0f%% as many iterations. Besides, %d were recovered only with weights, and %d only without.",
		saving, tested, len(all), 100*stats.GeometricMean(all).Value, onlyWeighted, onlyUnweighted)
}

func savingNearThreshold(panels []*sweep.Panel) Claim {
	claim := Claim{
		Claim: "They save most near the threshold.",
		Rule:  "On each modewise curve, the share of iterations saved is greater at the lowest p where both methods recover half the problems than at the highest.",
	}
	var nearShare, farShare, nearCount, farCount []float64
	greater := 0
	for _, curve := range pairedCurves(panels) {
		var usable []pairing
		for _, p := range curve {
			if p.ratios != nil && 2*len(p.ratios) >= p.trials {
				usable = append(usable, p)
			}
		}
		if len(usable) < 2 {
			continue
		}
		near, far := usable[0], usable[len(usable)-1]
		nearShare, farShare = append(nearShare, near.share()), append(farShare, far.share())
		nearCount, farCount = append(nearCount, stats.Mean(near.saved).Value), append(farCount, stats.Mean(far.saved).Value)
		if near.share() > far.share() {
			greater++
		}
	}
	if nearShare == nil {
		return claim.notRun()
	}
	return claim.found(tally(greater, len(nearShare)),
		"Greater on %d of %d curves. The median saving is %.0f%% (%.0f iterations) near the threshold, and %.0f%% (%.0f) at the highest p.",
		greater, len(nearShare), stats.Median(nearShare), stats.Median(nearCount), stats.Median(farShare), stats.Median(farCount))
}

// share returns the percentage of iterations that the weights saved.
func (p pairing) share() float64 {
	return 100 * (1 - stats.GeometricMean(p.ratios).Value)
}
