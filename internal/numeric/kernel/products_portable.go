//go:build !amd64 && !(wasm && wasmsimd)

package kernel

// SIMD reports whether the products run on vector instructions.
func SIMD() bool { return false }

func outerProducts(c, a, b *Mat, add bool) { productsPortable(c, a, b, add) }
func dotProducts(c, a, b *Mat, add bool)   { productsPortable(c, a, b, add) }

func fftPass(dst, src, twiddles []complex128, radix, groups, run int) {
	fftPassPortable(dst, src, twiddles, radix, groups, run)
}

// Without SIMD no vector is cut into digits.
const noDigits = "kernel: digits need SIMD"

func rowSums(*[panelRows][4]float64, []int16, int, []int16, []int16) { panic(noDigits) }
func addColumnSums([]int32, []int16, int, *[2][panelRows]int16)      { panic(noDigits) }
func joinLimbs([]float64, []int32, float64)                          { panic(noDigits) }
