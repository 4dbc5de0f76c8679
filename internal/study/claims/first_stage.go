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
	pairing
	// points counts the trials at each p.
	points []int
	// rate is the mean gain in the recovery rate, in percentage points.
	rate float64
}

func raiseOf(small, large *sweep.Series) (r raise, found bool) {
	var gains []float64
	for _, point := range large.Points {
		if before := small.At(point.X); before != nil {
			gains = append(gains, 100*(point.Rate.Value-before.Rate.Value))
			r.points = append(r.points, len(point.Runs), len(before.Runs))
			r.add(point, before)
		}
	}
	if gains != nil {
		r.rate = stats.Mean(gains).Value
	}
	return r, gains != nil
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
	from := basis{unit: perPoint}
	for _, r := range raises(panels) {
		from.add(r.points...)
		higher.count(r.rate > roundOff)
		gains = append(gains, r.rate)
	}
	if gains == nil {
		return claim.notRun()
	}
	return claim.found(higher.generally(), from, "Higher in %v comparisons. The change ranges from %+.0f to %+.0f percentage points, with a median of %+.0f.",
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
	from := basis{unit: perComparison}
	for _, r := range raises(panels) {
		if len(r.ratios) >= enoughRecovered {
			from.add(len(r.ratios))
			fewer.count(r.ratio() < 1)
			shares = append(shares, 100*r.ratio())
		}
	}
	if shares == nil {
		return claim.notRun()
	}
	return claim.found(fewer.generally(), from, "Fewer in %v comparisons: from %.0f%% to %.0f%% as many, with a median of %.0f%%.",
		fewer, slices.Min(shares), slices.Max(shares), stats.Median(shares))
}

// atUnequalRank words each raise of m from 150 at the paper's unequal rank, with a line for each tensor and m.
func atUnequalRank(panels []*sweep.Panel, describe func(raise) string) string {
	var lines []string
	for _, panel := range withEnsemble(panels, sors) {
		if !slices.Equal(panel.Rank, []int{5, 6, 7, 8}) {
			continue
		}
		for _, m := range []int{200, 250} {
			var parts []string
			for _, method := range rgdMethods {
				if r, found := raiseOf(modewise(panel, 150, method), modewise(panel, m, method)); found {
					parts = append(parts, describe(r))
				}
			}
			if parts != nil {
				lines = append(lines, fmt.Sprintf("%s, m %d: %s", sweep.Setting{Shape: panel.Shape, Ensemble: sors}, m, strings.Join(parts, ", ")))
			}
		}
	}
	return strings.Join(lines, "\n")
}

func unequalRankRecovers(panels []*sweep.Panel) Claim {
	claim := Claim{
		ID: "unequal-rate", Source: "Figure 3",
		Claim: "With SORS at rank (5,6,7,8), raising m from 150 to 200 or 250 improves the recovery rate substantially.",
		Rule: "For each RGD method, the rate averaged over p rises by 10 percentage points or more. " +
			"The paper gives no sizes. We added larger ones until m 150 fell short.",
	}
	var substantial tally
	from := basis{unit: perPoint}
	lines := atUnequalRank(panels, func(r raise) string {
		from.add(r.points...)
		substantial.count(r.rate > 10-roundOff)
		return fmt.Sprintf("%+.0f", r.rate+roundOff)
	})
	if substantial.tested == 0 {
		return claim.notRun()
	}
	return claim.found(substantial.always(), from, "That much in %v comparisons. The change in points, weighted first:\n%s", substantial, lines)
}

func unequalRankConverges(panels []*sweep.Panel) Claim {
	claim := Claim{
		ID: "unequal-iterations", Source: "Figure 4",
		Claim: "The same rise in m improves convergence substantially.",
		Rule: "For each RGD method, over the trials that both values of m recover, it saves a fifth of the iterations or more " +
			"(geometric mean of the ratio). A comparison counts if there are five such trials.",
	}
	var substantial tally
	from := basis{unit: perComparison}
	lines := atUnequalRank(panels, func(r raise) string {
		if len(r.ratios) < enoughRecovered {
			return fmt.Sprintf("too few (%d)", len(r.ratios))
		}
		from.add(len(r.ratios))
		substantial.count(r.ratio() <= 0.8)
		return fmt.Sprintf("%.0f%% (%d)", r.saving(), len(r.ratios))
	})
	if substantial.tested == 0 {
		return claim.notRun()
	}
	return claim.found(substantial.always(), from,
		"That much in %v comparisons. The share saved, weighted first, with the number of problems in brackets:\n%s", substantial, lines)
}
