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
	value, change [2]tensor.Dense
	factors       linalg.Buffer
}

// NoMode is the mode to skip where none is.
const NoMode = -1

// Expand returns x ×ₖ mats[k] over the modes other than skip.
func (c *Chain) Expand(x *tensor.Dense, mats []*tensor.Dense, skip int) *tensor.Dense {
	turn := 0
	for k := len(mats) - 1; k >= 0; k-- {
		if k != skip {
			c.value[turn].SetModeProduct(x, k, mats[k].Mat())
			x, turn = &c.value[turn], 1-turn
		}
	}
	return x
}

// Contract returns x ×ₖ mats[k]ᵀ over the modes from first on.
func (c *Chain) Contract(x *tensor.Dense, mats []*tensor.Dense, first int) *tensor.Dense {
	for k := first; k < len(mats); k++ {
		c.value[k%2].SetModeProduct(x, k, mats[k].Mat().T())
		x = &c.value[k%2]
	}
	return x
}

// ContractExcept returns x ×ₖ mats[k]ᵀ over the modes other than skip.
func (c *Chain) ContractExcept(x *tensor.Dense, mats []*tensor.Dense, skip int) *tensor.Dense {
	turn := 0
	for k, mat := range mats {
		if k != skip {
			c.value[turn].SetModeProduct(x, k, mat.Mat().T())
			x, turn = &c.value[turn], 1-turn
		}
	}
	return x
}

// Derivative sets dst to the derivative of the expansion of x along dx, by the
// product rule. The last product of x itself is left out, as it would be the largest.
func (c *Chain) Derivative(dst *tensor.Dense, x, dx *tensor.Tucker) {
	value, change := c.Both(x, dx, 0)
	if len(x.Factors) == 1 {
		dst.SetModeProduct(change, 0, x.Factors[0].Mat())
		dst.AddModeProduct(value, 0, dx.Factors[0].Mat())
		return
	}
	// change lies right after value, so one product serves both, and dst is written once.
	n, r := x.Factors[0].Shape[0], x.Factors[0].Shape[1]
	factors := c.factors.ResizeMat(n, 2*r)
	kernel.Copy(factors.Block(0, 0, n, r), dx.Factors[0].Mat())
	kernel.Copy(factors.Block(0, r, n, r), x.Factors[0].Mat())
	linalg.Mul(dst, factors, kernel.View(value.Data, 2*r, len(value.Data)/r))
	dst.Shape = append(dst.Shape[:1], value.Shape[1:]...)
}

// Both returns the expansion of x over the modes other than skip, and its derivative along dx.
func (c *Chain) Both(x, dx *tensor.Tucker, skip int) (value, change *tensor.Dense) {
	value, change = x.Core, dx.Core
	turn := 0
	for k := len(x.Factors) - 1; k >= 0; k-- {
		if k == skip {
			continue
		}
		size := len(value.Data) / value.Shape[k] * x.Factors[k].Shape[0]
		both := linalg.Resize(c.value[turn].Data, 2*size)
		c.value[turn].Data, c.change[turn].Data = both[:size], both[size:]
		c.change[turn].SetModeProduct(change, k, x.Factors[k].Mat())
		c.change[turn].AddModeProduct(value, k, dx.Factors[k].Mat())
		c.value[turn].SetModeProduct(value, k, x.Factors[k].Mat())
		value, change, turn = &c.value[turn], &c.change[turn], 1-turn
	}
	return value, change
}
