// Package paired says whether one method did better than another on the same problems, and how sure that is.
package paired

import (
	"cmp"
	"math"
	"slices"

	"github.com/modewise/modewise/internal/study/stats"
	"github.com/modewise/modewise/internal/study/sweep"
)

// Outcome is how a method fared against the baseline.
type Outcome string

// Better and Worse are real differences, and Mixed is one of each. With Unclear, chance could explain what was seen.
const (
	Better  Outcome = "better"
	Worse   Outcome = "worse"
	Mixed   Outcome = "mixed"
	Unclear Outcome = "unclear"
	Same    Outcome = "same"
	TooFew  Outcome = "too-few"
)

// Measure is what a finding compares.
type Measure string

// Goal and Convergence count the iterations to each; FinalError is where the runs ended.
const (
	Success     Measure = "success"
	Goal        Measure = "goal"
	Convergence Measure = "convergence"
	FinalError  Measure = "error"
)

// Finding compares one measure. Wins and Losses count the trials in which the method was ahead and behind.
type Finding struct {
	Measure Measure `json:"measure"`
	Outcome Outcome `json:"outcome"`
	Wins    int     `json:"wins"`
	Losses  int     `json:"losses"`
	// Trials counts those that bear on the measure, and Failures those in which one of the two never got there.
	Trials   int    `json:"trials"`
	Failures int    `json:"failures"`
	Ratio    *Ratio `json:"ratio,omitempty"`
	Sentence string `json:"sentence"`
}

// Ratio is the median of the method's cost over the baseline's, with its 95% interval. Nil is no bound.
type Ratio struct {
	Value *float64 `json:"value"`
	Low   *float64 `json:"low"`
	High  *float64 `json:"high"`
}

// Comparison sets one method against the baseline.
type Comparison struct {
	Label    string    `json:"label"`
	Outcome  Outcome   `json:"outcome"`
	Sentence string    `json:"sentence"`
	Findings []Finding `json:"findings"`
}

// Pair holds two runs on one problem.
type Pair struct{ Run, Baseline sweep.Run }

// Pairs matches the runs of two points by their seeds.
func Pairs(point, baseline *sweep.Point) (pairs []Pair) {
	for _, run := range point.Runs {
		at, shared := slices.BinarySearchFunc(baseline.Runs, run.Seed, func(r sweep.SeededRun, seed int64) int { return cmp.Compare(r.Seed, seed) })
		if shared {
			pairs = append(pairs, Pair{run.Run, baseline.Runs[at].Run})
		}
	}
	return pairs
}

const (
	// sameError is the factor within which two final errors are a tie: runs that share a floor still differ in its last digits.
	sameError = 1.01
	// exactError is an error so small that it only tells where the solver was stopped.
	exactError = 1e-6
)

// Compare sets a method's runs at a point against the baseline's.
func Compare(label, baselineLabel string, point, baseline *sweep.Point) Comparison {
	pairs := Pairs(point, baseline)
	if isOneProblem(pairs) {
		return Comparison{label, TooFew, oneProblem, []Finding{}}
	}
	// A run with a target ends there, which says nothing more of its convergence or its error.
	toTheEnd := point.TargetError == 0 && baseline.TargetError == 0
	// Each measure is one more chance of a false alarm, so they share the level.
	measures := len(measure(pairs, toTheEnd, stats.Level))
	findings := measure(pairs, toTheEnd, stats.Level/float64(max(measures, 1)))
	words := wording{label, baselineLabel, pairs}
	for i := range findings {
		findings[i].Sentence = words.finding(findings[i])
	}
	outcome := overall(findings)
	return Comparison{label, outcome, words.brokenRules() + words.headline(outcome, findings), findings}
}

// measure returns a finding for each measure that the pairs bear on.
func measure(pairs []Pair, toTheEnd bool, level float64) []Finding {
	findings := []Finding{ratios(Goal, pairs, toGoal, 1, level)}
	if slices.ContainsFunc(pairs, func(p Pair) bool { return !p.Run.Recovered || !p.Baseline.Recovered }) {
		findings = slices.Insert(findings, 0, successes(pairs, level))
	}
	if toTheEnd {
		findings = append(findings, ratios(Convergence, pairs, toConvergence, 1, level))
		if errors := ratios(FinalError, pairs, finalError, sameError, level); 2*errors.Trials > len(pairs) {
			findings = append(findings, errors)
		}
	}
	return slices.DeleteFunc(findings, func(f Finding) bool { return f.Trials == 0 })
}

