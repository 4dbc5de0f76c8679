package stats

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

func TestSignTestAgreesWithCountingEveryOutcome(t *testing.T) {
	for n := range 13 {
		for wins := range n + 1 {
			uneven := 0
			for outcome := range uint(1) << n {
				if heads := bits.OnesCount(outcome); min(heads, n-heads) <= min(wins, n-wins) {
					uneven++
				}
			}
			if got, want := SignTest(wins, n-wins), float64(uneven)/math.Exp2(float64(n)); math.Abs(got-want) > 1e-12 {
				t.Errorf("%d of %d: got %v, want %v", wins, n, got, want)
			}
		}
	}
}

func TestMedianIntervalIsTheNarrowestThatCovers(t *testing.T) {
	for _, n := range []int{6, 7, 9, 20, 21, 100, 5000} {
		ranks := make([]float64, n)
		for i, rank := range rand.New(rand.NewPCG(1, 2)).Perm(n) {
			ranks[i] = float64(rank)
		}
		got, coin := MedianInterval(ranks, Level), distuv.Binomial{N: float64(n), P: 0.5}
		if got.Low+got.High != float64(n-1) || 2*coin.CDF(got.Low) > Level || 2*coin.CDF(got.Low+1) <= Level {
			t.Errorf("%d values: got %v", n, got)
		}
	}
	if got := MedianInterval([]float64{1, 2, 3, 4, 5}, Level); !math.IsInf(got.Low, -1) || !math.IsInf(got.High, 1) || got.Value != 3 {
		t.Errorf("five values: got %v", got)
	}
}

func TestMedianIntervalCoversWithHeavyTailsAndFailures(t *testing.T) {
	// A fifth of the values are infinite and the rest Cauchy, so the median is where Cauchy's distribution reaches 5/8.
	median, random, covered := math.Tan(math.Pi/8), rand.New(rand.NewPCG(3, 4)), 0
	const samples = 4000
	for range samples {
		values := make([]float64, 20)
		for i := range values {
			if values[i] = math.Tan(math.Pi * (random.Float64() - 0.5)); random.Float64() < 0.2 {
				values[i] = math.Inf(1)
			}
		}
		if got := MedianInterval(values, Level); got.Low <= median && median <= got.High {
			covered++
		}
	}
	if share := float64(covered) / samples; share < 0.945 || share > 0.97 {
		t.Errorf("covered %v, and 20 values give 0.959", share)
	}
}
