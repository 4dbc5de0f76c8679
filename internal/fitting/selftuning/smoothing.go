package selftuning

import (
	"math"
	"slices"

	"github.com/modewise/modewise/internal/fitting/penalised"
	"github.com/modewise/modewise/internal/numeric/linalg"
)

const (
	// Shorter modes are not smoothed.
	leastSmoothed = 6
	// μ moves by this ratio between these bounds, and so does the stiffness, up to μ.
	muRatio                       = 6
	leastMu, mostMu               = 4, 1e6
	leastStiffness, mostStiffness = 2, 1e4
	// A mode counts as ordered if its neighbouring rows agree by this many standard deviations more than chance.
	orderEvidence = 2.5
)

// A move changes the style of a mode of size n by one notch, if there is one.
type move func(st penalised.Style, n int) (penalised.Style, bool)

func smoother(st penalised.Style, n int) (penalised.Style, bool) {
	st.Mu = max(leastMu, muRatio*st.Mu)
	return st, st.Mu <= min(float64(n)*float64(n), mostMu)
}

func rougher(st penalised.Style, _ int) (penalised.Style, bool) {
	if st.Mu == 0 {
		return st, false
	}
	if st.Mu /= muRatio; st.Mu < leastMu {
		st.Mu, st.Stiffness = 0, 0
	}
	return st, true
}

func stiffer(st penalised.Style, _ int) (penalised.Style, bool) {
	st.Stiffness = max(leastStiffness, muRatio*st.Stiffness)
	return st, st.Stiffness <= st.Mu && st.Stiffness < mostStiffness
}

func looser(st penalised.Style, _ int) (penalised.Style, bool) {
	if st.Stiffness == 0 {
		return st, false
	}
	if st.Stiffness /= muRatio; st.Stiffness < leastStiffness {
		st.Stiffness = 0
	}
	return st, true
}

// agreement is the mean correlation of neighbouring rows in a factor's columns, and whether chance
// fails to explain it. In a random order a column's correlation has mean −1/n and variance 1/n.
func agreement(u linalg.Mat) (correlation float64, ordered bool) {
	n, sum := float64(u.Rows), 0.0
	for j := range u.Cols {
		var mean, squares, products float64
		for i := range u.Rows {
			mean += u.Data[i*u.Cols+j] / n
		}
		for i := range u.Rows {
			value := u.Data[i*u.Cols+j] - mean
			squares += value * value
			if i > 0 {
				products += value * (u.Data[(i-1)*u.Cols+j] - mean)
			}
		}
		// The leading columns speak most clearly, so every number of them is tested.
		sum += products/(squares+1e-150) + 1/n
		if sum*math.Sqrt(n/float64(j+1)) > orderEvidence {
			correlation, ordered = max(correlation, sum/float64(j+1)), true
		}
	}
	return correlation, ordered
}

// guessSmoothing smooths the modes that are plainly smooth, so that the search starts near its end.
func (s *search) guessSmoothing(c *candidate) {
	for k, n := range s.shape {
		if st := c.Style(k); n >= leastSmoothed && st.Mu == 0 {
			// Rows drawn under this μ would have the correlation that these have.
			rho, _ := agreement(c.models[0].Factors[k].Mat())
			if st.Mu = min(rho/((1-rho)*(1-rho)), mostGuess(n)); st.Mu >= leastMu {
				c.Penalty = c.With(k, st)
			}
		}
	}
}

// smoothLong smooths the modes that are among the longest, as the likeliest to have an order.
func (s *search) smoothLong(c *candidate) {
	for k, n := range s.shape {
		if n >= min(16, slices.Max(s.shape)) {
			c.Penalty = c.With(k, penalised.Style{Mu: mostGuess(n), Sized: s.structured})
		}
	}
}

// mostGuess smooths over about a tenth of the mode.
func mostGuess(n int) float64 { return min(max(leastMu, float64(n)*float64(n)/100), mostMu) }
