package claims

import (
	"fmt"
	"slices"

	"github.com/modewise/modewise/internal/study/sweep"
)

// The paper's SORS comparison: 40⁴ at rank 6 with this m, said to recover from about this p.
const headlineM, headlineP = 250, 6000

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
	const m = 200
	panel := paperPanel(panels, gaussian, 20)
	var recovers tally
	var parts []string
	for _, series := range []*sweep.Series{
		modewise(panel, m, weighted), modewise(panel, m, unweighted), modewise(panel, m, tiht), dense(panel, unweighted), dense(panel, tiht),
	} {
		if len(series.Points) == 0 {
			return claim.notRun()
		}
		last := series.Points[len(series.Points)-1]
		recovers.count(last.Rate.Value >= mostly)
		parts = append(parts, fmt.Sprintf("%s %s at p %d", label(series), score(last), last.P))
	}
	return claim.found(recovers.always(), "%s", sentence(parts))
}

func recoversFrom6000(panels []*sweep.Panel) Claim {
	claim := Claim{
		ID: "from-6000", Source: "Figure 6",
		Claim: "With SORS at 40⁴, rank 6 and m 250, modewise RGD gets to an error of about 10⁻² from p ≈ 6000, with or without weights.",
		Rule:  "Each recovers at least 90% at p 6000, and at every larger p.",
	}
	var early tally
	var parts []string
	for _, method := range rgdMethods {
		series := modewise(paperPanel(panels, sors, 40), headlineM, method)
		point, from := series.At(headlineP), recoversFrom(series)
		if point == nil {
			return claim.notRun()
		}
		early.count(from != nil && from.P <= headlineP)
		parts = append(parts, fmt.Sprintf("%s recovered %s at p 6000, and at least 90%% %s", label(series), score(point), reach(series)))
	}
	return claim.found(early.always(), "%s", sentence(parts))
}

func vectorizedNeedsMore(panels []*sweep.Panel) Claim {
	claim := Claim{
		ID: "vectorized-needs-more", Source: "Figure 6",
		Claim: "There, vectorized RGD needs a larger p.",
		Rule:  "At the lowest p from which modewise RGD recovers 90%, vectorized RGD recovers less often, with the two 95% intervals apart.",
	}
	panel := paperPanel(panels, sors, 40)
	point, rivals := recoversFrom(modewise(panel, headlineM, unweighted)), dense(panel, unweighted)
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
	return claim.found(verdict, "At p %d, modewise RGD recovered %s and vectorized RGD %s. Vectorized RGD recovered at least 90%% %s.",
		point.P, score(point), score(rival), reach(rivals))
}

func tihtStaysInaccurate(panels []*sweep.Panel) Claim {
	claim := Claim{
		ID: "tiht", Source: "Figure 6",
		Claim: "There, TIHT stays inaccurate over a large part of the range of p, modewise or vectorized.",
		Rule:  "Each fails in most trials at half or more of the values of p tried from 6000 up.",
	}
	panel := paperPanel(panels, sors, 40)
	var inaccurate tally
	var parts []string
	for _, series := range []*sweep.Series{modewise(panel, headlineM, tiht), dense(panel, tiht)} {
		points := slices.DeleteFunc(slices.Clone(series.Points), func(point *sweep.Point) bool { return point.P < headlineP })
		if len(points) == 0 {
			return claim.notRun()
		}
		var failing, runs tally
		for _, point := range points {
			failing.count(point.Rate.Value < 0.5)
			runs = tally{runs.held + point.Recovered, runs.tested + len(point.Runs)}
		}
		inaccurate.count(2*failing.held >= failing.tested)
		parts = append(parts, fmt.Sprintf("%s failed at %v values of p from %d to %d, recovering %v problems",
			label(series), failing, points[0].P, points[len(points)-1].P, runs))
	}
	return claim.found(inaccurate.always(), "%s", sentence(parts))
}
