package experiment

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/modewise/modewise/internal/factored"
	"github.com/modewise/modewise/internal/kernel"
	"github.com/modewise/modewise/internal/random"
	"github.com/modewise/modewise/pkg/abwrgd"
	"github.com/modewise/modewise/pkg/ops"
	"github.com/modewise/modewise/pkg/tensor"
)

// The streams that a seed is split into.
const truthStream, operatorStream, noiseStream = 0, 1, 2

// Problem is an operator with its measurements, and the truth if there is one. Its runs share it.
type Problem struct {
	Plan         *Plan
	SetupSeconds float64

	operator ops.Operator
	y        []float64
	// At most one truth is set. The Tucker one has orthonormal factors.
	dense  *tensor.Dense
	tucker *tensor.Tucker
	// exact is L(truth), before any noise.
	exact []float64
	// errorScale is the truth's norm where the error is taken; floor is cached by hosvdFloor.
	errorScale float64
	floor      *float64
	// reserved is the memory of the problem and its open runs.
	reserved float64
}

// Draw draws the truth and the operator, and takes the measurements.
func (p *Plan) Draw() *Problem {
	began := time.Now()
	problem := &Problem{Plan: p, dense: p.data, reserved: p.MemoryBytes - p.runBytes(p.Spec)}
	seed := uint64(*p.Spec.Seed)
	switch {
	case p.bundle != nil:
		problem.unpackBundle()
	case p.isPicture():
		problem.tucker = drawPicture(p.Spec.Shape)
	case p.synthetic():
		problem.tucker = randomTucker(p.Spec.Shape, p.truthRank(), p.Spec.Truth, random.Split(seed, truthStream))
	}
	if p.bundle == nil {
		problem.operator = p.drawOperator(random.Split(seed, operatorStream))
		problem.exact = problem.measure()
		problem.y = problem.exact
	}
	if p.Spec.Noise > 0 {
		noisy := make([]float64, len(problem.y))
		random.New(random.Split(seed, noiseStream)).Normals(noisy)
		kernel.Scale(noisy, p.Spec.Noise*kernel.Norm(problem.y)/kernel.Norm(noisy))
		kernel.Axpy(noisy, 1, problem.y)
		problem.y = noisy
	}
	problem.prepareErrors()
	problem.SetupSeconds = time.Since(began).Seconds()
	return problem
}

func (p *Plan) drawOperator(seed uint64) ops.Operator {
	op, shape := p.Spec.Operator, p.Spec.Shape
	ensemble := map[string]ops.Ensemble{sors: ops.SORS, gaussian: ops.Gaussian, rademacher: ops.Rademacher}[op.Ensemble]
	switch op.Kind {
	case vectorized:
		return ops.Vectorized(ensemble, shape, op.P, seed)
	case oneStage:
		return ops.OneStage(ensemble, shape, op.Q, op.M, seed)
	case twoStage:
		return ops.TwoStage(ensemble, shape, op.Q, op.M, op.P, seed)
	}
	observed := random.New(seed).Choose(op.P, p.known)
	if p.known < int(p.Entries) {
		// So far they count the known entries only.
		next, known := 0, 0
		for position := 0; next < len(observed); position++ {
			if math.IsNaN(p.data.Data[position]) {
				continue
			}
			if observed[next] == known {
				observed[next], next = position, next+1
			}
			known++
		}
	}
	return ops.Entries(int(p.Entries), observed)
}

func (p *Problem) measure() []float64 {
	y := make([]float64, p.Plan.Measurements)
	if p.dense != nil {
		p.operator.Apply(y, p.dense.Data)
		return y
	}
	truth, evaluator := p.tucker, factored.New(p.operator, p.Plan.Spec.Shape)
	evaluator.Bind(truth.Factors)
	evaluator.Apply(y, truth.Core)
	return y
}

// HasTruth is false for a bundle that holds measurements alone.
func (p *Problem) HasTruth() bool { return p.dense != nil || p.tucker != nil }

// Parts returns the problem as a solver sees it, and the truth where it is in Tucker form. Neither may be changed.
func (p *Problem) Parts() (abwrgd.Problem, *tensor.Tucker) {
	return abwrgd.Problem{Operator: p.operator, Y: p.y, Shape: p.Plan.Spec.Shape, Rank: p.Plan.Spec.Rank}, p.tucker
}

// Slice is a slice of the truth, as in [tensor.Dense.Slice], or nil if there is no truth.
func (p *Problem) Slice(modes, index []int) (*tensor.Dense, error) {
	if err := p.checkSlice(modes, index); err != nil || !p.HasTruth() {
		return nil, err
	}
	if p.dense != nil {
		return p.dense.Slice(modes, index), nil
	}
	return p.tucker.Slice(modes, index), nil
}

func (p *Problem) checkSlice(modes, index []int) error {
	shape := p.Plan.Spec.Shape
	valid, bytes := len(modes) > 0 && len(index) == len(shape), 4.0*word
	for i, k := range modes {
		if valid = valid && k >= 0 && k < len(shape) && !slices.Contains(modes[:i], k); valid {
			bytes *= float64(shape[k])
		}
	}
	for k := 0; valid && k < len(shape); k++ {
		valid = slices.Contains(modes, k) || (index[k] >= 0 && index[k] < shape[k])
	}
	if !valid {
		return fmt.Errorf("modes %s at index %s is no slice of shape %s: give distinct modes, and an index for every mode, all counted from 0",
			list(modes), list(index), list(shape))
	}
	return p.checkRoom("this slice", bytes)
}
