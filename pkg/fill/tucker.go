package fill

import (
	"math"
	"slices"

	"github.com/modewise/modewise/internal/fitting/selftuning"
	"github.com/modewise/modewise/internal/fitting/series"
	"github.com/modewise/modewise/internal/numeric/kernel"
	"github.com/modewise/modewise/internal/numeric/random"
	"github.com/modewise/modewise/pkg/ops"
	"github.com/modewise/modewise/pkg/tensor"
)

// view is a way to show the data to a Tucker fit.
type view struct {
	bend
	// shape may have time cut into its cycles, such as days of 24 hours, with the last one filled up.
	shape []int
}

// views lists the data as it is, in which a low rank may be exact, and the data with even noise and folded time. A single
// series with no cycle has neither.
func (p *problem) views() (views []view) {
	if len(p.shape) > 1 && p.times() > 1 {
		views = append(views, view{p.newBend(1), p.shape})
	}
	rooted := p.newBend(0.5)
	if period := p.mainPeriod; period > 0 {
		return append(views, view{rooted, append(slices.Clone(p.shape[:p.last()]), (p.times()+period-1)/period, period)})
	}
	if views != nil && slices.Min(rooted.powers) < 1 {
		views = append(views, view{rooted, p.shape})
	}
	return views
}

// addTucker adds the guesses of the self-tuning fit. It returns the fit that has not seen the trial's entries.
func (p *problem) addTucker(t, final *trial, v view, stream *random.Stream) ([]float64, error) {
	tested, whole, err := p.fitTucker(v, p.standard, t.positions)
	// A fit that is tuned on few entries flatters itself on them, so the test then gets a fit of its own.
	if err == nil && p.folds() > 2 {
		_, tested, err = p.fitTucker(v, t.known, p.holdOut(t.known, stream))
	}
	if err != nil {
		return nil, err
	}
	tested, whole = p.withEmptySlices(tested, t.known), p.withEmptySlices(whole, p.standard)
	p.record(final, "tucker", func(i int) float64 { return whole[i] })
	p.record(t, "tucker", func(i int) float64 { return tested[i] })
	return tested, nil
}

// affordableRank keeps the cost of a long factor in step with the size. The field makes up for the rank that is lacking.
func affordableRank(shape []int) int {
	const least = 10
	rank := 2 * math.Sqrt(float64(tensor.Size(shape)/slices.Max(shape)))
	return min(selftuning.DefaultMaxRank(shape), max(least, int(rank)))
}

// fitTucker tunes a fit on the held entries. It returns that fit, and the one that then takes them in.
func (p *problem) fitTucker(v view, known *tensor.Dense, held []int) (tuned, whole []float64, err error) {
	shape, n := v.shape, p.times()
	padded := tensor.Size(shape[p.last():])
	folded := func(i int) int { return i/n*padded + i%n }
	// Taking away a mean would raise the rank of data that is in one unit.
	shift := 0.0
	if p.variables == OneUnit {
		shift = -v.at(0, p.scales[0].standard(0))
	}
	var observed, validation []int
	var y []float64
	for i, z := range known.Data {
		if len(validation) < len(held) && held[len(validation)] == i {
			validation = append(validation, len(y))
		}
		if !math.IsNaN(z) {
			observed, y = append(observed, folded(i)), append(y, v.at(i, z)+shift)
		}
	}
	kernel.Scale(y, math.Sqrt(float64(tensor.Size(shape))/float64(len(y))))
	solver := selftuning.New(ops.Entries(tensor.Size(shape), observed), y, shape,
		selftuning.Options{Smoothing: true, Validation: validation, Tolerance: 1e-11, MaxRank: affordableRank(shape)})
	for !solver.Done() {
		solver.Step()
		if err := p.pulse(); err != nil {
			return nil, nil, err
		}
	}
	unfold := func(fit *tensor.Tucker) []float64 {
		full := fit.Full().Data
		for i := range known.Data {
			full[i] = v.back(i, full[folded(i)]-shift)
		}
		return full[:len(known.Data)]
	}
	var fit tensor.Tucker
	solver.Iterate(&fit)
	return unfold(solver.Validated()), unfold(&fit), nil
}

// withEmptySlices replaces the fit in the slices that have no known entry, of which it knows little, by an interpolation.
func (p *problem) withEmptySlices(fit []float64, known *tensor.Dense) []float64 {
	empty := series.InEmptySlice(known, func(int) bool { return true })
	if !slices.Contains(empty, true) {
		return fit
	}
	x := clone(known)
	for i, z := range x.Data {
		if math.IsNaN(z) && !empty[i] {
			x.Data[i] = fit[i]
		}
	}
	return p.cycles(x)
}
