package diagnosis

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/modewise/modewise/internal/fitting/gaps"
	"github.com/modewise/modewise/internal/spec/sizing"
	"github.com/modewise/modewise/internal/tucker/score"
	"github.com/modewise/modewise/pkg/abwrgd"
	"github.com/modewise/modewise/pkg/tensor"
)

// A trait changes the facts of a run of auto on a generated tensor, which has stalled at an error of 0.2 with ample measurements.
type trait func(*Facts)

func factsWith(traits ...trait) *Facts {
	f := &Facts{
		Generated: true, Method: "auto", Tolerance: 1e-10, Status: abwrgd.Stalled, RuleError: errors.New("$1 is no number"), Iteration: 7, Reached: 3,
		Error: new(0.2), Residual: 0.2, BaselineError: 1, BaselineResidual: 1,
		Unfillable: func() *gaps.Unfillable { return nil }, Floor: func() (float64, bool) { return 0, false },
		Misses: func() *score.Misses { return nil }, Spikes: func() string { return "" }, Scales: func() Scales { return nil },
		Ambiguous: func() bool { return false }, Bridged: func() bool { return false },
		WeaklyLinked: func(_, _ float64) bool { return false }, Loose: func(_, _ float64) bool { return false },
	}
	measuredBy(sizing.Request{M: []int{90}, P: 2000})(f)
	for _, change := range traits {
		change(f)
	}
	return f
}

// The tensor has 80 degrees of freedom.
func measuredBy(request sizing.Request) trait {
	design, err := sizing.New(request, sizing.Target{Shape: []int{10, 10, 10, 10}, Rank: []int{2, 2, 2, 2}, Known: 10000})
	if err != nil {
		panic(err)
	}
	return func(f *Facts) { f.Design = design }
}

func status(s abwrgd.Status) trait { return func(f *Facts) { f.Status = s } }
func errorOf(e float64) trait      { return func(f *Facts) { f.Error, f.Residual = &e, e } }
func residualOf(r float64) trait   { return func(f *Facts) { f.Error, f.Residual = nil, r } }
func floorOf(e float64) trait {
	return func(f *Facts) { f.Floor = func() (float64, bool) { return e, true } }
}

func estimateOf(e float64) trait {
	return func(f *Facts) {
		f.Generated, f.Error, f.Tuning, f.Estimate = false, nil, &Tuning{MaxRank: 3}, Estimate{Error: e, Baseline: 1, HeldOut: 400}
	}
}

func usersData(f *Facts) { f.Generated = false }
func improving(f *Facts) { f.Status, f.Improving = abwrgd.MaxIterations, true }
func noisy(f *Facts)     { f.Noise = 0.2 }
func fixedStep(f *Facts) { f.FixedStep = 2.5 }
func ownRule(f *Facts)   { f.OwnRule = true }
func ambiguous(f *Facts) { f.Ambiguous = func() bool { return true } }

func gappy(f *Facts) {
	f.Generated, f.HasGaps = false, true
	sampled(f)
}

func emptySlice(f *Facts) {
	f.Unfillable = func() *gaps.Unfillable { return &gaps.Unfillable{Slices: [][]int{{3}}} }
}

func outlier(f *Facts) {
	data := &tensor.Dense{Shape: []int{2, 2}, Data: []float64{0.1, 0.1, 0.1, 100}}
	f.Misses = func() *score.Misses {
		return score.MissesOf(score.Constant(data.Shape, 0), data, score.Spread{Deviation: 1})
	}
}

// oneSmallOf makes the first of so many slices a thousand times smaller than the rest.
func oneSmallOf(count int) trait {
	var positions []int
	var values []float64
	for i := range count * 6 {
		positions, values = append(positions, i), append(values, float64(1+i%6)*min(1+999*float64(i/6), 1000))
	}
	return func(f *Facts) { f.Scales = func() Scales { return ScalesOf([]int{count, 6}, positions, values) } }
}

