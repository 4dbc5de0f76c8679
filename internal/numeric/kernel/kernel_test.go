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

// Large enough to be shared among cores, along each axis in turn.
func TestSeriesMatchTheirProductsOneByOne(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 5))
	for _, size := range [][4]int{{3, 2, 3, 4}, {301, 9, 50, 21}, {1, 1003, 70, 17}, {2, 11, 60, 999}, {1, 7, 40001, 9}, {3, 5, 30000, 6}} {
		for variant := range 4 {
			count, rows, depth, cols, add, summed := size[0], size[1], size[2], size[3], variant%2 == 0, variant < 2
			matrices := func(rows, cols int) Mat { return Mat{normals(rng, count*rows*cols), rows, cols, cols, 1} }
			s := Series{matrices(rows, cols), matrices(rows, depth), matrices(cols, depth).T(), count, rows * cols, rows * depth, depth * cols}
			if summed {
				s.CGap = 0
			}
			want := slices.Clone(s.C.Data)
			for i := range count {
				c, a, b := View(want[i*s.CGap:], rows, cols), View(s.A.Data[i*s.AGap:], rows, depth), View(s.B.Data[i*s.BGap:], cols, depth).T()
				productsPortable(&c, &a, &b, add || (summed && i > 0))
			}
			if add {
				s.MulAdd()
			} else {
				s.Mul()
			}
			expectClose(t, "series", s.C.Data, want)
		}
	}
}

func TestLongFourierPassesMatchThePortableOne(t *testing.T) {
	rng := rand.New(rand.NewPCG(6, 6))
	const n = 3 * 5 * 5 * 4096
	src, twiddles, got, want := complexNormals(rng, n), complexNormals(rng, n), make([]complex128, n), make([]complex128, n)
	for _, pass := range [][2]int{{4, 1}, {3, 25}, {5, n / 15}, {2, n / 2}} {
		radix, run := pass[0], pass[1]
		FFTPass(got, src, twiddles, radix, run)
		fftPassPortable(want, src, twiddles, radix, n/radix/run, run)
		expectClose(t, "pass", parts(got), parts(want))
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

		Transpose(got, src, radix, groups, radix+1, groups*run)
		transposePortable(want, src, radix, groups, radix+1, groups*run)
		expectClose(t, "transpose", parts(got), parts(want))

		slots, terms := make([]int32, n), slices.Clone(src)
		for i := range slots {
			slots[i] = rng.Int32N(int32(2 * n))
		}
		Spread(got, src, twiddles, slots)
		spreadPortable(want, terms, twiddles, slots)
		expectClose(t, "spread", parts(got), parts(want))
		Collect(src, got, twiddles, slots)
		collectPortable(terms, want, twiddles, slots)
		expectClose(t, "collect", parts(src), parts(terms))
	}
}
