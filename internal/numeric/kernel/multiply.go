package kernel

import (
	"sync"

	"github.com/modewise/modewise/internal/numeric/parallel"
)

const (
	// A block of B of this many entries stays in the first-level cache.
	blockEntries = 4096
	blockDepth   = 84
	// tileWidths is a multiple of every tile's width.
	tileWidths = 24
	// From this many rows of A on, copying B's block to make it contiguous pays.
	packFromRows = 24
	dotDepth     = 512
	// Up to this many rows of A, a wide B is bound by memory, and is read in a few long runs at a time.
	thinRows = 8
)

var packed = sync.Pool{New: func() any { return new([blockEntries]float64) }}

// Mul sets c, whose rows are contiguous, to a·b.
func Mul(c, a, b Mat) { product(&c, &a, &b, false) }

// MulAdd adds a·b to c.
func MulAdd(c, a, b Mat) { product(&c, &a, &b, true) }

func product(c, a, b *Mat, add bool) {
	if parallel.Possible && 2*float64(a.Rows*a.Cols)*float64(b.Cols) >= parallel.Worthwhile {
		(&Series{C: *c, A: *a, B: *b, Count: 1}).share(add)
		return
	}
	multiply(c, a, b, add)
}

func (m *Mat) checkFits(a, b *Mat) {
	if m.Rows != a.Rows || m.Cols != b.Cols || a.Cols != b.Rows || m.Step != 1 {
		panic("kernel: shape mismatch")
	}
}

// multiply works on one core.
func multiply(c, a, b *Mat, add bool) {
	c.checkFits(a, b)
	if c.Rows == 0 || c.Cols == 0 {
		return
	}
	c.checkBounds()
	if a.Cols == 0 {
		for i := 0; i < c.Rows && !add; i++ {
			clear(c.Row(i))
		}
		return
	}
	a.checkBounds()
	b.checkBounds()
	switch {
	case a.Step == 1 && b.Stride == 1 && (b.Cols == 1 || (a.Cols >= 8 && (a.Rows < packFromRows || b.Cols < 8))):
		multiplyByDots(c, a, b, add)
	case b.Step == 1 && b.Rows*b.Stride <= blockEntries:
		outerProducts(c, a, b, add)
	default:
		multiplyInBlocks(c, a, b, add)
	}
}

func multiplyByDots(c, a, b *Mat, add bool) {
	if a.Cols <= dotDepth || c.Rows == 1 || c.Cols == 1 {
		dotProducts(c, a, b, add)
		return
	}
	for k := 0; k < a.Cols; k += dotDepth {
		depth := min(dotDepth, a.Cols-k)
		left, right := a.Block(0, k, a.Rows, depth), b.Block(k, 0, depth, b.Cols)
		dotProducts(c, &left, &right, add || k > 0)
	}
}

func multiplyInBlocks(c, a, b *Mat, add bool) {
	var buffer *[blockEntries]float64
	deepest := blockDepth
	if a.Rows <= thinRows && b.Step == 1 && b.Stride > blockEntries {
		deepest = thinRows
	}
	slabs := (a.Cols + deepest - 1) / deepest
	maxDepth := (a.Cols + slabs - 1) / slabs
	maxWidth := blockEntries / maxDepth / tileWidths * tileWidths
	if b.Step != 1 || (a.Rows >= packFromRows && b.Stride > maxWidth) {
		buffer = packed.Get().(*[blockEntries]float64)
	}
	for j := 0; j < b.Cols; j += maxWidth {
		width := min(maxWidth, b.Cols-j)
		target := c.Block(0, j, c.Rows, width)
		for k := 0; k < a.Cols; k += maxDepth {
			depth := min(maxDepth, a.Cols-k)
			left, right := a.Block(0, k, a.Rows, depth), b.Block(k, j, depth, width)
			if buffer != nil {
				contiguous := View(buffer[:], depth, width)
				copyMat(&contiguous, &right)
				right = contiguous
			}
			outerProducts(&target, &left, &right, add || k > 0)
		}
	}
	if buffer != nil {
		packed.Put(buffer)
	}
}

// productsPortable takes any strides. It works on 2×4 tiles; a tile that
// overhangs repeats the last row or column, and the repeats are not stored.
func productsPortable(c, a, b *Mat, add bool) {
	left, right, aStep, bStride := a.Data, b.Data, a.Step, b.Stride
	for i := 0; i < c.Rows; i += 2 {
		rows := min(2, c.Rows-i)
		below := (rows - 1) * a.Stride
		for j := 0; j < c.Cols; j += 4 {
			cols := min(4, c.Cols-j)
			j1, j2, j3 := min(1, cols-1)*b.Step, min(2, cols-1)*b.Step, (cols-1)*b.Step
			var s00, s01, s02, s03, s10, s11, s12, s13 float64
			p, q := i*a.Stride, j*b.Step
			for range a.Cols {
				a0, a1 := left[p], left[p+below]
				b0, b1, b2, b3 := right[q], right[q+j1], right[q+j2], right[q+j3]
				s00, s01, s02, s03 = s00+a0*b0, s01+a0*b1, s02+a0*b2, s03+a0*b3
				s10, s11, s12, s13 = s10+a1*b0, s11+a1*b1, s12+a1*b2, s13+a1*b3
				p, q = p+aStep, q+bStride
			}
			sums := [2][4]float64{{s00, s01, s02, s03}, {s10, s11, s12, s13}}
			for r := range rows {
				out := c.Data[(i+r)*c.Stride+j:][:cols]
				for t := range out {
					if add {
						sums[r][t] += out[t]
					}
					out[t] = sums[r][t]
				}
			}
		}
	}
}