var (
	converged = status(abwrgd.Converged)
	sampled   = measuredBy(sizing.Request{Kind: "entries", P: 3000})
	fewP      = measuredBy(sizing.Request{M: []int{90}, P: 120})
	shortMode = measuredBy(sizing.Request{Q: 1, M: []int{9}})
)

type example struct {
	traits []trait
	// want is the code, a colon, and words of the message.
	want string
}

func given(want string, traits ...trait) example { return example{traits, want} }

func (e example) matches(code, message string) bool {
	wantCode, words, _ := strings.Cut(e.want, ": ")
	return code == wantCode && strings.Contains(message, words)
}

// checkRows takes one example for each row, in order. Its run must get that row's words.
func checkRows(t *testing.T, rules []rule, outcomes func(*Facts) []Finding, examples ...example) {
	t.Helper()
	if len(examples) != len(rules) {
		t.Fatalf("%d rows have %d examples", len(rules), len(examples))
	}
	for i, e := range examples {
		f := factsWith(e.traits...)
		found := outcomes(f)
		if !slices.ContainsFunc(found, func(one Finding) bool {
			return e.matches(one.Cause, one.Message) && one.Message == newRun(f).write(rules[i].message) && one.Remedy == rules[i].remedy
		}) {
			t.Errorf("row %d: want %q, got %+v", i, e.want, found)
		}
	}
}

func verdictOn(f *Facts) []Finding {
	verdict := Judge(f)
	return []Finding{{Cause: verdict.Code, Message: verdict.Message}}
}

func adviceOn(f *Facts) []Finding { return Advise(f, Judge(f)) }

func soleAdviceOn(f *Facts) []Finding {
	if advice := adviceOn(f); len(advice) == 1 {
		return advice
	}
	return nil
}

func TestEachVerdictOnAFit(t *testing.T) {
	checkRows(t, fitVerdicts, verdictOn,
		given("bad-rule: stopped: $1 is no number", status(abwrgd.BadRule), errorOf(1e-3)),
		given("diverged: after 7 iterations", status(abwrgd.Diverged)),
		given("unfinished: iteration 7, with error 0.001 on the unseen entries", status(abwrgd.Running), gappy, errorOf(1e-3)),
		given("recovered: at the start", errorOf(1e-3), func(f *Facts) { f.Reached = 0 }),
		given("recovered: in 3 iterations", status(abwrgd.Running), errorOf(1e-3)),
		given("undetermined: part of mode 1 unmeasured", estimateOf(0.2), shortMode),
		given("estimated: an expected error of 0.4 after", estimateOf(0.4)),
		given("undetermined: to residual 0.005, but they are too few", residualOf(0.005), fewP),
		given("fits: to residual 1e-9", residualOf(1e-9), fewP),
		given("near-floor: floor of 0.17, at error 0.2", floorOf(0.17)),
		given("at-noise: at error 0.2", noisy),
		given("estimated: at error 0.05", usersData, errorOf(0.05)),
		given("poor-fit: far-out values", usersData, errorOf(0.95), outlier),
		given("no-better-than-mean: the mean has 0.21", usersData, func(f *Facts) { f.BaselineError = 0.21 }),
		given("poor-fit: at an expected error of 0.55", estimateOf(0.55)),
		given("failed: stalled at error 0.2", floorOf(0.17), func(f *Facts) { f.Target = 0.1 }),
		given("failed: was still at error 0.2", noisy, improving),
		given("failed: stopped at residual 0.05", residualOf(0.05), converged))
}

func TestEachDoubt(t *testing.T) {
	checkRows(t, doubts, verdictOn,
		given("unfillable: cannot fill the gaps in slice 4 of mode 1", gappy, errorOf(1e-9), emptySlice, ambiguous),
		given("undetermined: other tensors fit", gappy, errorOf(1e-9), ambiguous),
		given("mixed-scales: not for the gaps in slice 1 of mode 1", gappy, estimateOf(0.05), oneSmallOf(10)))
}