// isOneProblem reports whether the seed changed nothing, as when every known entry of some data is used.
func isOneProblem(pairs []Pair) bool {
	same := func(a, b sweep.Run) bool {
		return a.Iterations == b.Iterations && a.Status == b.Status && a.Residual == b.Residual && *cmp.Or(a.Error, new(0.0)) == *cmp.Or(b.Error, new(0.0))
	}
	return len(pairs) > 1 && !slices.ContainsFunc(pairs, func(p Pair) bool {
		return !same(p.Run, pairs[0].Run) || !same(p.Baseline, pairs[0].Baseline)
	})
}

func successes(pairs []Pair, level float64) Finding {
	f := Finding{Measure: Success, Trials: len(pairs)}
	for _, p := range pairs {
		if p.Run.Recovered && !p.Baseline.Recovered {
			f.Wins++
		} else if p.Baseline.Recovered && !p.Run.Recovered {
			f.Losses++
		}
	}
	f.Failures, f.Outcome = f.Wins+f.Losses, f.signTest(level)
	return f
}

// signTest leaves out the ties.
func (f Finding) signTest(level float64) Outcome {
	switch {
	case f.Wins+f.Losses == 0:
		return Same
	case stats.SignTest(f.Trials, 0) > level:
		return TooFew
	case stats.SignTest(f.Wins, f.Losses) > level:
		return Unclear
	case f.Wins > f.Losses:
		return Better
	}
	return Worse
}

// A cost is infinite for a run that never got there, and NaN for one that it does not apply to.
type cost func(sweep.Run) float64

// ToGoal compares the iterations that the runs needed to recover. It has no sentence.
func ToGoal(pairs []Pair) Finding {
	return ratios(Goal, pairs, toGoal, 1, stats.Level)
}

func toGoal(run sweep.Run) float64 {
	if !run.Recovered {
		return math.Inf(1)
	}
	return float64(max(run.Needed(), 1))
}

func toConvergence(run sweep.Run) float64 {
	if !run.Recovered || run.Status != "converged" {
		return math.Inf(1)
	}
	return float64(max(run.Iterations, 1))
}

func finalError(run sweep.Run) float64 {
	if run.Error == nil || *run.Error < exactError {
		return math.NaN()
	}
	return *run.Error
}

// ratios compares costs trial by trial. One that is infinite loses its trial by any
// margin, so that a method gains nothing by failing where it would have been slow.
func ratios(measure Measure, pairs []Pair, costOf cost, tie, level float64) Finding {
	f := Finding{Measure: measure}
	var logs []float64
	for _, p := range pairs {
		log := math.Log(costOf(p.Run)) - math.Log(costOf(p.Baseline))
		switch {
		case math.IsNaN(log):
			continue
		case log < -math.Log(tie):
			f.Wins++
		case log > math.Log(tie):
			f.Losses++
		default:
			log = 0
		}
		if math.IsInf(log, 0) {
			f.Failures++
		}
		logs = append(logs, log)
	}
	if f.Trials = len(logs); f.Trials == 0 {
		f.Outcome = TooFew
		return f
	}
	median := stats.MedianInterval(logs, level)
	f.Ratio = &Ratio{bounded(median.Value), bounded(median.Low), bounded(median.High)}
	f.Outcome = f.signTest(level)
	return f
}

func bounded(log float64) *float64 {
	if ratio := math.Exp(log); !math.IsInf(ratio, 1) {
		return &ratio
	}
	return nil
}

func overall(findings []Finding) Outcome {
	has := func(outcome Outcome) bool {
		return slices.ContainsFunc(findings, func(f Finding) bool { return f.Outcome == outcome })
	}
	if has(Better) && has(Worse) {
		return Mixed
	}
	for _, outcome := range []Outcome{Better, Worse, Unclear, TooFew, Same} {
		if has(outcome) {
			return outcome
		}
	}
	return TooFew
}
