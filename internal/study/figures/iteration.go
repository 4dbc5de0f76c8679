package figures

import (
	"fmt"

	"github.com/modewise/modewise/internal/numeric/kernel"
	"github.com/modewise/modewise/internal/numeric/linalg"
	"github.com/modewise/modewise/pkg/abwrgd"
	"github.com/modewise/modewise/pkg/experiment"
	"github.com/modewise/modewise/pkg/tensor"
)

// IterationRequest names a step of weighted RGD on the picture, and the frame to show it in.
type IterationRequest struct {
	Spec      experiment.Spec `json:"spec"`
	Iteration int             `json:"iteration"`
	Frame     int             `json:"frame"`
}

// Iteration is one step, taken apart. The solver never forms these tensors; here they are formed to be seen.
type Iteration struct {
	// From and To are the solver's own records of the two iterates, and Before and After their frames in colour.
	From   experiment.Record `json:"from"`
	To     experiment.Record `json:"to"`
	Before Tensor            `json:"before"`
	After  Tensor            `json:"after"`
	// These show the frame's green channel: X − T, G, its blocks, and the same times their weights.
	Mistake  Tensor   `json:"mistake"`
	Gradient Tensor   `json:"gradient"`
	Blocks   []Tensor `json:"blocks"`
	Weighted []Tensor `json:"weighted"`

	GradientNorm float64 `json:"gradientNorm"`
	// Slope is ⟨G, Z⟩ and Curvature ‖L(Z)‖². Misfits holds f(X − αZ) for each α in Steps.
	Slope     float64   `json:"slope"`
	Curvature float64   `json:"curvature"`
	Steps     []float64 `json:"steps"`
	Misfits   []float64 `json:"misfits"`
	// SingularValues are the leading 2r of X − αZ, unfolded along its rows. The retraction keeps Rank[0] of them.
	SingularValues []float64 `json:"singularValues"`
	Rank           []int     `json:"rank"`
}

// Dissect runs up to the step and takes it.
func Dissect(r IterationRequest) (*Iteration, error) {
	problem, err := drawPicture(r.Spec)
	if err != nil {
		return nil, err
	}
	run, err := problem.Start(experiment.Spec{Method: string(abwrgd.WeightedRGD)})
	if err != nil {
		return nil, err
	}
	for range r.Iteration {
		run.Step()
	}
	if r.Iteration < 0 || run.Status() != abwrgd.Running {
		return nil, fmt.Errorf("the run takes no step from iterate %d: choose one from 0 to before its end", r.Iteration)
	}
	x := run.Iterate()
	blocks, err := abwrgd.GradientBlocks(problem.posed, x)
	if err != nil {
		return nil, err
	}
	run.Step()
	it := &Iteration{
		From: run.Trace()[r.Iteration], To: run.Current(), Rank: problem.posed.Rank,
		Before: frameOf(x, r.Frame), After: frameOf(run.Iterate(), r.Frame),
	}

	plane, at := []int{0, 1}, []int{0, 0, 1, r.Frame}
	it.Mistake = Tensor(*x.Slice(plane, at))
	kernel.Axpy(it.Mistake.Data, -1, problem.truth.Slice(plane, at).Data)

	operator, full := problem.posed.Operator, x.Full()
	difference, gradient := ambientGradient(problem.posed, full)
	direction, image := tensor.New(full.Shape...), make([]float64, len(problem.posed.Y))
	it.Gradient, it.GradientNorm = Tensor(*gradient.Slice(plane, at)), gradient.Norm()

	for k, block := range blocks {
		it.Blocks = append(it.Blocks, Tensor(*block.Slice(plane, at)))
		kernel.Scale(block.Core.Data, it.From.Weights[k])
		it.Weighted = append(it.Weighted, Tensor(*block.Slice(plane, at)))
		kernel.Axpy(direction.Data, 1, block.Full().Data)
	}
	operator.Apply(image, direction.Data)
	it.Slope, it.Curvature = kernel.Dot(gradient.Data, direction.Data), kernel.Dot(image, image)
	it.traceLine(difference, image)

	kernel.Axpy(full.Data, -*it.From.Alpha, direction.Data)
	var svd linalg.SVD
	svd.Leading(new(tensor.Dense), full.Unfold(0).Mat(), 1)
	it.SingularValues = svd.Values[:min(2*it.Rank[0], len(svd.Values))]
	return it, nil
}

// ambientGradient returns L(X) − y and G = L*(L(X) − y).
func ambientGradient(p abwrgd.Problem, x *tensor.Dense) (difference []float64, gradient *tensor.Dense) {
	difference, gradient = make([]float64, len(p.Y)), tensor.New(x.Shape...)
	p.Operator.Apply(difference, x.Data)
	kernel.Axpy(difference, -1, p.Y)
	p.Operator.Adjoint(gradient.Data, difference)
	return difference, gradient
}

// traceLine evaluates f from α = 0 to twice the solver's step. It uses up difference.
func (it *Iteration) traceLine(difference, image []float64) {
	const intervals = 40
	stride := 2 * *it.From.Alpha / intervals
	for i := range intervals + 1 {
		it.Steps, it.Misfits = append(it.Steps, float64(i)*stride), append(it.Misfits, kernel.Dot(difference, difference)/2)
		kernel.Axpy(difference, -stride, image)
	}
}
