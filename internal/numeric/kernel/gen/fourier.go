package main

// A vector holds one complex number here. Each kernel mirrors its portable
// twin in ../fourier.go, which says what it computes.

// Written out, so that every platform generates the same bytes.
const (
	sin60         = 0.86602540378443864676
	cos72, cos144 = 0.30901699437494742410, -0.80901699437494742410
	sin72, sin144 = 0.95105651629515357212, 0.58778525229247312917
)

// butterfly replaces x by its DFT.
func butterfly(f *function, x []code) code {
	t := f.vectors(8)
	turned := func(v code, scale float64) code { return mul(swapped(v), pair(scale, -scale)) } // −i·scale·v
	sumAndDifference := func(sum, difference, a, b code) code { return seq(set(sum, add(a, b)), set(difference, sub(a, b))) }
	switch len(x) {
	case 2:
		return seq(set(t[0], x[0]), sumAndDifference(x[0], x[1], t[0], x[1]))
	case 3:
		return seq(
			sumAndDifference(t[0], t[1], x[1], x[2]),
			set(t[2], sub(x[0], mul(t[0], splat(0.5)))), set(t[1], turned(t[1], sin60)),
			accumulate(x[0], t[0]), sumAndDifference(x[1], x[2], t[2], t[1]))
	case 4:
		return seq(
			sumAndDifference(t[0], t[1], x[0], x[2]), sumAndDifference(t[2], t[3], x[1], x[3]),
			set(t[3], turned(t[3], 1)),
			sumAndDifference(x[0], x[2], t[0], t[2]), sumAndDifference(x[1], x[3], t[1], t[3]))
	default:
		return seq(
			sumAndDifference(t[0], t[1], x[1], x[4]), sumAndDifference(t[2], t[3], x[2], x[3]),
			set(t[4], add(x[0], add(mul(t[0], splat(cos72)), mul(t[2], splat(cos144))))),
			set(t[5], add(x[0], add(mul(t[0], splat(cos144)), mul(t[2], splat(cos72))))),
			set(t[6], add(turned(t[1], sin72), turned(t[3], sin144))),
			set(t[7], sub(turned(t[1], sin144), turned(t[3], sin72))),
			accumulate(x[0], add(t[0], t[2])),
			sumAndDifference(x[1], x[4], t[4], t[6]), sumAndDifference(x[2], x[3], t[5], t[7]))
	}
}

// The last pass of a transform has one group, whose twiddles are 1.
func fftPass(radix int, last bool) *function {
	f := &function{}
	dst, src, twiddles, groups, run := f.param(), f.param(), f.param(), f.param(), f.param()
	srcStride, dstStride := f.local(i32), f.local(i32)
	x, cosines, sines := f.vectors(radix), f.vectors(radix-1), f.vectors(radix-1)
	f.body = seq(
		set(dstStride, scaled(run, 16)), set(srcStride, product(dstStride, groups)),
		f.repeat(groups,
			each(radix-1, func(j int) code {
				return seq(set(cosines[j], loadSplat(twiddles, 16*j)), set(sines[j], mul(loadSplat(twiddles, 16*j+8), pair(-1, 1))))
			}),
			f.repeat(run,
				each(radix, func(j int) code { return set(x[j], load(row(src, srcStride, j), 0)) }),
				butterfly(f, x),
				store(dst, 0, x[0]),
				each(radix-1, func(j int) code {
					if last {
						return store(row(dst, dstStride, j+1), 0, x[j+1])
					}
					return store(row(dst, dstStride, j+1), 0, add(mul(x[j+1], cosines[j]), mul(swapped(x[j+1]), sines[j])))
				}),
				advance(src, integer(16)), advance(dst, integer(16))),
			advance(dst, scaled(dstStride, radix-1)), advance(twiddles, integer(16*(radix-1)))))
	return f
}

// folding walks x four entries at a time, and z from both ends.
func folding(move func(front, back, x, signs, a, b code) code) *function {
	f := &function{}
	front, back, x, signs, quads := f.param(), f.param(), f.param(), f.param(), f.param()
	f.body = f.repeat(quads,
		move(front, back, x, signs, f.local(v128), f.local(v128)),
		advance(front, integer(16)), advance(back, integer(-16)), advance(x, integer(32)), advance(signs, integer(32)))
	return f
}

