package figures

import (
	"errors"
	"math"
	"slices"

	"github.com/modewise/modewise/pkg/abwrgd"
	"github.com/modewise/modewise/pkg/experiment"
)

// lanczosSteps gives the whole spectrum of a small problem, and the extremes of any.
const lanczosSteps = 100

// Deviation holds, for each step of weighted RGD, ρ and its bound ρ_η(Γ) at the step's largest block norm.
type Deviation struct {
	Measured []float64 `json:"measured"`
	Bound    []float64 `json:"bound"`
}

// TraceDeviation runs a spec that gives η.
func TraceDeviation(spec experiment.Spec) (*Deviation, error) {
	if spec.Eta == nil {
		return nil, errors.New("the bound depends on η: give eta")
	}
	problem, err := draw(spec)
	if err != nil {
		return nil, err
	}
	run, err := problem.solve(experiment.Spec{Method: string(abwrgd.WeightedRGD)})
	if err != nil {
		return nil, err
	}
	d := &Deviation{}
	for _, record := range run.Trace() {
		if record.Weights != nil {
			d.Measured = append(d.Measured, abwrgd.WeightDeviation(record.Weights))
			d.Bound = append(d.Bound, abwrgd.DeviationBound(len(problem.posed.Shape), *spec.Eta, slices.Max(record.Norms)))
		}
	}
	return d, nil
}

// PromiseRequest asks what the theorem says of a problem with equal sizes and ranks, at ρ⋆ = Rho.
type PromiseRequest struct {
	Spec experiment.Spec `json:"spec"`
	Rho  float64         `json:"rho"`
}

// Promise holds the theorem's three rates for each δ in Deltas, and what it would take for them to apply.
type Promise struct {
	Deltas     []float64  `json:"deltas"`
	Weighted   []*float64 `json:"weighted"`
	Unweighted []*float64 `json:"unweighted"`
	Asymptotic []*float64 `json:"asymptotic"`
	// Distortion is the least δ that the operator can have.
	Distortion   float64 `json:"distortion"`
	LargestDelta float64 `json:"largestDelta"`
	// Eta and Rows are the η and the m/C that the paper asks for at LargestDelta; nil if that is 0.
	Eta  *float64 `json:"eta"`
	Rows *float64 `json:"rows"`
}

// EvaluatePromise takes δ from 1e-5 to nearly 1, and allows a failure in 100 draws.
func EvaluatePromise(r PromiseRequest) (*Promise, error) {
	problem, err := draw(r.Spec)
	if err != nil {
		return nil, err
	}
	spectrum, err := abwrgd.TangentSpectrum(problem.posed, problem.truth, lanczosSteps)
	if err != nil {
		return nil, err
	}
	theorem := abwrgd.TheoremFor(problem.truth)
	theorem.Rho = r.Rho
	p := &Promise{Distortion: spectrum.Distortion(), LargestDelta: theorem.LargestDelta()}
	for i := -100; i < 0; i++ {
		theorem.Delta = math.Pow(10, float64(i)/20)
		p.Deltas = append(p.Deltas, theorem.Delta)
		p.Weighted = append(p.Weighted, finite(theorem.Rate()))
		p.Unweighted = append(p.Unweighted, finite(theorem.UnweightedRate()))
		p.Asymptotic = append(p.Asymptotic, finite(theorem.AsymptoticRate()))
	}
	if theorem.Delta = p.LargestDelta; theorem.Delta > 0 {
		spec := problem.Plan.Spec
		rows, _ := abwrgd.SamplingBound{
			Order: theorem.Order, Size: spec.Shape[0], Rank: spec.Rank[0], Q: spec.Operator.Q,
			Delta: theorem.Delta, Failure: 0.01, SORS: spec.Operator.Ensemble == "sors",
		}.TwoStage()
		p.Eta, p.Rows = finite(theorem.Eta(theorem.StartRadius())), finite(rows)
	}
	return p, nil
}

// Rates sets the tangent spectrum at the truth beside three runs.
type Rates struct {
	Spectrum   abwrgd.Spectrum `json:"spectrum"`
	Distortion float64         `json:"distortion"`
	Condition  *float64        `json:"condition"`
	Runs       []Rate          `json:"runs"`
}

// Rate is a run's errors, and the factor by which a step multiplies them.
type Rate struct {
	Method abwrgd.Method `json:"method"`
	Errors []float64     `json:"errors"`
	// Observed is the geometric mean over the second half of the run's steps near the truth, or nil if it took none.
	Observed *float64 `json:"observed"`
	// Falling says that the run's last tenth still lowered the error by a tenth.
	Falling bool `json:"falling"`
	// Predicted is nil for weighted RGD, which has no such formula.
	Predicted *float64 `json:"predicted"`
	// Line falls at the predicted rate, through the run's last error. It is empty if either rate is nil.
	Line []float64 `json:"line"`
}

// CompareRates runs weighted RGD, RGD and CG on a spec's problem.
func CompareRates(spec experiment.Spec) (*Rates, error) {
	problem, err := draw(spec)
	if err != nil {
		return nil, err
	}
	spectrum, err := abwrgd.TangentSpectrum(problem.posed, problem.truth, lanczosSteps)
	if err != nil {
		return nil, err
	}
	rates := &Rates{spectrum, spectrum.Distortion(), finite(spectrum.Condition()), []Rate{
		{Method: abwrgd.WeightedRGD},
		{Method: abwrgd.RGD, Predicted: new(spectrum.DescentRate())},
		{Method: abwrgd.CG, Predicted: new(spectrum.ConjugateRate())},
	}}
	for i := range rates.Runs {
		run, err := problem.solve(experiment.Spec{Method: string(rates.Runs[i].Method)})
		if err != nil {
			return nil, err
		}
		rates.Runs[i].observe(run.Trace())
	}
	return rates, nil
}

func (r *Rate) observe(trace []experiment.Record) {
	// Below this error, the spectrum at the truth governs a run.
	const near = 0.1
	r.Line = []float64{}
	for _, record := range trace {
		r.Errors = append(r.Errors, *record.Error)
	}
	last := len(r.Errors) - 1
	r.Falling = r.Errors[last] < 0.9*r.Errors[last*9/10]
	arrival := slices.IndexFunc(r.Errors, func(e float64) bool { return e < near })
	if arrival < 0 || arrival == last {
		return
	}
	from := (arrival + last) / 2
	r.Observed = finite(math.Pow(r.Errors[last]/r.Errors[from], 1/float64(last-from)))
	for l := 0; r.Predicted != nil && l <= last; l++ {
		r.Line = append(r.Line, min(r.Errors[last]*math.Pow(*r.Predicted, float64(l-last)), math.MaxFloat64))
	}
}
