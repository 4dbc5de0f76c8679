package claims

import (
	"fmt"
	"slices"
	"strings"

	"github.com/modewise/modewise/internal/stats"
	"github.com/modewise/modewise/internal/sweep"
)

var rgdMethods = []string{weighted, unweighted}

// recoversFrom returns the place of the point from which the series recovers at every p, or -1.
func recoversFrom(series *sweep.Series) int {
	first := -1
	for i := len(series.Points) - 1; i >= 0 && series.Points[i].Rate.Value >= mostly; i-- {
		first = i
	}
	return first
}

// width returns the factor in p over which the series goes from failing to recovering.
func width(series *sweep.Series) (factor float64, seen bool) {
	end := recoversFrom(series)
	for i := end - 1; i >= 0; i-- {
		if series.Points[i].Rate.Value <= rarely {
			return float64(series.Points[end].P) / float64(series.Points[i].P), true
		}
	}
	return 0, false
}

func sharpTransition(panels []*sweep.Panel) Claim {
	claim := Claim{
		Claim: "Recovery sets in sharply as p grows.",
		Rule:  "Each modewise RGD curve that crosses from at most 10% to at least 90% does so while p at most doubles.",
	}
	var widths []float64
	curves, sharp := 0, 0
	for _, panel := range panels {
		for _, series := range panel.Series {
			if series.Kind != sweep.TwoStage || !slices.Contains(rgdMethods, series.Method) {
				continue
			}
			curves++
			if factor, seen := width(series); seen {
				widths = append(widths, factor)
				if factor <= 2 {
					sharp++
				}
			}
		}
	}
	switch {
	case curves == 0:
		return claim.notRun()
	case widths == nil:
		return claim.found(Unclear, "None of the %d curves crosses within its range of p.", curves)
	}
	return claim.found(tally(sharp, len(widths)),
		"%d of %d curves cross within their range of p, and %d of those while p at most doubles. The median factor is %.2f and the widest %.2f.",
		len(widths), curves, sharp, stats.Median(widths), slices.Max(widths))
}

// lead returns how far one series' recovery rate lies above another's, summed over the p that both have.
func lead(series, other *sweep.Series) (sum float64, shared int) {
	for _, point := range series.Points {
		if rival := other.At(point.P); rival != nil {
			sum += point.Rate.Value - rival.Rate.Value
			shared++
		}
	}
	return sum, shared
}

func largerM(panels []*sweep.Panel) Claim {
	claim := Claim{
		Claim: "A larger m moves the transition to a smaller p.",
		Rule:  "In each panel, for both RGD methods, the largest m has a higher recovery rate than the smallest, averaged over p.",
	}
	var lines []string
	higher, tested := 0, 0
	for _, panel := range panels {
		if len(panel.M) < 2 {
			continue
		}
		small, large := panel.M[0], panel.M[len(panel.M)-1]
		var gains []string
		for _, method := range rgdMethods {
			sum, shared := lead(panel.Find(sweep.TwoStage, large, method), panel.Find(sweep.TwoStage, small, method))
			if shared == 0 {
				continue
			}
			gains = append(gains, fmt.Sprintf("%+.0f", 100*sum/float64(shared)))
			tested++
			// Rates that cancel exactly may leave a trace of round-off.
			if sum > 1e-9 {
				higher++
			}
		}
		if gains != nil {
			lines = append(lines, fmt.Sprintf("%v, m %d to %d: %s", panel.Setting, small, large, strings.Join(gains, ", ")))
		}
	}
	if tested == 0 {
		return claim.notRun()
	}
	return claim.found(tally(higher, tested),
		"Higher in %d of %d comparisons. The change in percentage points, weighted first:\n%s", higher, tested, strings.Join(lines, "\n"))
}
