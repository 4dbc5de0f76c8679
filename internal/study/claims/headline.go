package claims

import (
	"fmt"
	"slices"
	"strings"

	"github.com/modewise/modewise/internal/study/paired"
	"github.com/modewise/modewise/internal/study/sweep"
)

// The paper's SORS comparison: 40⁴ at rank 6 with this m, said to recover from about this p.
const headlineM, headlineP = 250, 6000

// gaussianM is that of the paper's Gaussian comparison, at 20⁴ and rank 6.
const gaussianM = 200

// paperPanel finds the panel of n⁴ at rank 6, which is empty if it was not run.
func paperPanel(panels []*sweep.Panel, ensemble string, n int) *sweep.Panel {
	for _, panel := range withEnsemble(panels, ensemble) {
		if slices.Equal(panel.Shape, []int{n, n, n, n}) && slices.Equal(panel.Rank, []int{6, 6, 6, 6}) {
			return panel
		}
	}
	return &sweep.Panel{}
}

func allRecoverGaussian(panels []*sweep.Panel) Claim {
	claim := Claim{
		ID: "all-recover", Source: "Figure 6",
		Claim: "With Gaussian measurements at 20⁴, rank 6 and m 200, all five methods recover the tensor once p is large enough.",
		Rule:  "Each recovers at least 90% at the largest p tried.",
	}
	var recovers tally
	var parts []string
	from := basis{unit: perPoint}
	for _, series := range fiveMethods(paperPanel(panels, gaussian, 20), gaussianM) {
		if len(series.Points) == 0 {
			return claim.notRun()
		}
		last := series.Points[len(series.Points)-1]
		from.addPoints(last)
		recovers.count(last.Rate.Value >= mostly)
		parts = append(parts, fmt.Sprintf("%s %s at p %d", label(series), score(last), last.P))
	}
	return claim.found(recovers.always(), from, "%s", sentence(parts))
}

// nearThreshold returns the point with the most trials within a quarter of the lowest p that recovers half, or nil.
func nearThreshold(series *sweep.Series) *sweep.Point {
	at := slices.IndexFunc(series.Points, func(point *sweep.Point) bool { return point.Rate.Value >= 0.5 })
	if at < 0 {
		return nil
	}
	near := slices.DeleteFunc(slices.Clone(series.Points[at:]), func(point *sweep.Point) bool { return point.X > 1.25*series.Points[at].X })
	return slices.MaxFunc(near, func(a, b *sweep.Point) int { return len(a.Runs) - len(b.Runs) })
}

// It takes all the points, or one far above the threshold would be judged for being the first with enough trials.
func fewestAtGaussianThreshold(panels []*sweep.Panel) Claim {
	claim := Claim{
		ID: "fewest-gaussian", Source: "Figure 6",
		Claim: "There, weighted modewise RGD generally needs fewer iterations than the others near the recovery threshold.",
		Rule: "Within a quarter of the lowest p tried where it recovers half the problems, it takes fewer than each of the other four " +
			"in most of them. A failure counts as infinitely slow.",
	}
	methods := fiveMethods(paperPanel(panels, gaussian, 20), gaussianM)
	point := nearThreshold(methods[0])
	if point == nil {
		return claim.notRun()
	}
	var fewer tally
	var lines []string
	from := basis{unit: perPoint}
	for _, series := range methods[1:] {
		rival := series.At(point.X)
		if rival == nil {
			return claim.notRun()
		}
		finding := paired.ToGoal(paired.Pairs(point, rival))
		from.addPoints(point, rival)
		fewer.count(2*finding.Wins > finding.Trials)
		lines = append(lines, fmt.Sprintf("%s (mean %.0f) in %v", label(series), rival.Iterations.Value, tally{finding.Wins, finding.Trials}))
	}
	verdict := fewer.always()
	if slices.Min(from.counts) < enoughTrials {
		verdict = TooFew
	}
	return claim.found(verdict, from, "At p %d it took a mean of %.0f iterations, and fewer than\n%s",
		point.P, point.Iterations.Value, strings.Join(lines, "\n"))
}

func recoversFrom6000(panels []*sweep.Panel) Claim {
	claim := Claim{
		ID: "from-6000", Source: "Figure 6",
		Claim: "With SORS at 40⁴, rank 6 and m 250, modewise RGD gets to an error of about 10⁻² from p ≈ 6000, with or without weights.",
		Rule:  "Each recovers at least 90% at p 6000, and at every larger p.",
	}
	var early tally
	var parts []string
	from := basis{unit: perPoint}
	for _, method := range rgdMethods {
		series := modewise(paperPanel(panels, sors, 40), headlineM, method)
		point, first := series.At(headlineP), recoversFrom(series)
		if point == nil {
			return claim.notRun()
		}
		from.addPoints(series.Points...)
		early.count(first != nil && first.P <= headlineP)
		parts = append(parts, fmt.Sprintf("%s recovered %s at p 6000, and at least 90%% %s", label(series), score(point), reach(series)))
	}
	return claim.found(early.always(), from, "%s", sentence(parts))
}

func vectorizedNeedsMore(panels []*sweep.Panel) Claim {
	claim := Claim{
		ID: "vectorized-needs-more", Source: "Figure 6",
		Claim: "There, vectorized RGD needs a larger p.",
		Rule:  "At the lowest p from which modewise RGD recovers 90%, vectorized RGD recovers less often, with the two 95% intervals apart.",
	}
	panel := paperPanel(panels, sors, 40)
	point, rivals := recoversFrom(modewise(panel, headlineM, unweighted)), onVectorized(panel, unweighted)
	if point == nil || rivals.At(point.X) == nil {
		return claim.notRun()
	}
	rival, verdict := rivals.At(point.X), Unclear
	switch {
	case rival.Rate.High < point.Rate.Low:
		verdict = Held
	case rival.Rate.Value >= point.Rate.Value:
		verdict = Failed
	}
	return claim.found(verdict, basis{perPoint, []int{len(point.Runs), len(rival.Runs)}}, "At p %d, modewise RGD recovered %s and vectorized RGD %s. Vectorized RGD recovered at least 90%% %s.",
		point.P, score(point), score(rival), reach(rivals))
}

func tihtStaysInaccurate(panels []*sweep.Panel) Claim {
	claim := Claim{
		ID: "tiht", Source: "Figure 6",
		Claim: "There, TIHT stays inaccurate over a large part of the range of p, modewise or vectorized.",
		Rule:  "Each fails in most trials at half or more of the values of p tried from 6000 up.",
	}
	var inaccurate tally
	var parts []string
	from := basis{unit: perPoint}
	for _, series := range fiveMethods(paperPanel(panels, sors, 40), headlineM)[rgdSeries:] {
		points := slices.DeleteFunc(slices.Clone(series.Points), func(point *sweep.Point) bool { return point.P < headlineP })
		if len(points) == 0 {
			return claim.notRun()
		}
		var failing, runs tally
		for _, point := range points {
			failing.count(point.Rate.Value < 0.5)
			runs = tally{runs.held + point.Recovered, runs.tested + len(point.Runs)}
		}
		from.addPoints(points...)
		inaccurate.count(2*failing.held >= failing.tested)
		parts = append(parts, fmt.Sprintf("%s failed at %v values of p from %d to %d, recovering %v problems",
			label(series), failing, points[0].P, points[len(points)-1].P, runs))
	}
	return claim.found(inaccurate.always(), from, "%s", sentence(parts))
}
