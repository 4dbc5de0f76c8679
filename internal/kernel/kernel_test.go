package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func normals(rng *rand.Rand, n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = rng.NormFloat64()
	}
	return x
}

func complexNormals(rng *rand.Rand, n int) []complex128 {
	z := make([]complex128, n)
	for i := range z {
		z[i] = complex(rng.NormFloat64(), rng.NormFloat64())
	}
	return z
}

func parts(z []complex128) (x []float64) {
	for _, v := range z {
		x = append(x, real(v), imag(v))
	}
	return x
}

func expectClose(t *testing.T, what string, got, want []float64) {
	t.Helper()
	largest := 0.0
	for _, v := range want {
		largest = max(largest, math.Abs(v))
	}
	for i := range want {
		if !(math.Abs(got[i]-want[i]) <= 2e-13*largest) {
			t.Fatalf("%s: entry %d of %d is %g, want %g", what, i, len(want), got[i], want[i])
		}
	}
}

// padded has gaps between its rows, which a kernel must leave alone.
func padded(rng *rand.Rand, rows, cols int, transposed bool) Mat {
	if transposed {
		return padded(rng, cols, rows, false).T()
	}
	stride := cols + rng.IntN(3)
	return Mat{normals(rng, rows*stride+8), rows, cols, stride, 1}
}

func TestProductsMatchTheDefinitionAtRaggedSizes(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	size := func(large int) int {
		if rng.IntN(6) == 0 {
			return rng.IntN(large)
		}
		return rng.IntN(14)
	}
	for range 3000 {
		rows, cols, depth, add := size(40), size(130), size(700), rng.IntN(2) == 0
		a, b := padded(rng, rows, depth, rng.IntN(2) == 0), padded(rng, depth, cols, rng.IntN(2) == 0)
		c := padded(rng, rows, cols, false)
		want, portable := slices.Clone(c.Data), c
		portable.Data = slices.Clone(c.Data)
		for i := range rows {
			for j := range cols {
				if !add {
					want[i*c.Stride+j] = 0
				}
				for k := range depth {
					want[i*c.Stride+j] += a.Data[i*a.Stride+k*a.Step] * b.Data[k*b.Stride+j*b.Step]
				}
			}
		}
		multiply(&c, &a, &b, add)
		productsPortable(&portable, &a, &b, add)
		expectClose(t, "product", c.Data, want)
		expectClose(t, "portable product", portable.Data, want)
	}
}

func TestVectorKernelsMatchThePortableOnes(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for n := 1; n < 20; n++ {
		a, b, got := normals(rng, n), normals(rng, n), normals(rng, n+2)
		want := slices.Clone(got)
		Axpy(got[:n], 0.3, a)
		axpyPortable(want[:n], 0.3, a)
		expectClose(t, "axpy", got, want)
		Times(got[:n], a, b)
		timesPortable(want[:n], a, b)
		expectClose(t, "times", got, want)
		expectClose(t, "dot", []float64{Dot(a, b), 1}, []float64{dotPortable(a, b), 1})

		src, dst := padded(rng, 1+n%5, n, n%3 == 0), padded(rng, 1+n%5, n, false)
		portable := dst
		portable.Data = slices.Clone(dst.Data)
		Copy(dst, src)
		copyPortable(&portable, &src)
		expectClose(t, "copy", dst.Data, portable.Data)
	}
}

func TestNormAtExtremeScales(t *testing.T) {
	for _, scale := range []float64{1e-300, 1, 1e300} {
		expectClose(t, "norm", []float64{Norm([]float64{3 * scale, 4 * scale})}, []float64{5 * scale})
	}
}

func TestFourierKernelsMatchThePortableOnes(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	for range 100 {
		radix, groups, run := 2+rng.IntN(4), 1+rng.IntN(5), 1+rng.IntN(5)
		n := radix * groups * run
		src, twiddles := complexNormals(rng, n), complexNormals(rng, n)
		got, want := make([]complex128, n), make([]complex128, n)
		FFTPass(got, src, twiddles, radix, run)
		fftPassPortable(want, src, twiddles, radix, groups, run)
		expectClose(t, "pass", parts(got), parts(want))

		x, signs := normals(rng, 4*n), normals(rng, 4*n)
		got, want = make([]complex128, 2*n), make([]complex128, 2*n)
		Fold(got, x, signs)
		foldPortable(want, x, signs)
		expectClose(t, "fold", parts(got), parts(want))
		back := make([]float64, 4*n)
		Unfold(back, want, signs)
		unfoldPortable(x, want, signs)
		expectClose(t, "unfold", back, x)

		width, taps := 1+rng.IntN(n), make([]Tap, run)
		for i := range taps {
			taps[i] = Tap{src[i], twiddles[i], rng.Int32N(int32(n)), int32(n) + rng.Int32N(int32(n))}
		}
		weights := normals(rng, width*run)
		Gather(back, want, taps, weights)
		gatherPortable(x, want, taps, weights)
		expectClose(t, "gather", back, x)
		Scatter(got, x, taps, weights)
		scatterPortable(want, x, taps, weights)
		expectClose(t, "scatter", parts(got), parts(want))
	}
}

func TestInt16ProductsMatchTheExplicitMatrix(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	for trial, size := range [][2]int{{1, 1}, {3, 9}, {128, 512}, {129, 513}, {301, 1100}, {2, 2049}} {
		rows, cols := size[0], size[1]
		m := NewInt16Matrix(rows, cols)
		for i := range m.Entries {
			m.Entries[i] = int16(4096 * rng.NormFloat64())
		}
		explicit := View(make([]float64, rows*cols), rows, cols)
		for i := range rows {
			m.Row(explicit.Row(i), i, 1)
		}
		x, z := normals(rng, cols), normals(rng, rows)
		Scale(x, []float64{1, 1e-200, 1e290}[trial%3])
		wantY, wantX := View(make([]float64, rows), 1, rows), View(make([]float64, cols), 1, cols)
		Mul(wantY, View(x, 1, cols), explicit.T())
		Mul(wantX, View(z, 1, rows), explicit)

		gotY, gotX := make([]float64, rows), make([]float64, cols)
		m.Apply(gotY, x)
		expectClose(t, "apply", gotY, wantY.Data)
		clear(m.byRow)
		m.applyPortable()
		expectClose(t, "portable apply", m.byRow, wantY.Data)
		m.Adjoint(gotX, z)
		expectClose(t, "adjoint", gotX, wantX.Data)
		clear(m.byCol)
		m.adjointPortable()
		expectClose(t, "portable adjoint", m.byCol, wantX.Data)
	}
}

// The largest entries allowed, all of one sign, against the most negative limbs.
func TestInt16SumsDoNotOverflowAtTheBound(t *testing.T) {
	const n, entry = 1024, 8191
	m := NewInt16Matrix(n, n)
	for i := range m.Entries {
		m.Entries[i] = entry
	}
	value := float64(1<<45 + 1<<35 + 1<<23 + 1<<11)
	x, got, want := slices.Repeat([]float64{value}, n), make([]float64, n), slices.Repeat([]float64{value * n * entry}, n)
	m.Apply(got, x)
	expectClose(t, "apply", got, want)
	m.Adjoint(got, x)
	expectClose(t, "adjoint", got, want)
}
