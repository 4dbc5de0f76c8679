package fill

import (
	"math"
	"slices"

	"github.com/modewise/modewise/internal/fitting/series"
)

// depthEdges are the distances from a known value at which the next class of depth begins.
var depthEdges = []float64{2, 4, 16}

// surroundings describes the known entries around each gap of a trial.
type surroundings struct {
	// distance counts the steps to a known entry along an ordered mode, and roughness is the usual step in value nearby.
	distance, roughness []float64
	// absent is the share of the series that have a gap at the same time.
	absent []float64
}

func (p *problem) surroundingsOf(t *trial) surroundings {
	n, known := p.times(), t.known.Data
	absent, steps, previous := make([]float64, n), make([]float64, len(known)), math.NaN()
	for i, z := range known {
		if i%n == 0 {
			previous = math.NaN()
		}
		if steps[i] = math.Abs(z - previous); math.IsNaN(z) {
			absent[i%n] += float64(n) / float64(len(known))
		} else {
			previous = z
		}
	}
	series.Lines(p.dense(steps), p.last(), nil)
	var s surroundings
	for _, i := range t.positions {
		const reach = 4
		var near moments
		for _, step := range steps[i-min(i%n, reach) : i+min(n-i%n, reach+1)] {
			if !math.IsNaN(step) {
				near.add(step)
			}
		}
		s.roughness, s.absent = append(s.roughness, near.mean), append(s.absent, absent[i%n])
	}
	s.distance = pick(series.Distances(t.known, p.ordered), t.positions)
	return s
}

func (s surroundings) depth(j int) int {
	class, _ := slices.BinarySearch(depthEdges, s.distance[j]+0.5)
	return class
}

// blended gives the fill of a trial's entry j, and the signs of how hard it is: the distance from known values, how far
// the guesses disagree, how rough and how high the series is there, and how much else is missing.
func (p *problem) blended(t *trial, s surroundings, j int, weights []float64) (fill float64, signs []float64) {
	for g, weight := range weights {
		fill += weight * t.guesses[g][j]
	}
	disagreement := 0.0
	for g, weight := range weights {
		disagreement += weight * (t.guesses[g][j] - fill) * (t.guesses[g][j] - fill)
	}
	height := max(0, fill-p.scales[p.variableAt(t.positions[j])].least)
	return fill, []float64{1, math.Log(s.distance[j]), math.Sqrt(disagreement), s.roughness[j], height, s.absent[j]}
}

// evidenceOf counts each run of held-out entries as one.
func (p *problem) evidenceOf(positions []int) []float64 {
	evidence := make([]float64, 0, len(positions))
	for j, i := range positions {
		if j+1 == len(positions) || positions[j+1] != i+1 || (i+1)%p.times() == 0 || !p.ordered[p.last()] {
			length := j + 1 - len(evidence)
			evidence = append(evidence, slices.Repeat([]float64{1 / float64(length)}, length)...)
		}
	}
	return evidence
}
