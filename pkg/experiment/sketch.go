package experiment

import (
	"cmp"
	"math"
	"slices"

	"github.com/modewise/modewise/internal/numeric/kernel"
	"github.com/modewise/modewise/internal/tucker/factored"
	"github.com/modewise/modewise/internal/tucker/score"
	"github.com/modewise/modewise/pkg/tensor"
	"github.com/modewise/modewise/pkg/tensorio"
)

// checks are a sketch's check numbers. No solver sees them, and they bypass the first
// stage, so a fit misses them by its real error, whichever method made it.
type checks struct {
	operator factored.Evaluator
	y, miss  []float64
	shape    []int
	// norm is the tensor's, which the many measurements tell best. baseline is the relative error of the mean.
	norm, baseline float64
}

// newChecks is nil for anything but a sketch.
func newChecks(b *tensorio.Bundle) *checks {
	if b == nil || b.Sketch == nil {
		return nil
	}
	operator, y := b.Sketch.CheckOperator(), b.Sketch.CheckY
	c := &checks{operator: factored.New(operator, b.Shape), y: y, miss: slices.Clone(y), shape: b.Shape, norm: cmp.Or(kernel.Norm(b.Y), 1)}
	_, residual := score.PlainGuess(operator, b.Shape, y)
	c.baseline = residual * kernel.Norm(y) / c.norm
	return c
}

func (c *checks) estimate(x *tensor.Tucker) *Estimate {
	c.operator.Bind(x.Factors)
	c.operator.Apply(c.miss, x.Core)
	kernel.Axpy(c.miss, -1, c.y)
	distance := kernel.Norm(c.miss)
	return &Estimate{Error: distance / c.norm, RMSE: distance / math.Sqrt(float64(tensor.Size(c.shape))), Baseline: c.baseline, HeldOut: len(c.y)}
}
