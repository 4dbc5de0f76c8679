package abwrgd_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/modewise/modewise/pkg/abwrgd"
	"github.com/modewise/modewise/pkg/experiment"
	"github.com/modewise/modewise/pkg/ops"
	"github.com/modewise/modewise/pkg/tensor"
)

var tangentCases = []string{
	`{"shape":[5,4,6,4],"rank":[2,2,3,2],"operator":{"m":[15,18],"p":150}}`,
	`{"shape":[6,3,5],"rank":[2,3,4],"operator":{"kind":"vectorized","ensemble":"gaussian","p":70}}`,
	`{"shape":[5,5,4,4],"rank":2,"truth":{"condition":30},"operator":{"kind":"one-stage","ensemble":"rademacher","m":13}}`,
	`{"shape":[9,7],"rank":2,"operator":{"kind":"entries","p":55}}`,
}

// variations expands x once for each entry of its core (block 0) or of a factor, with 1 there and 0 in the rest.
func variations(x *tensor.Tucker, block int) (rows [][]float64) {
	parts := append([]*tensor.Dense{x.Core}, x.Factors...)
	for i := range parts[block].Data {
		parts[block] = tensor.New(parts[block].Shape...)
		parts[block].Data[i] = 1
		rows = append(rows, (&tensor.Tucker{Core: parts[0], Factors: parts[1:]}).Full().Data)
	}
	return rows
}

// explicitBasis has orthonormal columns that span the given blocks' variations.
func explicitBasis(t *testing.T, x *tensor.Tucker, blocks ...int) mat.Matrix {
	var rows [][]float64
	for _, block := range blocks {
		rows = append(rows, variations(x, block)...)
	}
	var svd mat.SVD
	if !svd.Factorize(mat.NewDense(len(rows), len(rows[0]), slices.Concat(rows...)), mat.SVDThin) {
		t.Fatal("the SVD failed")
	}
	var v mat.Dense
	svd.VTo(&v)
	return v.Slice(0, len(rows[0]), 0, svd.Rank(1e-11))
}

func explicitOperator(op ops.Operator) *mat.Dense {
	rows, cols := op.Dims()
	return mat.NewDense(rows, cols, ops.ToMatrix(op).Data)
}

func TestTangentSpectrumMatchesAnExplicitBasis(t *testing.T) {
	for _, text := range tangentCases {
		p, truth := drawSpec(t, text).Parts()
		var restricted mat.Dense
		restricted.Mul(explicitOperator(p.Operator), explicitBasis(t, truth, []int{0, 1, 2, 3, 4}[:len(p.Shape)+1]...))
		var svd mat.SVD
		svd.Factorize(&restricted, mat.SVDNone)
		want := svd.Values(nil)
		slices.Reverse(want)
		if len(want) != abwrgd.Dimension(p.Shape, p.Rank) {
			t.Errorf("%s: the basis has %d columns, but the dimension is %d", text, len(want), abwrgd.Dimension(p.Shape, p.Rank))
		}
		for i := range want {
			want[i] *= want[i]
		}
		got, err := abwrgd.TangentSpectrum(p, truth, 1000)
		if err != nil {
			t.Fatal(err)
		}
		// Lanczos may find a repeated eigenvalue only once, so the two are compared as sets.
		for _, pair := range [][2][]float64{{got, want}, {want, got}} {
			for _, value := range pair[0] {
				if !slices.ContainsFunc(pair[1], func(other float64) bool { return math.Abs(other-value) < 1e-8 }) {
					t.Errorf("%s: %g is in only one of\n%v\n%v", text, value, got, want)
				}
			}
		}
	}
}

func TestGradientBlocksMatchExplicitProjections(t *testing.T) {
	for _, text := range tangentCases {
		p, _ := drawSpec(t, text).Parts()
		solver, err := abwrgd.New(p, abwrgd.DefaultSettings())
		if err != nil {
			t.Fatal(err)
		}
		x := solver.Iterate(nil)
		blocks, err := abwrgd.GradientBlocks(p, x)
		if err != nil {
			t.Fatal(err)
		}
		operator, full := explicitOperator(p.Operator), x.Full().Data
		var difference, gradient mat.VecDense
		difference.MulVec(operator, mat.NewVecDense(len(full), full))
		difference.SubVec(&difference, mat.NewVecDense(len(p.Y), p.Y))
		gradient.MulVec(operator.T(), &difference)
		project := func(blocks ...int) *mat.VecDense {
			basis := explicitBasis(t, x, blocks...)
			var coordinates, projection mat.VecDense
			coordinates.MulVec(basis.T(), &gradient)
			projection.MulVec(basis, &coordinates)
			return &projection
		}
		norms := solver.Step().Norms
		for k, block := range blocks {
			want, got := project(0, k), mat.NewVecDense(len(full), block.Full().Data)
			if k > 0 {
				want.SubVec(want, project(0))
			}
			if !mat.EqualApprox(got, want, 1e-9) || math.Abs(got.Norm(2)-norms[k]) > 1e-10 {
				t.Errorf("%s: block %d has norm %g; by brute force %g, by the solver %g", text, k, got.Norm(2), want.Norm(2), norms[k])
			}
		}
	}
}

