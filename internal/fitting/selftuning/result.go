package selftuning

import (
	"math"

	"github.com/modewise/modewise/internal/numeric/kernel"
	"github.com/modewise/modewise/internal/numeric/linalg"
	"github.com/modewise/modewise/pkg/tensor"
)

func (s *Solver) iterate() *tensor.Tucker {
	if s.stale {
		s.show(s.bestTensor())
	}
	return s.shown
}

func (s *Solver) bestTensor() *tensor.Tucker {
	var x *tensor.Tucker
	switch best := &s.best; {
	case s.plain && !s.finishing && len(s.folds) > 0:
		var x0 model
		s.data.misfit(make([]float64, len(s.data.y)), &x0, s.folds[0], true)
		x = constant(s.data.shape, s.data.offset+x0.offset)
	case s.plain:
		mean, _ := s.data.mean()
		x = constant(s.data.shape, s.data.offset+mean)
	case s.data.centred:
		x = withConstant(&best.models[0].Tucker, s.data.offset+best.models[0].offset).Orthonormal()
	default:
		x = best.models[0].Orthonormal()
	}
	if !s.plain && s.done {
		negligible := 4e-15 * x.Core.Norm()
		if s.best.lambda == 0 {
			negligible = max(negligible, min(1e-7, 30*math.Sqrt(s.best.models[0].fittedSquare))/math.Sqrt(s.data.gain))
		}
		x = trimmed(x, negligible)
	}
	kernel.Scale(x.Core.Data, s.data.unit)
	return x
}

func (s *Solver) show(x *tensor.Tucker) {
	image := make([]float64, len(s.data.y))
	s.data.measure(image, x)
	squares := 0.0
	for i, value := range image {
		given := s.data.given(i)
		image[i], squares = value/s.data.unit-given, squares+square(given)
	}
	s.shown, s.residual, s.stale = x, relative(kernel.Norm(image), math.Sqrt(squares)), false
	s.fitter.minimiser.rebind()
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
