package linearised

import (
	"math"

	"github.com/modewise/modewise/internal/numeric/kernel"
	"github.com/modewise/modewise/internal/numeric/linalg"
	"github.com/modewise/modewise/internal/numeric/random"
	"github.com/modewise/modewise/internal/tucker/manifold"
	"github.com/modewise/modewise/pkg/tensor"
)

// Eigenpairs are those of P·L*L·P on a Krylov space. The extremes are the first to be right.
type Eigenpairs struct {
	// Values ascend.
	Values   []float64
	operator *Operator
	basis    []*manifold.Tangent
	eigen    linalg.Eigen
}

// Eigenpairs takes at most this many Lanczos steps. It returns nil if the operator's output is not finite.
func (l *Operator) Eigenpairs(steps int) *Eigenpairs {
	basis, diagonal, beside := l.lanczos(steps)
	n := len(diagonal)
	matrix := linalg.Identity(new(linalg.Buffer), n, n)
	for i, entry := range diagonal {
		if matrix.Row(i)[i] = entry; i+1 < n {
			matrix.Row(i)[i+1] = beside[i]
		}
	}
	if !linalg.IsFinite(kernel.Norm(matrix.Data)) {
		return nil
	}
	pairs := &Eigenpairs{Values: make([]float64, n), operator: l, basis: basis}
	pairs.eigen.Factorise(matrix)
	for i, value := range pairs.eigen.Values {
		pairs.Values[n-1-i] = max(value, 0)
	}
	return pairs
}

// Direction writes out the unit eigenvector of Values[i] as a whole tensor.
func (e *Eigenpairs) Direction(i int) *tensor.Dense {
	n, vector := len(e.Values), e.operator.zero()
	for j, xi := range e.basis {
		addScaled(vector, e.eigen.Vectors.Data[j*n+n-1-i], xi)
	}
	sum := tensor.New(e.operator.x.Shape()...)
	for _, block := range e.operator.Blocks(vector) {
		kernel.Axpy(sum.Data, 1, block.Full().Data)
	}
	return sum
}

// lanczos returns an orthonormal basis of a Krylov space, and the tridiagonal matrix of P·L*L·P in it.
func (l *Operator) lanczos(steps int) (basis []*manifold.Tangent, diagonal, beside []float64) {
	// Once the Krylov space is exhausted, what is left of a new vector is rounding.
	const exhausted = 1e-11
	next, stream := l.zero(), random.New(0)
	for k := range len(next.Factors) + 1 {
		stream.Normals(next.Block(k))
	}
	for k := range next.Factors {
		kernel.Scale(next.Factors[k].Data, 1/kernel.Norm(l.x.Core.Data))
	}
	for length := l.orthogonalise(next, nil); len(basis) < steps; {
		for k := range len(next.Factors) + 1 {
			kernel.Scale(next.Block(k), 1/length)
		}
		basis = append(basis, next)
		l.evaluator.ApplyDerivative(l.image, l.x.Core, next)
		diagonal = append(diagonal, kernel.Dot(l.image, l.image))
		next = l.pull()
		if length = l.orthogonalise(next, basis); !(length > exhausted*diagonal[0]) {
			break
		}
		beside = append(beside, length)
	}
	return basis, diagonal, beside
}

// orthogonalise takes the basis out of xi, and returns the length that is left. It also restores
// V̇ ⟂ V: the iteration would swell a rounding error along V into a false eigenvalue of 0.
func (l *Operator) orthogonalise(xi *manifold.Tangent, basis []*manifold.Tangent) float64 {
	for range 2 {
		for _, earlier := range basis {
			addScaled(xi, -l.space.Inner(xi, earlier), earlier)
		}
		for k := range xi.Factors {
			new(linalg.Complement).Remove(xi.Factors[k].Mat(), l.x.Factors[k].Mat())
		}
	}
	return math.Sqrt(max(l.space.Inner(xi, xi), 0))
}
