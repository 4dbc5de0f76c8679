package score

import (
	"math"
	"slices"
)

const (
	mostSpikes = 5
	// A spike lies this many times further from the mean than the other values typically do, and than any of them.
	spikeHeight, spikeLead = 10, 2.5
)

// Spikes gives the places of a few values that dwarf the rest, largest first.
// A fit can spend a component on each, so they need not be among its misses.
func Spikes(values []float64) []int {
	var mean, total float64
	for _, value := range values {
		mean += value / float64(len(values))
	}
	distance := func(i int) float64 { return math.Abs(values[i] - mean) }
	var largest []int
	for i := range values {
		place := len(largest)
		for place > 0 && distance(largest[place-1]) < distance(i) {
			place--
		}
		if place <= mostSpikes {
			largest = slices.Insert(largest[:min(len(largest), mostSpikes)], place, i)
		}
	}
	share := func(i int) float64 {
		ratio := distance(i) / distance(largest[0])
		return ratio * ratio
	}
	for i := range values {
		total += share(i)
	}
	count, rest := 0, total
	for c := 1; c < len(largest); c++ {
		last := largest[c-1]
		rest -= share(last)
		if share(last)*float64(len(values)-c) > spikeHeight*spikeHeight*rest && distance(last) > spikeLead*distance(largest[c]) {
			count = c
		}
	}
	return largest[:count]
}
