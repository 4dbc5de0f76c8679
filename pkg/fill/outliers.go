package fill

import (
	"cmp"
	"math"
	"slices"

	"github.com/modewise/modewise/internal/fitting/field"
)

// suspects lists the known entries that are far from the median of the five nearest in time. So a spike of one or two
// entries may be a fault, and a longer one is an event.
func (p *problem) suspects() []int {
	const window, timesUsual = 5, 4
	deviations := make([]float64, len(p.raw.Data))
	var known []int
	for first := 0; first < len(deviations); first += p.times() {
		known = known[:0]
		for i := first; i < first+p.times(); i++ {
			if deviations[i] = math.NaN(); !math.IsNaN(p.raw.Data[i]) {
				known = append(known, i)
			}
		}
		for j := 0; j < len(known) && len(known) >= window; j++ {
			var near [window]float64
			for n, i := range known[max(0, min(j-window/2, len(known)-window)):][:window] {
				near[n] = p.raw.Data[i]
			}
			slices.Sort(near[:])
			deviations[known[j]] = math.Abs(p.raw.Data[known[j]] - near[window/2])
		}
	}
	usual := func(_, q90 float64) float64 { return timesUsual * q90 }
	limits := p.limits(deviations, usual)
	var suspects []int
	for first := 0; first < len(deviations); first += p.times() {
		// One series may be rougher than the others of its variable.
		own := deviations[first : first+p.times()]
		limit := max(limits[p.variableAt(first)], limitOf(slices.DeleteFunc(slices.Clone(own), math.IsNaN), usual))
		for i, deviation := range own {
			if deviation > limit {
				suspects = append(suspects, first+i)
			}
		}
	}
	return suspects
}

// limits gives each variable the limit of its sizes, of which some are NaN.
func (p *problem) limits(sizes []float64, limit func(median, q90 float64) float64) (limits []float64) {
	for _, values := range knownOfSlices(p.dense(sizes), p.variables) {
		limits = append(limits, cmp.Or(limitOf(values, limit), math.Inf(1)))
	}
	return limits
}

// limitOf makes a limit from the median and the 90th percentile. It is 0 if there are too few sizes to tell.
func limitOf(sizes []float64, limit func(median, q90 float64) float64) float64 {
	const fewest = 20
	if len(sizes) < fewest {
		return 0
	}
	q := quantiles(sizes, 0.5, 0.9)
	return limit(q[0], q[1])
}

// confirm keeps the suspects that a field of the other entries cannot explain, even with the other suspects in place.
// The limit is ten standard deviations of Gaussian noise, and more where the usual errors have a long tail.
func (p *problem) confirm(suspects []int) ([]int, error) {
	if len(suspects) == 0 {
		return nil, nil
	}
	p.begin("scale", 0.02, 0.05)
	b := p.newBend(0)
	x, f := p.cycles(b.all(p.standard)), field.New(p.shape, p.ordered, p.periods)
	f.Pulse = p.pulse
	f.Estimate(x)
	if err := f.Condition(x, gapsOf(p.standard.Data), 4); err != nil {
		return nil, err
	}
	residuals := make([]float64, len(x))
	f.Residuals(residuals, x)
	for i, z := range p.standard.Data {
		if residuals[i] = math.Abs(residuals[i]); math.IsNaN(z) {
			residuals[i] = z
		}
	}
	limits := p.limits(residuals, func(median, q90 float64) float64 { return q90 * (q90 / median) * (q90 / median) })
	expected := slices.Clone(x)
	for _, i := range suspects {
		x[i] = b.at(i, p.scales[p.variableAt(i)].standard(p.raw.Data[i]))
	}
	f.Residuals(residuals, x)
	return slices.DeleteFunc(suspects, func(i int) bool {
		return !(min(math.Abs(x[i]-expected[i]), math.Abs(residuals[i])) > limits[p.variableAt(i)])
	}), nil
}
