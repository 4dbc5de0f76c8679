package claims

import (
	"fmt"
	"math"
	"slices"

	"github.com/modewise/modewise/internal/study/stats"
	"github.com/modewise/modewise/internal/study/sweep"
)

func fastestOnGaussian(panels []*sweep.Panel) Claim {
	claim := Claim{
		ID: "time-gaussian", Source: "Figure 5",
		Claim: "With Gaussian measurements at 20⁴ and rank 6, weighted modewise RGD is the fastest of the five methods in time.",
	}
	return race(claim, timed(paperPanel(panels, gaussian, 20), 5))
}

func fastestOnSORS(panels []*sweep.Panel) Claim {
	claim := Claim{
		ID: "time-sors", Source: "Figure 5",
		Claim: "With SORS at 40⁴ and rank 6, it is the fastest of the three RGD methods.",
	}
	return race(claim, timed(paperPanel(panels, sors, 40), rgdSeries))
}

// timed returns the first so many of fiveMethods, or nil unless each was run at a single m and p.
func timed(panel *sweep.Panel, count int) []*sweep.Series {
	if len(panel.M) != 1 {
		return nil
	}
	methods := fiveMethods(panel, panel.M[0])[:count]
	if slices.ContainsFunc(methods, func(series *sweep.Series) bool { return len(series.Points) != 1 }) {
		return nil
	}
	return methods
}

// race sets the first of the methods against the others.
func race(claim Claim, methods []*sweep.Series) Claim {
	claim.Rule = "It has the lowest median time to the target error. A run that misses the target counts as infinitely slow."
	if methods == nil {
		return claim.notRun()
	}
	var medians []float64
	var parts []string
	from := basis{unit: perPoint}
	for _, series := range methods {
		median := medianSeconds(series.Points[0])
		words := fmt.Sprintf("%.3g s", median)
		if math.IsInf(median, 1) {
			words = "not within the time allowed"
		}
		from.addPoints(series.Points...)
		medians, parts = append(medians, median), append(parts, label(series)+" "+words)
	}
	verdict := Failed
	if medians[0] < slices.Min(medians[1:]) {
		verdict = Held
	}
	return claim.found(verdict, from, "%s", sentence(parts))
}

func medianSeconds(point *sweep.Point) float64 {
	seconds := make([]float64, len(point.Runs))
	for i, run := range point.Runs {
		if seconds[i] = run.Seconds; !run.Recovered {
			seconds[i] = math.Inf(1)
		}
	}
	return stats.Median(seconds)
}

func tihtStagnates(panels []*sweep.Panel) Claim {
	claim := Claim{
		ID: "time-tiht", Source: "Figure 5",
		Claim: "There, the three RGD methods converge, while TIHT hardly moves, modewise or vectorized.",
		Rule:  "Each RGD method reaches the target in most trials, and each TIHT ends with an error above 0.5 (geometric mean). All start near 1.",
	}
	var asSaid tally
	var parts []string
	from := basis{unit: perPoint}
	for i, series := range timed(paperPanel(panels, sors, 40), 5) {
		point := series.Points[0]
		from.addPoints(point)
		if i < rgdSeries {
			asSaid.count(point.Rate.Value > 0.5)
			parts = append(parts, fmt.Sprintf("%s converged in %s", label(series), score(point)))
		} else if point.Error != nil {
			asSaid.count(point.Error.Value > 0.5)
			parts = append(parts, fmt.Sprintf("%s ended at %.2f", label(series), point.Error.Value))
		}
	}
	if parts == nil {
		return claim.notRun()
	}
	return claim.found(asSaid.always(), from, "%s", sentence(parts))
}
