package abwrgd_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/modewise/modewise/pkg/abwrgd"
	"github.com/modewise/modewise/pkg/experiment"
	"github.com/modewise/modewise/pkg/ops"
	"github.com/modewise/modewise/pkg/tensor"
)

func drawSpec(t *testing.T, text string) *experiment.Problem {
	t.Helper()
	spec, err := experiment.ParseSpec([]byte(text))
	if err != nil {
		t.Fatal(err)
	}
	plan, err := experiment.NewPlan(spec, nil, 0)
	if err != nil {
		t.Fatal(err)
	}
	return plan.Draw()
}

func traceOf(t *testing.T, problem *experiment.Problem, spec experiment.Spec) []experiment.Record {
	t.Helper()
	run, err := problem.Start(spec)
	if err != nil {
		t.Fatal(err)
	}
	for running := true; running; {
		running = run.Step()
	}
	return run.Trace()
}

func expectRelative(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance*math.Abs(want)) {
		t.Errorf("%s is %.15g, want %.15g", what, got, want)
	}
}

func TestRatesAreThePapersFormulas(t *testing.T) {
	// With d = 4: 2(√d + 1) = 6, 2ᵈ − 1 = 15, and here ‖T‖/σ = 4.
	theorem := abwrgd.Theorem{Order: 4, Norm: 2, Sigma: 0.5, Delta: 0.1, Rho: 0.2}
	expectRelative(t, "γ_R", theorem.LocalRate(0.01), 6/(0.9*0.8)*(0.1+0.2+15*1.02/0.5*0.01), 1e-14)
	expectRelative(t, "γ_w", theorem.Rate(), 6/(0.9*0.8)*(0.1+0.2+15*1.02*3*0.1*4), 1e-14)
	expectRelative(t, "γ_u", theorem.UnweightedRate(), 6*0.1/0.9*(1+15*3*4), 1e-14)
	expectRelative(t, "the asymptotic rate", theorem.AsymptoticRate(), 6*0.1/0.9, 1e-14)
	expectRelative(t, "η", theorem.Eta(3), 1.1*3*math.Sqrt(4/(2*5*0.2)), 1e-14)
	expectRelative(t, "ρ_η", abwrgd.DeviationBound(4, 3, 4), 4*(5.0-3)/(5+4*3), 1e-14)
	expectRelative(t, "ρ_η at Γ ≪ η", abwrgd.DeviationBound(4, 1, 1e-10), 0.4e-20, 1e-14)
	expectRelative(t, "ρ", abwrgd.WeightDeviation([]float64{1.25, 0.5, 1.25}), 0.5, 0)
}

func TestNothingIsPromisedOutsideTheAssumptions(t *testing.T) {
	for _, theorem := range []abwrgd.Theorem{
		{Order: 4, Norm: 1, Sigma: 1, Delta: 1.2},
		{Order: 4, Norm: 1, Sigma: 1, Delta: -0.1},
		{Order: 4, Norm: 1, Sigma: 1, Delta: 0.1, Rho: 1},
		{Order: 4, Norm: 1, Sigma: 0},
	} {
		if rate := theorem.Rate(); !math.IsInf(rate, 1) {
			t.Errorf("%+v promises the rate %g", theorem, rate)
		}
	}
}

func TestLargestDeltaIsWhereTheRateReachesOne(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		theorem := abwrgd.Theorem{Order: 2 + random.IntN(7), Norm: 1 + 9*random.Float64(), Sigma: random.Float64(), Rho: random.Float64() / 4}
		theorem.Delta = theorem.LargestDelta()
		if theorem.Rho < 1/(2*math.Sqrt(float64(theorem.Order))+3) {
			expectRelative(t, "γ_w at the largest δ", theorem.Rate(), 1, 1e-12)
		} else if theorem.Delta != 0 {
			t.Errorf("%+v admits a δ", theorem)
		}
		if theorem.Rate() < theorem.UnweightedRate() || theorem.UnweightedRate() < theorem.AsymptoticRate() {
			t.Errorf("%+v: γ_w, γ_u and the asymptotic rate do not descend", theorem)
		}
	}
	expectRelative(t, "the best case at order 4", abwrgd.Theorem{Order: 4, Norm: 1, Sigma: 1}.LargestDelta(), 1.0/277, 1e-14)
}

func TestTheoremForReadsAKnownTensor(t *testing.T) {
	// 6·a∘a∘a + 2·b∘b∘b for orthonormal a and b, written with factors that are not of unit length.
	core := &tensor.Dense{Shape: []int{2, 2, 2}, Data: []float64{6.0 / 125, 0, 0, 0, 0, 0, 0, 2}}
	factor := &tensor.Dense{Shape: []int{3, 2}, Data: []float64{3, 0, 4, 0, 0, 1}}
	theorem := abwrgd.TheoremFor(&tensor.Tucker{Core: core, Factors: []*tensor.Dense{factor, factor, factor}})
	expectRelative(t, "d", float64(theorem.Order), 3, 0)
	expectRelative(t, "‖T‖", theorem.Norm, math.Sqrt(40), 1e-14)
	expectRelative(t, "σ", theorem.Sigma, 2, 1e-13)
}

