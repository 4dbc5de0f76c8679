package main

// Kernels for kernel.Int16Matrix, on a panel of four rows. The vector arrives
// as two limbs of 16-bit integers, so one instruction makes eight exact
// products. A strip is eight columns.

const (
	panelRows    = 4
	limbBase     = 1 << 13
	stripsPerSum = 32
	// With several cache lines to a turn of the loop, each load keeps one stride, which the processor's prefetcher follows.
	stripsPerTurn = 8
)

// joined is the worth of two lanes of a low and a high limb's sums.
func joined(low, high code) code { return add(lowInt32s(low), mul(lowInt32s(high), splat(limbBase))) }

// rowSums adds each row's product with the vector to the first two of that row's four lanes.
func rowSums() *function {
	f := &function{}
	lanes, panel, low, high, stride, strips := f.param(), f.param(), f.param(), f.param(), f.param(), f.param()
	count := f.local(i32)
	sums, limbs, entries := f.vectors(2*panelRows), f.vectors(2), f.local(v128)
	rows := []code{panel, f.local(i32), f.local(i32), f.local(i32)}
	addStrip := func(s int) code {
		return seq(set(limbs[0], load(low, 16*s)), set(limbs[1], load(high, 16*s)),
			each(panelRows, func(i int) code {
				return seq(set(entries, load(rows[i], 16*s)),
					each(2, func(l int) code { return set(sums[2*i+l], addInt32(sums[2*i+l], dotInt16(entries, limbs[l]))) }))
			}))
	}
	moveOn := seq(
		each(panelRows, func(i int) code { return advance(rows[i], integer(16*stripsPerTurn)) }),
		advance(low, integer(16*stripsPerTurn)), advance(high, integer(16*stripsPerTurn)))
	joinRow := func(i int) code {
		both := add(joined(sums[2*i], sums[2*i+1]), joined(swapped(sums[2*i]), swapped(sums[2*i+1])))
		return store(lanes, 32*i, add(load(lanes, 32*i), both))
	}
	f.body = seq(
		each(panelRows, func(i int) code { return set(rows[i], row(panel, stride, i)) }),
		while(strips,
			each(len(sums), func(t int) code { return set(sums[t], splat(0)) }),
			set(count, least(strips, integer(stripsPerSum))), advance(strips, scaled(count, -1)),
			f.unrolled(count, stripsPerTurn, addStrip, moveOn), moveOn,
			each(panelRows, joinRow)))
	return f
}

// columnSums adds the rows, times their weights, to sums that hold the low and
// then the high limbs of four columns at a time.
func columnSums() *function {
	f := &function{}
	sums, panel, weights, stride, strips := f.param(), f.param(), f.param(), f.param(), f.param()
	limbs, rows, pairs := f.vectors(4), f.vectors(panelRows), f.vectors(2)
	addColumns := func(h int) code {
		c := 4 * h
		return seq(
			each(2, func(p int) code {
				return set(pairs[p], shuffle(2, rows[2*p], rows[2*p+1], c, c+8, c+1, c+9, c+2, c+10, c+3, c+11))
			}),
			each(2, func(l int) code {
				terms := addInt32(dotInt16(pairs[0], limbs[2*l]), dotInt16(pairs[1], limbs[2*l+1]))
				return store(sums, 32*h+16*l, addInt32(load(sums, 32*h+16*l), terms))
			}))
	}
	f.body = seq(
		each(len(limbs), func(t int) code { return set(limbs[t], loadPairSplat(weights, 4*t)) }),
		f.repeat(strips,
			each(panelRows, func(i int) code { return set(rows[i], load(row(panel, stride, i), 0)) }),
			each(2, addColumns), advance(sums, integer(64)), advance(panel, integer(16))))
	return f
}

// joinLimbs adds the sums of columnSums, times a unit, to total, and clears them.
func joinLimbs() *function {
	f := &function{}
	total, sums, unit, quads := f.param(), f.param(), f.param(), f.param()
	factor := f.local(v128)
	f.body = seq(set(factor, loadSplat(unit, 0)),
		f.repeat(quads,
			each(2, func(h int) code {
				return store(total, 16*h, add(load(total, 16*h), mul(factor, joined(loadLow(sums, 8*h), loadLow(sums, 16+8*h)))))
			}),
			store(sums, 0, splat(0)), store(sums, 16, splat(0)),
			advance(total, integer(32)), advance(sums, integer(32))))
	return f
}
