package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// gaussianPair draws a matrix, and its copy in floating point.
func gaussianPair(rng *rand.Rand, rows, cols int) (*Int16Matrix, Mat) {
	m, explicit := NewInt16Matrix(rows, cols), View(make([]float64, rows*cols), rows, cols)
	for i := range rows {
		for j := range cols {
			m.Row(i)[j] = int16(4096 * rng.NormFloat64())
			explicit.Row(i)[j] = float64(m.Row(i)[j])
		}
	}
	return m, explicit
}

func timesVector(m Mat, x []float64) []float64 {
	y := make([]float64, m.Rows)
	Mul(View(y, m.Rows, 1), m, View(x, m.Cols, 1))
	return y
}

func distance(a, b []float64) float64 {
	gap := slices.Clone(a)
	Axpy(gap, -1, b)
	return Norm(gap)
}

var int16Sizes = [][2]int{{1, 1}, {3, 9}, {128, 512}, {129, 513}, {301, 1100}, {2, 2049}, {1030, 2100}}

func TestInt16ProductsMatchTheExplicitMatrix(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	for _, size := range int16Sizes {
		m, explicit := gaussianPair(rng, size[0], size[1])
		// The last two scales are beyond the digits, and take the portable kernels.
		for _, scale := range []float64{1, 0, 1e-200, 1e290, 1e-290} {
			x, z := normals(rng, m.cols), normals(rng, m.rows)
			Scale(x, scale)
			Scale(z, scale)
			y, back := normals(rng, m.rows), normals(rng, m.cols)
			m.Apply(y, x)
			expectClose(t, "apply", y, timesVector(explicit, x))
			m.Adjoint(back, z)
			expectClose(t, "adjoint", back, timesVector(explicit.T(), z))
		}
	}
}

func TestUpdateIsExactForTheVectorThatItLeaves(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 7))
	for _, size := range int16Sizes {
		m, explicit := gaussianPair(rng, size[0], size[1])
		for _, share := range []float64{1e-6, 1e-12} {
			// z starts far smaller than it ends, so its unit has to grow.
			asked, z, back := normals(rng, m.cols), normals(rng, m.rows), make([]float64, m.cols)
			x, want, slack := slices.Clone(asked), slices.Clone(z), share*Norm(asked)
			m.Update(z, back, x, slack)
			if moved := distance(x, asked); !(moved <= slack) {
				t.Fatalf("%v: x moved by %g, with a slack of %g", size, moved, slack)
			}
			Axpy(want, 1, timesVector(explicit, x))
			expectClose(t, "update", z, want)
			if want = timesVector(explicit.T(), z); !(distance(back, want) < 1e-7*Norm(want)) {
				t.Fatalf("%v: the adjoint is off by %g of its norm", size, distance(back, want)/Norm(want))
			}
			m.ApplyWithin(z, asked, slack)
			expectClose(t, "rough product", z, timesVector(explicit, x))
		}
	}
}

func TestInt16ProductsPassOnWhatIsNotFinite(t *testing.T) {
	rng := rand.New(rand.NewPCG(8, 8))
	m, _ := gaussianPair(rng, 30, 30)
	for _, bad := range []float64{math.NaN(), math.Inf(1)} {
		x, y, back := normals(rng, 30), make([]float64, 30), make([]float64, 30)
		x[7] = bad
		m.Update(y, back, x, 1)
		if Norm(y) <= math.MaxFloat64 || Norm(back) <= math.MaxFloat64 {
			t.Errorf("%g was lost", bad)
		}
		if m.Adjoint(back, normals(rng, 30)); !(Norm(back) <= math.MaxFloat64) {
			t.Errorf("%g reached the next product", bad)
		}
	}
}

// The largest entries allowed, all of one sign, against the largest limbs.
func TestInt16SumsDoNotOverflowAtTheBound(t *testing.T) {
	const n, entry = 1024, 8191
	m := NewInt16Matrix(n, n)
	for i := range m.entries {
		m.entries[i] = entry
	}
	x, got := slices.Repeat([]float64{-largestDigit + 1<<(limbBits-1)}, n), make([]float64, n)
	x[0] = -largestDigit
	want := slices.Repeat([]float64{entry * (x[0] + (n-1)*x[1])}, n)
	m.Apply(got, x)
	expectClose(t, "apply", got, want)
	m.Adjoint(got, x)
	expectClose(t, "adjoint", got, want)
}
