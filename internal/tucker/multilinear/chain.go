// Package multilinear holds the products of several modes that the solvers share, with their scratch space.
package multilinear

import (
	"github.com/modewise/modewise/internal/numeric/kernel"
	"github.com/modewise/modewise/internal/numeric/linalg"
	"github.com/modewise/modewise/pkg/tensor"
)

// Chain multiplies a tensor in one mode after another. What it returns is
// valid until its next use, and may be the input itself.
type Chain struct {
	plain, moved [2]tensor.Dense
	factors      linalg.Buffer
}

// NoMode is the mode to skip where none is.
const NoMode = -1

// Expand returns x ×ₖ mats[k] over the modes other than skip.
func (c *Chain) Expand(x *tensor.Dense, mats []*tensor.Dense, skip int) *tensor.Dense {
	turn := 0
	for k := len(mats) - 1; k >= 0; k-- {
		if k != skip {
			c.plain[turn].SetModeProduct(x, k, mats[k].Mat())
			x, turn = &c.plain[turn], 1-turn
		}
	}
	return x
}

// Contract returns x ×ₖ mats[k]ᵀ over the modes from first on.
func (c *Chain) Contract(x *tensor.Dense, mats []*tensor.Dense, first int) *tensor.Dense {
	for k := first; k < len(mats); k++ {
		c.plain[k%2].SetModeProduct(x, k, mats[k].Mat().T())
		x = &c.plain[k%2]
	}
	return x
}

// ContractExcept returns x ×ₖ mats[k]ᵀ over the modes other than skip.
func (c *Chain) ContractExcept(x *tensor.Dense, mats []*tensor.Dense, skip int) *tensor.Dense {
	turn := 0
	for k, mat := range mats {
		if k != skip {
			c.plain[turn].SetModeProduct(x, k, mat.Mat().T())
			x, turn = &c.plain[turn], 1-turn
		}
	}
	return x
}

// Derivative sets dst to the derivative of the expansion of x along dx, by the
// product rule. The last product of x itself is left out, as it would be the largest.
func (c *Chain) Derivative(dst *tensor.Dense, x, dx *tensor.Tucker) {
	plain, moved := c.Both(x, dx, 0)
	if len(x.Factors) == 1 {
		dst.SetModeProduct(moved, 0, x.Factors[0].Mat())
		dst.AddModeProduct(plain, 0, dx.Factors[0].Mat())
		return
	}
	// moved lies right after plain, so one product serves both, and dst is written once.
	n, r := x.Factors[0].Shape[0], x.Factors[0].Shape[1]
	factors := c.factors.ResizeMat(n, 2*r)
	kernel.Copy(factors.Block(0, 0, n, r), dx.Factors[0].Mat())
	kernel.Copy(factors.Block(0, r, n, r), x.Factors[0].Mat())
	linalg.Mul(dst, factors, kernel.View(plain.Data, 2*r, len(plain.Data)/r))
	dst.Shape = append(dst.Shape[:1], plain.Shape[1:]...)
}

// Both returns the expansion of x over the modes other than skip, and its derivative along dx.
func (c *Chain) Both(x, dx *tensor.Tucker, skip int) (plain, moved *tensor.Dense) {
	plain, moved = x.Core, dx.Core
	turn := 0
	for k := len(x.Factors) - 1; k >= 0; k-- {
		if k == skip {
			continue
		}
		size := len(plain.Data) / plain.Shape[k] * x.Factors[k].Shape[0]
		both := linalg.Resize(c.plain[turn].Data, 2*size)
		c.plain[turn].Data, c.moved[turn].Data = both[:size], both[size:]
		c.moved[turn].SetModeProduct(moved, k, x.Factors[k].Mat())
		c.moved[turn].AddModeProduct(plain, k, dx.Factors[k].Mat())
		c.plain[turn].SetModeProduct(plain, k, x.Factors[k].Mat())
		plain, moved, turn = &c.plain[turn], &c.moved[turn], 1-turn
	}
	return plain, moved
}
