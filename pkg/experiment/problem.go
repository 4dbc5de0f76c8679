package experiment

import (
	"slices"
	"time"

	"github.com/modewise/modewise/internal/base/catalogue"
	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/base/limits"
	"github.com/modewise/modewise/internal/base/progress"
	"github.com/modewise/modewise/internal/numeric/kernel"
	"github.com/modewise/modewise/internal/numeric/linalg"
	"github.com/modewise/modewise/internal/numeric/random"
	"github.com/modewise/modewise/internal/spec/bundling"
	"github.com/modewise/modewise/internal/tucker/multilinear"
	"github.com/modewise/modewise/internal/tucker/score"
	"github.com/modewise/modewise/internal/tucker/synthetic"
	"github.com/modewise/modewise/pkg/abwrgd"
	"github.com/modewise/modewise/pkg/ops"
	"github.com/modewise/modewise/pkg/tensor"
	"github.com/modewise/modewise/pkg/tensorio"
)

// The streams that a seed is split into. New ones go last, so that a seed keeps its problem.
const (
	truthStream = iota
	operatorStream
	noiseStream
	ruleStream
	startStream
	tuningStream
)

func (s *Spec) stream(part int) uint64 { return random.Split(uint64(*s.Seed), part) }

// Problem is an operator with its measurements, and the truth if there is one. Its runs share it.
type Problem struct {
	Plan         *Plan
	SetupSeconds float64

	operator ops.Operator
	y        []float64
	// At most one truth is set. The Tucker one has orthonormal factors.
	dense  *tensor.Dense
	tucker *tensor.Tucker
	// unseen is nil where no error can be measured.
	unseen *score.Truth
	// checks is nil unless the data is a sketch.
	checks *checks
	// The baseline is to guess the mean for every entry. For a generated truth, its error and residual count as 1.
	mean, baselineError, baselineResidual float64
	// floors caches the errors of the truth's truncated HOSVD, by rank.
	floors map[string]float64
	// reserved is the memory of the problem and its open runs.
	reserved float64
}

// Draw draws the truth and the operator, and takes the measurements.
func (p *Plan) Draw() *Problem {
	began, spec := time.Now(), &p.Spec
	drawing := progress.Begin(progress.Drawing)
	problem := &Problem{Plan: p, dense: p.source.denseTruth(), floors: map[string]float64{}, reserved: p.footprint().Bytes()}
	switch bundle := p.source.Bundle; {
	case bundle != nil && bundle.TruthTucker != nil:
		problem.tucker = bundle.TruthTucker.Orthonormal()
	case spec.Truth.Kind == catalogue.PictureTruth:
		problem.tucker = synthetic.Picture(spec.Shape)
	case spec.Truth.Kind == catalogue.RandomTruth:
		problem.tucker = synthetic.Random(spec.Shape, p.truthRank(), spec.Truth.Core == catalogue.UniformCore, spec.Truth.Condition, spec.stream(truthStream))
	}
	if p.design.Given {
		problem.operator, problem.y = bundling.Unpack(p.source.Bundle)
	} else {
		problem.operator = p.design.Draw(problem.dense, spec.stream(operatorStream))
	}
	drawing.End()
	if !p.design.Given {
		problem.measure()
	}
	problem.prepareErrors()
	problem.SetupSeconds = time.Since(began).Seconds()
	return problem
}

func (p *Problem) measure() {
	defer progress.Begin(progress.Measuring).End()
	if p.dense != nil {
		p.y = make([]float64, p.Plan.Measurements)
		p.operator.Apply(p.y, p.dense.Data)
	} else {
		p.y = score.Measure(p.operator, p.tucker)
	}
	if spec := &p.Plan.Spec; spec.Noise > 0 {
		noise := make([]float64, len(p.y))
		random.New(spec.stream(noiseStream)).Normals(noise)
		kernel.Scale(noise, spec.Noise*kernel.Norm(p.y)/kernel.Norm(noise))
		kernel.Axpy(p.y, 1, noise)
	}
}

