package abwrgd

import "math"

// SamplingBound gives the sizes that suffice for a modewise operator to have
// the restricted isometry constant Delta at rank 2r. The paper leaves their
// constants unknown and here each is 1, so they tell growth, not size.
type SamplingBound struct {
	// Every one of the Order modes has this Size and Rank. Q, from 2 up, divides Order.
	Order, Size, Rank, Q int
	// Failure is ζ, the probability of drawing an operator that misses Delta.
	Delta, Failure float64
	// SORS chooses the bounds for SORS matrices over those for sub-Gaussian ones.
	SORS bool
}

// OneStage is the number of rows, m, of each matrix of a one-stage operator.
func (s SamplingBound) OneStage() (m float64) { return s.firstStage(s.Failure) }

// TwoStage is m for a two-stage operator, and the number of measurements, p, that this m calls for.
func (s SamplingBound) TwoStage() (m, p float64) {
	if m = s.firstStage(s.Failure / 2); s.SORS {
		m = s.OneStage()
	}
	return m, s.secondStage(m)
}

func (s SamplingBound) firstStage(zeta float64) float64 {
	d, n, q := float64(s.Order), float64(s.Size), float64(s.Q)
	scale := math.Pow(2*float64(s.Rank), 2*d) / (s.Delta * s.Delta)
	width := n * d * d * math.Log(q) / q
	if !s.SORS {
		return scale * max(width, d*d/(q*q)*math.Log(d/(q*zeta)))
	}
	confidence := math.Log(2 * d / (q * zeta))
	psi := confidence * math.Log(2*math.E*math.Pow(n, q)*d/(q*zeta)) * math.Pow(math.Log(scale*width*confidence), 2)
	return scale * width * psi
}

func (s SamplingBound) secondStage(m float64) float64 {
	groups, scale := float64(s.Order)/float64(s.Q), 1/(s.Delta*s.Delta)
	core := math.Pow(2*float64(s.Rank), float64(s.Order))
	factors := groups * m * math.Pow(2*float64(s.Rank), float64(s.Q))
	width := (core+factors)*math.Log(groups+1) + factors*math.Log1p(s.Delta*core) + groups*factors*s.Delta
	if !s.SORS {
		return scale * max(width, math.Log(2/s.Failure))
	}
	confidence := math.Log(4 / s.Failure)
	psi := math.Pow(math.Log(scale*confidence*width), 2) * confidence * math.Log(4*math.E*m/s.Failure)
	return scale * width * psi
}
