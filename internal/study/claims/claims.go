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
	ID       string `json:"id"`
	Source   string `json:"source"`
	Claim    string `json:"claim"`
	Rule     string `json:"rule"`
	Measured string `json:"measured"`
	// Basis says how many problems the measured figures rest on.
	Basis   string  `json:"basis"`
	Verdict Verdict `json:"verdict"`
}

const (
	weighted, unweighted, tiht = catalogue.WeightedRGD, catalogue.RGD, catalogue.TIHT
	vectorized                 = catalogue.Vectorized
	gaussian, sors             = catalogue.Gaussian, catalogue.SORS

	// A series recovers at a rate of at least mostly, and fails at a rate of at most rarely.
	mostly, rarely = 0.9, 0.1
	// enoughTrials is the least that a point needs to count towards a verdict,
	// and enoughRecovered the least number of recovered problems that a ratio of iterations needs.
	enoughTrials, enoughRecovered = 10, 5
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
		curves.weigh(tihtStagnates),
		grid.weigh(allRecoverGaussian),
		fewestAtGaussianThreshold(grid.all),
		grid.weigh(recoversFrom6000),
		grid.weigh(vectorizedNeedsMore),
		grid.weigh(tihtStaysInaccurate),
		grid.weigh(savingPeaksAtThreshold),
		grid.weigh(weightsRecoverMore),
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

// weigh takes the verdict from the points with enough trials. Where those say nothing, it shows what the others do, as TooFew.
func (s sifted) weigh(judge judge) Claim {
	claim := judge(s.enough)
	if claim.Verdict == NotRun {
		if claim = judge(s.all); claim.Verdict != NotRun {
			claim.Verdict = TooFew
		}
	}
	return claim
}

// A basis collects how many problems each figure of a claim rests on.
type basis struct {
	unit   string
	counts []int
}

// The units of a basis.
const (
	perPoint      = "trials at each point"
	perComparison = "problems in each comparison, which both sides recovered"
)

func (b *basis) add(counts ...int) { b.counts = append(b.counts, counts...) }

func (b *basis) addPoints(points ...*sweep.Point) {
	for _, point := range points {
		b.add(len(point.Runs))
	}
}

func (b *basis) String() string {
	least, most := slices.Min(b.counts), slices.Max(b.counts)
	if least == most {
		return fmt.Sprintf("From %d %s.", most, b.unit)
	}
	return fmt.Sprintf("From %d to %d %s.", least, most, b.unit)
}

func (c Claim) found(verdict Verdict, from basis, format string, values ...any) Claim {
	c.Verdict, c.Basis, c.Measured = verdict, from.String(), strings.ReplaceAll(fmt.Sprintf(format, values...), " -", " −")
	return c
}

func (c Claim) notRun() Claim {
	c.Verdict, c.Measured = NotRun, "The results hold no runs that bear on this."
	return c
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

func onVectorized(panel *sweep.Panel, method string) *sweep.Series {
	return panel.Find(sweep.Curve{Kind: vectorized, Method: sweep.Method{Name: method}})
}

// rgdSeries is how many of fiveMethods are RGD. They come first.
const rgdSeries = 3

// fiveMethods returns the series of the paper's Figures 5 and 6, beginning with weighted RGD.
func fiveMethods(panel *sweep.Panel, m int) []*sweep.Series {
	return []*sweep.Series{
		modewise(panel, m, weighted), modewise(panel, m, unweighted), onVectorized(panel, unweighted), modewise(panel, m, tiht), onVectorized(panel, tiht),
	}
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
