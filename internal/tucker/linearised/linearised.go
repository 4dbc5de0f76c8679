// Package linearised studies a measurement operator on the tangent space at one point.
package linearised

import (
	"slices"

	"github.com/modewise/modewise/internal/numeric/kernel"
	"github.com/modewise/modewise/internal/numeric/linalg"
	"github.com/modewise/modewise/internal/tucker/factored"
	"github.com/modewise/modewise/internal/tucker/manifold"
	"github.com/modewise/modewise/pkg/ops"
	"github.com/modewise/modewise/pkg/tensor"
)

// Operator is L on the tangent space at a point.
type Operator struct {
	space     manifold.Space
	x         *manifold.Point
	evaluator factored.Evaluator
	image     []float64
}

// New takes a point whose shape fits the operator.
func New(operator ops.Operator, at *tensor.Tucker) *Operator {
	rows, _ := operator.Dims()
	l := &Operator{x: at.Orthonormal(), evaluator: factored.New(operator, at.Shape()), image: make([]float64, rows)}
	l.space.MoveTo(l.x)
	l.evaluator.Bind(l.x.Factors)
	return l
}

// pull returns P·L*(image).
func (l *Operator) pull() *manifold.Tangent {
	xi := &manifold.Tangent{}
	l.evaluator.Pull(l.image)
	l.evaluator.Gradient(xi, l.x.Core)
	l.space.Project(xi)
	return xi
}

// Gradient is P·L*(L(X) − y).
func (l *Operator) Gradient(y []float64) *manifold.Tangent {
	l.evaluator.Apply(l.image, l.x.Core)
	kernel.Axpy(l.image, -1, y)
	return l.pull()
}

// Blocks returns the d+1 tensors whose sum xi stands for.
func (l *Operator) Blocks(xi *manifold.Tangent) []*tensor.Tucker {
	blocks := make([]*tensor.Tucker, len(l.x.Factors)+1)
	for k := range blocks {
		blocks[k] = &tensor.Tucker{}
		blocks[k].Set(l.x)
		copy(blocks[k].Block(k), xi.Block(k))
	}
	return blocks
}

// BestWeights gives the multiples of the gradient's blocks whose sum, as one step, leaves the least misfit.
func (l *Operator) BestWeights(y []float64) []float64 {
	gradient, n := l.Gradient(y), len(l.x.Factors)+1
	difference, images := slices.Clone(l.image), make([][]float64, n)
	for k := range images {
		block := l.zero()
		copy(block.Block(k), gradient.Block(k))
		images[k] = make([]float64, len(y))
		l.evaluator.ApplyDerivative(images[k], l.x.Core, block)
	}
	// The normal equations are solved by eigenvectors, since a block can be zero.
	gram, slopes := linalg.Identity(new(linalg.Buffer), n, n), make([]float64, n)
	for j, image := range images {
		slopes[j] = kernel.Dot(image, difference)
		for k := range images {
			gram.Row(j)[k] = kernel.Dot(image, images[k])
		}
	}
	var eigen linalg.Eigen
	eigen.Factorise(gram)
	weights, vector := make([]float64, n), make([]float64, n)
	for i, value := range eigen.Values {
		if value > 1e-14*eigen.Values[0] {
			for k := range vector {
				vector[k] = eigen.Vectors.Data[k*n+i]
			}
			kernel.Axpy(weights, kernel.Dot(vector, slopes)/value, vector)
		}
	}
	return weights
}

func (l *Operator) zero() *manifold.Tangent {
	xi := &manifold.Tangent{}
	xi.Set(l.x)
	for k := range len(xi.Factors) + 1 {
		clear(xi.Block(k))
	}
	return xi
}

func addScaled(dst *manifold.Tangent, factor float64, xi *manifold.Tangent) {
	for k := range len(dst.Factors) + 1 {
		kernel.Axpy(dst.Block(k), factor, xi.Block(k))
	}
}
