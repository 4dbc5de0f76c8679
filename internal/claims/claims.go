// Package claims judges the paper's experimental claims by the results of
// sweeps. Each claim has a rule that is shown beside its verdict.
package claims

import (
	"fmt"
	"strings"

	"github.com/modewise/modewise/internal/sweep"
)

// Verdict says how a claim fared.
type Verdict string

// A claim is Unclear if what it speaks of was run, but too little to tell.
const (
	Held    Verdict = "held"
	Partly  Verdict = "partly"
	Failed  Verdict = "failed"
	Unclear Verdict = "unclear"
	NotRun  Verdict = "not-run"
)

// Claim is one row of the table.
type Claim struct {
	Claim    string  `json:"claim"`
	Rule     string  `json:"rule"`
	Measured string  `json:"measured"`
	Verdict  Verdict `json:"verdict"`
}

const (
	weighted, unweighted, tiht = "weighted-rgd", "rgd", "tiht"
	vectorized                 = "vectorized"

	// A series recovers at a rate of at least mostly, and fails at a rate of at most rarely.
	mostly, rarely = 0.9, 0.1
)

// Judge weighs every claim. The grid holds recovery against p, and the curves
// error against time; either may be nil.
func Judge(grid, curves *sweep.Summary) []Claim {
	var panels, timed []*sweep.Panel
	if grid != nil {
		panels = grid.Panels
	}
	if curves != nil {
		timed = curves.Panels
	}
	headline := headlinePanel(panels)
	return []Claim{
		sharpTransition(panels),
		largerM(panels),
		weightsSave(panels),
		savingNearThreshold(panels),
		recoversFrom6000(headline),
		vectorizedNeedsMore(headline),
		tihtStagnates(headline),
		weightedIsFastest(timed),
	}
}

func (c Claim) found(verdict Verdict, format string, values ...any) Claim {
	c.Verdict, c.Measured = verdict, fmt.Sprintf(format, values...)
	return c
}

func (c Claim) notRun() Claim {
	return c.found(NotRun, "The results hold no runs that bear on this.")
}

// tally judges a claim that was tested in several places.
func tally(held, tested int) Verdict {
	switch held {
	case tested:
		return Held
	case 0:
		return Failed
	}
	return Partly
}

// label names a series in the middle of a sentence.
func label(series *sweep.Series) string {
	name := map[string]string{weighted: "weighted RGD", unweighted: "RGD", tiht: "TIHT"}[series.Method]
	if name == "" {
		name = series.Method
	}
	if series.Kind == sweep.TwoStage {
		return name
	}
	return series.Kind + " " + name
}

func sentence(parts []string) string {
	text := strings.Join(parts, "; ")
	return strings.ToUpper(text[:1]) + text[1:] + "."
}
