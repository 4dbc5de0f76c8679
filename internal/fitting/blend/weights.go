// Package blend learns, from the errors of several guesses on held-out entries, how to weigh them and how large the
// error of their blend will be.
package blend

import (
	"math"
	"slices"

	"github.com/modewise/modewise/internal/numeric/kernel"
)

// Sample is one held-out entry.
type Sample struct {
	// Errors has the error of each guess.
	Errors []float64
	// Variable and Depth, which is a class of the distance from known entries, choose the weights.
	Variable, Depth int
	// Evidence is 1 for an entry on its own, and less for one of a run, whose errors go together.
	Evidence float64
}

// Weights has, for each variable and depth, a weight for each guess. They are at least 0, and sum to 1.
type Weights [][][]float64

const (
	// A group's weights are drawn towards those of the groups that it is part of, as if by this many entries.
	priorEvidence = 40
	// An error counts by its square up to this many times the usual one, and by its size from there on.
	tail = 2
)

// Fit finds the weights with the least Huber loss, by reweighted least squares. Where the samples say little, the weights
// stay near the prior. There must be at least one sample.
func Fit(samples []Sample, prior []float64, variables, depths int) (weights Weights) {
	const passes = 3
	misses := make([]float64, len(samples))
	for i, s := range samples {
		sizes := slices.Clone(s.Errors)
		for g, e := range sizes {
			sizes[g] = math.Abs(e)
		}
		slices.Sort(sizes)
		misses[i] = sizes[len(sizes)/2]
	}
	// Each variable counts alike, in units of its middling guess's error.
	units := meanByVariable(samples, misses, variables)
	for range passes {
		influences, usual := make([]float64, len(samples)), meanByVariable(samples, misses, variables)
		for i, s := range samples {
			unit := units[s.Variable]
			limit := tail * max(usual[s.Variable], unit/4)
			influences[i] = limit / max(limit, misses[i]) / (unit * unit)
		}
		weights = leastSquares(samples, influences, prior, variables, depths)
		for i, s := range samples {
			misses[i] = math.Abs(kernel.Dot(weights[s.Variable][s.Depth], s.Errors))
		}
	}
	return weights
}

func meanByVariable(samples []Sample, values []float64, variables int) []float64 {
	means, counts := slices.Repeat([]float64{1e-100}, variables), make([]float64, variables)
	for i, s := range samples {
		means[s.Variable] += values[i]
		counts[s.Variable]++
	}
	for v, count := range counts {
		means[v] /= max(1, count)
	}
	return means
}

// leastSquares fits weights first for all the samples, then for each variable and each depth, and last for each pair
// of these.
func leastSquares(samples []Sample, influences, prior []float64, variables, depths int) Weights {
	guesses := len(samples[0].Errors)
	all, byVariable, byDepth, byBoth := newMoments(1, guesses), newMoments(variables, guesses), newMoments(depths, guesses), newMoments(variables*depths, guesses)
	for i, weight := range influences {
		s := samples[i]
		for _, m := range []*moments{&all[0], &byVariable[s.Variable], &byDepth[s.Depth], &byBoth[s.Variable*depths+s.Depth]} {
			m.add(s, weight)
		}
	}
	common, ofDepth := all[0].solve(prior), make([][]float64, depths)
	for d := range ofDepth {
		ofDepth[d] = byDepth[d].solve(common)
	}
	weights := make(Weights, variables)
	for v := range weights {
		own := byVariable[v].solve(common)
		for d := range depths {
			expected := slices.Clone(own)
			for g := range expected {
				// The depth may shift weight among the guesses that serve this variable, and to no other.
				expected[g] *= (ofDepth[d][g] + 0.02) / (common[g] + 0.02)
			}
			kernel.Scale(expected, 1/sum(expected))
			weights[v] = append(weights[v], byBoth[v*depths+d].solve(expected))
		}
	}
	return weights
}

func sum(values []float64) (total float64) {
	for _, value := range values {
		total += value
	}
	return total
}

// moments sums the products of the guesses' errors.
type moments struct {
	products [][]float64
	evidence float64
}

func newMoments(count, guesses int) []moments {
	all := make([]moments, count)
	for i := range all {
		all[i].products = slices.Collect(slices.Chunk(make([]float64, guesses*guesses), guesses))
	}
	return all
}

func (m *moments) add(s Sample, weight float64) {
	for g, row := range m.products {
		for h, e := range s.Errors {
			row[h] += weight * s.Errors[g] * e
		}
	}
	m.evidence += s.Evidence
}

// solve minimises the squared error, in units of the best guess's, plus a penalty on the distance from the prior. It
// moves weight between two guesses at a time.
func (m *moments) solve(prior []float64) []float64 {
	if m.evidence == 0 {
		return prior
	}
	best := 0
	for g, row := range m.products {
		if row[g] < m.products[best][best] {
			best = g
		}
	}
	penalty := priorEvidence*m.products[best][best]/m.evidence + math.SmallestNonzeroFloat64
	weights := make([]float64, len(prior))
	weights[best] = 1
	slope := func(g int) float64 { return kernel.Dot(m.products[g], weights) + penalty*(weights[g]-prior[g]) }
	for range 50 {
		for g := range weights {
			for h := range g {
				curvature := max(0, m.products[g][g]-2*m.products[g][h]+m.products[h][h]) + 2*penalty
				move := min(weights[g], max(-weights[h], (slope(g)-slope(h))/curvature))
				weights[g], weights[h] = weights[g]-move, weights[h]+move
			}
		}
	}
	return weights
}
