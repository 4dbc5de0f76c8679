package kernel

import "golang.org/x/sys/cpu"

var hasAVX2 = cpu.X86.HasAVX2 && cpu.X86.HasFMA

// SIMD reports whether the products run on vector instructions.
func SIMD() bool { return hasAVX2 }

// From laneMasks[8-n] on, the first n lanes are enabled.
var laneMasks = [16]int64{-1, -1, -1, -1, -1, -1, -1, -1}

// Offsets are in bytes. A tile that overhangs repeats its last row.

//go:noescape
func outerTileAVX2(c, a, b *float64, cRows, aRows *[4]int, aStep, bStride, depth int, columns *int64, add bool)

//go:noescape
func dotTileAVX2(c, a, b *float64, cBelow, aBelow int, bRows *[4]int, quads int, tail, columns *int64, add bool)

func rowOffsets(rows, stride int) [4]int {
	return [4]int{0, 8 * stride * min(1, rows-1), 8 * stride * min(2, rows-1), 8 * stride * min(3, rows-1)}
}

func outerProducts(c, a, b *Mat, add bool) {
	if !hasAVX2 {
		productsPortable(c, a, b, add)
		return
	}
	for i := 0; i < c.Rows; i += 4 {
		cRows, aRows := rowOffsets(c.Rows-i, c.Stride), rowOffsets(c.Rows-i, a.Stride)
		for j := 0; j < c.Cols; j += 8 {
			outerTileAVX2(&c.Data[i*c.Stride+j], &a.Data[i*a.Stride], &b.Data[j], &cRows, &aRows,
				8*a.Step, 8*b.Stride, a.Cols, &laneMasks[8-min(8, c.Cols-j)], add)
		}
	}
}

func dotProducts(c, a, b *Mat, add bool) {
	if !hasAVX2 {
		productsPortable(c, a, b, add)
		return
	}
	for j := 0; j < c.Cols; j += 4 {
		bRows := rowOffsets(c.Cols-j, b.Step)
		for i := 0; i < c.Rows; i += 2 {
			below := 8 * min(1, c.Rows-i-1)
			dotTileAVX2(&c.Data[i*c.Stride+j], &a.Data[i*a.Stride], &b.Data[j*b.Step], below*c.Stride, below*a.Stride,
				&bRows, a.Cols/4, &laneMasks[8-a.Cols%4], &laneMasks[8-min(4, c.Cols-j)], add)
		}
	}
}
