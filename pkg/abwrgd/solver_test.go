package abwrgd

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/modewise/modewise/internal/tucker/tensortest"
	"github.com/modewise/modewise/pkg/ops"
	"github.com/modewise/modewise/pkg/tensor"
)

var everyMethod = []Method{WeightedRGD, RGD, TIHT, CG, Auto}

func measuredBy(op ops.Operator, truth *tensor.Dense, rank []int) Problem {
	rows, _ := op.Dims()
	p := Problem{Operator: op, Y: make([]float64, rows), Shape: truth.Shape, Rank: rank}
	op.Apply(p.Y, truth.Data)
	return p
}

func lowRank(shape, rank []int) *tensor.Dense {
	return tensor.HOSVD(tensortest.Seeded(1).Dense(shape...), rank).Full()
}

func easyProblem() (Problem, *tensor.Dense) {
	shape, rank := []int{9, 8, 7, 8}, []int{2, 3, 2, 2}
	truth := lowRank(shape, rank)
	return measuredBy(ops.TwoStage(ops.SORS, shape, 2, []int{50, 45}, 1200, 1), truth, rank), truth
}

func solverFor(t *testing.T, p Problem, method Method, change func(*Settings)) *Solver {
	t.Helper()
	settings := DefaultSettings()
	if settings.Method = method; change != nil {
		change(&settings)
	}
	s, err := New(p, settings)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func runToEnd(t *testing.T, s *Solver, want Status) *tensor.Dense {
	t.Helper()
	for s.Status() == Running {
		s.Step()
		tensortest.Sound(t, s.Iterate(nil))
	}
	if s.Status() != want {
		t.Fatalf("%s ended %s at iteration %d with residual %g, want %s", s.settings.Method, s.Status(), s.Iteration(), s.Residual(), want)
	}
	return s.Iterate(nil).Full()
}

func TestEveryMethodRecoversAtAnyScale(t *testing.T) {
	for _, method := range everyMethod {
		var iterations []int
		for _, scale := range []float64{1, 1e-250, 1e250} {
			p, truth := easyProblem()
			floats.Scale(scale, p.Y)
			s := solverFor(t, p, method, nil)
			got := runToEnd(t, s, Converged)
			floats.Scale(1/scale, got.Data)
			tensortest.Close(t, string(method), got.Data, truth.Data, 1e-9)
			iterations = append(iterations, s.Iteration())
		}
		if slices.Max(iterations) > slices.Min(iterations)+1 {
			t.Errorf("%s took %v iterations at three scales", method, iterations)
		}
	}
}

func TestDegenerateRanks(t *testing.T) {
	for name, c := range map[string]struct{ shape, truthRank, rank []int }{
		"above half a size":  {[]int{5, 5, 6}, []int{3, 4, 4}, []int{3, 4, 4}},
		"equal to a size":    {[]int{3, 8, 2, 7}, []int{3, 2, 2, 2}, []int{3, 2, 2, 2}},
		"beyond any core's":  {[]int{7, 6, 5}, []int{2, 2, 1}, []int{5, 2, 1}},
		"above the truth's":  {[]int{7, 6, 5}, []int{1, 1, 1}, []int{3, 3, 2}},
		"a mode of size one": {[]int{7, 1, 6}, []int{2, 1, 2}, []int{2, 1, 2}},
	} {
		t.Run(name, func(t *testing.T) {
			truth, size := lowRank(c.shape, c.truthRank), tensor.Size(c.shape)
			for _, method := range everyMethod {
				s := solverFor(t, measuredBy(ops.SORS(size*9/10, size, 1), truth, c.rank), method, func(s *Settings) { s.Tolerance = 1e-7 })
				tensortest.Close(t, string(method), runToEnd(t, s, Converged).Data, truth.Data, 1e-5)
			}
		})
	}
}

func TestAZeroGradientStaysPut(t *testing.T) {
	// Y lies outside the operator's range, so every gradient is exactly zero.
	p := Problem{Operator: ops.FromMatrix(tensor.New(2, 12)), Y: []float64{1, 2}, Shape: []int{3, 4}, Rank: []int{2, 2}}
	for _, method := range everyMethod {
		tensortest.Close(t, string(method), runToEnd(t, solverFor(t, p, method, nil), Stalled).Data, make([]float64, 12), 0)
	}
}

func TestStatuses(t *testing.T) {
	p, _ := easyProblem()
	runToEnd(t, solverFor(t, p, RGD, func(s *Settings) { s.MaxIterations = 0 }), MaxIterations)
	for _, step := range []float64{50, 1e308} {
		runToEnd(t, solverFor(t, p, TIHT, func(s *Settings) { s.Step = step }), Diverged)
	}
	noise := tensortest.Seeded(2).Dense(len(p.Y))
	floats.AddScaled(p.Y, 0.05*floats.Norm(p.Y, 2)/noise.Norm(), noise.Data)
	runToEnd(t, solverFor(t, p, RGD, func(s *Settings) { s.Tolerance, s.MaxIterations = 0, 150 }), MaxIterations)
	for _, method := range everyMethod {
		s := solverFor(t, p, method, nil)
		if runToEnd(t, s, Stalled); s.Iteration() > 70 || s.Step().Taken {
			t.Errorf("%s went on for %d iterations on noisy data", method, s.Iteration())
		}
	}
}

func TestASteadyStepAllocatesNothing(t *testing.T) {
	p, truth := easyProblem()
	size := len(truth.Data)
	for name, op := range map[string]ops.Operator{
		"sors":       p.Operator,
		"gaussian":   ops.TwoStage(ops.Gaussian, p.Shape, 3, []int{60, 8}, 400, 1),
		"rademacher": ops.Vectorized(ops.Rademacher, p.Shape, 400, 1),
		"entries":    ops.Entries(size, slices.Sorted(slices.Values(tensortest.Seeded(1).Perm(size)[:900]))),
	} {
		for _, method := range []Method{WeightedRGD, RGD, TIHT, CG} {
			s := solverFor(t, measuredBy(op, truth, p.Rank), method, func(s *Settings) { s.Tolerance = 0 })
			x := s.Iterate(nil)
			for range 5 {
				s.Step()
			}
			if count := testing.AllocsPerRun(5, func() { s.Step(); s.Iterate(x) }); count != 0 || s.Iteration() != 11 {
				t.Errorf("%s, %s: %g allocations a step, up to iteration %d", name, method, count, s.Iteration())
			}
		}
	}
}

func TestBadProblemsAreErrors(t *testing.T) {
	for want, change := range map[string]func(*Problem, *Settings){
		"no operator":  func(p *Problem, _ *Settings) { p.Operator = nil },
		"same length":  func(p *Problem, _ *Settings) { p.Rank = p.Rank[1:] },
		"between 1":    func(p *Problem, _ *Settings) { p.Rank[0] = 10 },
		"does not fit": func(p *Problem, _ *Settings) { p.Y = p.Y[1:] },
		"NaN":          func(p *Problem, _ *Settings) { p.Y[3] = math.NaN() },
		"no method":    func(_ *Problem, s *Settings) { s.Method = "newton" },
		"not negative": func(_ *Problem, s *Settings) { s.Eta = -1 },
	} {
		p, _ := easyProblem()
		settings := DefaultSettings()
		change(&p, &settings)
		if _, err := New(p, settings); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestAResidualThatGrowsHasDiverged(t *testing.T) {
	p, _ := easyProblem()
	for _, c := range []struct {
		scale       float64
		from, until int
	}{{3, 0, 1000}, {2.5, 0, 1000}, {3, 0, 8}, {3, 15, 1000}} {
		runToEnd(t, solverFor(t, p, WeightedRGD, func(s *Settings) {
			s.MaxIterations = c.until
			s.Rule = ruleFunc(func(_, _ []float64, iteration int) float64 {
				if iteration < c.from {
					return 1
				}
				return c.scale
			})
		}), Diverged)
	}
}

func TestRunSolvesOrSaysWhyNot(t *testing.T) {
	p, truth := easyProblem()
	for want, settings := range map[string]Settings{
		"":                {Method: CG},
		"MaxIterations 0": {Tolerance: 1e-8},
		"takes no Rule":   {Method: TIHT, Rule: PaperRule{}},
		"not negative":    {Rule: ruleFunc(func(_, _ []float64, _ int) float64 { return -1 })},
	} {
		s, err := New(p, settings)
		if err != nil {
			t.Fatal(err)
		}
		if err = s.Run(t.Context()); want == "" && err == nil {
			tensortest.Close(t, "the solution", s.Iterate(nil).Full().Data, truth.Data, 1e-9)
		} else if want == "" || err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestACancelledRunCanGoOn(t *testing.T) {
	p, _ := easyProblem()
	s := solverFor(t, p, RGD, nil)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := s.Run(ctx); !errors.Is(err, context.Canceled) || s.Iteration() != 0 {
		t.Errorf("%v, after %d iterations", err, s.Iteration())
	}
	if err := s.Run(t.Context()); err != nil || s.Status() != Converged {
		t.Errorf("%v, %s", err, s.Status())
	}
}

func TestConjugateGradientsFollowARule(t *testing.T) {
	p, truth := easyProblem()
	withRule := func(s *Settings) { s.Rule = PaperRule{} }
	conjugate, steepest := solverFor(t, p, CG, withRule), solverFor(t, p, WeightedRGD, withRule)
	conjugate.Step()
	steepest.Step()
	tensortest.Close(t, "the first step", conjugate.Iterate(nil).Full().Data, steepest.Iterate(nil).Full().Data, 1e-12)
	tensortest.Close(t, "the solution", runToEnd(t, conjugate, Converged).Data, truth.Data, 1e-9)
	if runToEnd(t, steepest, Converged); conjugate.Iteration() >= steepest.Iteration() {
		t.Errorf("%d iterations with conjugate directions, and %d without", conjugate.Iteration(), steepest.Iteration())
	}
}

func TestCompletionTakesPlainValuesInAnyOrder(t *testing.T) {
	easy, truth := easyProblem()
	positions := tensortest.Seeded(1).Perm(len(truth.Data))[:1500]
	var values []float64
	for _, position := range positions {
		values = append(values, truth.Data[position])
	}
	p, err := Completion(easy.Shape, easy.Rank, positions, values)
	if err != nil {
		t.Fatal(err)
	}
	tensortest.Close(t, "the solution", runToEnd(t, solverFor(t, p, Auto, nil), Converged).Data, truth.Data, 1e-8)
	for _, bad := range [][]int{{1, 1}, {-1, 0}, {0, len(truth.Data)}, {0}} {
		if _, err := Completion(easy.Shape, easy.Rank, bad, values[:2]); err == nil {
			t.Errorf("positions %v were taken", bad)
		}
	}
}