func TestWeightsObeyTheirBoundsOnRealRuns(t *testing.T) {
	problem, tightest := drawSpec(t, `{"shape":[8,9,7,8],"rank":[2,3,2,2],"operator":{"m":45,"p":500}}`), 0.0
	for _, eta := range []float64{1e-9, 1e-4, 1e-2, 1} {
		trace := traceOf(t, problem, experiment.Spec{Eta: &eta, TargetError: 1e-7})
		for _, step := range trace[:len(trace)-1] {
			largest := slices.Max(step.Norms)
			rho, bound := abwrgd.WeightDeviation(step.Weights), abwrgd.DeviationBound(4, eta, largest)
			if rho > bound+1e-15 || bound > 0.4*largest*largest/(eta*eta)*(1+1e-14) || slices.Min(step.Weights) < eta/math.Hypot(largest, eta)-1e-15 {
				t.Fatalf("η %g, step %d: the weights %v break the bound %g", eta, step.Iteration, step.Weights, bound)
			}
			if bound > 1e-12 {
				tightest = max(tightest, rho/bound)
			}
		}
	}
	if tightest < 0.5 {
		t.Errorf("ρ never came above %g of its bound, which is then too loose to be the paper's", tightest)
	}
}

// nearIsometry scales each coordinate of a random rotation by √(1 ± δ), so that δ is its constant at every rank.
func nearIsometry(size int, delta float64, seed uint64) ops.Operator {
	matrix := ops.ToMatrix(ops.SORS(size, size, seed))
	for i := range matrix.Data {
		matrix.Data[i] *= math.Sqrt(1 + delta*float64(1-2*(i/size%2)))
	}
	return ops.FromMatrix(matrix)
}

func TestTheTheoremHoldsWhereItApplies(t *testing.T) {
	for seed, text := range []string{`{"shape":[6,5,7],"rank":2}`, `{"shape":[4,5,4,4],"rank":2}`, `{"shape":[9,8],"rank":3}`} {
		p, truth := drawSpec(t, text).Parts()
		theorem := abwrgd.TheoremFor(truth)
		theorem.Rho = 0.02
		theorem.Delta = 0.9 * theorem.LargestDelta()
		full := truth.Full().Data
		p.Operator, p.Y = nearIsometry(len(full), theorem.Delta, uint64(seed)), make([]float64, len(full))
		p.Operator.Apply(p.Y, full)

		settings := abwrgd.DefaultSettings()
		settings.Eta, settings.Tolerance = theorem.Eta(theorem.StartRadius()), 1e-11
		solver, err := abwrgd.New(p, settings)
		if err != nil {
			t.Fatal(err)
		}
		distance := tensor.Distance(solver.Iterate(nil), truth)
		if distance > theorem.StartRadius() {
			t.Errorf("%s: the start is %g away, beyond %g", text, distance, theorem.StartRadius())
		}
		for solver.Status() == abwrgd.Running {
			step, now := solver.Step(), theorem
			now.Rho = abwrgd.WeightDeviation(step.Weights)
			next := tensor.Distance(solver.Iterate(nil), truth)
			for claim, holds := range map[string]bool{
				"‖Π⁽ᵏ⁾G‖ ≤ (1 + δ)·error": slices.Max(step.Norms) <= (1+theorem.Delta)*distance,
				"ρ ≤ ρ⋆":                  now.Rho <= theorem.Rho,
				"α is not too short":      step.Alpha >= 1/((1+now.Delta)*(1+now.Rho)),
				"α is not too long":       step.Alpha <= 1/((1-now.Delta)*(1-now.Rho)),
				"the one-step recurrence": next <= now.LocalRate(distance)*distance,
				"γ_R ≤ γ_w < 1":           now.LocalRate(distance) <= theorem.Rate() && theorem.Rate() < 1,
			} {
				if !holds {
					t.Errorf("%s, step %d: %s fails", text, solver.Iteration(), claim)
				}
			}
			distance = next
		}
		if solver.Status() != abwrgd.Converged || solver.Iteration() < 2 {
			t.Errorf("%s: %s after %d steps", text, solver.Status(), solver.Iteration())
		}
		if spectrum, err := abwrgd.TangentSpectrum(p, truth, 50); err != nil || spectrum.Distortion() > theorem.Delta {
			t.Errorf("%s: the spectrum %v (%v) lies outside 1 ± %g", text, spectrum, err, theorem.Delta)
		}
	}
}

func TestSamplingBoundsAreThePapersFormulas(t *testing.T) {
	// The expected values are the paper's two propositions, evaluated term by term in Python.
	bound := abwrgd.SamplingBound{Order: 6, Size: 30, Rank: 2, Q: 3, Delta: 0.05, Failure: 0.02}
	m, p := bound.TwoStage()
	expectRelative(t, "sub-Gaussian m", m, 2654158416082.4487, 1e-12)
	expectRelative(t, "sub-Gaussian p", p, 8.86771515510816e+17, 1e-12)
	bound.SORS = true
	m, p = bound.TwoStage()
	expectRelative(t, "SORS m", m, 2.126934228503127e+17, 1e-12)
	expectRelative(t, "SORS p", p, 5.1257047842530395e+28, 1e-12)

	// Only where the failure probability dominates do one and two stages differ in m.
	bound.SORS, bound.Size, bound.Failure = false, 2, 1e-9
	m, _ = bound.TwoStage()
	expectRelative(t, "one-stage m", bound.OneStage(), 574892459423.8655, 1e-12)
	expectRelative(t, "two-stage m", m, 593498987372.7377, 1e-12)
}
