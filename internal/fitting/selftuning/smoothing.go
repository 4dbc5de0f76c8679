package selftuning

import (
	"math"
	"slices"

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
type move func(st style, n int) (style, bool)

func smoother(st style, n int) (style, bool) {
	st.mu = max(leastMu, muRatio*st.mu)
	return st, st.mu <= min(square(float64(n)), mostMu)
}

func rougher(st style, _ int) (style, bool) {
	if st.mu == 0 {
		return st, false
	}
	if st.mu /= muRatio; st.mu < leastMu {
		st.mu, st.stiffness = 0, 0
	}
	return st, true
}

func stiffer(st style, _ int) (style, bool) {
	st.stiffness = max(leastStiffness, muRatio*st.stiffness)
	return st, st.stiffness <= st.mu && st.stiffness < mostStiffness
}

func looser(st style, _ int) (style, bool) {
	if st.stiffness == 0 {
		return st, false
	}
	if st.stiffness /= muRatio; st.stiffness < leastStiffness {
		st.stiffness = 0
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
		sum += products/(squares+tiny) + 1/n
		if sum*math.Sqrt(n/float64(j+1)) > orderEvidence {
			correlation, ordered = max(correlation, sum/float64(j+1)), true
		}
	}
	return correlation, ordered
}

// guessSmoothing smooths the modes that are plainly smooth, so that the search starts near its end.
func (s *Solver) guessSmoothing(c *candidate) {
	for k, q := range c.roughness {
		n := s.data.shape[k]
		if n < leastSmoothed || q.smooths() {
			continue
		}
		// Rows drawn under this μ would have the correlation that these have.
		rho, _ := agreement(c.models[0].Factors[k].Mat())
		if mu := min(rho/square(1-rho), mostGuess(n)); mu >= leastMu {
			c.roughness[k] = newRoughness(s.data.sizes[k], style{mu: mu, power: q.power})
		}
	}
}

func (s *Solver) maySmooth(c *candidate, k int) bool {
	if !s.options.Smoothing || s.data.shape[k] < leastSmoothed {
		return false
	}
	_, ordered := agreement(c.models[0].Factors[k].Mat())
	return ordered || c.roughness[k].smooths()
}

// smoothLong smooths the modes that are among the longest, as the likeliest to have an order.
func (s *Solver) smoothLong(c *candidate) {
	for k, n := range s.data.shape {
		if n >= max(leastSmoothed, min(16, slices.Max(s.data.shape))) {
			c.roughness[k] = newRoughness(s.data.sizes[k], style{mu: mostGuess(n), power: c.roughness[k].power})
		}
	}
}

// mostGuess smooths over about a tenth of the mode.
func mostGuess(n int) float64 { return min(max(leastMu, square(float64(n)/10)), mostMu) }
