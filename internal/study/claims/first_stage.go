package claims

import (
	"fmt"
	"slices"
	"strings"

	"github.com/modewise/modewise/internal/study/stats"
	"github.com/modewise/modewise/internal/study/sweep"
)

// The claims about m, the rows of the first stage.

// raise is what a larger m did for one method, over the values of p that both have.
type raise struct {
	// rate is the mean gain in the recovery rate, in percentage points.
	rate float64
	// iterations is the geometric mean of the ratio over the trials that both recovered, or 0 if there are none.
	iterations float64
}

func raiseOf(small, large *sweep.Series) (r raise, found bool) {
	var gains []float64
	var both pairing
	for _, point := range large.Points {
		if before := small.At(point.X); before != nil {
			gains = append(gains, 100*(point.Rate.Value-before.Rate.Value))
			both.add(point, before)
		}
	}
	if gains == nil {
		return r, false
	}
	r.rate = stats.Mean(gains).Value
	if both.ratios != nil {
		r.iterations = both.ratio()
	}
	return r, true
}

// raises compares every two values of m in each Gaussian panel, for both RGD methods.
func raises(panels []*sweep.Panel) (all []raise) {
	for _, panel := range ofFigure1(panels) {
		for i, large := range panel.M {
			for _, small := range panel.M[:i] {
				for _, method := range rgdMethods {
					if r, found := raiseOf(modewise(panel, small, method), modewise(panel, large, method)); found {
						all = append(all, r)
					}
				}
			}
		}
	}
	return all
}

// roundOff is what may be left where rates cancel exactly.
const roundOff = 1e-9

func largerMShifts(panels []*sweep.Panel) Claim {
	claim := Claim{
		ID: "m-shifts", Source: "Figure 1",
		Claim: "With Gaussian measurements, a larger m generally moves the transition to a smaller p.",
		Rule:  "Of any two values of m, for one tensor and RGD method, the larger has the higher recovery rate, averaged over p." + ruleOfGenerally,
	}
	var higher tally
	var gains []float64
	for _, r := range raises(panels) {
		higher.count(r.rate > roundOff)
		gains = append(gains, r.rate)
	}
	if gains == nil {
		return claim.notRun()
	}
	return claim.found(higher.generally(), "Higher in %v comparisons. The change ranges from %+.0f to %+.0f percentage points, with a median of %+.0f.",
		higher, slices.Min(gains), slices.Max(gains), stats.Median(gains))
}

func largerMSaves(panels []*sweep.Panel) Claim {
	claim := Claim{
		ID: "m-saves", Source: "Figure 2",
		Claim: "With Gaussian measurements, a larger m generally saves iterations.",
		Rule: "Of any two values of m, for one tensor and RGD method, the larger takes fewer iterations " +
			"over the trials that both recover (geometric mean of the ratio)." + ruleOfGenerally,
	}
	var fewer tally
	var shares []float64
	for _, r := range raises(panels) {
		if r.iterations > 0 {
			fewer.count(r.iterations < 1)
			shares = append(shares, 100*r.iterations)
		}
	}
	if shares == nil {
		return claim.notRun()
	}
	return claim.found(fewer.generally(), "Fewer in %v comparisons: from %.0f%% to %.0f%% as many, with a median of %.0f%%.",
		fewer, slices.Min(shares), slices.Max(shares), stats.Median(shares))
}

// atUnequalRank judges each raise of m from 150 at the paper's unequal rank. A measure has no words where it has nothing to go by.
func atUnequalRank(claim Claim, panels []*sweep.Panel, heading string, measure func(raise) (held bool, words string)) Claim {
	var substantial tally
	lines := []string{heading}
	for _, panel := range withEnsemble(panels, sors) {
		if !slices.Equal(panel.Rank, []int{5, 6, 7, 8}) {
			continue
		}
		for _, m := range []int{200, 250} {
			var parts []string
			for _, method := range rgdMethods {
				r, found := raiseOf(modewise(panel, 150, method), modewise(panel, m, method))
				if held, words := measure(r); found && words != "" {
					substantial.count(held)
					parts = append(parts, words)
				}
			}
			if parts != nil {
				lines = append(lines, fmt.Sprintf("%v, m %d: %s", panel.Setting, m, strings.Join(parts, ", ")))
			}
		}
	}
	if substantial.tested == 0 {
		return claim.notRun()
	}
	return claim.found(substantial.always(), "That much in %v comparisons. %s", substantial, strings.Join(lines, "\n"))
}

func unequalRankRecovers(panels []*sweep.Panel) Claim {
	claim := Claim{
		ID: "unequal-rate", Source: "Figure 3",
		Claim: "With SORS at rank (5,6,7,8), raising m from 150 to 200 or 250 improves the recovery rate substantially.",
		Rule: "For each RGD method, the rate averaged over p rises by 10 percentage points or more. " +
			"The paper gives no sizes. We added larger ones until m 150 fell short.",
	}
	return atUnequalRank(claim, panels, "The change in points, weighted first:", func(r raise) (bool, string) {
		return r.rate > 10-roundOff, fmt.Sprintf("%+.0f", r.rate+roundOff)
	})
}

func unequalRankConverges(panels []*sweep.Panel) Claim {
	claim := Claim{
		ID: "unequal-iterations", Source: "Figure 4",
		Claim: "The same rise in m improves convergence substantially.",
		Rule:  "For each RGD method, over the trials that both values of m recover, it saves a fifth of the iterations or more (geometric mean of the ratio).",
	}
	return atUnequalRank(claim, panels, "The share saved, weighted first:", func(r raise) (bool, string) {
		if r.iterations == 0 {
			return false, ""
		}
		return r.iterations <= 0.8, fmt.Sprintf("%.0f%%", 100*(1-r.iterations))
	})
}
