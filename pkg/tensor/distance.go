package tensor

import (
	"math"

	"github.com/modewise/modewise/internal/numeric/kernel"
	"github.com/modewise/modewise/internal/numeric/linalg"
)

// Distance is ‖a − b‖, accurate down to rounding, without expanding either. Their ranks may differ.
func Distance(a, b *Tucker) float64 {
	return new(Comparer).Distance(a.Orthonormal(), b.Orthonormal())
}

// Comparer takes distances again and again without allocating. Its zero value is ready.
type Comparer struct {
	complement    linalg.Complement
	outside, lost Dense
	cores         [2]Dense
}

// Distance is ‖x − y‖, for tensors whose factors are orthonormal.
func (c *Comparer) Distance(x, y *Tucker) float64 {
	// Mode by mode, split off the part of y that lies outside x's factor. The parts are
	// orthogonal, so nothing cancels, as it would below 1e-8 in ‖x‖² − 2⟨x, y⟩ + ‖y‖².
	distance, core := 0.0, y.Core
	for k := range x.Factors {
		c.outside.Set(y.Factors[k])
		c.complement.Remove(c.outside.Mat(), x.Factors[k].Mat())
		c.lost.SetModeProduct(core, k, c.outside.Mat())
		distance = math.Hypot(distance, c.lost.Norm())
		c.cores[k%2].SetModeProduct(core, k, c.complement.Inside.Mat)
		core = &c.cores[k%2]
	}
	kernel.Axpy(core.Data, -1, x.Core.Data)
	return math.Hypot(distance, core.Norm())
}
