package blend

import (
	"cmp"
	"math"
	"slices"

	"github.com/modewise/modewise/internal/numeric/kernel"
)

// Outcome is the error of the blend at a held-out entry.
type Outcome struct {
	Error float64
	// Signs are measures of how hard the entry is to fill. They are at least 0, and the first is 1.
	Signs    []float64
	Variable int
	Evidence float64
}

// Spread predicts the size of an error, as a sum of its signs with positive coefficients.
type Spread struct {
	// units has the inverse of each sign's mean, and sizes the mean absolute error, for each variable.
	units                [][]float64
	sizes, shares, reach []float64
}

// A sign that the held-out entries hardly show says little, however large it is at a gap.
const greatestSign = 10

// FitSpread calibrates intervals that hold this share of the errors. There must be at least one outcome.
func FitSpread(outcomes []Outcome, variables int, coverage float64) *Spread {
	// A variable's own quantile counts as much as the common one when it rests on this many entries.
	const ownEvidence = 20
	s := &Spread{reach: make([]float64, variables)}
	s.units, s.sizes = unitsOf(outcomes, variables)
	s.shares = fitShares(outcomes, s.units, s.sizes)
	ratios, evidence := make([][]float64, variables), make([]float64, variables)
	for _, o := range outcomes {
		ratios[o.Variable] = append(ratios[o.Variable], math.Abs(o.Error)/s.Size(o.Variable, o.Signs))
		evidence[o.Variable] += o.Evidence
	}
	common := quantile(slices.Concat(ratios...), sum(evidence), coverage)
	for v, own := range ratios {
		s.reach[v] = common
		if len(own) > 0 {
			s.reach[v] += (quantile(own, evidence[v], coverage) - common) * evidence[v] / (evidence[v] + ownEvidence)
			// A mean error from a few entries may well be too low.
			s.reach[v] *= 1 + 1/(2*evidence[v]+1)
		}
	}
	return s
}

// Size is the expected absolute error.
func (s *Spread) Size(variable int, signs []float64) float64 {
	size := 0.0
	for j, sign := range signs {
		size += s.shares[j] * min(sign*s.units[variable][j], greatestSign)
	}
	return size*s.sizes[variable] + math.SmallestNonzeroFloat64
}

// HalfWidth is that of the interval.
func (s *Spread) HalfWidth(variable int, signs []float64) float64 {
	return s.reach[variable] * s.Size(variable, signs)
}

// unitsOf gives, for each variable, the inverse of each sign's mean, and the mean absolute error. A variable with no
// outcome is taken to be as hard as the hardest, in units of its spread.
func unitsOf(outcomes []Outcome, variables int) (units [][]float64, sizes []float64) {
	signs := len(outcomes[0].Signs)
	units, sizes = slices.Collect(slices.Chunk(make([]float64, variables*signs), signs)), make([]float64, variables)
	for _, o := range outcomes {
		kernel.Axpy(units[o.Variable], 1, o.Signs)
		sizes[o.Variable] += math.Abs(o.Error)
	}
	for v, row := range units {
		count := row[0]
		if count == 0 {
			row[0], sizes[v] = float64(signs), 1
			continue
		}
		sizes[v] /= count
		for j, total := range row {
			row[j] = count / cmp.Or(total, math.Inf(1))
		}
	}
	return units, sizes
}

// fitShares finds the likeliest coefficients for errors with a Laplace distribution, by multiplicative updates. A
// prior keeps each above 0, so that a sign which the held-out entries hardly show still counts.
func fitShares(outcomes []Outcome, units [][]float64, sizes []float64) []float64 {
	const sample, prior = 5000, 0.02
	n := len(units[0])
	shares, signs := slices.Repeat([]float64{1 / float64(n)}, n), make([]float64, n)
	for range 40 {
		up, down := make([]float64, n), make([]float64, n)
		for i := 0; i < len(outcomes); i += 1 + len(outcomes)/sample {
			o := outcomes[i]
			for j, sign := range o.Signs {
				signs[j] = min(sign*units[o.Variable][j], greatestSign)
			}
			size := kernel.Dot(shares, signs)
			kernel.Axpy(up, math.Abs(o.Error)/(sizes[o.Variable]+1e-300)/(size*size), signs)
			kernel.Axpy(down, 1/size, signs)
		}
		for j := range shares {
			shares[j] = (1-prior/float64(n))*shares[j]*(up[j]+1e-9)/(down[j]+1e-9) + prior/float64(n*n)
		}
	}
	return shares
}

// quantile sorts the values. It reaches a little higher where they are few, as a conformal interval does.
func quantile(values []float64, evidence, share float64) float64 {
	slices.Sort(values)
	return values[min(len(values)-1, int(share*(1+1/(evidence+1))*float64(len(values))))]
}
