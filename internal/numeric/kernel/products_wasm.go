//go:build wasmsimd

package kernel

import "os"

// The loader sets this variable once it has linked the side module.
var linked = os.Getenv("MODEWISE_SIMD") == "1"

// SIMD reports whether the products run on vector instructions.
func SIMD() bool { return linked }

//go:wasmimport kernels outerTiles
//go:noescape
func simdOuterTiles(c, a, b *float64, cStride, aStride, bStride, depth, down, across int32, add bool, aStep, variant int32)

//go:wasmimport kernels dotTiles
//go:noescape
func simdDotTiles(c, a, b *float64, cStride, aStride, bStride, depth, down, across int32, add bool, variant int32)

func bytes(entries int) int32 { return int32(8 * entries) }

// A span is count tiles of one size, from index first on.
type span struct{ first, size, count int }

// next covers what is left of n: with whole tiles first, then with one smaller tile.
func (s span) next(n, size int) span {
	first := s.first + s.size*s.count
	if left := n - first; left < size {
		return span{first, left, min(left, 1)}
	}
	return span{first, size, (n - first) / size}
}

// V8 loads all of a tile's operands before it uses one, so anything larger
// than 4×4 or 2×6 spills its 15 vector registers, and runs at half the speed.
func outerProducts(c, a, b *Mat, add bool) {
	if !linked {
		productsPortable(c, a, b, add)
		return
	}
	height, width := 4, 4
	if c.Cols == 5 || c.Cols == 6 || (c.Rows < 8 && c.Rows != 3 && c.Rows != 4) {
		height, width = 2, 6
	}
	for rows := (span{}).next(c.Rows, height); rows.count > 0; rows = rows.next(c.Rows, height) {
		for cols := (span{}).next(c.Cols, width); cols.count > 0; cols = cols.next(c.Cols, width) {
			variant := 4*(cols.size-1) + rows.size - 1
			if cols.size == 6 {
				variant -= 2
			}
			simdOuterTiles(&c.Data[rows.first*c.Stride+cols.first], &a.Data[rows.first*a.Stride], &b.Data[cols.first],
				bytes(c.Stride), bytes(a.Stride), bytes(b.Stride),
				int32(a.Cols), int32(rows.count), int32(cols.count), add, bytes(a.Step), int32(variant))
		}
	}
}

func dotProducts(c, a, b *Mat, add bool) {
	if !linked {
		productsPortable(c, a, b, add)
		return
	}
	const height, width = 2, 4
	for rows := (span{}).next(c.Rows, height); rows.count > 0; rows = rows.next(c.Rows, height) {
		for cols := (span{}).next(c.Cols, width); cols.count > 0; cols = cols.next(c.Cols, width) {
			simdDotTiles(&c.Data[rows.first*c.Stride+cols.first], &a.Data[rows.first*a.Stride], &b.Data[cols.first*b.Step],
				bytes(c.Stride), bytes(a.Stride), bytes(b.Step),
				int32(a.Cols), int32(rows.count), int32(cols.count), add, int32(2*(cols.size-1)+rows.size-1))
		}
	}
}
