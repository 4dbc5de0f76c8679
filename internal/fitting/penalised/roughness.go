package penalised

import (
	"math"
	"slices"

	"github.com/modewise/modewise/internal/numeric/kernel"
	"github.com/modewise/modewise/internal/numeric/linalg"
)

// Style is what the penalty expects of one mode's factor.
type Style struct {
	// Mu weighs its slopes, and Mu·Stiffness its bends.
	Mu, Stiffness float64
	// Sized tells that its rows are expected to be as large as their slices of the data, and not all alike.
	Sized bool
}

// Penalty is λ·(‖core‖² + Σ tr UₖᵀQₖUₖ).
type Penalty struct {
	Lambda    float64
	roughness []*roughness
}

// NewPenalty gives every mode the same style.
func (d *Data) NewPenalty(lambda float64, st Style) Penalty {
	pen := Penalty{Lambda: lambda}
	for _, sizes := range d.sizes {
		pen.roughness = append(pen.roughness, newRoughness(sizes, st))
	}
	return pen
}

// Style is that of mode k.
func (p Penalty) Style(k int) Style { return p.roughness[k].Style }

// Smoothed tells, for each mode, whether p smooths along it.
func (p Penalty) Smoothed() (smoothed []bool) {
	for _, q := range p.roughness {
		smoothed = append(smoothed, q.smooths())
	}
	return smoothed
}

// With is p with another style in mode k.
func (p Penalty) With(k int, st Style) Penalty {
	p.roughness = slices.Clone(p.roughness)
	p.roughness[k] = newRoughness(p.roughness[k].sizes, st)
	return p
}

// roughness is a mode's matrix Q = c·S⁻¹·(I + μ·T + ν·T²)·S⁻¹. Here T = DᵀD, where D takes the differences of
// neighbouring rows, and S holds the rows' expected sizes. The scale c keeps the mean of Q⁻¹'s diagonal near 1,
// so that the style leaves the shrinkage alone.
type roughness struct {
	Style
	sizes []float64
	// bands[j][i] is Q[i][i+j]. Without smoothing only the first is there.
	bands [][]float64
}

func newRoughness(sizes []float64, st Style) *roughness {
	n, mu, nu := len(sizes), st.Mu, st.Mu*st.Stiffness
	q := &roughness{Style: st, sizes: sizes, bands: [][]float64{make([]float64, n)}}
	if mu > 0 {
		q.bands = append(q.bands, make([]float64, n), make([]float64, n))
	}
	var scale, meanSquare float64
	spreads := make([]float64, n)
	for i, size := range sizes {
		t := 2 - 2*math.Cos(math.Pi*float64(i)/float64(n))
		scale += 1 / (1 + mu*t + nu*t*t) / float64(n)
		spreads[i] = 1
		if st.Sized {
			spreads[i] = size
		}
		meanSquare += square(spreads[i]) / float64(n)
	}
	neighbours := func(i int) float64 { return float64(min(i, 1) + min(n-1-i, 1)) }
	for i := range n {
		own := neighbours(i)
		entries := [3]float64{1 + mu*own + nu*(own*own+own), -mu - nu*(own+neighbours(i+1)), nu}
		for j, band := range q.bands {
			if i+j < n {
				band[i] = entries[j] * scale * meanSquare / (spreads[i] * spreads[i+j])
			}
		}
	}
	return q
}

func (q *roughness) smooths() bool { return q.Mu > 0 }

// addTimes adds weight·Q·u to dst.
func (q *roughness) addTimes(dst linalg.Mat, weight float64, u linalg.Mat) {
	if !q.smooths() {
		for i, entry := range q.bands[0] {
			kernel.Axpy(dst.Row(i), weight*entry, u.Row(i))
		}
		return
	}
	r := u.Cols
	for i := range u.Rows {
		row := dst.Data[i*r:][:r]
		for j := max(0, i-2); j <= min(u.Rows-1, i+2); j++ {
			entry := weight * q.bands[max(i-j, j-i)][min(i, j)]
			for c, value := range u.Data[j*r:][:r] {
				row[c] += entry * value
			}
		}
	}
}

// columnSolver solves (eⱼ·W + λ·Q)·x = b for each column j of a factor, where W is diagonal.
type columnSolver struct {
	// The factors L·D·Lᵀ of every column: 1/D, and the two bands of L.
	inverse, near, far []float64
	cols               int
}

func (s *columnSolver) factorise(e, w []float64, lambda float64, q *roughness) {
	r, size := len(e), len(e)*len(w)
	s.cols, s.inverse, s.near, s.far = r, linalg.Resize(s.inverse, size), s.near[:0], s.far[:0]
	if q.smooths() {
		s.near, s.far = linalg.Resize(s.near, size), linalg.Resize(s.far, size)
	}
	for i, weight := range w {
		// A slice with no measurement must not divide by zero when λ is 0.
		weight, diagonal := max(weight, 1e-9), lambda*q.bands[0][i]+tiny
		for j, strength := range e {
			at, pivot := i*r+j, strength*weight+diagonal
			if q.smooths() {
				near := lambda * q.bands[1][i]
				if i > 0 {
					pivot -= square(s.near[at-r]) / s.inverse[at-r]
					near -= s.near[at-r] * s.far[at-r] / s.inverse[at-r]
				}
				if i > 1 {
					pivot -= square(s.far[at-2*r]) / s.inverse[at-2*r]
				}
				s.near[at], s.far[at] = near/pivot, lambda*q.bands[2][i]/pivot
			}
			s.inverse[at] = 1 / pivot
		}
	}
}

func (s *columnSolver) solve(x []float64) {
	r := s.cols
	for at := r; at < len(s.near); at++ {
		x[at] -= s.near[at-r] * x[at-r]
		if at >= 2*r {
			x[at] -= s.far[at-2*r] * x[at-2*r]
		}
	}
	for at, inverse := range s.inverse {
		x[at] *= inverse
	}
	for at := len(s.near) - r - 1; at >= 0; at-- {
		x[at] -= s.near[at] * x[at+r]
		if at+2*r < len(x) {
			x[at] -= s.far[at] * x[at+2*r]
		}
	}
}
