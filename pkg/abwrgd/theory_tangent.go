package abwrgd

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/modewise/modewise/internal/factored"
	"github.com/modewise/modewise/internal/kernel"
	"github.com/modewise/modewise/internal/linalg"
	"github.com/modewise/modewise/internal/manifold"
	"github.com/modewise/modewise/internal/random"
	"github.com/modewise/modewise/pkg/tensor"
)

// linearisation is a problem's operator on the tangent space at one point.
type linearisation struct {
	space    manifold.Space
	x        *manifold.Point
	operator factored.Evaluator
	image    []float64
}

func linearise(p Problem, at *tensor.Tucker) (*linearisation, error) {
	if err := p.check(); err != nil {
		return nil, err
	}
	if at == nil || !slices.Equal(at.Shape(), p.Shape) || !slices.Equal(at.Core.Shape, p.Rank) {
		return nil, fmt.Errorf("the point must have the problem's shape %v and rank %v", p.Shape, p.Rank)
	}
	l := &linearisation{x: at.Orthonormal(), operator: factored.New(p.Operator, p.Shape), image: make([]float64, len(p.Y))}
	l.space.MoveTo(l.x)
	l.operator.Bind(l.x.Factors)
	return l, nil
}

// pull returns P·L*(image).
func (l *linearisation) pull() *manifold.Tangent {
	xi := &manifold.Tangent{}
	l.operator.Pull(l.image)
	l.operator.Gradient(xi, l.x.Core)
	l.space.Project(xi)
	return xi
}

// GradientBlocks returns the d+1 orthogonal blocks Π⁽ᵏ⁾G of the gradient at a point: the
// change in the core, then that in each factor. Their sum is the Riemannian gradient.
func GradientBlocks(p Problem, at *tensor.Tucker) ([]*tensor.Tucker, error) {
	l, err := linearise(p, at)
	if err != nil {
		return nil, err
	}
	l.operator.Apply(l.image, l.x.Core)
	kernel.Axpy(l.image, -1, p.Y)
	gradient := l.pull()
	blocks := make([]*tensor.Tucker, len(p.Shape)+1)
	for k := range blocks {
		block := &manifold.Point{}
		block.Set(l.x)
		copy(block.Block(k), gradient.Block(k))
		blocks[k] = block
	}
	return blocks, nil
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
	diagonal, beside := l.lanczos(min(steps, Dimension(p.Shape, p.Rank)))
	n := len(diagonal)
	matrix := linalg.Identity(new(linalg.Buffer), n, n)
	for i, entry := range diagonal {
		if matrix.Row(i)[i] = entry; i+1 < n {
			matrix.Row(i)[i+1] = beside[i]
		}
	}
	if !linalg.IsFinite(kernel.Norm(matrix.Data)) {
		return nil, errors.New("the operator's output is not finite: check its entries")
	}
	var eigen linalg.Eigen
	eigen.Factorise(matrix)
	spectrum := make(Spectrum, n)
	for i, value := range eigen.Values {
		spectrum[n-1-i] = max(value, 0)
	}
	return spectrum, nil
}

// lanczos returns the tridiagonal matrix of P·L*L·P in an orthonormal basis of a Krylov space.
func (l *linearisation) lanczos(steps int) (diagonal, beside []float64) {
	// Once the Krylov space is exhausted, what is left of a new vector is rounding.
	const exhausted = 1e-11
	next, stream := &manifold.Tangent{}, random.New(0)
	next.Set(l.x)
	for k := range len(next.Factors) + 1 {
		stream.Normals(next.Block(k))
	}
	for k := range next.Factors {
		kernel.Scale(next.Factors[k].Data, 1/kernel.Norm(l.x.Core.Data))
	}
	var basis []*manifold.Tangent
	for length := l.orthogonalise(next, nil); len(basis) < steps; {
		for k := range len(next.Factors) + 1 {
			kernel.Scale(next.Block(k), 1/length)
		}
		basis = append(basis, next)
		l.operator.ApplyDerivative(l.image, l.x.Core, next)
		diagonal = append(diagonal, kernel.Dot(l.image, l.image))
		next = l.pull()
		if length = l.orthogonalise(next, basis); !(length > exhausted*diagonal[0]) {
			break
		}
		beside = append(beside, length)
	}
	return diagonal, beside
}

// orthogonalise takes the basis out of xi, and returns the length that is left. It also restores
// V̇ ⟂ V: the iteration would swell a rounding error along V into a false eigenvalue of 0.
func (l *linearisation) orthogonalise(xi *manifold.Tangent, basis []*manifold.Tangent) float64 {
	for range 2 {
		for _, earlier := range basis {
			share := l.space.Inner(xi, earlier)
			for k := range len(xi.Factors) + 1 {
				kernel.Axpy(xi.Block(k), -share, earlier.Block(k))
			}
		}
		for k := range xi.Factors {
			new(linalg.Complement).Remove(xi.Factors[k].Mat(), l.x.Factors[k].Mat())
		}
	}
	return math.Sqrt(max(l.space.Inner(xi, xi), 0))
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
