package paired

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/modewise/modewise/internal/study/sweep"
)

// pointOf has 20 runs to a target, each taking so many iterations, or failing where that is 0.
func pointOf(iterations func(seed int) int) *sweep.Point {
	point := &sweep.Point{TargetError: 0.01}
	for seed := range 20 {
		n := iterations(seed)
		run := sweep.Run{Recovered: n > 0, Status: "converged", Iterations: n, Residual: float64(seed)}
		point.Runs = append(point.Runs, sweep.SeededRun{Seed: int64(seed), Run: run})
	}
	return point
}

// Problems differ far more than methods do, which only pairing sees through.
func hardness(seed int) int { return 100 + 50*seed }

func TestOutcomes(t *testing.T) {
	for name, c := range map[string]struct {
		iterations func(seed int) int
		want       Outcome
	}{
		"a little quicker on every problem": {func(s int) int { return hardness(s) - 5 }, Better},
		"a little slower on every problem":  {func(s int) int { return hardness(s) + 5 }, Worse},
		"ahead in 14 of 20":                 {func(s int) int { return hardness(s) + 2*(s/14) - 1 }, Unclear},
		"ahead in 15 of 20":                 {func(s int) int { return hardness(s) + 2*(s/15) - 1 }, Better},
		"ahead in 14, and level in 6":       {func(s int) int { return hardness(s) + s/14 - 1 }, Better},
		"ahead in 5, and level in 15":       {func(s int) int { return hardness(s) + min(s/5, 1) - 1 }, Unclear},
		"the same":                          {hardness, Same},
		"quick, but fails half":             {func(s int) int { return s % 2 }, Worse},
		"never succeeds":                    {func(int) int { return 0 }, Worse},
	} {
		got := Compare("A", "B", pointOf(c.iterations), pointOf(hardness))
		text, err := json.Marshal(got)
		if got.Outcome != c.want || err != nil || strings.Contains(string(text), "%!") {
			t.Errorf("%s: want %s, got %s, %v", name, c.want, text, err)
		}
	}
}

func TestNothingIsRealWithoutSuccessesOrWithOneProblem(t *testing.T) {
	never := pointOf(func(int) int { return 0 })
	if got := Compare("A", "B", never, never); got.Outcome != Same {
		t.Errorf("with no success: %+v", got)
	}
	quick, slow := pointOf(func(int) int { return 10 }), pointOf(func(int) int { return 20 })
	for i := range quick.Runs {
		quick.Runs[i].Residual, slow.Runs[i].Residual = 0, 0
	}
	if got := Compare("A", "B", quick, slow); got.Outcome != TooFew {
		t.Errorf("with one problem 20 times: %+v", got)
	}
}

func TestAHeadlineSaysWhatStaysOpenAndWhoseFormulaBroke(t *testing.T) {
	point, baseline := pointOf(hardness), pointOf(hardness)
	point.TargetError, baseline.TargetError = 0, 0
	for i := range point.Runs {
		point.Runs[i].Iterations -= 5
		point.Runs[i].Reached, baseline.Runs[i].Reached = new(10+i%2*2), new(11)
	}
	want := "A beats B: it converges sooner, by more than luck explains. These trials do not tell which of the two reaches the goal first."
	if got := Compare("A", "B", point, baseline).Sentence; got != want {
		t.Errorf("got %q", got)
	}
	point.Runs[3].Status, point.Runs[3].Recovered = "bad-rule", false
	for _, got := range []Comparison{Compare("A", "B", point, baseline), Compare("B", "A", baseline, point)} {
		if !strings.HasPrefix(got.Sentence, "The formula of A broke in 1 of 20 trials") {
			t.Errorf("got %q", got.Sentence)
		}
	}
}

func TestRunsArePairedByTheirSeeds(t *testing.T) {
	point, baseline := pointOf(hardness), pointOf(hardness)
	point.Runs, baseline.Runs = point.Runs[:15], baseline.Runs[5:]
	if got := ToGoal(Pairs(point, baseline)); got.Trials != 10 || got.Outcome != Same {
		t.Errorf("got %+v", got)
	}
}

// The runs go on to convergence here, as the playground's do, so that every measure has its chance to mislead.
func TestEqualMethodsSeldomDifferAndTheIntervalCovers(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	noisy := func(factor float64) *sweep.Point {
		spread := func(n int) int { return int(10 * factor * float64(n) * math.Exp(0.2*random.NormFloat64())) }
		point := pointOf(func(seed int) int { return spread(hardness(seed)) })
		point.TargetError = 0
		for i := range point.Runs {
			run := &point.Runs[i]
			run.Reached, run.Iterations, run.Error = new(run.Iterations), 10*spread(hardness(i)), new(0.001*math.Exp(random.NormFloat64()))
		}
		return point
	}
	const samples = 2000
	falseAlarms, covered := 0, 0
	for range samples {
		if Compare("A", "B", noisy(1), noisy(1)).Outcome != Unclear {
			falseAlarms++
		}
		if ratio := ToGoal(Pairs(noisy(0.8), noisy(1))).Ratio; *ratio.Low <= 0.8 && 0.8 <= *ratio.High {
			covered++
		}
	}
	if falseAlarms > 0.06*samples || covered < 0.94*samples {
		t.Errorf("of %d, %d differences are called real, and %d intervals cover", samples, falseAlarms, covered)
	}
}
