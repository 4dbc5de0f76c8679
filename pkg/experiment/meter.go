package experiment

import (
	"math"

	"github.com/modewise/modewise/internal/factored"
	"github.com/modewise/modewise/internal/kernel"
	"github.com/modewise/modewise/internal/linalg"
	"github.com/modewise/modewise/internal/multilinear"
	"github.com/modewise/modewise/pkg/ops"
	"github.com/modewise/modewise/pkg/tensor"
)

// slabRows is the number of indices of the first mode that are expanded at a time.
const slabRows = 3

// denseRuler measures from a Tucker tensor to a dense one, slab by slab.
type denseRuler struct {
	chain multilinear.Chain
	slab  tensor.Dense
}

// distance leaves out the entries of truth that are NaN.
func (r *denseRuler) distance(x *tensor.Tucker, truth *tensor.Dense) (distance float64) {
	factor := x.Factors[0].Mat()
	width := len(truth.Data) / factor.Rows
	rest := kernel.View(r.chain.Expand(x.Core, x.Factors, 0).Data, factor.Cols, width)
	for first := 0; first < factor.Rows; first += slabRows {
		linalg.Mul(&r.slab, factor.Block(first, 0, min(slabRows, factor.Rows-first), factor.Cols), rest)
		kernel.Axpy(r.slab.Data, -1, truth.Data[first*width:])
		distance = math.Hypot(distance, normOfKnown(r.slab.Data))
	}
	return distance
}

// normOfKnown sets NaN to zero on the way.
func normOfKnown(x []float64) float64 {
	if math.IsNaN(kernel.Dot(x, x)) {
		for i, value := range x {
			if math.IsNaN(value) {
				x[i] = 0
			}
		}
	}
	return kernel.Norm(x)
}

// A meter reports the relative error of iterates. In completion that is the
// error on the known entries that the solver did not see.
type meter struct {
	problem *Problem
	ruler   tensor.Comparer
	dense   denseRuler
	// seen evaluates the observed entries; it is nil unless the problem is completion.
	seen  factored.Evaluator
	image []float64
}

func (p *Problem) newMeter() *meter {
	m := &meter{problem: p}
	if p.Plan.Spec.Operator.Kind == completion && p.HasTruth() {
		m.seen, m.image = factored.New(p.operator, p.Plan.Spec.Shape), make([]float64, len(p.y))
	}
	return m
}

// hasError is false with no truth, and in completion when every known entry is observed.
func (p *Problem) hasError() bool {
	return p.HasTruth() && (p.Plan.Spec.Operator.Kind != completion || p.Plan.Measurements < p.Plan.known)
}

// prepareErrors finds the truth's norm as its distance from zero.
func (p *Problem) prepareErrors() {
	if !p.hasError() {
		return
	}
	if p.exact == nil && p.Plan.Spec.Operator.Kind == completion {
		p.exact = p.measure()
	}
	zero := &tensor.Tucker{Core: tensor.New()}
	for _, n := range p.Plan.Spec.Shape {
		factor := &tensor.Dense{}
		linalg.Identity(factor, n, 1)
		zero.Core.Shape, zero.Factors = append(zero.Core.Shape, 1), append(zero.Factors, factor)
	}
	// Where the truth is zero, the error is absolute.
	p.errorScale = 1
	if norm := p.newMeter().error(zero); norm > 0 {
		p.errorScale = norm
	}
}

func (m *meter) error(iterate *tensor.Tucker) float64 {
	x, p := iterate, m.problem
	var distance float64
	if p.dense != nil {
		distance = m.dense.distance(x, p.dense)
	} else {
		distance = m.ruler.Distance(x, p.tucker)
	}
	if m.seen != nil && distance > 0 {
		m.seen.Bind(x.Factors)
		m.seen.Apply(m.image, x.Core)
		kernel.Axpy(m.image, -1, p.exact)
		scale := ops.StructureOf(p.operator).Scale
		share := kernel.Norm(m.image) / scale / distance
		// A share within rounding of 1 leaves nothing that could be measured.
		if rest := 1 - share*share; rest > 1e-14 {
			distance *= math.Sqrt(rest)
		} else {
			distance = 0
		}
	}
	return min(distance/p.errorScale, math.MaxFloat64)
}
