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

// outerProducts covers c with whole tiles, then with smaller ones along its edges.
func outerProducts(c, a, b *Mat, add bool) {
	if !linked {
		productsPortable(c, a, b, add)
		return
	}
	// Larger tiles would not fit in the 16 vector registers.
	height, width := 3, 6
	if c.Cols <= 4 || c.Cols == 8 || (c.Rows%4 == 0 && c.Rows%3 != 0) {
		height, width = 4, 4
	}
	for i := 0; i < c.Rows; {
		rows := min(height, c.Rows-i)
		down := (c.Rows - i) / rows
		for j := 0; j < c.Cols; {
			cols := min(width, c.Cols-j)
			across := (c.Cols - j) / cols
			simdOuterTiles(&c.Data[i*c.Stride+j], &a.Data[i*a.Stride], &b.Data[j],
				bytes(c.Stride), bytes(a.Stride), bytes(b.Stride),
				int32(a.Cols), int32(down), int32(across), add, bytes(a.Step), int32((rows-1)*6+cols-1))
			j += across * cols
		}
		i += down * rows
	}
}

func dotProducts(c, a, b *Mat, add bool) {
	if !linked {
		productsPortable(c, a, b, add)
		return
	}
	height, width := 4, 2
	switch {
	case c.Rows <= 2:
		height, width = 2, 4
	case c.Rows%4 != 0:
		height, width = 3, 3
	}
	for i := 0; i < c.Rows; {
		rows := min(height, c.Rows-i)
		down := (c.Rows - i) / rows
		for j := 0; j < c.Cols; {
			cols := min(width, c.Cols-j)
			across := (c.Cols - j) / cols
			simdDotTiles(&c.Data[i*c.Stride+j], &a.Data[i*a.Stride], &b.Data[j*b.Step],
				bytes(c.Stride), bytes(a.Stride), bytes(b.Step),
				int32(a.Cols), int32(down), int32(across), add, int32((rows-1)*4+cols-1))
			j += across * cols
		}
		i += down * rows
	}
}
