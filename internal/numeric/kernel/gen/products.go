package main

// Strides are in bytes throughout.

// A grid is the part of a product kernel that walks the tiles of C.
type grid struct {
	*function
	c, a, b, cStride, aStride, bStride, depth, down, across, adding code
}

func newGrid() grid {
	f := &function{}
	return grid{f, f.param(), f.param(), f.param(), f.param(), f.param(), f.param(), f.param(), f.param(), f.param(), f.param()}
}

// walk runs tile for each rows×cols tile. It is handed pointers that it may move, but for c.
func (g grid) walk(rows, cols int, bStep code, tile func(c, a, b code) code) *function {
	c, column, a, b := g.local(i32), g.local(i32), g.local(i32), g.local(i32)
	g.body = g.repeat(g.down,
		set(c, g.c), set(column, g.b),
		g.repeat(g.across,
			set(a, g.a), set(b, column),
			tile(c, a, b),
			advance(c, integer(8*cols)), advance(column, bStep)),
		advance(g.c, scaled(g.cStride, rows)), advance(g.a, scaled(g.aStride, rows)))
	return g.function
}

// outerTiles computes C (+)= A·B as sums of outer products. B's rows are
// contiguous; A is read an entry at a time, so it may have any strides.
func outerTiles(rows, cols int) *function {
	g := newGrid()
	aStep := g.param()
	width := (cols + 1) / 2
	sums, right, left := g.vectors(rows*width), g.vectors(width), g.local(v128)
	read := func(p code, j int) code {
		if 2*j+1 == cols {
			return loadLow(p, 16*j)
		}
		return load(p, 16*j)
	}
	write := func(p code, j int, v code) code {
		if 2*j+1 == cols {
			return storeLow(p, 16*j, v)
		}
		return store(p, 16*j, v)
	}
	return g.walk(rows, cols, integer(8*cols), func(c, a, b code) code {
		cRow := func(t int) code { return row(c, g.cStride, t/width) }
		return seq(
			each(len(sums), func(t int) code { return set(sums[t], splat(0)) }),
			when(g.adding, each(len(sums), func(t int) code { return set(sums[t], read(cRow(t), t%width)) })),
			g.repeat(g.depth,
				each(width, func(j int) code { return set(right[j], read(b, j)) }),
				each(rows, func(i int) code {
					return seq(set(left, loadSplat(row(a, g.aStride, i), 0)),
						each(width, func(j int) code { return accumulate(sums[i*width+j], mul(left, right[j])) }))
				}),
				advance(a, aStep), advance(b, g.bStride)),
			each(len(sums), func(t int) code { return write(cRow(t), t%width, sums[t]) }))
	})
}

// dotTiles computes C (+)= A·Bᵀ as dot products of contiguous rows.
func dotTiles(rows, cols int) *function {
	g := newGrid()
	sums, left, right := g.vectors(rows*cols), g.vectors(rows), g.local(v128)
	return g.walk(rows, cols, scaled(g.bStride, cols), func(c, a, b code) code {
		terms := func(read func(code, int) code) code {
			return seq(
				each(rows, func(i int) code { return set(left[i], read(row(a, g.aStride, i), 0)) }),
				each(cols, func(j int) code {
					return seq(set(right, read(row(b, g.bStride, j), 0)),
						each(rows, func(i int) code { return accumulate(sums[i*cols+j], mul(left[i], right)) }))
				}))
		}
		cRow := func(t int) code { return row(c, g.cStride, t/cols) }
		return seq(
			each(len(sums), func(t int) code { return set(sums[t], splat(0)) }),
			when(g.adding, each(len(sums), func(t int) code { return set(sums[t], loadLow(cRow(t), 8*(t%cols))) })),
			g.repeat(half(g.depth), terms(load), advance(a, integer(16)), advance(b, integer(16))),
			when(isOdd(g.depth), terms(loadLow)),
			each(len(sums), func(t int) code { return storeLow(cRow(t), 8*(t%cols), sumOfLanes(sums[t])) }))
	})
}

// copyStrided copies a matrix with any strides into contiguous rows.
func copyStrided() *function {
	f := &function{}
	dst, src, dstStride, srcStride, srcStep, rows, cols := f.param(), f.param(), f.param(), f.param(), f.param(), f.param(), f.param()
	to, from := f.local(i32), f.local(i32)
	f.body = f.repeat(rows,
		set(to, dst), set(from, src),
		f.repeat(half(cols),
			store(to, 0, lows(loadLow(from, 0), loadLow(plus(from, srcStep), 0))),
			advance(to, integer(16)), advance(from, scaled(srcStep, 2))),
		when(isOdd(cols), storeLow(to, 0, loadLow(from, 0))),
		advance(dst, dstStride), advance(src, srcStride))
	return f
}

// elementwise stores value(read) over n entries of dst, moving the other pointers along with it.
func elementwise(f *function, n code, value func(read func(code, int) code) code, dst code, others ...code) code {
	return seq(
		f.repeat(half(n),
			store(dst, 0, value(load)), advance(dst, integer(16)),
			each(len(others), func(i int) code { return advance(others[i], integer(16)) })),
		when(isOdd(n), storeLow(dst, 0, value(loadLow))))
}

// axpy computes y += α·x.
func axpy() *function {
	f := &function{}
	y, alpha, x, n := f.param(), f.param(), f.param(), f.param()
	factor := f.local(v128)
	f.body = seq(set(factor, loadSplat(alpha, 0)),
		elementwise(f, n, func(read func(code, int) code) code { return add(read(y, 0), mul(factor, read(x, 0))) }, y, x))
	return f
}

// times computes dst = a·b entry by entry.
func times() *function {
	f := &function{}
	dst, a, b, n := f.param(), f.param(), f.param(), f.param()
	f.body = elementwise(f, n, func(read func(code, int) code) code { return mul(read(a, 0), read(b, 0)) }, dst, a, b)
	return f
}
