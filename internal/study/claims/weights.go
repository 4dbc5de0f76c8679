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

// weighing sets weighted against unweighted RGD on one modewise curve.
type weighing struct {
	whole pairing
	// above holds the points from the threshold up: those where both recover half the problems.
	above []pairing
}

func weighings(panels []*sweep.Panel) (curves []weighing) {
	for _, panel := range panels {
		for _, m := range panel.M {
			var curve weighing
			without := modewise(panel, m, unweighted)
			for _, point := range modewise(panel, m, weighted).Points {
				if rival := without.At(point.X); rival != nil {
					var here pairing
					here.add(point, rival)
					curve.whole.add(point, rival)
					if here.ratios != nil && 2*len(here.ratios) >= here.trials {
						curve.above = append(curve.above, here)
					}
				}
			}
			if curve.whole.ratios != nil {
				curves = append(curves, curve)
			}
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
	var all pairing
	for _, curve := range weighings(ofFigure1(panels)) {
		alike.count(curve.whole.ratio() <= 1.1)
		fewer.count(curve.whole.ratio() < 1)
		all.ratios = append(all.ratios, curve.whole.ratios...)
		all.onlyOwn, all.onlyRival = all.onlyOwn+curve.whole.onlyOwn, all.onlyRival+curve.whole.onlyRival
	}
	if fewer.tested == 0 {
		return claim.notRun()
	}
	verdict := alike.always()
	if verdict == Held && 2*fewer.held < fewer.tested {
		verdict = Partly
	}
	return claim.found(verdict,
		"Comparable on %v curves, and fewer on %d. Over %d problems it took %.0f%% as many iterations. Besides, %d were recovered only with weights, and %d only without.",
		alike, fewer.held, len(all.ratios), 100*all.ratio(), all.onlyOwn, all.onlyRival)
}

func weightsSaveAtThreshold(panels []*sweep.Panel) Claim {
	claim := Claim{
		ID: "weights-sors", Source: "Figure 4",
		Claim: "With SORS, the weighted method generally needs fewer iterations near the recovery threshold.",
		Rule:  "On a modewise curve, it takes fewer at the lowest p where both methods recover half the problems." + ruleOfGenerally,
	}
	var fewer tally
	var savings []float64
	for _, curve := range weighings(withEnsemble(panels, sors)) {
		if curve.above != nil {
			fewer.count(curve.above[0].ratio() < 1)
			savings = append(savings, curve.above[0].saving())
		}
	}
	if savings == nil {
		return claim.notRun()
	}
	return claim.found(fewer.generally(), "Fewer on %v curves. The saving ranges from %.0f%% to %.0f%%, with a median of %.0f%%.",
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
	for _, curve := range weighings(panels) {
		if len(curve.above) >= 2 {
			first, last := curve.above[0].saving(), curve.above[len(curve.above)-1].saving()
			near, far = append(near, first), append(far, last)
			greater.count(first > max(last, 0))
		}
	}
	if near == nil {
		return claim.notRun()
	}
	return claim.found(greater.generally(), "Greater on %v curves. The median saving is %.0f%% near the threshold, and %.0f%% at the highest p.",
		greater, stats.Median(near), stats.Median(far))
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
	return claim.found(wins.always(), "Fewer in %v comparisons. The ratios:\n%s", wins, strings.Join(lines, "\n"))
}