func TestASuccessLeavesOutAFewSmallSlices(t *testing.T) {
	if v := Judge(factsWith(gappy, estimateOf(0.05), oneSmallOf(20))); !v.Success || !strings.Contains(v.Message, "does not hold for the gaps in slice 1 ") {
		t.Errorf("one of 20: %+v", v)
	}
	if v := Judge(factsWith(gappy, estimateOf(1e-5), oneSmallOf(3))); !v.Success || strings.Contains(v.Message, "slice") {
		t.Errorf("an error that is small for every slice: %+v", v)
	}
}

func TestEachInputFault(t *testing.T) {
	checkRows(t, inputFaults, func(f *Facts) []Finding { return adviceOn(f)[:1] },
		given("unfillable: leaves those gaps empty", gappy, emptySlice),
		given("unfillable: do not determine the gaps in slice 4", sampled, emptySlice),
		given("outliers: at (1, 2),", estimateOf(0.7), func(f *Facts) { f.Spikes = func() string { return "(1, 2)" } }),
		given("scales: modewise fill", gappy, estimateOf(0.7), oneSmallOf(3)))
}

func TestEachSoleCause(t *testing.T) {
	checkRows(t, soleCauses, soleAdviceOn,
		given("rule: failed: $1 is no number.", status(abwrgd.BadRule), fewP),
		given("step: 2.5 is too long", status(abwrgd.Diverged), fixedStep, fewP),
		given("rule: steps are too long", status(abwrgd.Diverged), ownRule, fewP),
		given("outliers: there are 1 of them", usersData, errorOf(0.7), outlier),
		given("not-low-rank: leaves an error of 0.95, where the mean leaves 1", usersData, errorOf(1), floorOf(0.95)),
		given("not-low-rank: not of this rank", floorOf(0.17)),
		given("noise: average it down", noisy))
}

func TestEachJointCause(t *testing.T) {
	tuning := func(f *Facts) { f.Tuning = &Tuning{} }
	checkRows(t, jointCauses, soleAdviceOn,
		given("method: In the gaps it may be higher", gappy),
		given("method: Self-tuning finds", gappy, residualOf(0.2)),
		given("m-too-small: Mode 1 is measured on its own", shortMode),
		given("too-few-measurements: 120 measurements are 1.5 times the 80", fewP),
		given("m-too-small: barely tells", measuredBy(sizing.Request{M: []int{13, 90}, P: 1000})),
		given("method: Self-tuning finds", usersData),
		given("tolerance: of 1e-10", converged),
		given("iterations: before the search had ended", estimateOf(0.2), improving),
		given("max-rank: cap of 3", estimateOf(0.2), func(f *Facts) { f.Tuning.RankIsCapped = true }),
		given("method: auto needs fewer", tuning),
		given("iterations: could still fall", improving),
		given("step: 2.5 may not suit", fixedStep),
		given("rule: holds the run back", ownRule),
		given("method: Growing the rank", func(f *Facts) { f.Method = "cg" }),
		given("start: A random start", func(f *Facts) { f.RandomStart = true }),
		given("method: Self-tuning finds", usersData, residualOf(0.2)))
}

func TestEachLastCause(t *testing.T) {
	exact := func(f *Facts) { f.Status, f.Residual = abwrgd.Converged, 1e-11 }
	checkRows(t, lastCauses, soleAdviceOn,
		given("not-low-rank: noise around its mean", estimateOf(0.95)),
		given("not-low-rank: an error of 0.7, where the mean leaves 1", estimateOf(0.7)),
		given("too-few-measurements: the best that self-tuning found", estimateOf(0.49)),
		given("unfillable: other tensors of this rank", sampled, exact),
		given("m-too-small: distorts", measuredBy(sizing.Request{M: []int{17, 90}, P: 1000})),
		given("too-few-measurements: 400 measurements are 5.0 times", measuredBy(sizing.Request{M: []int{90}, P: 400})),
		given("too-few-measurements: are many", exact),
		given("too-few-measurements: settled short"))
}
