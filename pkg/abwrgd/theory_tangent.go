package abwrgd

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/modewise/modewise/internal/tucker/linearised"
	"github.com/modewise/modewise/pkg/tensor"
)

func linearise(p Problem, at *tensor.Tucker) (*linearised.Operator, error) {
	if err := p.check(); err != nil {
		return nil, err
	}
	if at == nil || !slices.Equal(at.Shape(), p.Shape) || !slices.Equal(at.Core.Shape, p.Rank) {
		return nil, fmt.Errorf("the point must have the problem's shape %v and rank %v", p.Shape, p.Rank)
	}
	return linearised.New(p.Operator, at), nil
}

// GradientBlocks returns the d+1 orthogonal blocks Π⁽ᵏ⁾G of the gradient at a point: the
// change in the core, then that in each factor. Their sum is the Riemannian gradient.
func GradientBlocks(p Problem, at *tensor.Tucker) ([]*tensor.Tucker, error) {
	l, err := linearise(p, at)
	if err != nil {
		return nil, err
	}
	return l.Blocks(l.Gradient(p.Y)), nil
}

// Spectrum holds eigenvalues of P·L*L·P on a tangent space, ascending. Each is the
// factor by which the operator multiplies the squared length of some direction.
type Spectrum []float64

// TangentSpectrum takes Lanczos steps on the tangent space at a point, usually the
// truth. It finds a value for each step, the extremes first: 50 steps suffice for those,
// and [Dimension] steps give every distinct eigenvalue. The values of p.Y play no part.
func TangentSpectrum(p Problem, at *tensor.Tucker, steps int) (Spectrum, error) {
	l, err := linearise(p, at)
	if err != nil {
		return nil, err
	}
	if steps < 1 {
		return nil, fmt.Errorf("the number of steps is %d, but must be at least 1", steps)
	}
	if t := TheoremFor(at); !(t.Sigma > 1e-6*t.Norm) {
		return nil, errors.New("the point's rank is below the problem's, or nearly so, and it has no tangent space: lower the rank")
	}
	pairs := l.Eigenpairs(min(steps, Dimension(p.Shape, p.Rank)))
	if pairs == nil {
		return nil, errors.New("the operator's output is not finite: check its entries")
	}
	return pairs.Values, nil
}

// Distortion is the largest |λ − 1|. Tangent vectors have rank 2r at most, so the theorem's δ is at least this.
func (s Spectrum) Distortion() float64 { return max(1-s[0], s[len(s)-1]-1) }

// Condition is κ, the largest eigenvalue over the least. It is +Inf if the least is 0.
func (s Spectrum) Condition() float64 {
	if s[0] == 0 {
		return math.Inf(1)
	}
	return s[len(s)-1] / s[0]
}

// DescentRate is (κ − 1)/(κ + 1), the factor by which a step of RGD multiplies the error near the point.
func (s Spectrum) DescentRate() float64 { return 1 - 2/(s.Condition()+1) }

// ConjugateRate is (√κ − 1)/(√κ + 1), the same for conjugate gradients.
func (s Spectrum) ConjugateRate() float64 { return 1 - 2/(math.Sqrt(s.Condition())+1) }
