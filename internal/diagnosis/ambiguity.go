package diagnosis

import (
	"math"

	"github.com/modewise/modewise/internal/factored"
	"github.com/modewise/modewise/internal/kernel"
	"github.com/modewise/modewise/internal/manifold"
	"github.com/modewise/modewise/internal/random"
	"github.com/modewise/modewise/internal/spectrum"
	"github.com/modewise/modewise/pkg/ops"
	"github.com/modewise/modewise/pkg/tensor"
)

const (
	// A direction that the operator shortens by this much more than its norm suggests is one that it does not see.
	unseenGain = 1e-6
	// A random direction that has been cut to this share has no unseen part.
	spentShare   = 1e-5
	longestProbe = 200
)

// IsAmbiguous reports whether the fit can move, keeping its rank, without changing its measurements. It takes a
// random tangent direction, and removes all that the operator sees of it by conjugate gradients. It says
// yes only when it holds such a direction, so a problem that is merely ill-conditioned raises no alarm.
func IsAmbiguous(operator ops.Operator, fit *tensor.Tucker) bool {
	norm := fit.Core.Norm()
	if norm == 0 {
		return false
	}
	x := tensor.HOSVD(fit.Core, spectrum.UsedRank(fit.Core))
	kernel.Scale(x.Core.Data, 1/norm)
	for k, factor := range fit.Factors {
		x.Factors[k] = x.Factors[k].ModeProduct(0, factor)
	}
	var space manifold.Space
	space.MoveTo(x)
	evaluator := factored.New(operator, x.Shape())
	evaluator.Bind(x.Factors)
	rows, _ := operator.Dims()
	image, change := make([]float64, rows), make([]float64, rows)

	probe := randomGradient(x)
	space.Project(probe)
	evaluator.ApplyDerivative(image, x.Core, probe)
	first := math.Sqrt(space.Inner(probe, probe))
	gain := kernel.Norm(image) / first
	var gradient, direction manifold.Tangent
	direction.Set(probe)
	previous := math.Inf(1)
	for range longestProbe {
		if left := math.Sqrt(space.Inner(probe, probe)); !(left > spentShare*first) {
			return false
		} else if kernel.Norm(image) <= unseenGain*gain*left {
			return true
		}
		evaluator.Pull(image)
		evaluator.Gradient(&gradient, x.Core)
		space.Project(&gradient)
		slope := space.Inner(&gradient, &gradient)
		for k := range len(x.Factors) + 1 {
			kernel.Scale(direction.Block(k), slope/previous)
			kernel.Axpy(direction.Block(k), 1, gradient.Block(k))
		}
		evaluator.ApplyDerivative(change, x.Core, &direction)
		length := slope / kernel.Dot(change, change)
		for k := range len(x.Factors) + 1 {
			kernel.Axpy(probe.Block(k), -length, direction.Block(k))
		}
		kernel.Axpy(image, -length, change)
		previous = slope
	}
	return false
}

// randomGradient is distributed as the gradient of a white tensor is, given a core whose slices are orthogonal.
func randomGradient(x *tensor.Tucker) *manifold.Tangent {
	gradient, stream := &manifold.Tangent{}, random.New(1)
	gradient.Set(x)
	stream.Normals(gradient.Core.Data)
	for k, factor := range gradient.Factors {
		stream.Normals(factor.Data)
		slices := x.Core.Unfold(k).Mat()
		for column := range slices.Rows {
			weight := kernel.Norm(slices.Row(column))
			for i := column; i < len(factor.Data); i += slices.Rows {
				factor.Data[i] *= weight
			}
		}
	}
	return gradient
}
