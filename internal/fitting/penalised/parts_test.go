package penalised

import (
	"math"
	"slices"
	"testing"

	"github.com/modewise/modewise/internal/numeric/kernel"
	"github.com/modewise/modewise/internal/numeric/linalg"
	"github.com/modewise/modewise/internal/numeric/random"
	"github.com/modewise/modewise/internal/tucker/tensortest"
	"github.com/modewise/modewise/pkg/ops"
	"github.com/modewise/modewise/pkg/tensor"
)

func anyRoughness(s tensortest.Source, n int) *roughness {
	sizes := make([]float64, n)
	for i := range sizes {
		sizes[i] = 0.5 + s.Float64()
	}
	return newRoughness(sizes, Style{Mu: float64(5 * s.IntN(3)), Stiffness: float64(s.IntN(3)), Sized: s.IntN(2) == 1})
}

func anyPenalty(s tensortest.Source, shape []int) Penalty {
	pen := Penalty{Lambda: 0.1}
	for _, n := range shape {
		pen.roughness = append(pen.roughness, anyRoughness(s, n))
	}
	return pen
}

func matrixOf(q *roughness) *tensor.Dense {
	var identity tensor.Dense
	n := len(q.bands[0])
	matrix := tensor.New(n, n)
	q.addTimes(matrix.Mat(), 1, linalg.Identity(&identity, n, n))
	return matrix
}

func TestRoughnessIsItsDefinition(t *testing.T) {
	const mu, stiffness = 3, 2
	for n := 2; n < 9; n++ {
		differences := tensor.New(n-1, n)
		for i := range n - 1 {
			differences.Data[i*n+i], differences.Data[i*n+i+1] = -1, 1
		}
		first := differences.ModeProduct(0, differences.Unfold(1))
		var want, inverse tensor.Dense
		linalg.Identity(&want, n, n)
		kernel.Axpy(want.Data, mu, first.Data)
		kernel.Axpy(want.Data, mu*stiffness, first.ModeProduct(0, first).Data)
		new(linalg.Inverter).Invert(&inverse, want.Mat())
		trace := 0.0
		for i := range n {
			trace += inverse.Data[i*n+i]
		}
		kernel.Scale(want.Data, trace/float64(n))
		got := matrixOf(newRoughness(slices.Repeat([]float64{1}, n), Style{Mu: mu, Stiffness: stiffness}))
		tensortest.Close(t, "Q", got.Data, want.Data, 1e-12)
	}
}

func TestColumnSolverSolves(t *testing.T) {
	tensortest.Trials(t, 50, func(s tensortest.Source) {
		n, strengths := 1+s.IntN(9), []float64{2, 0.01, 0}
		q, coverage, x := anyRoughness(s, n), make([]float64, n), s.Dense(n, len(strengths))
		b := tensor.New(x.Shape...)
		for i := range coverage {
			coverage[i] = 0.1 + s.Float64()
			kernel.Times(b.Mat().Row(i), x.Mat().Row(i), strengths)
			kernel.Scale(b.Mat().Row(i), coverage[i])
		}
		q.addTimes(b.Mat(), 0.3, x.Mat())
		var solver columnSolver
		solver.factorise(strengths, coverage, 0.3, q)
		solver.solve(b.Data)
		tensortest.Close(t, "the solution", b.Data, x.Data, 1e-10)
	})
}

func penaltyOf(x *tensor.Tucker, pen Penalty) float64 {
	sum := square(x.Core.Norm())
	for k, u := range x.Factors {
		sum += kernel.Dot(u.Data, u.ModeProduct(0, matrixOf(pen.roughness[k])).Data)
	}
	return sum
}

func TestBalancingKeepsTheTensorAndReachesTheLeastPenalty(t *testing.T) {
	tensortest.Trials(t, 60, func(s tensortest.Source) {
		shape, rank := s.Sizes()
		x, pen := s.Tucker(shape, rank), anyPenalty(s, shape)
		want := x.Full()
		var b balancer
		for range 30 {
			before := penaltyOf(x, pen)
			if b.balance(x, pen, 0); penaltyOf(x, pen) > before*(1+1e-9) {
				t.Fatalf("the penalty rose from %g to %g", before, penaltyOf(x, pen))
			}
		}
		tensortest.Close(t, "the tensor", x.Full().Data, want.Data, 1e-7)
		// At the least penalty the core and every factor have equal parts of it.
		tensortest.Close(t, "the core's part", []float64{square(x.Core.Norm())}, []float64{penaltyOf(x, pen) / float64(len(shape)+1)}, 1e-3)
	})
}

func TestGradientIsTheSlopeOfTheValue(t *testing.T) {
	tensortest.Trials(t, 40, func(s tensortest.Source) {
		shape, rank := s.Sizes()
		op, y := ops.Gaussian(12, tensor.Size(shape), 1), s.Dense(12).Data
		data := NewData(op, y, shape, []float64{0, math.Inf(1)}[s.IntN(2)], random.New(1))
		m, x := minimiser{data: data}, Model{Tucker: *s.Tucker(shape, rank)}
		m.begin(&x, data.NewFold([]int{2, 7}), anyPenalty(s, shape))
		m.findGradient()
		const h = 1e-6
		direction, values := s.Dense(len(m.x.all)).Data, [2]float64{}
		slope := kernel.Dot(m.gradient.all, direction)
		for i, step := range []float64{h, -h} {
			copy(m.next.all, m.x.all)
			kernel.Axpy(m.next.all, step, direction)
			values[i] = m.evaluate(&m.next)
		}
		if measured := (values[0] - values[1]) / (2 * h); math.Abs(measured-slope) > 1e-6*kernel.Norm(m.gradient.all)*kernel.Norm(direction) {
			t.Errorf("the slope is %g, and the gradient says %g", measured, slope)
		}
	})
}