func (p *Problem) prepareErrors() {
	design := p.Plan.design
	p.checks = newChecks(p.Plan.source.Bundle)
	if p.HasTruth() && (!design.Samples() || design.Measurements < design.Known) {
		p.unseen = score.NewTruth(p.operator, design.Shape, p.dense, p.tucker)
	}
	p.baselineError, p.baselineResidual = 1, 1
	if p.Plan.source.generated() {
		return
	}
	p.mean, p.baselineResidual = score.PlainGuess(p.operator, design.Shape, p.y)
	if p.unseen != nil {
		p.baselineError = p.unseen.NewScorer().Error(score.Constant(design.Shape, p.mean))
	}
}

// HasTruth is false for a bundle that holds measurements alone.
func (p *Problem) HasTruth() bool { return p.dense != nil || p.tucker != nil }

var errNoTruth = fault.Errorf("no-truth", nil, "this problem has no truth beyond its measurements, so nothing can be scored on it: open the problem that has one")

// Score is the error that a run would report for x, such as somebody else's result.
func (p *Problem) Score(x *tensor.Tucker) (float64, error) {
	if p.unseen == nil {
		return 0, errNoTruth
	}
	if err := p.checkGiven("the result", x); err != nil {
		return 0, err
	}
	return p.unseen.NewScorer().Error(x.Orthonormal()), nil
}

// ScoreDense is [Problem.Score] for a result that is written out in full.
func (p *Problem) ScoreDense(x *tensor.Dense) (float64, error) {
	if p.unseen == nil {
		return 0, errNoTruth
	}
	if err := multilinear.CheckShape("the result", x.Shape, p.Plan.Spec.Shape); err != nil {
		return 0, err
	}
	if err := p.checkRoom("the result", 3*8*float64(len(x.Data))); err != nil {
		return 0, err
	}
	if len(x.Data) == tensor.Size(x.Shape) {
		if relative := p.unseen.DenseError(x); linalg.IsFinite(relative) {
			return relative, nil
		}
	}
	return 0, fault.Errorf("bad-tensor", nil, "the result has gaps or infinite entries: give a number for each entry")
}

// checkGiven refuses a user's tensor unless it is of the problem's shape, and there is room to work on it.
func (p *Problem) checkGiven(name string, x *tensor.Tucker) error {
	if err := multilinear.Check(name, x, p.Plan.Spec.Shape); err != nil {
		return err
	}
	return p.checkRoom(name, p.Plan.footprint().GivenBytes(x.Core.Shape))
}

// Bundle returns the problem as measurements with their operator. It shares the problem's data.
func (p *Problem) Bundle() (*tensorio.Bundle, error) {
	if p.checks != nil {
		return tensorio.SketchBundle(p.Plan.source.Bundle.Sketch), nil
	}
	if err := p.checkRoom("a bundle with every matrix written out", bundling.PackBytes(p.Plan.design.Layout())); err != nil {
		return nil, err
	}
	bundle := &tensorio.Bundle{Y: p.y, Shape: p.Plan.Spec.Shape, Rank: p.Plan.Spec.Rank, Truth: p.dense, TruthTucker: p.tucker}
	bundling.Pack(bundle, p.operator)
	return bundle, nil
}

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
	valid, bytes := len(modes) > 0 && len(index) == len(shape), 4.0*8
	for i, k := range modes {
		if valid = valid && k >= 0 && k < len(shape) && !slices.Contains(modes[:i], k); valid {
			bytes *= float64(shape[k])
		}
	}
	for k := 0; valid && k < len(shape); k++ {
		valid = slices.Contains(modes, k) || (index[k] >= 0 && index[k] < shape[k])
	}
	if !valid {
		return fault.Errorf("bad-slice", nil, "modes %s at index %s is no slice of shape %s: give distinct modes, and an index for every mode, all counted from 0",
			limits.List(modes), limits.List(index), limits.List(shape))
	}
	return p.checkRoom("this slice", bytes)
}
