package series

import (
	"math"
	"slices"
	"testing"

	"github.com/modewise/modewise/internal/numeric/random"
	"github.com/modewise/modewise/pkg/tensor"
)

var gap = math.NaN()

func same(t *testing.T, got []float64, want ...float64) {
	t.Helper()
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return a == b || math.IsNaN(a) && math.IsNaN(b) }) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestLinesDistancesAndBursts(t *testing.T) {
	x := &tensor.Dense{Shape: []int{5, 2}, Data: []float64{gap, gap, 1, gap, gap, gap, gap, gap, 9, gap}}
	same(t, Distances(x, []bool{true, false}), 1, 5, 5, 5, 1, 5, 1, 5, 5, 5)
	Lines(x, 0, []float64{0, 1, 2, 5, 9})
	same(t, x.Data, 1, gap, 1, gap, 2, gap, 5, gap, 9, gap)
	spiked := &tensor.Dense{Shape: []int{9}, Data: []float64{1, 1, gap, 8, 6, 1, 1, 1, 1}}
	same(t, Bursts(spiked, 0), 0, 0, gap, 7, 5, 0, 0, 0, 0)
}

func TestPeriodFindsACycleAndNoneInAWalkOrInNoise(t *testing.T) {
	for seed := range uint64(10) {
		period, noise := 5+11*int(seed), tensor.New(3, 900)
		random.New(seed).Normals(noise.Data)
		walk, cycle := tensor.New(3, 900), tensor.New(3, 900)
		for i := 1; i < len(noise.Data); i++ {
			walk.Data[i] = walk.Data[i-1] + noise.Data[i]
			phase := 2 * math.Pi * float64(i) / float64(period)
			cycle.Data[i] = walk.Data[i] + 8*math.Sin(phase) + 5*math.Sin(2*phase)
		}
		if got := []int{Period(cycle, 1), Period(walk, 1), Period(noise, 1)}; math.Abs(float64(got[0]-period)) > float64(period)/50 || got[1]+got[2] > 0 {
			t.Errorf("the period is %d: found %v", period, got)
		}
	}
}
