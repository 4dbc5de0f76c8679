// Package claims judges the paper's experimental claims by the results of
// sweeps. Each claim has a rule that is shown beside its verdict.
package claims

import (
	"fmt"
	"slices"
	"strings"

	"github.com/modewise/modewise/internal/base/catalogue"
	"github.com/modewise/modewise/internal/study/sweep"
)

// Verdict says how a claim fared.
type Verdict string

// A claim is Unclear if there were trials enough, and they do not settle it.
const (
	Held    Verdict = "held"
	Partly  Verdict = "partly"
	Failed  Verdict = "failed"
	Unclear Verdict = "unclear"
	TooFew  Verdict = "too-few"
	NotRun  Verdict = "not-run"
)

// Claim is one row of the table.
type Claim struct {
	// ID is a fixed name, and Source where the paper says it, or "" for a claim of our own.
	ID       string  `json:"id"`
	Source   string  `json:"source"`
	Claim    string  `json:"claim"`
	Rule     string  `json:"rule"`
	Measured string  `json:"measured"`
	Verdict  Verdict `json:"verdict"`
}

const (
	weighted, unweighted, tiht = catalogue.WeightedRGD, catalogue.RGD, catalogue.TIHT
	vectorized                 = catalogue.Vectorized
	gaussian, sors             = catalogue.Gaussian, catalogue.SORS

	// A series recovers at a rate of at least mostly, and fails at a rate of at most rarely.
	mostly, rarely = 0.9, 0.1
	// enoughTrials is the least that a point needs to count towards a verdict.
	enoughTrials = 10
)

var rgdMethods = []string{weighted, unweighted}

// Evidence holds the results that are weighed. Any of them may be nil.
type Evidence struct {
	// Grid is recovery against p, Curves error against time, and Control our shorter step against the target error.
	Grid, Curves, Control *sweep.Summary
}

// A judge words a claim, and finds it NotRun if the panels hold nothing that bears on it.
type judge func(panels []*sweep.Panel) Claim

// Judge weighs every claim, in the paper's order.
func Judge(evidence Evidence) []Claim {
	grid, curves := sift(evidence.Grid, ""), sift(evidence.Curves, "")
	return []Claim{
		grid.weigh(clearTransition),
		grid.weigh(largerMShifts),
		grid.weigh(largerMSaves),
		grid.weigh(weightsCompare),
		grid.weigh(matchesVectorized),
		grid.weigh(unequalRankRecovers),
		grid.weigh(unequalRankConverges),
		grid.weigh(weightsSaveAtThreshold),
		curves.weigh(fastestOnGaussian),
		curves.weigh(fastestOnSORS),
		grid.weigh(allRecoverGaussian),
		grid.weigh(recoversFrom6000),
		grid.weigh(vectorizedNeedsMore),
		grid.weigh(tihtStaysInaccurate),
		grid.weigh(savingPeaksAtThreshold),
		sift(evidence.Control, "targetError").weigh(shorterStepWins),
	}
}

// sifted holds results whole, and again with only the points that have trials enough.
type sifted struct{ all, enough []*sweep.Panel }

func sift(summary *sweep.Summary, axis string) (s sifted) {
	if summary == nil || summary.Axis != axis {
		return s
	}
	for _, panel := range summary.Panels {
		kept := *panel
		kept.Series = nil
		for _, series := range panel.Series {
			points := slices.DeleteFunc(slices.Clone(series.Points), func(point *sweep.Point) bool { return len(point.Runs) < enoughTrials })
			if len(points) > 0 {
				kept.Series = append(kept.Series, &sweep.Series{Curve: series.Curve, Points: points})
			}
		}
		s.all, s.enough = append(s.all, panel), append(s.enough, &kept)
	}
	return s
}

// weigh lets no judge see a point with too few trials, unless it is only to say what they showed.
func (s sifted) weigh(judge judge) Claim {
	claim := judge(s.enough)
	if claim.Verdict != NotRun {
		return claim
	}
	if glimpse := judge(s.all); glimpse.Verdict != NotRun {
		return glimpse.found(TooFew, "From fewer than %d trials at a point:\n%s", enoughTrials, glimpse.Measured)
	}
	return claim
}

func (c Claim) found(verdict Verdict, format string, values ...any) Claim {
	c.Verdict, c.Measured = verdict, strings.ReplaceAll(fmt.Sprintf(format, values...), " -", " −")
	return c
}

func (c Claim) notRun() Claim {
	return c.found(NotRun, "The results hold no runs that bear on this.")
}

// tally counts the places where a claim was tested, and those where it held.
type tally struct{ held, tested int }

func (t *tally) count(held bool) {
	if t.tested++; held {
		t.held++
	}
}

func (t tally) String() string { return fmt.Sprintf("%d of %d", t.held, t.tested) }

// always judges a claim that allows no exception.
func (t tally) always() Verdict {
	switch t.held {
	case t.tested:
		return Held
	case 0:
		return Failed
	}
	return Partly
}

const ruleOfGenerally = " “Generally” holds at three in four, and partly above a half."

// generally judges a claim that the paper hedges with that word.
func (t tally) generally() Verdict {
	switch {
	case 4*t.held >= 3*t.tested:
		return Held
	case 2*t.held > t.tested:
		return Partly
	}
	return Failed
}

func withEnsemble(panels []*sweep.Panel, ensemble string) []*sweep.Panel {
	return slices.DeleteFunc(slices.Clone(panels), func(panel *sweep.Panel) bool { return panel.Ensemble != ensemble })
}

// ofFigure1 leaves out the Gaussian panel of Figure 6, which has a single m.
func ofFigure1(panels []*sweep.Panel) []*sweep.Panel {
	return slices.DeleteFunc(withEnsemble(panels, gaussian), func(panel *sweep.Panel) bool { return len(panel.M) < 2 })
}

func modewise(panel *sweep.Panel, m int, method string) *sweep.Series {
	return panel.Find(sweep.Curve{Kind: catalogue.TwoStage, M: m, Method: sweep.Method{Name: method}})
}

func dense(panel *sweep.Panel, method string) *sweep.Series {
	return panel.Find(sweep.Curve{Kind: vectorized, Method: sweep.Method{Name: method}})
}

// label names a series in the middle of a sentence.
func label(series *sweep.Series) string {
	name := map[string]string{weighted: "weighted RGD", unweighted: "RGD", tiht: "TIHT"}[series.Name]
	if series.Kind == catalogue.TwoStage {
		return name
	}
	return series.Kind + " " + name
}

func score(point *sweep.Point) string {
	return tally{point.Recovered, len(point.Runs)}.String()
}

func sentence(parts []string) string {
	text := strings.Join(parts, "; ")
	return strings.ToUpper(text[:1]) + text[1:] + "."
}
