package fill

import (
	"math"
	"slices"

	"github.com/modewise/modewise/internal/fitting/series"
	"github.com/modewise/modewise/internal/numeric/kernel"
	"github.com/modewise/modewise/pkg/tensor"
)

// findPeriods keeps the cycles that explain some of the data: those of the calendar, or else one that the data shows.
func (p *problem) findPeriods() {
	const day, shortest, leastShare = 86400, 2.5, 0.02
	n := float64(p.times())
	keep := func(candidates ...float64) {
		candidates = slices.DeleteFunc(candidates, func(period float64) bool { return period < shortest || n < 2*period })
		_, shares := series.Cycles(p.standard, p.last(), candidates, p.variableAt)
		for i, period := range candidates {
			if shares[i] >= leastShare {
				p.periods = append(p.periods, period)
			}
		}
	}
	if p.dated && p.places != nil {
		perDay := day * (n - 1) / (p.places[len(p.places)-1] - p.places[0])
		keep(nearlyWhole(perDay, n), nearlyWhole(7*perDay, n), nearlyWhole(365.2425*perDay, n))
	}
	if p.periods == nil {
		// Undated cycles are mostly days, so weeks are worth a try.
		period := float64(series.Period(p.standard, p.last()))
		keep(period, 7*period)
	}
	if p.periods != nil && p.periods[0] == math.Round(p.periods[0]) {
		p.mainPeriod = int(p.periods[0])
	}
}

// nearlyWhole rounds a period if that shifts the last of n steps by little, as uneven months or a clock change do.
func nearlyWhole(period, n float64) float64 {
	if whole := math.Round(period); math.Abs(whole-period)*n/period < min(1.5, period/8) {
		return whole
	}
	return period
}

// cycles fills every gap of x with its slices' means, what repeats in time, and straight lines through the rest. A
// series with no known value is filled in the same way along another mode.
func (p *problem) cycles(x *tensor.Dense) []float64 {
	means := series.SliceMeans(x, func(k int, means []float64) {
		p.extend(&tensor.Dense{Shape: []int{len(means)}, Data: means}, 0, k, func(int) int { return 0 })
	})
	rest := clone(x)
	for i, mean := range means {
		rest.Data[i] -= mean
	}
	for k := p.last(); k >= 0; k-- {
		p.extend(rest, k, k, p.variableAt)
	}
	for i, value := range rest.Data {
		if !math.IsNaN(value) {
			means[i] += value
		}
	}
	return means
}

// extend fills what gaps it can along mode k of x, which stands for the given mode of the problem.
func (p *problem) extend(x *tensor.Dense, k, mode int, variableAt func(int) int) {
	if mode == p.variables || !slices.ContainsFunc(x.Data, math.IsNaN) {
		return
	}
	periods, places := p.periods, p.places
	if mode < p.last() {
		periods, places = nil, nil
		if period := series.Period(x, k); period > 0 {
			periods = []float64{float64(period)}
		}
	}
	repeated, _ := series.Cycles(x, k, periods, variableAt)
	kernel.Axpy(x.Data, -1, repeated)
	if p.ordered[mode] {
		series.Lines(x, k, places)
	}
	for i, value := range repeated {
		if math.IsNaN(x.Data[i]) && value != 0 {
			x.Data[i] = 0
		}
		x.Data[i] += value
	}
}
