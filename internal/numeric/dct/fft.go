package dct

import (
	"math"

	"github.com/modewise/modewise/internal/base/progress"
	"github.com/modewise/modewise/internal/numeric/kernel"
)

// fft is a complex FFT whose length has no prime factor above 5.
// gonum's is ten times slower in wasm, where it cannot use SIMD.
type fft struct {
	radices  []int
	twiddles [][]complex128
}

// radices factors n, and reports whether it could.
func radices(n int) ([]int, bool) {
	var all []int
	// The last pass needs no twiddles, which saves most at radix 5.
	for _, radix := range []int{4, 2, 3, 5} {
		for ; n%radix == 0; n /= radix {
			all = append(all, radix)
		}
	}
	return all, n == 1
}

// smoothLength is the least length from n on that an fft can have.
func smoothLength(n int) int {
	best := math.MaxInt
	for fives := 1; fives < 5*n; fives *= 5 {
		for length := fives; length < 3*max(n, fives); length *= 3 {
			candidate := length
			for candidate < n {
				candidate *= 2
			}
			best = min(best, candidate)
		}
	}
	return best
}

// phase is exp(−2πi·turns/whole).
func phase(turns, whole int) complex128 {
	sin, cos := math.Sincos(2 * math.Pi * float64(turns%whole) / float64(whole))
	return complex(cos, -sin)
}

func newFFT(n int) fft {
	var f fft
	f.radices, _ = radices(n)
	for _, radix := range f.radices {
		twiddles := make([]complex128, 0, n/radix*(radix-1))
		for group := range n / radix {
			for j := 1; j < radix; j++ {
				twiddles = append(twiddles, phase(group*j, n))
			}
		}
		f.twiddles = append(f.twiddles, twiddles)
		n /= radix
	}
	return f
}

// transform overwrites both buffers, and returns the one that holds the DFT of z[:n].
func (f *fft) transform(z, spare []complex128, n int) []complex128 {
	const longPass = 1 << 20
	run := 1
	for i, radix := range f.radices {
		if n > longPass {
			progress.Pulse()
		}
		kernel.FFTPass(spare[:n], z[:n], f.twiddles[i], radix, run)
		z, spare, run = spare, z, run*radix
	}
	return z
}

// FastLength is the least length from n on whose transform needs no interpolation.
func FastLength(n int) int { return 4 * smoothLength((n+3)/4) }
