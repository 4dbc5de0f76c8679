//go:build wasmsimd

package kernel

import "unsafe"

//go:wasmimport kernels copyStrided
//go:noescape
func simdCopy(dst, src *float64, dstStride, srcStride, srcStep, rows, cols int32)

//go:wasmimport kernels axpy
//go:noescape
func simdAxpy(y, alpha, x *float64, n int32)

//go:wasmimport kernels times
//go:noescape
func simdTimes(dst, a, b *float64, n int32)

//go:wasmimport kernels fftPass
//go:noescape
func simdFFTPass(dst, src, twiddles unsafe.Pointer, groups, run, variant int32)

//go:wasmimport kernels fold
//go:noescape
func simdFold(front, back unsafe.Pointer, x, signs *float64, quads int32)

//go:wasmimport kernels unfold
//go:noescape
func simdUnfold(front, back unsafe.Pointer, x, signs *float64, quads int32)

//go:wasmimport kernels gather
//go:noescape
func simdGather(y *float64, z, taps unsafe.Pointer, weights *float64, count, width int32)

//go:wasmimport kernels scatter
//go:noescape
func simdScatter(y *float64, z, taps unsafe.Pointer, weights *float64, count, width int32)

//go:wasmimport kernels transpose
//go:noescape
func simdTranspose(dst, src unsafe.Pointer, rows, cols, dstStride, srcStride int32)

//go:wasmimport kernels collect
//go:noescape
func simdCollect(values, z, turns unsafe.Pointer, slots *int32, count int32)

//go:wasmimport kernels spread
//go:noescape
func simdSpread(values, z, turns unsafe.Pointer, slots *int32, count int32)

func start[T any](s []T) unsafe.Pointer { return unsafe.Pointer(&s[0]) }

func copyMat(dst, src *Mat) {
	if !linked {
		copyPortable(dst, src)
		return
	}
	simdCopy(&dst.Data[0], &src.Data[0], bytes(dst.Stride), bytes(src.Stride), bytes(src.Step), int32(dst.Rows), int32(dst.Cols))
}

func dot(a, b []float64) (sum float64) {
	if !linked {
		return dotPortable(a, b)
	}
	simdDotTiles(&sum, &a[0], &b[0], 0, 0, 0, int32(len(a)), 1, 1, false, 0)
	return sum
}

func axpy(y []float64, alpha float64, x []float64) {
	if !linked {
		axpyPortable(y, alpha, x)
		return
	}
	simdAxpy(&y[0], &alpha, &x[0], int32(len(y)))
}

func times(dst, a, b []float64) {
	if !linked {
		timesPortable(dst, a, b)
		return
	}
	simdTimes(&dst[0], &a[0], &b[0], int32(len(dst)))
}

func fftPass(dst, src, twiddles []complex128, radix, groups, run int) {
	if !linked {
		fftPassPortable(dst, src, twiddles, radix, groups, run)
		return
	}
	variant := 2 * (radix - 2)
	if groups == 1 && twiddles[0] == 1 {
		variant++
	}
	simdFFTPass(start(dst), start(src), start(twiddles), int32(groups), int32(run), int32(variant))
}

func fold(z []complex128, x, signs []float64) {
	if !linked {
		foldPortable(z, x, signs)
		return
	}
	simdFold(start(z), start(z[len(z)-1:]), &x[0], &signs[0], int32(len(x)/4))
}

func unfold(x []float64, z []complex128, signs []float64) {
	if !linked {
		unfoldPortable(x, z, signs)
		return
	}
	simdUnfold(start(z), start(z[len(z)-1:]), &x[0], &signs[0], int32(len(x)/4))
}

func gather(y []float64, z []complex128, taps []Tap, weights []float64) {
	if !linked {
		gatherPortable(y, z, taps, weights)
		return
	}
	simdGather(&y[0], start(z), start(taps), &weights[0], int32(len(taps)), int32(len(weights)/len(taps)))
}

func scatter(z []complex128, y []float64, taps []Tap, weights []float64) {
	if !linked {
		scatterPortable(z, y, taps, weights)
		return
	}
	simdScatter(&y[0], start(z), start(taps), &weights[0], int32(len(taps)), int32(len(weights)/len(taps)))
}

func transpose(dst, src []complex128, rows, cols, dstStride, srcStride int) {
	if !linked {
		transposePortable(dst, src, rows, cols, dstStride, srcStride)
		return
	}
	simdTranspose(start(dst), start(src), int32(rows), int32(cols), bytes(2*dstStride), bytes(2*srcStride))
}

func collect(sums, z, turns []complex128, slots []int32) {
	if !linked {
		collectPortable(sums, z, turns, slots)
		return
	}
	simdCollect(start(sums), start(z), start(turns), &slots[0], int32(len(slots)))
}

func spread(z, terms, turns []complex128, slots []int32) {
	if !linked {
		spreadPortable(z, terms, turns, slots)
		return
	}
	simdSpread(start(terms), start(z), start(turns), &slots[0], int32(len(slots)))
}
