//go:build wasmsimd

package kernel

import "math"

// Converting each entry to float64 would cost more than reading it. So the
// vector is rounded to 47 bits instead and cut into four 12-bit limbs, whose
// products with the entries are exact in integer SIMD.
const (
	limbBits = 12
	// With more strips between two joins, an int32 lane could overflow.
	stripsPerJoin = 64
	lanes         = 4
)

type limbSums [bandRows * limbCount * lanes]int32

//go:wasmimport kernels rowSums
//go:noescape
func simdRowSums(sums *int32, matrix, vector *int16, strips, rowPairs int32)

//go:wasmimport kernels columnSums
//go:noescape
func simdColumnSums(sums *int32, matrix, vector *int16, strips, rowPairs int32)

//go:wasmimport kernels joinLimbs
//go:noescape
func simdJoinLimbs(dst *float64, sums *int32, count int32)

// cut fills m.limbs from x, each run of entries limb by limb, and returns the
// worth of one unit. It reports false if x's scale rules that out.
func (m *Int16Matrix) cut(x []float64, run int) (float64, bool) {
	var largest uint64
	for _, v := range x {
		largest = max(largest, math.Float64bits(v)<<1)
	}
	bound := math.Float64frombits(largest >> 1)
	if !(bound > 1e-280 && bound < 1e280) {
		return 0, false
	}
	_, exponent := math.Frexp(bound)
	perUnit := math.Ldexp(1, limbCount*limbBits-2-exponent)
	// Adding 1.5·2⁵² leaves the rounded integer in the low bits; the offsets centre each limb on zero.
	const half, mask = 1 << (limbBits - 1), 1<<limbBits - 1
	const offsets = half + half<<limbBits + half<<(2*limbBits) + half<<(3*limbBits)
	for first := 0; first < len(x); first += run {
		out := m.limbs[limbCount*first:]
		for i, v := range x[first : first+run] {
			bits := math.Float64bits(v*perUnit + (3<<51 + offsets))
			out[i], out[i+run] = int16(bits&mask)-half, int16(bits>>limbBits&mask)-half
			out[i+2*run], out[i+3*run] = int16(bits>>(2*limbBits)&mask)-half, int16(bits>>(3*limbBits)&mask)-half
		}
	}
	return 1 / perUnit, true
}

func (m *Int16Matrix) apply() {
	unit, ok := m.cut(m.byCol, stripCols)
	if !linked || !ok {
		m.applyPortable()
		return
	}
	var sums limbSums
	for first := 0; first < len(m.byRow); first += bandRows {
		entries, y := m.band(first)
		var totals [bandRows * lanes]float64
		for j := 0; j < len(m.byCol); j += stripsPerJoin * stripCols {
			strips := min(stripsPerJoin, (len(m.byCol)-j)/stripCols)
			simdRowSums(&sums[0], &entries[j*len(y)], &m.limbs[j*limbCount], int32(strips), int32(len(y)/2))
			simdJoinLimbs(&totals[0], &sums[0], int32(len(y)))
		}
		for i := range y {
			y[i] = unit * (totals[lanes*i] + totals[lanes*i+1] + totals[lanes*i+2] + totals[lanes*i+3])
		}
	}
}

func (m *Int16Matrix) adjoint() {
	unit, ok := m.cut(m.byRow, 2)
	if !linked || !ok {
		m.adjointPortable()
		return
	}
	var sums limbSums
	for first := 0; first < len(m.byRow); first += bandRows {
		entries, z := m.band(first)
		for j := 0; j < len(m.byCol); j += stripsPerJoin * stripCols {
			strips := min(stripsPerJoin, (len(m.byCol)-j)/stripCols)
			simdColumnSums(&sums[0], &entries[j*len(z)], &m.limbs[first*limbCount], int32(strips), int32(len(z)/2))
			simdJoinLimbs(&m.byCol[j], &sums[0], int32(strips*stripCols/lanes))
		}
	}
	Scale(m.byCol, unit)
}
