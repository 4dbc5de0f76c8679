package figures

import (
	"encoding/json"
	"math"
	"slices"
	"testing"

	"github.com/modewise/modewise/pkg/experiment"
	"github.com/modewise/modewise/pkg/tensor"
)

const (
	smallPicture = `{"truth":{"kind":"picture"},"shape":[24,24,3,6],"operator":{"m":[200,18],"p":1800}}`
	smallRandom  = `{"shape":[10,10,10,10],"rank":2,"operator":{"m":50,"p":400},"targetError":1e-9,"eta":0.01}`
)

func must[T any](value T, err error) T {
	if err == nil {
		_, err = json.Marshal(value) // An infinity would not reach the page.
	}
	if err != nil {
		panic(err)
	}
	return value
}

func parse(text string) experiment.Spec { return must(experiment.ParseSpec([]byte(text))) }

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.12g, want %.12g", what, got, want)
	}
}

func TestTruncationIsTheHOSVDOfTheWholePicture(t *testing.T) {
	truth := must(draw(parse(`{"truth":{"kind":"picture"}}`))).truth
	for _, rank := range [][]int{{1, 1, 1, 1}, {3, 4, 2, 2}, {5, 1, 1, 1}, truth.Core.Shape} {
		got, want := must(Truncate(TruncationRequest{rank, []int{7}})), tensor.HOSVD(truth.Full(), rank)
		near(t, "the error", got.Error, tensor.Distance(want, truth)/truth.Full().Norm(), 1e-10)
		for i, value := range frameOf(want, 7).Data {
			near(t, "a pixel", got.Truncated[0].Data[i], value, 1e-9)
		}
		stored := rank[0]*rank[1]*rank[2]*rank[3] + 48*rank[0] + 48*rank[1] + 3*rank[2] + 12*rank[3]
		near(t, "the storage", float64(got.Stored), float64(stored), 0)
	}
}

func TestStorageGrowsAsTheOperatorsDo(t *testing.T) {
	spec := parse(`{"shape":[40,40,40,40],"rank":6,"operator":{"m":250,"p":6000}}`)
	s := must(MeasureStorage(StorageRequest{spec, []int{40, 80}}))
	near(t, "the dense matrix", s.Dense[0], 8*6000*40*40*40*40, 0)
	near(t, "the Gaussian operator, at as many bytes an entry", s.Gaussian[0], 8*(2*250*40*40+6000*250*250), 0)
	spec.Operator.Ensemble = "gaussian"
	near(t, "the share of that which ours takes", must(MeasureStorage(StorageRequest{Spec: spec})).Plan.OperatorBytes/s.Gaussian[0], 0.25, 0.02)
	near(t, "the dense matrix's growth", s.Dense[1]/s.Dense[0], 16, 0)
	near(t, "the plan's operator", s.Plan.OperatorBytes, s.SORS[0], 0)
	if growth := s.SORS[1] / s.SORS[0]; growth <= 1 || growth > 4 || s.Gaussian[0] <= s.SORS[0] {
		t.Errorf("SORS takes %v and Gaussian %v", s.SORS, s.Gaussian)
	}
}

func TestTheDissectedStepIsTheSolversOwn(t *testing.T) {
	for _, iteration := range []int{0, 6} {
		it := must(Dissect(IterationRequest{parse(smallPicture), iteration, 2}))
		near(t, "the iteration", float64(it.From.Iteration), float64(iteration), 0)
		near(t, "⟨G, Z⟩/‖L(Z)‖²", it.Slope/it.Curvature, *it.From.Alpha, 1e-9)
		near(t, "the lowest point of the line", it.Steps[slices.Index(it.Misfits, slices.Min(it.Misfits))], *it.From.Alpha, 1e-12)
		for k, block := range it.Blocks {
			for i, value := range block.Data {
				near(t, "a weighted entry", it.Weighted[k].Data[i], it.From.Weights[k]*value, 1e-12)
			}
		}
		if len(it.SingularValues) != 2*it.Rank[0] || it.SingularValues[it.Rank[0]] < 1e-6 {
			t.Errorf("the step does not raise the rank: %v", it.SingularValues)
		}
		if next := must(Dissect(IterationRequest{parse(smallPicture), iteration + 1, 2})); !slices.Equal(next.Before.Data, it.After.Data) {
			t.Error("the next step does not begin where this one ends")
		}
	}
}

