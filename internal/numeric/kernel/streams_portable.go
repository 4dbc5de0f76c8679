//go:build !(wasm && wasmsimd)

package kernel

func copyMat(dst, src *Mat)                        { copyPortable(dst, src) }
func dot(a, b []float64) float64                   { return dotPortable(a, b) }
func axpy(y []float64, alpha float64, x []float64) { axpyPortable(y, alpha, x) }
func times(dst, a, b []float64)                    { timesPortable(dst, a, b) }

func fold(z []complex128, x, signs []float64)             { foldPortable(z, x, signs) }
func unfold(x []float64, z []complex128, signs []float64) { unfoldPortable(x, z, signs) }

func gather(y []float64, z []complex128, taps []Tap, weights []float64) {
	gatherPortable(y, z, taps, weights)
}

func scatter(z []complex128, y []float64, taps []Tap, weights []float64) {
	scatterPortable(z, y, taps, weights)
}

func transpose(dst, src []complex128, rows, cols, dstStride, srcStride int) {
	transposePortable(dst, src, rows, cols, dstStride, srcStride)
}

func collect(sums, z, turns []complex128, slots []int32) { collectPortable(sums, z, turns, slots) }
func spread(z, terms, turns []complex128, slots []int32) { spreadPortable(z, terms, turns, slots) }
