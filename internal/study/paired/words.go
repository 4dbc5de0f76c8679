package paired

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/modewise/modewise/internal/study/stats"
	"github.com/modewise/modewise/internal/study/sweep"
	"github.com/modewise/modewise/pkg/abwrgd"
)

// Method says how the findings are made.
const Method = "Each trial gives every method the same problem, from its own seed. A ratio is the median over the trials. " +
	"A difference is called real if a fair coin would seldom give so uneven a count of trials ahead and behind (the sign test, which leaves out ties). " +
	"Up to one comparison in 20 looks real by chance. Iterations are counted, not time."

const oneProblem = "Every trial ended in the same way, since the seed changes nothing in this problem. " +
	"That makes them one trial, which cannot tell a real difference from luck."

// wording puts a comparison into sentences.
type wording struct {
	label, baseline string
	pairs           []Pair
}

var advantages = map[Measure]map[Outcome]string{
	Success:     {Better: "succeeds more often", Worse: "fails more often", Unclear: "succeeds more often"},
	Goal:        {Better: "reaches the goal sooner", Worse: "reaches the goal later", Unclear: "reaches the goal first"},
	Convergence: {Better: "converges sooner", Worse: "converges later", Unclear: "converges first"},
	FinalError:  {Better: "ends with a smaller error", Worse: "ends with a larger error", Unclear: "ends with the smaller error"},
}

// brokenRules tells of the runs that a user's formula ended, which count as failures.
func (w wording) brokenRules() (text string) {
	for side, label := range []string{w.label, w.baseline} {
		broken := 0
		for _, p := range w.pairs {
			if []sweep.Run{p.Run, p.Baseline}[side].Status == string(abwrgd.BadRule) {
				broken++
			}
		}
		if broken > 0 {
			text += fmt.Sprintf("The formula of %s broke in %d of %s: it gave a weight or a step that cannot be used, which ended the run. ",
				label, broken, counted(len(w.pairs)))
		}
	}
	return text
}

func (w wording) headline(outcome Outcome, findings []Finding) string {
	phrases := func(wanted Outcome) string {
		var found []string
		for _, f := range findings {
			if f.Outcome == wanted {
				found = append(found, advantages[f.Measure][wanted])
			}
		}
		return strings.Join(found, " and ")
	}
	success, open := successes(w.pairs, stats.Level), ""
	if unclear := phrases(Unclear); unclear != "" {
		open = " These trials do not tell which of the two " + unclear + "."
	}
	switch outcome {
	case Better:
		return fmt.Sprintf("%s beats %s: it %s, by more than luck explains.", w.label, w.baseline, phrases(Better)) +
			failedAlone(w.label, w.baseline, success.Losses) + open
	case Worse:
		return fmt.Sprintf("%s loses to %s: it %s, by more than luck explains.", w.label, w.baseline, phrases(Worse)) +
			failedAlone(w.baseline, w.label, success.Wins) + open
	case Mixed:
		return fmt.Sprintf("Against %s, %s %s, but %s. Both differences are real.", w.baseline, w.label, phrases(Better), phrases(Worse))
	case Unclear:
		return fmt.Sprintf("%d trials show no clear difference between %s and %s: what they show could be chance.", len(w.pairs), w.label, w.baseline)
	}
	if own, other := w.recovered(); own+other == 0 {
		return fmt.Sprintf("Neither %s nor %s succeeded in any of the %d trials.", w.label, w.baseline, len(w.pairs))
	}
	if outcome == Same {
		return fmt.Sprintf("%s and %s did equally well in every trial.", w.label, w.baseline)
	}
	return fmt.Sprintf("Too few trials succeeded to tell %s from %s.", w.label, w.baseline)
}

func failedAlone(winner, loser string, trials int) string {
	if trials == 0 {
		return ""
	}
	return fmt.Sprintf(" But %s failed in %s that %s got through.", winner, counted(trials), loser)
}

func (w wording) recovered() (own, baseline int) {
	for _, p := range w.pairs {
		if p.Run.Recovered {
			own++
		}
		if p.Baseline.Recovered {
			baseline++
		}
	}
	return own, baseline
}

var conclusions = map[Outcome]string{
	Better: "a real difference", Worse: "a real difference", Unclear: "too close to call",
	Same: "no difference", TooFew: "too few trials to tell",
}

var ratioWords = map[Measure]string{
	Goal:        "To reach the goal it took %s times the iterations of %s",
	Convergence: "To converge it took %s times the iterations of %s",
	FinalError:  "Its final error was %s times that of %s",
}

func (w wording) finding(f Finding) string {
	if f.Measure == Success {
		own, baseline := w.recovered()
		return fmt.Sprintf("It succeeded in %d of %s, and %s in %d: %s.", own, counted(f.Trials), w.baseline, baseline, conclusions[f.Outcome])
	}
	ties := ""
	if tied := f.Trials - f.Wins - f.Losses; tied > 0 {
		ties = fmt.Sprintf(", level in %d", tied)
	}
	tally := fmt.Sprintf("was ahead in %d%s and behind in %d of %s: %s.", f.Wins, ties, f.Losses, counted(f.Trials), conclusions[f.Outcome])
	text := fmt.Sprintf(ratioWords[f.Measure]+" (95%% interval %s), and it %s", figure(f.Ratio.Value), w.baseline, f.Ratio.Interval(), tally)
	if f.Ratio.Value == nil || *f.Ratio.Value == 0 {
		// Failures decide the median, so no factor can be given.
		text = map[Measure]string{Goal: "In reaching the goal it ", Convergence: "In converging it ", FinalError: "In final error it "}[f.Measure] + tally
	}
	if f.Failures > 0 {
		text += fmt.Sprintf(" In %d of them only one got there, and the other counts as infinitely slow.", f.Failures)
	}
	if left := len(w.pairs) - f.Trials; left > 0 && f.Measure != FinalError {
		text += fmt.Sprintf(" Neither got there in the other %d.", left)
	}
	return text
}

// Interval gives the ends in words.
func (r Ratio) Interval() string { return figure(r.Low) + " to " + figure(r.High) }

// String gives the ratio with its interval.
func (r Ratio) String() string { return figure(r.Value) + " (" + r.Interval() + ")" }

// figure keeps enough digits that a ratio which is not 1 does not read as 1.
func figure(ratio *float64) string {
	if ratio == nil {
		return "infinity"
	}
	if *ratio < 0.1 || *ratio >= 100 {
		return strconv.FormatFloat(*ratio, 'g', 3, 64)
	}
	for digits := 2; ; digits++ {
		text := strconv.FormatFloat(*ratio, 'f', digits, 64)
		if *ratio == 1 || strings.TrimRight(text, "0") != "1." {
			return text
		}
	}
}

func counted(trials int) string {
	if trials == 1 {
		return "1 trial"
	}
	return fmt.Sprint(trials, " trials")
}
