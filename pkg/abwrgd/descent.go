package abwrgd

import (
	"math"
	"slices"

	"github.com/modewise/modewise/internal/numeric/kernel"
	"github.com/modewise/modewise/internal/tucker/manifold"
)

// descent is Riemannian descent with exact line search.
type descent struct {
	*iterate
	rule Rule
	// conjugate is nil unless the directions are conjugate.
	conjugate *conjugate

	space      manifold.Space
	retraction manifold.Retraction
	// g is the gradient at x while gradientKnown holds; z is the direction.
	g, z          manifold.Tangent
	gradientKnown bool
	// norms are those of g's blocks. ruleNorms are the same in the units of the caller's Y.
	norms, ruleNorms, omega []float64
	steps                   int
}

func newDescent(start *iterate, rule Rule) *descent {
	blocks := len(start.x.Factors) + 1
	return &descent{iterate: start, rule: rule, norms: make([]float64, blocks), ruleNorms: make([]float64, blocks), omega: make([]float64, blocks)}
}

// newConjugateDescent takes a nil rule for the plain method.
func newConjugateDescent(start *iterate, rule Rule) *descent {
	if rule == nil {
		rule = unweighted{}
	}
	d := newDescent(start, rule)
	d.conjugate = &conjugate{}
	return d
}

// step is one pass of the loop in the paper's Algorithm 2.
func (d *descent) step() (Step, error) {
	gradient := d.gradient()               // G = P·L*(L(X) − y), in its d+1 blocks
	weights, stepScale, err := d.weights() // ω, from the blocks' norms
	if err != nil {
		return Step{}, err
	}
	direction := d.direction(gradient, weights)          // Z = Σ ωₖ·Π⁽ᵏ⁾G
	alpha := stepScale * d.stepSize(gradient, direction) // α = ⟨G, Z⟩ / ‖L(Z)‖²
	d.retract(direction, -alpha)                         // X ← H_r(X − αZ)
	return Step{Taken: true, Alpha: alpha / weightUnit(weights), Norms: d.callersNorms(), Weights: weights}, nil
}

func (d *descent) gradient() *manifold.Tangent {
	if !d.gradientKnown {
		d.operator.Pull(d.difference)
		d.operator.Gradient(&d.g, d.x.Core)
		d.space.MoveTo(d.x)
		d.space.Project(&d.g)
		d.space.BlockNorms(d.norms, &d.g)
		d.gradientKnown = true
	}
	return &d.g
}

// callersNorms writes them afresh each time, since a rule may change what it is given.
func (d *descent) callersNorms() []float64 {
	for k, norm := range d.norms {
		d.ruleNorms[k] = min(norm*d.unit, math.MaxFloat64/2)
	}
	return d.ruleNorms
}

func (d *descent) weights() (weights []float64, stepScale float64, err error) {
	for k := range d.omega {
		d.omega[k] = 1
	}
	stepScale = d.rule.Choose(d.omega, d.callersNorms(), d.steps)
	return d.omega, stepScale, checkChoice(d.omega, stepScale, d.steps)
}

// weightUnit is what the weights are divided by, so that ‖L(Z)‖² stays in range whatever their size.
func weightUnit(weights []float64) float64 { return powerOfTwoNear(slices.Max(weights)) }

func (d *descent) direction(gradient *manifold.Tangent, weights []float64) *manifold.Tangent {
	d.z.Set(gradient)
	unit, slope := weightUnit(weights), 0.0
	for k, weight := range weights {
		kernel.Scale(d.z.Block(k), weight/unit)
		slope += weight / unit * d.norms[k] * d.norms[k]
	}
	if d.conjugate != nil {
		d.conjugate.turn(&d.z, gradient, slope, &d.space, d.previous)
	}
	return &d.z
}

func (d *descent) stepSize(gradient, direction *manifold.Tangent) float64 {
	d.operator.ApplyDerivative(d.image, d.x.Core, direction)
	return d.exactStep(d.space.Inner(gradient, direction))
}

func (d *descent) retract(direction *manifold.Tangent, length float64) {
	d.retraction.Retract(d.next, d.x, direction, length)
	d.operator.Bind(d.next.Factors)
	d.accept()
	d.gradientKnown = false
	d.steps++
}
