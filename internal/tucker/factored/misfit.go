package factored

import (
	"slices"

	"github.com/modewise/modewise/internal/numeric/kernel"
	"github.com/modewise/modewise/pkg/ops"
	"github.com/modewise/modewise/pkg/tensor"
)

// Misfit is an Evaluator for a solver that fits given measurements y. Its
// derivatives and gradients may be off by about 1e-7 of their own size, which costs a descent nothing.
type Misfit interface {
	Evaluator
	// Difference sets dst to L(core ×ₖ Vₖ) − y.
	Difference(dst []float64, core *tensor.Dense)
}

// Below this many entries a Gaussian matrix is quick at full precision.
const leastFollowed = 1 << 22

// NewMisfit is [New] for a solver. It shares y.
func NewMisfit(op ops.Operator, shape []int, y []float64) Misfit {
	evaluator := New(op, shape)
	if e, ok := evaluator.(*grouped); ok {
		if second, ok := e.second.(inSteps); ok {
			if rows, cols := e.second.Dims(); float64(rows)*float64(cols) >= leastFollowed {
				return newFollower(e, second, y)
			}
		}
	}
	return plainMisfit{evaluator, y}
}

type plainMisfit struct {
	Evaluator
	y []float64
}

func (m plainMisfit) Difference(dst []float64, core *tensor.Dense) {
	m.Apply(dst, core)
	kernel.Axpy(dst, -1, m.y)
}

// inSteps is a Gaussian matrix.
type inSteps interface {
	Steps() (matrix *kernel.Int16Matrix, step float64)
}

const (
	// roughness is the relative error that a follower allows.
	roughness = 3e-7
	// It allows none unless two updates leave a share of the residual between these two. In a brisk
	// descent each step magnifies the last one's rounding; in a stalling one the gradient is tiny beside the residual.
	brisk, stalling = 0.75, 0.998
	// A residual that falls by more than this in one update has lost digits, and takes another.
	steepestFall = 8
	// Rounding adds up from update to update, so the difference is found afresh after this many.
	updatesPerRefresh = 200
)

// A follower reads a Gaussian second stage twice in an iteration instead of three times, and
// at half the digits. It multiplies only the change in the first stage's output, whose rounding is small
// beside the residual and is made up for by the next change; and the same pass takes the adjoint.
type follower struct {
	*grouped
	matrix *kernel.Int16Matrix
	step   float64
	y      []float64
	// inSteps is M·reached − y/step, and back is Mᵀ times that.
	reached, inSteps, back []float64
	updates                int
	// residuals are those of the last three updates, the latest first.
	residuals [3]float64
	// difference is what Difference gave last.
	difference, change []float64
}

func newFollower(e *grouped, second inSteps, y []float64) *follower {
	rows, cols := e.second.Dims()
	f := &follower{
		grouped: e, y: y, inSteps: make([]float64, rows),
		reached: make([]float64, cols), back: make([]float64, cols), change: make([]float64, cols),
	}
	f.matrix, f.step = second.Steps()
	return f
}

func (f *follower) ApplyDerivative(dst []float64, core *tensor.Dense, change *tensor.Tucker) {
	middle := f.firstDerivative(core, change)
	f.matrix.ApplyWithin(dst, middle, f.slack(kernel.Norm(middle)))
	kernel.Scale(dst, f.step)
}

func (f *follower) Difference(dst []float64, core *tensor.Dense) {
	middle := f.first(core)
	// The matrix keeps norms on average, so a distance in its input is one in the residual.
	before, slack := f.residual(), f.slack(f.residual())
	if f.updates%updatesPerRefresh == 0 || !(before < 1e100) {
		clear(f.reached)
		clear(f.inSteps)
		kernel.Axpy(f.inSteps, -1/f.step, f.y)
		slack = 0
	}
	if f.update(middle, slack); slack > 0 && steepestFall*f.residual() < before {
		f.update(middle, 0)
	}
	f.updates++
	f.residuals = [3]float64{f.residual(), f.residuals[0], f.residuals[1]}
	copy(dst, f.inSteps)
	kernel.Scale(dst, f.step)
	f.difference = append(f.difference[:0], dst...)
}

// slack is the error allowed in a vector of this norm.
func (f *follower) slack(norm float64) float64 {
	if share := f.residuals[0] / f.residuals[2]; !(brisk < share && share < stalling) {
		return 0
	}
	return roughness * norm
}

func (f *follower) residual() float64 { return f.step * kernel.Norm(f.inSteps) }

func (f *follower) update(middle []float64, slack float64) {
	copy(f.change, middle)
	kernel.Axpy(f.change, -1, f.reached)
	f.matrix.Update(f.inSteps, f.back, f.change, slack)
	kernel.Axpy(f.reached, 1, f.change)
}

func (f *follower) Pull(z []float64) {
	if !slices.Equal(z, f.difference) {
		f.grouped.Pull(z)
		return
	}
	pulled := f.resetPulled()
	copy(pulled, f.back)
	kernel.Scale(pulled, f.step*f.step)
}
