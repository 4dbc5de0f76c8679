//go:build wasmsimd

package kernel

import "unsafe"

//go:wasmimport kernels rowSums
//go:noescape
func simdRowSums(lanes, panel, low, high unsafe.Pointer, stride, strips int32)

//go:wasmimport kernels columnSums
//go:noescape
func simdColumnSums(limbs, panel, weights unsafe.Pointer, stride, strips int32)

//go:wasmimport kernels joinLimbs
//go:noescape
func simdJoinLimbs(total *float64, limbs *int32, unit *float64, quads int32)

func rowSums(lanes *[panelRows][4]float64, panel []int16, gap int, low, high []int16) {
	simdRowSums(unsafe.Pointer(lanes), start(panel), start(low), start(high), int32(2*gap), int32(len(low)/8))
}

func addColumnSums(limbs []int32, panel []int16, gap int, weights *[2][panelRows]int16) {
	simdColumnSums(start(limbs), start(panel), unsafe.Pointer(weights), int32(2*gap), int32(len(limbs)/16))
}

func joinLimbs(total []float64, limbs []int32, unit float64) {
	simdJoinLimbs(&total[0], &limbs[0], &unit, int32(len(total)/4))
}
