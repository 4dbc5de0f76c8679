package manifold

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/modewise/modewise/internal/tucker/factored"
	"github.com/modewise/modewise/internal/tucker/tensortest"
	"github.com/modewise/modewise/pkg/ops"
	"github.com/modewise/modewise/pkg/tensor"
)

func randomSpace(s tensortest.Source, shape, rank []int) *Space {
	x, space := s.Tucker(shape, rank).Orthonormal(), &Space{}
	space.MoveTo(x)
	return space
}

// projected is the projection of an ambient tensor on the space.
func projected(space *Space, ambient *tensor.Dense) *Tangent {
	everything := make([]int, len(ambient.Data))
	for i := range everything {
		everything[i] = i
	}
	identity, xi := factored.New(ops.Entries(len(everything), everything), ambient.Shape), &Tangent{}
	identity.Bind(space.x.Factors)
	identity.Pull(ambient.Data)
	identity.Gradient(xi, space.x.Core)
	space.Project(xi)
	return xi
}

func TestBlocksAreOrthogonalAndSumToTheProjection(t *testing.T) {
	tensortest.Trials(t, 150, func(s tensortest.Source) {
		shape, rank := s.Sizes()
		space, ambient := randomSpace(s, shape, rank), s.Dense(shape...)
		xi, norms := projected(space, ambient), make([]float64, len(shape)+1)
		space.BlockNorms(norms, xi)
		blocks := tensortest.Terms(space.x, xi)
		for i, block := range blocks {
			got, want := make([]float64, len(blocks)), make([]float64, len(blocks))
			for j := range blocks {
				got[j] = floats.Dot(block.Data, blocks[j].Data)
			}
			want[i] = norms[i] * norms[i]
			tensortest.Close(t, "a block's inner products", got, want, 1e-9)
		}
		// What is left over is orthogonal to every curve through X.
		floats.Sub(ambient.Data, tensortest.Derivative(space.x, xi).Data)
		curve := tensortest.Derivative(space.x, s.Tucker(shape, rank))
		tensortest.Close(t, "the normal part", []float64{floats.Dot(ambient.Data, curve.Data)}, []float64{0}, 1e-8)
	})
}

func TestTransportIsTheAmbientProjection(t *testing.T) {
	tensortest.Trials(t, 80, func(s tensortest.Source) {
		shape, rank := s.Sizes()
		from, to := randomSpace(s, shape, rank), randomSpace(s, shape, rank)
		xi, moved := projected(from, s.Dense(shape...)), &Tangent{}
		to.Transport(moved, xi, from.x)
		want := projected(to, tensortest.Derivative(from.x, xi))
		tensortest.Close(t, "the transport", tensortest.Derivative(to.x, moved).Data, tensortest.Derivative(to.x, want).Data, 1e-9)
	})
}

func TestReducedRetractionIsTheAmbientHOSVD(t *testing.T) {
	tensortest.Trials(t, 200, func(s tensortest.Source) {
		shape, rank := s.Sizes()
		space := randomSpace(s, shape, rank)
		if s.IntN(4) == 0 {
			clear(space.x.Core.Data[:len(space.x.Core.Data)/rank[0]])
			space.MoveTo(space.x)
		}
		xi, got := projected(space, s.Dense(shape...)), &Point{}
		if s.IntN(4) == 0 {
			clear(xi.Block(s.IntN(len(shape) + 1)))
		}
		new(Retraction).Retract(got, space.x, xi, -0.7)
		stepped := space.x.Full()
		floats.AddScaled(stepped.Data, -0.7, tensortest.Derivative(space.x, xi).Data)
		tensortest.Sound(t, got)
		tensortest.Close(t, "the retraction", got.Full().Data, tensor.HOSVD(stepped, rank).Full().Data, 1e-9)
	})
}

// With the right gradient, f(R(tξ)) − f(X) − t⟨grad f, ξ⟩ shrinks like t²; with a wrong one, like t.
func TestGradientHasTaylorSlopeTwo(t *testing.T) {
	tensortest.Trials(t, 40, func(s tensortest.Source) {
		shape, _ := s.Sizes()
		var m []int
		for k := range shape {
			shape[k]++
		}
		for group := range slices.Chunk(shape, 2) {
			m = append(m, 2+tensor.Size(group)/2)
		}
		rank := slices.Repeat([]int{2}, len(shape))
		op, y := ops.TwoStage(ops.Gaussian, shape, 2, m, 50, s.Uint64()), s.Dense(50).Data
		difference := make([]float64, len(y))
		cost := func(x *Point) float64 {
			op.Apply(difference, x.Full().Data)
			floats.Sub(difference, y)
			return floats.Dot(difference, difference) / 2
		}
		space, ambient := &Space{}, tensor.New(shape...)
		op.Adjoint(ambient.Data, y)
		space.MoveTo(tensor.HOSVD(ambient, rank))
		x, here := space.x, cost(space.x)
		op.Adjoint(ambient.Data, difference)
		gradient, xi := projected(space, ambient), projected(space, s.Dense(shape...))
		remainder := func(length float64) float64 {
			var moved Point
			new(Retraction).Retract(&moved, x, xi, length)
			return math.Abs(cost(&moved) - here - length*space.Inner(gradient, xi))
		}
		if slope := math.Log10(remainder(1e-4) / remainder(1e-5)); !(math.Abs(slope-2) < 0.05) {
			t.Errorf("slope %g", slope)
		}
	})
}
