package claims

import (
	"fmt"
	"slices"
	"strings"

	"github.com/modewise/modewise/internal/study/paired"
	"github.com/modewise/modewise/internal/study/stats"
	"github.com/modewise/modewise/internal/study/sweep"
)

// pairing sets runs against their rivals with the same seeds.
type pairing struct {
	// ratios holds their iterations over the rivals', where both recovered.
	ratios                     []float64
	trials, onlyOwn, onlyRival int
}

func (p *pairing) add(point, rival *sweep.Point) {
	for _, pair := range paired.Pairs(point, rival) {
		p.trials++
		switch {
		case pair.Run.Recovered && pair.Baseline.Recovered:
			p.ratios = append(p.ratios, float64(max(pair.Run.Iterations, 1))/float64(max(pair.Baseline.Iterations, 1)))
		case pair.Run.Recovered:
			p.onlyOwn++
		case pair.Baseline.Recovered:
			p.onlyRival++
		}
	}
}

func (p pairing) ratio() float64 { return stats.GeometricMean(p.ratios).Value }

// saving is the percentage of iterations saved.
func (p pairing) saving() float64 { return 100 * (1 - p.ratio()) }

// weightsEffect sets weighted against unweighted RGD on one modewise curve.
type weightsEffect struct {
	whole pairing
	// aboveThreshold holds those of the points where both recover half the problems.
	points, aboveThreshold []pairing
}

func weightsEffects(panels []*sweep.Panel) (curves []weightsEffect) {
	for _, panel := range panels {
		for _, m := range panel.M {
			var curve weightsEffect
			without := modewise(panel, m, unweighted)
			for _, point := range modewise(panel, m, weighted).Points {
				if rival := without.At(point.X); rival != nil {
					var here pairing
					here.add(point, rival)
					curve.whole.add(point, rival)
					curve.points = append(curve.points, here)
					if here.ratios != nil && 2*len(here.ratios) >= here.trials {
						curve.aboveThreshold = append(curve.aboveThreshold, here)
					}
				}
			}
			curves = append(curves, curve)
		}
	}
	return curves
}

func weightsCompare(panels []*sweep.Panel) Claim {
	claim := Claim{
		ID: "weights-gaussian", Source: "Figures 1 and 2",
		Claim: "With Gaussian measurements, the weighted method is comparable to the unweighted one, and often better.",
		Rule: "Over the problems that both recover, it takes at most 10% more iterations on every modewise curve, " +
			"and fewer on at least half of them (geometric mean of the ratio).",
	}
	var alike, fewer tally
	var ratios []float64
	from := basis{unit: perComparison}
	for _, curve := range weightsEffects(ofFigure1(panels)) {
		if len(curve.whole.ratios) >= enoughRecovered {
			alike.count(curve.whole.ratio() <= 1.1)
			fewer.count(curve.whole.ratio() < 1)
			from.add(len(curve.whole.ratios))
			ratios = append(ratios, curve.whole.ratios...)
		}
	}
	if fewer.tested == 0 {
		return claim.notRun()
	}
	verdict := alike.always()
	if verdict == Held && 2*fewer.held < fewer.tested {
		verdict = Partly
	}
	return claim.found(verdict, from, "Comparable on %v curves, and fewer on %d. Over all %d problems it took %.0f%% as many iterations.",
		alike, fewer.held, len(ratios), 100*stats.GeometricMean(ratios).Value)
}

func weightsSaveAtThreshold(panels []*sweep.Panel) Claim {
	claim := Claim{
		ID: "weights-sors", Source: "Figure 4",
		Claim: "With SORS, the weighted method generally needs fewer iterations near the recovery threshold.",
		Rule:  "On a modewise curve, it takes fewer at the lowest p where both methods recover half the problems." + ruleOfGenerally,
	}
	var fewer tally
	var savings []float64
	from := basis{unit: perComparison}
	for _, curve := range weightsEffects(withEnsemble(panels, sors)) {
		if curve.aboveThreshold != nil {
			first := curve.aboveThreshold[0]
			from.add(len(first.ratios))
			fewer.count(first.ratio() < 1)
			savings = append(savings, first.saving())
		}
	}
	if savings == nil {
		return claim.notRun()
	}
	return claim.found(fewer.generally(), from, "Fewer on %v curves. The saving ranges from %.0f%% to %.0f%%, with a median of %.0f%%.",
		fewer, slices.Min(savings), slices.Max(savings), stats.Median(savings))
}

