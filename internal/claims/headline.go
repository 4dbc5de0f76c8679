package claims

import (
	"fmt"
	"slices"
	"strings"

	"github.com/modewise/modewise/internal/stats"
	"github.com/modewise/modewise/internal/sweep"
)

// The paper's SORS comparison: 40⁴ at rank 6 with this m, said to recover from about this p.
const headlineM, headlineP = 250, 6000

func headlinePanel(panels []*sweep.Panel) *sweep.Panel {
	for _, panel := range panels {
		if panel.Ensemble == "sors" && slices.Equal(panel.Shape, []int{40, 40, 40, 40}) && slices.Equal(panel.Rank, []int{6, 6, 6, 6}) {
			return panel
		}
	}
	return &sweep.Panel{}
}

func score(point *sweep.Point) string {
	return fmt.Sprintf("%d of %d", point.Recovered, len(point.Runs))
}

func recoversFrom6000(panel *sweep.Panel) Claim {
	claim := Claim{
		Claim: "Modewise RGD recovers from p ≈ 6000, with SORS at 40⁴, rank 6 and m 250.",
		Rule:  "With and without weights, it recovers at least 90% of 10 or more trials at p 6000, and 90% at every larger p.",
	}
	var parts []string
	held := 0
	for _, method := range rgdMethods {
		series := panel.Find(sweep.TwoStage, headlineM, method)
		point := series.At(headlineP)
		if point == nil {
			return claim.notRun()
		}
		if len(point.Runs) < 10 {
			return claim.found(Unclear, "At p 6000, %s recovered %s.", label(series), score(point))
		}
		reach := "does not reach 90%"
		if from := recoversFrom(series); from >= 0 {
			reach = fmt.Sprintf("at least 90%% from p %d on", series.Points[from].P)
			if series.Points[from].P <= headlineP {
				held++
			}
		}
		parts = append(parts, fmt.Sprintf("%s recovered %s at p 6000, and %s", label(series), score(point), reach))
	}
	return claim.found(tally(held, len(rgdMethods)), "%s", sentence(parts))
}

func vectorizedNeedsMore(panel *sweep.Panel) Claim {
	claim := Claim{
		Claim: "Vectorized RGD needs a larger p there.",
		Rule:  "At the lowest p from which modewise RGD recovers 90%, vectorized RGD recovers less often, with the two 95% intervals apart.",
	}
	modewise, dense := panel.Find(sweep.TwoStage, headlineM, unweighted), panel.Find(vectorized, 0, unweighted)
	from := recoversFrom(modewise)
	if from < 0 || dense.At(modewise.Points[from].P) == nil {
		return claim.notRun()
	}
	point := modewise.Points[from]
	rival := dense.At(point.P)
	verdict := Unclear
	switch {
	case rival.Rate.High < point.Rate.Low:
		verdict = Held
	case rival.Rate.Value >= point.Rate.Value:
		verdict = Failed
	}
	reach := "It did not reach 90% at any p tried."
	if from := recoversFrom(dense); from >= 0 {
		reach = fmt.Sprintf("It recovered at least 90%% from p %d on.", dense.Points[from].P)
	}
	return claim.found(verdict, "At p %d, modewise RGD recovered %s and vectorized RGD %s. %s", point.P, score(point), score(rival), reach)
}

func tihtStagnates(panel *sweep.Panel) Claim {
	claim := Claim{
		Claim: "TIHT stagnates there, modewise or vectorized.",
		Rule:  "Each fails in most trials at half or more of the values of p tried from 6000 up.",
	}
	var parts []string
	held, tested := 0, 0
	for _, series := range []*sweep.Series{panel.Find(sweep.TwoStage, headlineM, tiht), panel.Find(vectorized, 0, tiht)} {
		points := slices.DeleteFunc(slices.Clone(series.Points), func(point *sweep.Point) bool { return point.P < headlineP })
		if len(points) == 0 {
			parts = append(parts, label(series)+" was not run")
			continue
		}
		failing, recovered, runs := 0, 0, 0
		for _, point := range points {
			recovered, runs = recovered+point.Recovered, runs+len(point.Runs)
			if point.Rate.Value < 0.5 {
				failing++
			}
		}
		tested++
		if 2*failing >= len(points) {
			held++
		}
		parts = append(parts, fmt.Sprintf("%s failed at %d of %d values of p from %d to %d, recovering %d of %d problems",
			label(series), failing, len(points), points[0].P, points[len(points)-1].P, recovered, runs))
	}
	if tested == 0 {
		return claim.notRun()
	}
	// A claim about both cannot hold in full on the strength of one.
	verdict := tally(held, tested)
	if verdict == Held && tested < len(parts) {
		verdict = Partly
	}
	return claim.found(verdict, "%s", sentence(parts))
}

func weightedIsFastest(panels []*sweep.Panel) Claim {
	claim := Claim{
		Claim: "Weighted modewise RGD is the fastest in time.",
		Rule:  "In each error-against-time panel, it has the lowest median time to the target error.",
	}
	var parts []string
	held := 0
	for _, panel := range panels {
		if len(panel.Series) < 2 {
			continue
		}
		winner, words := race(panel)
		if winner != nil && winner.Kind == sweep.TwoStage && winner.Method == weighted {
			held++
		}
		parts = append(parts, fmt.Sprintf("%v: %s.", panel.Setting, words))
	}
	if parts == nil {
		return claim.notRun()
	}
	return claim.found(tally(held, len(parts)), "%s", strings.Join(parts, "\n"))
}

// race finds the series that is first to the target. One that misses it in most runs has no time.
func race(panel *sweep.Panel) (winner *sweep.Series, words string) {
	best := 0.0
	for i, series := range panel.Series {
		var seconds []float64
		runs := 0
		for _, point := range series.Points {
			for _, run := range point.Runs {
				runs++
				if run.Recovered {
					seconds = append(seconds, run.Seconds)
				}
			}
		}
		if i > 0 {
			words += ", "
		}
		if 2*len(seconds) <= runs {
			words += label(series) + " not within the time allowed"
			continue
		}
		median := stats.Median(seconds)
		words += fmt.Sprintf("%s %.3g s", label(series), median)
		if winner == nil || median < best {
			winner, best = series, median
		}
	}
	return winner, words
}