// observedRate is the geometric mean of the error's factor a step, over the second half of a run.
func observedRate(t *testing.T, problem *experiment.Problem, method string) float64 {
	trace := traceOf(t, problem, experiment.Spec{Method: method, TargetError: 1e-9})
	last, middle := trace[len(trace)-1], trace[len(trace)/2]
	return math.Pow(*last.Error / *middle.Error, 1/float64(last.Iteration-middle.Iteration))
}

// With -v this prints the table of docs/theory.md.
func TestTheSpectrumPredictsTheObservedRates(t *testing.T) {
	const seeds = 9
	for _, operator := range []string{`{"m":50,"p":400}`, `{"ensemble":"gaussian","m":60,"p":500}`} {
		var columns [6][]float64
		for seed := 1; seed <= seeds; seed++ {
			problem := drawSpec(t, fmt.Sprintf(`{"shape":[10,10,10,10],"rank":2,"seed":%d,"operator":%s}`, seed, operator))
			p, truth := problem.Parts()
			spectrum, err := abwrgd.TangentSpectrum(p, truth, 50)
			if err != nil {
				t.Fatal(err)
			}
			rgd, weighted, cg := observedRate(t, problem, "rgd"), observedRate(t, problem, "weighted-rgd"), observedRate(t, problem, "cg")
			// RGD's prediction is a bound too, which it nears from below.
			if predicted := spectrum.DescentRate(); rgd > predicted || rgd < predicted-0.05 || weighted >= rgd {
				t.Errorf("%s, seed %d: RGD's rate is %g for a predicted %g, and weighted RGD's %g", operator, seed, rgd, predicted, weighted)
			}
			expectRelative(t, "CG's rate", cg, spectrum.ConjugateRate(), 0.1)
			for i, value := range []float64{spectrum.Distortion(), spectrum.DescentRate(), rgd, weighted, spectrum.ConjugateRate(), cg} {
				columns[i] = append(columns[i], value)
			}
		}
		var medians [len(columns)]float64
		for i, column := range columns {
			medians[i] = slices.Sorted(slices.Values(column))[seeds/2]
		}
		t.Logf("%s: %.3f", operator, medians)
	}
}

func TestTangentSpectrumAtItsEdges(t *testing.T) {
	p, truth := drawSpec(t, `{"shape":[6,5,4],"rank":2,"operator":{"kind":"vectorized","p":120}}`).Parts()
	if rotation, err := abwrgd.TangentSpectrum(p, truth, 20); err != nil || rotation.Distortion() > 1e-12 || rotation.DescentRate() > 1e-12 {
		t.Errorf("a rotation has the spectrum %v (%v)", rotation, err)
	}
	few := abwrgd.Problem{Operator: ops.Gaussian(10, 120, 1), Y: make([]float64, 10), Shape: p.Shape, Rank: p.Rank}
	if blind, err := abwrgd.TangentSpectrum(few, truth, 50); err != nil || blind[0] > 1e-12 || !(blind.DescentRate() > 1-1e-11) {
		t.Errorf("fewer measurements than dimensions give the spectrum %v (%v)", blind, err)
	}

	flat := &tensor.Tucker{Core: tensor.New(2, 2, 2), Factors: truth.Factors}
	flat.Core.Data[0] = 1
	for want, c := range map[string]struct {
		at    *tensor.Tucker
		steps int
	}{
		"lower the rank": {flat, 5},
		"at least 1":     {truth, 0},
		"shape [6 5 4]":  {&tensor.Tucker{Core: truth.Core, Factors: truth.Factors[:2]}, 5},
	} {
		if _, err := abwrgd.TangentSpectrum(p, c.at, c.steps); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("the error is %v, want one that says %q", err, want)
		}
	}
}
