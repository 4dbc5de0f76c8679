package fill

import (
	"cmp"
	"math"
	"slices"

	"github.com/modewise/modewise/pkg/tensor"
)

// scale takes one variable to standard values, which have the mean 0 and the spread 1.
type scale struct {
	centre, unit float64
	// least and most are the standard range of the known values.
	least, most float64
	// low and high bound the fills, in the variable's own units.
	low, high float64
	// power evens out the noise: it is 1, ½ for a root, or 0 for a logarithm.
	power float64
}

func (s *scale) standard(value float64) float64 { return (value - s.centre) / s.unit }

// bounded keeps a standard value within the bounds.
func (s *scale) bounded(z float64) float64 { return clamp(z, s.standard(s.low), s.standard(s.high)) }

// value is the fill that a standard value stands for.
func (s *scale) value(z float64) float64 {
	if s.least == s.most {
		z = 0
	}
	return clamp(s.centre+s.unit*z, s.low, s.high)
}

// zero is the standard value from which powers are taken. It lies a little below the variable's 0, where they are steep.
func (s *scale) zero() float64 {
	const offset = 0.2
	return min(s.least, s.standard(0)) - offset
}

// standardise sets the scales, the standard values and the targets, for a fit that leaves these known entries out.
func (p *problem) standardise(outliers []int, o Options) {
	p.standard, p.scales = without(p.raw, outliers), nil
	for v, values := range knownOfSlices(p.standard, p.variables) {
		var m moments
		least, most := math.Inf(1), math.Inf(-1)
		for _, value := range values {
			m.add(value)
			least, most = min(least, value), max(most, value)
		}
		s, bounds := scale{centre: m.mean, unit: cmp.Or(m.spread(), 1), power: 1}, o.BoundsOf[p.nameOf(v, o)].over(o.Bounds)
		if len(values) > 0 {
			s.least, s.most = s.standard(least), s.standard(most)
		}
		if s.low, s.high = bounds.limits(); bounds.Min == nil && least >= 0 {
			s.low = min(0, s.high)
		}
		p.scales = append(p.scales, s)
	}
	p.targets = slices.Clone(outliers)
	for i, value := range p.standard.Data {
		p.standard.Data[i] = p.scales[p.variableAt(i)].standard(value)
		if p.wanted[i] {
			p.targets = append(p.targets, i)
		}
	}
	slices.Sort(p.targets)
	p.choosePowers()
}

// choosePowers gives each variable with no negative value the power under which the steps between its known values are
// likeliest. Variables that rise together stay in proportion only under one power, so the common one has a head start.
func (p *problem) choosePowers() {
	// Both are in log-likelihood for each step.
	const headStart, costOfBending = 0.1, 0.02
	powers := []float64{1, 0.5, 0}
	type fit struct{ steps, logSlopes, count float64 }
	fits := make([][3]fit, len(p.scales))
	previous, every := math.NaN(), 1+len(p.wanted)/len(p.scales)/5000
	for i, z := range p.standard.Data {
		if i%p.times() == 0 {
			previous = math.NaN()
		}
		if math.IsNaN(z) {
			continue
		}
		if v := p.variableAt(i); i%every == 0 && math.Abs(z-previous) > 0 {
			zero := p.scales[v].zero()
			for j, power := range powers {
				f, slope := &fits[v][j], math.Pow((z+previous)/2-zero, power-1)
				*f = fit{f.steps + slope*math.Abs(z-previous), f.logSlopes + math.Log(slope), f.count + 1}
			}
		}
		previous = z
	}
	gains, common := make([][3]float64, len(fits)), make([]float64, len(powers))
	for v, f := range fits {
		for j := 1; j < len(powers) && f[0].count > 0; j++ {
			gains[v][j] = f[j].logSlopes/f[j].count - math.Log(f[j].steps/f[0].steps) - costOfBending*float64(j)
			common[j] += gains[v][j]
		}
	}
	for v := range p.scales {
		gains[v][slices.Index(common, slices.Max(common))] += headStart
		if s := &p.scales[v]; s.least >= s.standard(0) {
			s.power = powers[slices.Index(gains[v][:], slices.Max(gains[v][:]))]
		}
	}
}

// bend raises each variable to its power, or to a milder one, and leaves the slope at its mean as it is.
type bend struct {
	*layout
	powers, zeros, ceilings []float64
}

func (p *problem) newBend(strongest float64) bend {
	b := bend{layout: p.layout}
	for _, s := range p.scales {
		b.powers, b.zeros = append(b.powers, max(s.power, strongest)), append(b.zeros, s.zero())
		b.ceilings = append(b.ceilings, 2*s.most-s.least)
	}
	return b
}

func (b bend) at(position int, z float64) float64 {
	v := b.variableAt(position)
	switch zero := b.zeros[v]; b.powers[v] {
	case 0:
		return -zero * math.Log(max(1-z/zero, 1e-3))
	case 0.5:
		return -2 * zero * (math.Sqrt(max(1-z/zero, 0)) - 1)
	}
	return z
}

// back undoes at. The way back magnifies large errors, so it stops at a ceiling.
func (b bend) back(position int, y float64) float64 {
	v := b.variableAt(position)
	switch zero := b.zeros[v]; b.powers[v] {
	case 0:
		return min(zero*(1-math.Exp(-y/zero)), b.ceilings[v])
	case 0.5:
		root := max(0, 1-y/zero/2)
		return min(zero*(1-root*root), b.ceilings[v])
	}
	return y
}

func (b bend) all(x *tensor.Dense) *tensor.Dense {
	bent := clone(x)
	for i, z := range x.Data {
		bent.Data[i] = b.at(i, z)
	}
	return bent
}
