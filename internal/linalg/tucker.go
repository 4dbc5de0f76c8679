package linalg

import (
	"math"

	"github.com/modewise/modewise/internal/kernel"
)

// Tucker is Core ×ₖ Factors[k], or a change in such a core and its factors.
type Tucker struct {
	Core    Tensor
	Factors []Tensor
}

// SetOrder makes room for d factors.
func (t *Tucker) SetOrder(d int) { t.Factors = Resize(t.Factors, d) }

// Set copies x.
func (t *Tucker) Set(x *Tucker) {
	t.Core.Set(&x.Core)
	t.SetOrder(len(x.Factors))
	for k := range x.Factors {
		t.Factors[k].Set(&x.Factors[k])
	}
}

// Block is the core for k = 0, and otherwise factor k, counted from 1 as in the paper.
func (t *Tucker) Block(k int) []float64 {
	if k == 0 {
		return t.Core.Data
	}
	return t.Factors[k-1].Data
}

// Orthonormalise gives the same tensor orthonormal factors.
func (t *Tucker) Orthonormalise() {
	var qr QR
	var basis, coordinates, core Tensor
	for k := range t.Factors {
		factor := t.Factors[k].Mat()
		qr.Basis(&basis, factor)
		Mul(&coordinates, basis.Mat().T(), factor)
		ModeProduct(&core, &t.Core, k, coordinates.Mat())
		t.Core.Set(&core)
		t.Factors[k].Set(&basis)
	}
}

// Pad raises the rank with slices of zeros. The factors are orthonormal, and stay so.
func (t *Tucker) Pad(rank []int) {
	var qr QR
	var padded Tensor
	Embed(&padded, &t.Core, rank)
	t.Core.Set(&padded)
	for k := range t.Factors {
		if factor := &t.Factors[k]; factor.Shape[1] < rank[k] {
			Embed(&padded, factor, []int{factor.Shape[0], rank[k]})
			qr.Basis(factor, padded.Mat())
		}
	}
}

// Complement takes the part of a matrix that is orthogonal to a basis.
type Complement struct {
	// Inside holds the coordinates of the part that Remove took away.
	Inside  Tensor
	negated Tensor
}

// Remove subtracts from m its projection on the orthonormal columns of basis.
func (c *Complement) Remove(m, basis Mat) {
	Mul(&c.Inside, basis.T(), m)
	c.negated.Set(&c.Inside)
	kernel.Scale(c.negated.Data, -1)
	kernel.MulAdd(m, basis, c.negated.Mat())
}

// Ruler measures distances between Tucker tensors without expanding them.
type Ruler struct {
	complement    Complement
	outside, lost Tensor
	cores         [2]Tensor
}

// Distance is ‖x − y‖ for orthonormal factors. Mode by mode it splits off the
// part of y that lies outside x's factor. The parts are orthogonal, so nothing
// cancels, as it would below 1e-8 in ‖x‖² − 2⟨x, y⟩ + ‖y‖².
func (r *Ruler) Distance(x, y *Tucker) float64 {
	distance, core := 0.0, &y.Core
	for k := range x.Factors {
		r.outside.Set(&y.Factors[k])
		r.complement.Remove(r.outside.Mat(), x.Factors[k].Mat())
		ModeProduct(&r.lost, core, k, r.outside.Mat())
		distance = math.Hypot(distance, kernel.Norm(r.lost.Data))
		ModeProduct(&r.cores[k%2], core, k, r.complement.Inside.Mat())
		core = &r.cores[k%2]
	}
	kernel.Axpy(core.Data, -1, x.Core.Data)
	return math.Hypot(distance, kernel.Norm(core.Data))
}
