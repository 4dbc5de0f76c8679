package penalised

import (
	"math"

	"github.com/modewise/modewise/internal/numeric/kernel"
	"github.com/modewise/modewise/internal/numeric/linalg"
	"github.com/modewise/modewise/pkg/tensor"
)

// Tensor is a model in the user's units, with orthonormal factors and without singular values that are rounding
// errors. For a fit with no penalty, those at the level of a tiny residual count as such.
func (d *Data) Tensor(x *Model, pen Penalty) *tensor.Tucker {
	if x.Core.Norm() == 0 {
		return constant(d.shape, d.Unit*(d.offset+x.offset))
	}
	whole := &x.Tucker
	if d.Centred {
		whole = withConstant(whole, d.offset+x.offset)
	}
	whole = whole.Orthonormal()
	negligible := 4e-15 * whole.Core.Norm()
	if pen.Lambda == 0 {
		negligible = max(negligible, min(1e-7, 30*math.Sqrt(x.FittedSquares))/math.Sqrt(d.Gain))
	}
	whole = trimmed(whole, negligible)
	kernel.Scale(whole.Core.Data, d.Unit)
	return whole
}

// ModelOf is the inverse of Tensor, as far as the highest rank allows.
func (f *Fitter) ModelOf(start *tensor.Tucker) Model {
	d, x := f.grower.data, Model{Tucker: *start.Orthonormal()}
	for i := range x.Core.Data {
		x.Core.Data[i] /= d.Unit
	}
	if d.Centred {
		x.Tucker = *withConstant(&x.Tucker, -d.offset).Orthonormal()
	}
	trimmed(&x.Tucker, 0)
	f.Truncate(&x, f.grower.most)
	return x
}

// Misfit is ‖L(x) − y‖ and ‖y‖, in the units of the fit, for an x in the user's. It may be called between iterations.
func (f *Fitter) Misfit(x *tensor.Tucker) (residual, norm float64) {
	d := f.grower.data
	image := make([]float64, len(d.y))
	d.measure(image, x)
	for i, value := range image {
		image[i], norm = value/d.Unit-d.given(i), norm+square(d.given(i))
	}
	if f.minimiser.model != nil {
		d.operator.Bind(f.minimiser.x.Factors)
	}
	return kernel.Norm(image), math.Sqrt(norm)
}

// withConstant is x plus the constant tensor of this signed norm, at one more in every rank.
func withConstant(x *tensor.Tucker, norm float64) *tensor.Tucker {
	sum := &tensor.Tucker{Core: x.Core}
	for k, factor := range x.Factors {
		n, r := factor.Shape[0], factor.Shape[1]
		wider, shift := tensor.New(n, r+1), tensor.New(r+1, r)
		kernel.Copy(wider.Mat().Block(0, 1, n, r), factor.Mat())
		for i := range n {
			wider.Data[i*(r+1)] = 1 / math.Sqrt(float64(n))
		}
		for j := range r {
			shift.Data[(j+1)*r+j] = 1
		}
		sum.Core, sum.Factors = sum.Core.ModeProduct(k, shift), append(sum.Factors, wider)
	}
	sum.Core.Data[0] = norm
	return sum
}

// trimmed is x, whose factors are orthonormal, without the singular values that are negligible. The others descend.
func trimmed(x *tensor.Tucker, negligible float64) *tensor.Tucker {
	var svd linalg.SVD
	var basis tensor.Dense
	for k, factor := range x.Factors {
		r := min(factor.Shape[1], len(x.Core.Data)/factor.Shape[1])
		svd.Leading(&basis, x.Core.Unfold(k).Mat(), r)
		for r > 1 && svd.Values[r-1] <= negligible {
			r--
		}
		kept := basis.Mat().Block(0, 0, factor.Shape[1], r)
		core, turned := &tensor.Dense{}, &tensor.Dense{}
		core.SetModeProduct(x.Core, k, kept.T())
		linalg.Mul(turned, factor.Mat(), kept)
		x.Core, x.Factors[k] = core, turned
	}
	return x
}
