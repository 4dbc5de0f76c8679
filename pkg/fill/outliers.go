package fill

import (
	"cmp"
	"math"
	"slices"

	"github.com/modewise/modewise/internal/fitting/field"
	"github.com/modewise/modewise/internal/fitting/series"
)

// suspects lists the known entries that stand far out from their neighbours in time. A spike of one or two entries may
// be a fault, and a longer one is an event.
func (p *problem) suspects() []int {
	const timesUsual = 4
	deviations := series.Bursts(p.raw, p.last())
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
	// Suspects of one time may explain each other, and those of nearby times may not.
	const apart = 4
	var outliers []int
	for turn := range apart {
		tried, y := slices.DeleteFunc(slices.Clone(suspects), func(i int) bool { return i%p.times()%apart != turn }), slices.Clone(x)
		for _, i := range tried {
			y[i] = b.at(i, p.scales[p.variableAt(i)].standard(p.raw.Data[i]))
		}
		f.Residuals(residuals, y)
		for _, i := range tried {
			if min(math.Abs(y[i]-x[i]), math.Abs(residuals[i])) > limits[p.variableAt(i)] {
				outliers = append(outliers, i)
			}
		}
	}
	return outliers, nil
}
