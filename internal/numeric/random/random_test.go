package random

import (
	"math"
	"slices"
	"testing"
)

func TestLogarithm(t *testing.T) {
	for x := 1e-17; x < 10; x *= 1.37 {
		if got := logarithm(x); math.Abs(got-math.Log(x)) > 1e-15*(1+math.Abs(got)) {
			t.Errorf("logarithm(%g) = %g, want %g", x, got, math.Log(x))
		}
	}
}

func TestZigguratCloses(t *testing.T) {
	z := table()
	if top := z.edges[layers-1] * (1 - z.heights[layers-1]); math.Abs(top/layerArea-1) > 1e-9 {
		t.Errorf("the top layer has area %g, want %g", top, layerArea)
	}
	if want := math.Exp(-tailStart * tailStart / 2); math.Abs(z.heights[1]/want-1) > 1e-14 {
		t.Errorf("the base has height %g, want %g", z.heights[1], want)
	}
}

// Each statistic must lie within 4.5 standard deviations.
func TestNormalsAreGaussianAndIndependent(t *testing.T) {
	const n, bins, width = 4_000_000, 180, 0.05
	x, other := make([]float64, n), make([]float64, n)
	New(Split(1, 0)).Normals(x)
	New(Split(1, 1)).Normals(other)
	var counts [bins]float64
	var mean, square, fourth, lagged, crossed float64
	for i, v := range x {
		counts[min(max(int(math.Floor(v/width))+bins/2, 0), bins-1)]++
		mean, square, fourth = mean+v, square+v*v-1, fourth+v*v*v*v-3
		lagged, crossed = lagged+v*x[(i+1)%n], crossed+v*other[i]
	}
	chiSquare, below := 0.0, 0.0
	for bin, count := range counts {
		upTo := 1.0
		if bin < bins-1 {
			upTo = math.Erfc(-float64(bin+1-bins/2)*width/math.Sqrt2) / 2
		}
		expected := n * (upTo - below)
		chiSquare, below = chiSquare+(count-expected)*(count-expected)/expected, upTo
	}
	for name, score := range map[string]float64{
		"mean": mean / math.Sqrt(n), "variance": square / math.Sqrt(2*n), "fourth moment": fourth / math.Sqrt(96*n),
		"lag one": lagged / math.Sqrt(n), "other stream": crossed / math.Sqrt(n),
		"histogram": (chiSquare - (bins - 1)) / math.Sqrt(2*(bins-1)),
	} {
		if math.Abs(score) > 4.5 {
			t.Errorf("%s is off by %.1f standard deviations", name, score)
		}
	}
}

func TestChooseIsDistinctAndEven(t *testing.T) {
	const n, trials = 40, 4000
	s := New(2)
	for _, count := range []int{1, 5, 6, 39} {
		var hits [n]float64
		for range trials {
			chosen := s.Choose(count, n)
			if !slices.IsSorted(chosen) || len(slices.Compact(chosen)) != count {
				t.Fatalf("Choose(%d, %d) = %v", count, n, chosen)
			}
			for _, i := range chosen {
				hits[i]++
			}
		}
		share := float64(count) / n
		for i, got := range hits {
			if math.Abs(got-trials*share) > 4.5*math.Sqrt(trials*share*(1-share)) {
				t.Errorf("Choose(%d, %d) took %d in %g of %d trials", count, n, i, got, trials)
			}
		}
	}
}

func BenchmarkNormals(b *testing.B) {
	s, x := New(1), make([]float64, 4096)
	for b.Loop() {
		s.Normals(x)
	}
	b.ReportMetric(float64(b.Elapsed())/float64(b.N*len(x)), "ns/value")
}
