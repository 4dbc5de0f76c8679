package meter

import (
	"math"
	"slices"
)

const (
	mostSpikes = 5
	// A spike lies this many times further from the mean than the other values do.
	spikeHeight = 20
)

// Spikes gives the places of a few values that dwarf the rest and hold over half of the variance, largest first.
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
		if place < mostSpikes {
			largest = slices.Insert(largest[:min(len(largest), mostSpikes-1)], place, i)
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
	for c, i := range largest {
		if rest -= share(i); rest < total/2 && share(i)*float64(len(values)-c-1) > spikeHeight*spikeHeight*rest {
			count = c + 1
		}
	}
	return largest[:count]
}