func fold() *function {
	return folding(func(front, back, x, signs, a, b code) code {
		return seq(
			set(a, mul(load(x, 0), load(signs, 0))), set(b, mul(load(x, 16), load(signs, 16))),
			store(front, 0, lows(a, b)), store(back, 0, highs(b, a)))
	})
}

func unfold() *function {
	return folding(func(front, back, x, signs, a, b code) code {
		return seq(
			set(a, load(front, 0)), set(b, load(back, 0)), set(b, swapped(b)),
			store(x, 0, mul(lows(a, b), load(signs, 0))), store(x, 16, mul(highs(a, b), load(signs, 16))))
	})
}

// The layout of kernel.Tap.
const tapUp, tapDown, tapUpStart, tapDownStart, tapBytes = 0, 16, 32, 36, 40

// A tapWalk visits each tap's two windows: one upwards, one downwards.
type tapWalk struct {
	*function
	y, z, taps, weights, count, width code
	up, down, weight, upper, lower    code
}

func newTapWalk() tapWalk {
	f := &function{}
	return tapWalk{
		f, f.param(), f.param(), f.param(), f.param(), f.param(), f.param(),
		f.local(i32), f.local(i32), f.local(v128), f.local(v128), f.local(v128),
	}
}

func (w tapWalk) run(before, visit, after code) *function {
	w.body = w.repeat(w.count,
		set(w.up, plus(w.z, scaled(loadInteger(w.taps, tapUpStart), 16))),
		set(w.down, plus(w.z, scaled(loadInteger(w.taps, tapDownStart), 16))),
		before,
		w.repeat(w.width,
			set(w.weight, loadSplat(w.weights, 0)), visit,
			advance(w.up, integer(16)), advance(w.down, integer(-16)), advance(w.weights, integer(8))),
		after,
		advance(w.y, integer(8)), advance(w.taps, integer(tapBytes)))
	return w.function
}

func gather() *function {
	w := newTapWalk()
	return w.run(
		seq(set(w.upper, splat(0)), set(w.lower, splat(0))),
		seq(accumulate(w.upper, mul(w.weight, load(w.up, 0))), accumulate(w.lower, mul(w.weight, load(w.down, 0)))),
		seq(set(w.upper, add(mul(w.upper, load(w.taps, tapUp)), mul(w.lower, load(w.taps, tapDown)))),
			storeLow(w.y, 0, sumOfLanes(w.upper))))
}

func scatter() *function {
	w := newTapWalk()
	return w.run(
		seq(set(w.upper, mul(loadSplat(w.y, 0), load(w.taps, tapDown))), set(w.lower, mul(loadSplat(w.y, 0), load(w.taps, tapUp)))),
		seq(store(w.up, 0, add(load(w.up, 0), mul(w.weight, w.upper))), store(w.down, 0, add(load(w.down, 0), mul(w.weight, w.lower)))),
		nil)
}

func transpose() *function {
	f := &function{}
	dst, src, rows, cols, dstStride, srcStride := f.param(), f.param(), f.param(), f.param(), f.param(), f.param()
	to, from := f.local(i32), f.local(i32)
	f.body = f.repeat(rows,
		set(to, dst), set(from, src),
		f.repeat(cols, store(to, 0, load(from, 0)), advance(to, dstStride), advance(from, integer(16))),
		advance(dst, integer(16)), advance(src, srcStride))
	return f
}

// turning visits each value with its slot of z. It is handed the value, and the value times its turn.
func turning(visit func(place, slot, value, turned code) code) *function {
	f := &function{}
	values, z, turns, slots, count := f.param(), f.param(), f.param(), f.param(), f.param()
	slot, value := f.local(i32), f.local(v128)
	turned := add(mul(value, loadSplat(turns, 0)), mul(mul(swapped(value), pair(-1, 1)), loadSplat(turns, 8)))
	f.body = f.repeat(count,
		set(slot, plus(z, scaled(loadInteger(slots, 0), 16))), set(value, load(values, 0)),
		visit(values, slot, value, turned),
		advance(values, integer(16)), advance(turns, integer(16)), advance(slots, integer(4)))
	return f
}

func collect() *function {
	return turning(func(place, slot, _, turned code) code { return store(place, 0, add(turned, load(slot, 0))) })
}

func spread() *function {
	return turning(func(place, slot, value, turned code) code {
		return seq(store(slot, 0, add(load(slot, 0), value)), store(place, 0, turned))
	})
}
