package figures

import (
	"errors"
	"math"

	"github.com/modewise/modewise/internal/numeric/kernel"
	"github.com/modewise/modewise/internal/tucker/linearised"
	"github.com/modewise/modewise/pkg/abwrgd"
	"github.com/modewise/modewise/pkg/experiment"
	"github.com/modewise/modewise/pkg/tensor"
)

const (
	// forkError is where the paths part: near enough to the truth for its spectrum to govern.
	forkError  = 1e-3
	pathSteps  = 24
	stepsToTry = 1000
)

// ZigzagRequest names a problem, and the multiple of the exact step that the third path takes.
type ZigzagRequest struct {
	Spec      experiment.Spec `json:"spec"`
	StepScale float64         `json:"stepScale"`
}

// Zigzag holds four paths from the iterate at which plain RGD first has an error of 1e-3.
// Lengths are in units of that iterate's error.
type Zigzag struct {
	// Paths are those of RGD, of the paper's weights, of RGD with the scaled step, and of the weights that are
	// best for each single step. There are none if RGD never got there.
	Paths []Path `json:"paths"`
	// Fork is the iteration at which they part.
	Fork int `json:"fork"`
	// Slowest and Fastest are the ends of the tangent spectrum at the truth.
	Slowest float64 `json:"slowest"`
	Fastest float64 `json:"fastest"`
	// Contours are curves of equal misfit in the plane of their two directions.
	Contours []Curve `json:"contours"`
}

// Curve lies in the plane of the slowest and the fastest direction.
type Curve struct {
	Slow []float64 `json:"slow"`
	Fast []float64 `json:"fast"`
}

// Path is X − T in that plane, with the whole error and the step α from each iterate.
type Path struct {
	Curve
	Errors []float64 `json:"errors"`
	Alphas []float64 `json:"alphas"`
}

// TraceZigzag follows the error of four rules from one point.
func TraceZigzag(r ZigzagRequest) (*Zigzag, error) {
	if !(r.StepScale > 0 && r.StepScale <= 2) {
		return nil, errors.New("stepScale must be above 0 and at most 2")
	}
	problem, err := draw(r.Spec)
	if err != nil {
		return nil, err
	}
	plain, err := descend(problem.posed, stepRule{scale: 1}, nil, stepsToTry)
	if err != nil {
		return nil, err
	}
	pairs := linearised.New(problem.posed.Operator, problem.truth).Eigenpairs(lanczosSteps)
	if pairs == nil {
		return nil, errors.New("the operator's output is not finite")
	}
	last := len(pairs.Values) - 1
	z := &Zigzag{Paths: []Path{}, Contours: []Curve{}, Slowest: pairs.Values[0], Fastest: pairs.Values[last]}
	if score := (scorer{truth: problem.truth}); !score.stepUntil(plain, forkError) {
		return z, nil
	}
	z.Fork = plain.Iteration()
	fork := plain.Iterate(nil)
	view := newPlane(problem.truth, fork, pairs.Direction(0), pairs.Direction(last))
	for _, rule := range []stepRule{{scale: 1}, {weights: paperWeights, scale: 1}, {scale: r.StepScale}, {weights: bestWeights, scale: 1}} {
		solver, err := descend(problem.posed, rule, fork, pathSteps)
		if err != nil {
			return nil, err
		}
		z.Paths = append(z.Paths, view.follow(solver))
	}
	z.Contours = contours(z.Paths[0].Slow[0], z.Paths[0].Fast[0], math.Sqrt(z.Slowest/z.Fastest))
	return z, nil
}

// plane gives coordinates about the truth in which the fork has length 1, and neither coordinate is negative.
type plane struct {
	truth, slow, fast []float64
	unit              float64
}

func newPlane(truth, fork *tensor.Tucker, slow, fast *tensor.Dense) plane {
	p := plane{truth: truth.Full().Data, slow: slow.Data, fast: fast.Data}
	mistake := p.mistakeOf(fork)
	p.unit = kernel.Norm(mistake)
	for _, direction := range [][]float64{p.slow, p.fast} {
		kernel.Scale(direction, math.Copysign(1/p.unit, kernel.Dot(mistake, direction)))
	}
	return p
}

func (p plane) mistakeOf(x *tensor.Tucker) []float64 {
	mistake := x.Full().Data
	kernel.Axpy(mistake, -1, p.truth)
	return mistake
}

func (p plane) follow(solver *abwrgd.Solver) (path Path) {
	for {
		mistake := p.mistakeOf(solver.Iterate(nil))
		path.Slow, path.Fast = append(path.Slow, kernel.Dot(mistake, p.slow)), append(path.Fast, kernel.Dot(mistake, p.fast))
		path.Errors = append(path.Errors, kernel.Norm(mistake)/p.unit)
		step := solver.Step()
		if !step.Taken {
			return path
		}
		path.Alphas = append(path.Alphas, step.Alpha)
	}
}

// contours are evenly spaced ellipses, out to the one through the given point. Their height is flatness times their width.
func contours(slow, fast, flatness float64) []Curve {
	const count, segments = 8, 120
	curves, outermost := make([]Curve, count), math.Hypot(slow, fast/flatness)
	for i := range curves {
		radius, curve := outermost*float64(i+1)/count, &curves[i]
		for j := range segments + 1 {
			sin, cos := math.Sincos(2 * math.Pi * float64(j) / segments)
			curve.Slow, curve.Fast = append(curve.Slow, radius*cos), append(curve.Fast, radius*flatness*sin)
		}
	}
	return curves
}
