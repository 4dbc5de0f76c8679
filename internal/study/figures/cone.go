package figures

import (
	"math"

	"github.com/modewise/modewise/internal/numeric/kernel"
	"github.com/modewise/modewise/internal/numeric/linalg"
	"github.com/modewise/modewise/pkg/abwrgd"
	"github.com/modewise/modewise/pkg/ops"
	"github.com/modewise/modewise/pkg/tensor"
)

const coneSteps = 4

// Place is the symmetric matrix [a b; b c] as the point ((a − c)/√2, √2·b, (a + c)/√2).
// That keeps lengths and angles, and puts the matrices of rank 1 on the cone x² + y² = z².
type Place [3]float64

func placeOf(m []float64) Place {
	return Place{(m[0] - m[3]) / math.Sqrt2, (m[1] + m[2]) / math.Sqrt2, (m[0] + m[3]) / math.Sqrt2}
}

// onCone is the matrix of rank 1 at this height, and this angle about the cone's axis.
func onCone(height, angle float64) *tensor.Tucker {
	sin, cos := math.Sincos(angle / 2)
	factor := func() *tensor.Dense { return &tensor.Dense{Shape: []int{2, 1}, Data: []float64{cos, sin}} }
	core := &tensor.Dense{Shape: []int{1, 1}, Data: []float64{math.Sqrt2 * height}}
	return &tensor.Tucker{Core: core, Factors: []*tensor.Dense{factor(), factor()}}
}

// coneProblem measures a, b and c. Every gradient is then symmetric, so a solver for all 2 × 2 matrices stays
// among the symmetric ones. Each entry has its own scale, or −G would point straight at the truth.
func coneProblem(truth *tensor.Tucker) abwrgd.Problem {
	operator := ops.FromMatrix(&tensor.Dense{Shape: []int{3, 4}, Data: []float64{
		1.1, 0, 0, 0,
		0, 0.6, 0.6, 0,
		0, 0, 0, 0.4,
	}})
	y := make([]float64, 3)
	operator.Apply(y, truth.Full().Data)
	return abwrgd.Problem{Operator: operator, Y: y, Shape: []int{2, 2}, Rank: []int{1, 1}}
}

// ConeRequest starts RGD at an angle from the truth, in degrees about the cone's axis.
type ConeRequest struct {
	Angle    float64 `json:"angle"`
	Weighted bool    `json:"weighted"`
}

// Cone is the solver's first steps towards a symmetric 2 × 2 matrix of rank 1.
type Cone struct {
	Truth Place      `json:"truth"`
	Steps []ConeStep `json:"steps"`
}

// ConeStep holds X and the ends of the arrows from it.
type ConeStep struct {
	Point Place `json:"point"`
	// Plane holds unit vectors that span the tangent plane: a change in the core, and a turn of the factors.
	Plane [2]Place `json:"plane"`
	// Downhill is X − G, Projected X − PG, Stepped X − αZ, and Next the solver's next iterate.
	Downhill  Place `json:"downhill"`
	Projected Place `json:"projected"`
	Stepped   Place `json:"stepped"`
	Next      Place `json:"next"`

	// Matrix holds the entries of X, and Eigenvalues are those of X − αZ, descending.
	Matrix        []float64 `json:"matrix"`
	Eigenvalues   []float64 `json:"eigenvalues"`
	GradientNorm  float64   `json:"gradientNorm"`
	ProjectedNorm float64   `json:"projectedNorm"`
	Alpha         float64   `json:"alpha"`
	// Errors are the relative errors before and after.
	Errors [2]float64 `json:"errors"`
}

// DescendCone runs the solver on the smallest problem whose geometry can be drawn.
func DescendCone(r ConeRequest) (*Cone, error) {
	truth := onCone(1, 0)
	problem, score := coneProblem(truth), scorer{truth: truth}
	rule := stepRule{scale: 1}
	if r.Weighted {
		rule.weights = paperWeights
	}
	solver, err := descend(problem, rule, onCone(1, r.Angle*math.Pi/180), coneSteps)
	if err != nil {
		return nil, err
	}
	cone := &Cone{Truth: placeOf(truth.Full().Data)}
	for solver.Status() == abwrgd.Running {
		before, x := score.of(solver), solver.Iterate(nil)
		step, err := describeStep(problem, x, solver.Step())
		if err != nil {
			return nil, err
		}
		step.Next, step.Errors = placeOf(solver.Iterate(nil).Full().Data), [2]float64{before, score.of(solver)}
		cone.Steps = append(cone.Steps, step)
	}
	return cone, nil
}

// describeStep forms the matrices that the solver, in taking this step from x, only implied.
func describeStep(p abwrgd.Problem, x *tensor.Tucker, taken abwrgd.Step) (ConeStep, error) {
	blocks, err := abwrgd.GradientBlocks(p, x)
	if err != nil {
		return ConeStep{}, err
	}
	matrix := x.Full().Data
	downhill, projected, stepped := x.Full(), x.Full(), x.Full()
	_, gradient := ambientGradient(p, x.Full())
	kernel.Axpy(downhill.Data, -1, gradient.Data)
	for k, block := range blocks {
		kernel.Axpy(projected.Data, -1, block.Full().Data)
		kernel.Axpy(stepped.Data, -taken.Alpha*taken.Weights[k], block.Full().Data)
	}
	var eigen linalg.Eigen
	eigen.Factorise(stepped.Mat())
	cos, sin := x.Factors[0].Data[0], x.Factors[0].Data[1]
	cos2, sin2 := cos*cos-sin*sin, 2*sin*cos
	return ConeStep{
		Point: placeOf(matrix), Plane: [2]Place{{cos2 / math.Sqrt2, sin2 / math.Sqrt2, 1 / math.Sqrt2}, {-sin2, cos2, 0}},
		Downhill: placeOf(downhill.Data), Projected: placeOf(projected.Data), Stepped: placeOf(stepped.Data),
		Matrix: matrix, Eigenvalues: eigen.Values,
		GradientNorm: gradient.Norm(), ProjectedNorm: kernel.Norm(taken.Norms), Alpha: taken.Alpha,
	}, nil
}