func TestDeviationStaysUnderItsBoundAndFades(t *testing.T) {
	d := must(TraceDeviation(parse(smallRandom)))
	for l, rho := range d.Measured {
		if rho > d.Bound[l]+1e-15 {
			t.Errorf("step %d: ρ is %g, and its bound %g", l, rho, d.Bound[l])
		}
	}
	if first, last := d.Measured[0], d.Measured[len(d.Measured)-1]; first < 0.1 || last > 1e-12 {
		t.Errorf("ρ goes from %g to %g", first, last)
	}
}

func TestPromiseEndsAtTheLargestDelta(t *testing.T) {
	for _, rho := range []float64{0, 0.05, 0.2} {
		p := must(EvaluatePromise(PromiseRequest{parse(smallRandom), rho}))
		for i, delta := range p.Deltas {
			if (*p.Weighted[i] < 1) != (delta < p.LargestDelta) {
				t.Errorf("ρ⋆ %g: γ is %g at δ %g, and the largest δ is %g", rho, *p.Weighted[i], delta, p.LargestDelta)
			}
		}
		if (p.Rows != nil) != (rho < 1.0/7) || (p.Eta != nil) != (rho == 0.05) || p.Distortion < 0.1 {
			t.Errorf("ρ⋆ %g: %+v", rho, p)
		}
	}
}

func TestRatesAreObservedOnlyNearTheTruth(t *testing.T) {
	spec := parse(smallRandom)
	rgd := must(CompareRates(spec)).Runs[1]
	near(t, "RGD's rate", *rgd.Observed, *rgd.Predicted, 0.01)
	middle := len(rgd.Errors) / 2
	near(t, "the line over the curve", math.Log10(rgd.Line[middle]/rgd.Errors[middle]), 0, 0.3)

	spec.Operator.P, spec.MaxIterations = 60, new(30)
	for _, run := range must(CompareRates(spec)).Runs {
		if run.Observed != nil || len(run.Line) > 0 {
			t.Errorf("%s has a rate, from fewer measurements than unknowns", run.Method)
		}
	}
}

// This run lingers far from the truth for 300 steps, and then converges.
func TestASlowRunIsCalledFallingUntilItHasARate(t *testing.T) {
	spec := parse(`{"shape": [10, 10, 10, 10], "rank": 2, "operator": {"m": 50, "p": 200}, "targetError": 1e-9}`)
	runs := must(CompareRates(spec)).Runs
	near(t, "RGD's rate", *runs[1].Observed, *runs[1].Predicted, 0.01)
	if runs[0].Falling || runs[0].Observed != nil {
		t.Errorf("the weighted run stays far off, yet has %+v", runs[0])
	}
	spec.MaxIterations = new(slices.IndexFunc(runs[1].Errors, func(e float64) bool { return e < 0.3 }))
	if cut := must(CompareRates(spec)).Runs[1]; !cut.Falling || cut.Observed != nil {
		t.Errorf("cut short on its way down, it has %+v", cut)
	}
}

func TestMeasurementsAreTheProblemsOwn(t *testing.T) {
	square, y := must(Measurements(parse(smallPicture))), must(draw(parse(smallPicture))).posed.Y
	if !slices.Equal(square.Shape, []int{42, 42}) || !slices.Equal(square.Data, y[:42*42]) {
		t.Errorf("the square has shape %v, or is not y", square.Shape)
	}
}

func TestBadRequestsAreRefused(t *testing.T) {
	failure := func(_ any, err error) error { return err }
	for name, err := range map[string]error{
		"too high a rank":     failure(Truncate(TruncationRequest{Rank: []int{9, 1, 1, 1}})),
		"no picture":          failure(Dissect(IterationRequest{Spec: parse(smallRandom)})),
		"a step from nowhere": failure(Dissect(IterationRequest{Spec: parse(smallPicture), Iteration: -1})),
		"a step of no length": failure(TraceZigzag(ZigzagRequest{Spec: parse(smallRandom)})),
		"no exact step":       failure(CompareScales(ScalesRequest{Spec: parse(smallRandom), Scales: []float64{0.9}})),
		"no η":                failure(TraceDeviation(parse(smallPicture))),
	} {
		if err == nil {
			t.Errorf("%s is not refused", name)
		}
	}
}
