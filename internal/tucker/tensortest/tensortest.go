// Package tensortest draws seeded inputs for property tests, and compares results.
package tensortest

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/modewise/modewise/internal/numeric/linalg"
	"github.com/modewise/modewise/pkg/tensor"
)

// Source draws the inputs of one trial.
type Source struct{ *rand.Rand }

// Trials runs a property for seeds 0 to count−1, and names the first that fails.
func Trials(t *testing.T, count int, property func(Source)) {
	t.Helper()
	seed := 0
	defer func() {
		if seed < count {
			t.Logf("failed at seed %d", seed)
		}
	}()
	for ; seed < count; seed++ {
		if property(Seeded(seed)); t.Failed() {
			return
		}
	}
}

// Seeded is the source of one seed.
func Seeded(seed int) Source { return Source{rand.New(rand.NewPCG(uint64(seed), 0))} }

// Sizes draws an uneven shape of order 2 to 6, small enough to expand, and any rank that fits in it.
func (s Source) Sizes() (shape, rank []int) {
	order := 2 + s.IntN(5)
	for range order {
		n := 1 + s.IntN([]int{12, 8, 6, 5, 4}[order-2])
		shape, rank = append(shape, n), append(rank, 1+s.IntN(min(n, 4)))
	}
	return shape, rank
}

// Dense draws Gaussian entries.
func (s Source) Dense(shape ...int) *tensor.Dense {
	t := tensor.New(shape...)
	for i := range t.Data {
		t.Data[i] = s.NormFloat64()
	}
	return t
}

// Tucker draws a Gaussian core and Gaussian factors.
func (s Source) Tucker(shape, rank []int) *tensor.Tucker {
	t := &tensor.Tucker{Core: s.Dense(rank...)}
	for k, n := range shape {
		t.Factors = append(t.Factors, s.Dense(n, rank[k]))
	}
	return t
}

// Terms expands the d+1 terms of the derivative of x along dx, each on its own.
func Terms(x, dx *tensor.Tucker) []*tensor.Dense {
	var terms []*tensor.Dense
	for k := range len(x.Factors) + 1 {
		var term tensor.Tucker
		term.Set(x)
		copy(term.Block(k), dx.Block(k))
		terms = append(terms, term.Full())
	}
	return terms
}

// Derivative is the sum of the Terms.
func Derivative(x, dx *tensor.Tucker) *tensor.Dense {
	terms := Terms(x, dx)
	for _, term := range terms[1:] {
		floats.Add(terms[0].Data, term.Data)
	}
	return terms[0]
}

// Close fails the test unless ‖got − want‖ ≤ tolerance·(1 + ‖want‖).
func Close(t testing.TB, what string, got, want []float64, tolerance float64) {
	t.Helper()
	if len(got) != len(want) {
		t.Fatalf("%s has %d entries, want %d", what, len(got), len(want))
	}
	if gap := floats.Distance(got, want, 2); !(gap <= tolerance*(1+floats.Norm(want, 2))) {
		t.Fatalf("%s is off by %g, where its norm is %g", what, gap, floats.Norm(want, 2))
	}
}

// Sound fails the test unless the core is finite and the factors are orthonormal.
func Sound(t testing.TB, x *tensor.Tucker) {
	t.Helper()
	if norm := x.Core.Norm(); math.IsNaN(norm) || math.IsInf(norm, 0) {
		t.Fatalf("the core has norm %g", norm)
	}
	for _, factor := range x.Factors {
		var identity tensor.Dense
		linalg.Identity(&identity, factor.Shape[1], factor.Shape[1])
		Close(t, "a factor's Gram matrix", factor.ModeProduct(0, factor.Unfold(1)).Data, identity.Data, 1e-12)
	}
}
