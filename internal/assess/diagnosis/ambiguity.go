package diagnosis

import (
	"math"
	"slices"

	"github.com/modewise/modewise/internal/assess/spectrum"
	"github.com/modewise/modewise/internal/numeric/kernel"
	"github.com/modewise/modewise/internal/numeric/random"
	"github.com/modewise/modewise/internal/tucker/factored"
	"github.com/modewise/modewise/internal/tucker/manifold"
	"github.com/modewise/modewise/pkg/ops"
	"github.com/modewise/modewise/pkg/tensor"
)

const (
	// A direction that the operator shortens by this much more than its norm suggests is one that it does not see.
	unseenGain = 1e-6
	// A random direction that has been cut to this share has no unseen part.
	vanishedShare = 1e-5
	longestProbe  = 200
	// Blocks that are joined rightly seldom leave a direction that is shortened this much.
	weakGain = 1.0 / 50
	// Only a move of at least this share of a mode's slices marks a weak link. Shrinkage keeps a move of fewer slices small.
	manySlices = 0.05
)

// IsAmbiguous reports whether the fit can move, keeping its rank, without changing its measurements.
// It says yes only when it holds such a direction, so a problem that is merely ill-conditioned raises no alarm.
func IsAmbiguous(operator ops.Operator, fit *tensor.Tucker) bool {
	if fit.Core.Norm() == 0 {
		return false
	}
	return newProbe(operator, fit, spectrum.UsedRank(fit.Core)).findUnseen(unseenGain)
}

// IsWeaklyLinked reports whether many slices of the fit can move together by a share of its norm, with the
// measurements changing by less than the misfit. That is the mark of blocks that are joined wrongly, or hardly at all.
func IsWeaklyLinked(operator ops.Operator, fit *tensor.Tucker, misfit, share float64) bool {
	if fit.Core.Norm() == 0 {
		return false
	}
	rank, _ := spectrum.New(fit.Core, nil, fit.Core.Shape).RankAbove(misfit)
	p := newProbe(operator, fit, rank)
	return p.findUnseen(min(weakGain, misfit/share)) && p.breadth() >= manySlices
}

// IsLoose reports whether a fit with this relative residual could move by more than a share of its
// norm, with the measurements changing too little to object. Components no larger than the residual are left aside.
func IsLoose(operator ops.Operator, fit *tensor.Tucker, residual, share float64) bool {
	if fit.Core.Norm() == 0 {
		return false
	}
	found := spectrum.New(fit.Core, nil, fit.Core.Shape)
	rows, _ := operator.Dims()
	var tried []int
	// Strong components can move further than weak ones, so the weak are dropped in turn.
	for level := max(residual, unseenGain); level < 1; level *= 4 {
		rank, weakest := found.RankAbove(level)
		if slices.Equal(rank, tried) {
			continue
		}
		tried = rank
		// An entry of a factor is about 1/√n, so this is how far the fit may be off along one direction that nothing fixes.
		leeway := weakest / math.Sqrt(float64(slices.Max(fit.Shape())))
		p := newProbe(operator, fit, rank)
		noise := p.gain * residual / math.Sqrt(float64(rows))
		p.ridge = max(noise*noise/(leeway*leeway), unseenGain*p.gain*p.gain)
		for step := 0; step < longestProbe && leeway*p.length() > share; step++ {
			// The probe is within slope/ridge of where it would end.
			if length := p.length(); leeway*(length-p.step()/p.ridge) > share {
				return true
			}
		}
	}
	return false
}

// probe is a random tangent direction, from which conjugate gradients remove what the operator sees.
// They minimise ‖L(now)‖² + ridge·‖now − first‖².
type probe struct {
	x                               *tensor.Tucker
	space                           manifold.Space
	evaluator                       factored.Evaluator
	now, moved, gradient, direction *manifold.Tangent
	image, change                   []float64
	firstLength, gain, ridge, slope float64
}

// newProbe stands at the fit, cut to this rank and scaled to about norm 1.
func newProbe(operator ops.Operator, fit *tensor.Tucker, rank []int) *probe {
	x := tensor.HOSVD(fit.Core, rank)
	kernel.Scale(x.Core.Data, 1/fit.Core.Norm())
	for k, factor := range fit.Factors {
		x.Factors[k] = x.Factors[k].ModeProduct(0, factor)
	}
	rows, _ := operator.Dims()
	p := &probe{
		x: x, evaluator: factored.New(operator, x.Shape()), now: randomGradient(x),
		moved: &manifold.Tangent{}, gradient: &manifold.Tangent{}, direction: &manifold.Tangent{},
		image: make([]float64, rows), change: make([]float64, rows), slope: math.Inf(1),
	}
	p.space.MoveTo(x)
	p.space.Project(p.now)
	p.evaluator.Bind(x.Factors)
	p.evaluator.ApplyDerivative(p.image, x.Core, p.now)
	p.firstLength = p.length()
	p.gain = kernel.Norm(p.image) / p.firstLength
	p.direction.Set(p.now)
	p.moved.Set(p.now)
	for k := range len(x.Factors) + 1 {
		clear(p.moved.Block(k))
	}
	return p
}

func (p *probe) length() float64 { return math.Sqrt(p.space.Inner(p.now, p.now)) }

// findUnseen steps until the operator shortens the probe to this share of what is usual, and reports whether it got there.
func (p *probe) findUnseen(share float64) bool {
	for range longestProbe {
		if left := p.length(); !(left > vanishedShare*p.firstLength) {
			return false
		} else if kernel.Norm(p.image) <= share*p.gain*left {
			return true
		}
		p.step()
	}
	return false
}

// breadth is 1 if the probe moves all the slices of a mode alike, and 1/n if it moves one of them.
func (p *probe) breadth() float64 {
	var sum, squares float64
	for k, change := range p.now.Factors {
		var gram tensor.Dense
		gram.SetCross(p.x.Core, p.x.Core, k)
		rows, weighted := change.Mat(), change.ModeProduct(1, &gram).Mat()
		for i := range rows.Rows {
			energy := kernel.Dot(rows.Row(i), weighted.Row(i))
			sum, squares = sum+energy, squares+float64(rows.Rows)*energy*energy
		}
	}
	return sum * sum / squares
}

// step returns the gradient's norm before the step.
func (p *probe) step() float64 {
	p.evaluator.Pull(p.image)
	p.evaluator.Gradient(p.gradient, p.x.Core)
	p.space.Project(p.gradient)
	p.add(p.gradient, p.ridge, p.moved)
	slope := p.space.Inner(p.gradient, p.gradient)
	for k := range len(p.x.Factors) + 1 {
		kernel.Scale(p.direction.Block(k), slope/p.slope)
	}
	p.add(p.direction, 1, p.gradient)
	p.evaluator.ApplyDerivative(p.change, p.x.Core, p.direction)
	length := slope / (kernel.Dot(p.change, p.change) + p.ridge*p.space.Inner(p.direction, p.direction))
	p.add(p.now, -length, p.direction)
	p.add(p.moved, -length, p.direction)
	kernel.Axpy(p.image, -length, p.change)
	p.slope = slope
	return math.Sqrt(slope)
}

func (p *probe) add(dst *manifold.Tangent, scale float64, other *manifold.Tangent) {
	for k := range len(p.x.Factors) + 1 {
		kernel.Axpy(dst.Block(k), scale, other.Block(k))
	}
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
