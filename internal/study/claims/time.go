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
	return race(claim, paperPanel(panels, gaussian, 20), unweighted, tiht)
}

func fastestOnSORS(panels []*sweep.Panel) Claim {
	claim := Claim{
		ID: "time-sors", Source: "Figure 5",
		Claim: "With SORS at 40⁴ and rank 6, it is the fastest of the three RGD methods.",
	}
	return race(claim, paperPanel(panels, sors, 40), unweighted)
}

// race sets weighted modewise RGD against each of the methods, modewise and vectorized.
func race(claim Claim, panel *sweep.Panel, methods ...string) Claim {
	claim.Rule = "It has the lowest median time to the target error. A run that misses the target counts as infinitely slow."
	if len(panel.M) != 1 {
		return claim.notRun()
	}
	field := []*sweep.Series{modewise(panel, panel.M[0], weighted)}
	for _, method := range methods {
		field = append(field, modewise(panel, panel.M[0], method), dense(panel, method))
	}
	var medians []float64
	var parts []string
	for _, series := range field {
		if len(series.Points) != 1 {
			return claim.notRun()
		}
		median := medianSeconds(series.Points[0])
		words := fmt.Sprintf("%.3g s", median)
		if math.IsInf(median, 1) {
			words = "not within the time allowed"
		}
		medians, parts = append(medians, median), append(parts, label(series)+" "+words)
	}
	verdict := Failed
	if medians[0] < slices.Min(medians[1:]) {
		verdict = Held
	}
	return claim.found(verdict, "%s", sentence(parts))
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