func savingPeaksAtThreshold(panels []*sweep.Panel) Claim {
	claim := Claim{
		ID: "weights-threshold", Source: "Section 5, at its end",
		Claim: "The weights do most near the recovery threshold, where they generally save iterations.",
		Rule: "On a modewise curve, they save a share of the iterations at the lowest p where both methods recover half the problems, " +
			"and a greater one than at the highest." + ruleOfGenerally,
	}
	var greater tally
	var near, far []float64
	from := basis{unit: perComparison}
	for _, curve := range weightsEffects(panels) {
		if above := curve.aboveThreshold; len(above) >= 2 {
			first, last := above[0], above[len(above)-1]
			from.add(len(first.ratios), len(last.ratios))
			near, far = append(near, first.saving()), append(far, last.saving())
			greater.count(first.saving() > max(last.saving(), 0))
		}
	}
	if near == nil {
		return claim.notRun()
	}
	return claim.found(greater.generally(), from, "Greater on %v curves. The median saving is %.0f%% near the threshold, and %.0f%% at the highest p.",
		greater, stats.Median(near), stats.Median(far))
}

func weightsRecoverMore(panels []*sweep.Panel) Claim {
	claim := Claim{
		ID: "weights-rate", Source: "Section 5, at its end",
		Claim: "In several difficult settings, the weights raise the success rate.",
		Rule: "A modewise point is difficult if either method fails there at all. " +
			"The weights recover more problems at three such points or more, and at more of them than they recover fewer.",
	}
	var more tally
	var fewer, onlyWith, onlyWithout int
	from := basis{unit: perPoint}
	for _, curve := range weightsEffects(panels) {
		for _, point := range curve.points {
			if len(point.ratios) == point.trials {
				continue
			}
			from.add(point.trials)
			more.count(point.onlyOwn > point.onlyRival)
			if point.onlyOwn < point.onlyRival {
				fewer++
			}
			onlyWith, onlyWithout = onlyWith+point.onlyOwn, onlyWithout+point.onlyRival
		}
	}
	if more.tested == 0 {
		return claim.notRun()
	}
	verdict := Failed
	if more.held >= 3 && more.held > fewer {
		verdict = Held
	}
	return claim.found(verdict, from, "More at %v difficult points, and fewer at %d. In all, %d problems were recovered only with weights, and %d only without.",
		more, fewer, onlyWith, onlyWithout)
}

// shorterStep is the control's series, whatever its label.
const shorterStep sweep.Keys = `{"stepScale":0.9}`

func shorterStepWins(panels []*sweep.Panel) Claim {
	claim := Claim{
		ID:    "shorter-step",
		Claim: "Plain RGD with a step 10% shorter needs fewer iterations than the paper’s weights.",
		Rule: "For each tensor and target error, the median ratio of its iterations to weighted RGD’s on the same problems " +
			"has its 95% interval below 1. A failure counts as infinitely slow.",
	}
	var wins tally
	var lines []string
	from := basis{unit: perPoint}
	for _, panel := range panels {
		for _, series := range panel.Series {
			if series.Name != unweighted || series.Keys != shorterStep {
				continue
			}
			curve := series.Curve
			curve.Method = sweep.Method{Name: weighted}
			var parts []string
			for _, point := range slices.Backward(series.Points) {
				rival := panel.Find(curve).At(point.X)
				if rival == nil {
					continue
				}
				if finding := paired.ToGoal(paired.Pairs(point, rival)); finding.Ratio != nil {
					from.addPoints(point, rival)
					wins.count(finding.Outcome == paired.Better)
					parts = append(parts, fmt.Sprintf("%v to error %s", finding.Ratio, sweep.Number(point.X)))
				}
			}
			if parts != nil {
				lines = append(lines, fmt.Sprintf("%v: %s", panel.Setting, strings.Join(parts, ", ")))
			}
		}
	}
	if wins.tested == 0 {
		return claim.notRun()
	}
	return claim.found(wins.always(), from, "Fewer in %v comparisons. The ratios:\n%s", wins, strings.Join(lines, "\n"))
}
