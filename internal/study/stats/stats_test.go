package stats

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

func TestStudentMatchesGonum(t *testing.T) {
	for freedom := 1; freedom < 200; freedom++ {
		want := distuv.StudentsT{Sigma: 1, Nu: float64(freedom)}.Quantile(0.975)
		if got := student(freedom); math.Abs(got-want) > 3e-4 {
			t.Errorf("%d degrees of freedom: got %v, want %v", freedom, got, want)
		}
	}
}

// Wilson's limits are by definition the rates from which the observed one lies z standard errors away.
func TestProportionInvertsTheScoreTest(t *testing.T) {
	for _, trials := range []int{1, 3, 20, 100} {
		for hits := range trials + 1 {
			got := Proportion(hits, trials)
			if got.Low > got.Value || got.Value > got.High || got.Low >= got.High {
				t.Errorf("%d of %d: %v is out of order", hits, trials, got)
			}
			for _, limit := range []float64{got.Low, got.High} {
				gap := got.Value - limit
				if math.Abs(gap*gap-z*z*limit*(1-limit)/float64(trials)) > 1e-12 {
					t.Errorf("%d of %d: %v is no limit", hits, trials, limit)
				}
			}
		}
	}
}

func TestIntervalsCoverTheTruthNineteenTimesInTwenty(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, n := range []int{2, 5, 20} {
		const repeats = 4000
		covered := 0
		for range repeats {
			values := make([]float64, n)
			for i := range values {
				values[i] = 3 * math.Exp(random.NormFloat64())
			}
			if got := GeometricMean(values); got.Low < 3 && 3 < got.High {
				covered++
			}
		}
		if share := float64(covered) / repeats; math.Abs(share-0.95) > 0.015 {
			t.Errorf("samples of %d: covered %v", n, share)
		}
	}
}

func TestMedian(t *testing.T) {
	if odd, even := Median([]float64{9, 1, 2}), Median([]float64{9, 1, 2, 4}); odd != 2 || even != 3 {
		t.Errorf("got %v and %v, want 2 and 3", odd, even)
	}
}
