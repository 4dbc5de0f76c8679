package claims

import (
	"fmt"
	"slices"
	"strings"

	"github.com/modewise/modewise/internal/study/sweep"
)

// recoversFrom returns the point from which the series recovers at every p, or nil.
func recoversFrom(series *sweep.Series) (first *sweep.Point) {
	for _, point := range slices.Backward(series.Points) {
		if point.Rate.Value < mostly {
			break
		}
		first = point
	}
	return first
}

func crosses(series *sweep.Series) bool {
	low := slices.IndexFunc(series.Points, func(point *sweep.Point) bool { return point.Rate.Value <= rarely })
	return low >= 0 && slices.ContainsFunc(series.Points[low:], func(point *sweep.Point) bool { return point.Rate.Value >= mostly })
}

func clearTransition(panels []*sweep.Panel) Claim {
	claim := Claim{
		ID: "transition", Source: "Figure 1",
		Claim: "With Gaussian measurements, the recovery rate has a clear transition as p grows, for every tensor tried.",
		Rule: "An RGD curve has one if it recovers at most 10% at some p, and at least 90% at a larger p. " +
			"A tensor has one if most of its curves do.",
	}
	var tensors, all tally
	var lines []string
	from := basis{unit: perPoint}
	for _, panel := range ofFigure1(panels) {
		var curves tally
		for _, series := range panel.Series {
			if series.IsPlain() && slices.Contains(rgdMethods, series.Name) {
				curves.count(crosses(series))
				all.count(crosses(series))
				from.addPoints(series.Points...)
			}
		}
		if curves.tested > 0 {
			tensors.count(2*curves.held > curves.tested)
			lines = append(lines, fmt.Sprintf("%v: %v", panel.Setting, curves))
		}
	}
	if tensors.tested == 0 {
		return claim.notRun()
	}
	return claim.found(tensors.always(), from, "%v curves have one.\n%s", all, strings.Join(lines, "\n"))
}

func matchesVectorized(panels []*sweep.Panel) Claim {
	claim := Claim{
		ID: "matches-vectorized", Source: "Figure 3",
		Claim: "With SORS and equal ranks, the modewise methods at m 200 or 250 recover nearly always from a p " +
			"comparable to the vectorized methods’, and sometimes from a smaller one.",
		Rule: "Each recovers 90% from a p at most 1.25 times vectorized RGD’s, and at least one from a smaller p.",
	}
	var alike, smaller tally
	var lines []string
	from := basis{unit: perPoint}
	for _, panel := range withEnsemble(panels, sors) {
		rival := recoversFrom(onVectorized(panel, unweighted))
		if rival == nil || len(slices.Compact(slices.Clone(panel.Rank))) != 1 {
			continue
		}
		var parts []string
		for _, m := range []int{200, 250} {
			for _, method := range rgdMethods {
				series := modewise(panel, m, method)
				if len(series.Points) == 0 {
					continue
				}
				first := recoversFrom(series)
				from.addPoints(series.Points...)
				alike.count(first != nil && first.X <= 1.25*rival.X)
				smaller.count(first != nil && first.X < rival.X)
				parts = append(parts, fmt.Sprintf("%s at m %d %s", label(series), m, reach(series)))
			}
		}
		lines = append(lines, fmt.Sprintf("%v. %s", panel.Setting, sentence(append(parts, fmt.Sprintf("vectorized RGD from p %d", rival.P)))))
	}
	if alike.tested == 0 {
		return claim.notRun()
	}
	verdict := alike.always()
	if verdict == Held && smaller.held == 0 {
		verdict = Partly
	}
	return claim.found(verdict, from, "%s", strings.Join(lines, "\n"))
}

// reach says from which p a series recovers.
func reach(series *sweep.Series) string {
	if from := recoversFrom(series); from != nil {
		return fmt.Sprintf("from p %d", from.P)
	}
	return "from no p tried"
}
