package main

// Kernels for kernel.Int16Matrix. A float64 vector arrives cut into limbs of
// 16-bit integers, so one instruction makes eight exact products. A "sum" is
// one vector of four int32 for each limb.

const (
	limbs    = 4
	limbBase = 1 << 12
	sumBytes = 16 * limbs
)

// rowSums adds, to one sum a row, the products of that row with the vector.
// It takes two strips at a time, which halves the traffic to the sums. They come
// from the two halves of the run: with neighbours, the prefetcher loses track.
func rowSums() *function {
	f := &function{}
	sums, matrix, vector, strips, rowPairs := f.param(), f.param(), f.param(), f.param(), f.param()
	sum, matrixGap, vectorGap := f.local(i32), f.local(i32), f.local(i32)
	x, entries := f.vectors(2*limbs), f.vectors(2)
	sweep := func(count int) code {
		addRow := func(i int) code {
			return seq(
				each(count, func(s int) code { return set(entries[s], load(row(matrix, matrixGap, s), 16*i)) }),
				each(limbs, func(l int) code {
					total := load(sum, sumBytes*i+16*l)
					for s := range count {
						total = addInt32(total, dotInt16(entries[s], x[s*limbs+l]))
					}
					return store(sum, sumBytes*i+16*l, total)
				}))
		}
		return seq(
			each(count*limbs, func(l int) code { return set(x[l], load(row(vector, vectorGap, l/limbs), 16*(l%limbs))) }),
			set(sum, sums),
			f.repeat(rowPairs, each(2, addRow), advance(matrix, integer(32)), advance(sum, integer(2*sumBytes))),
			advance(vector, integer(16*limbs)))
	}
	f.body = seq(
		set(matrixGap, product(half(strips), scaled(rowPairs, 32))), set(vectorGap, scaled(half(strips), 16*limbs)),
		f.repeat(half(strips), sweep(2)),
		when(isOdd(strips), advance(matrix, matrixGap), advance(vector, vectorGap), sweep(1)))
	return f
}

// columnSums writes two sums a strip, whose lanes are its eight columns.
func columnSums() *function {
	f := &function{}
	sums, matrix, vector, strips, rowPairs := f.param(), f.param(), f.param(), f.param(), f.param()
	next, totals, rows, paired, z := f.local(i32), f.vectors(2*limbs), f.vectors(2), f.vectors(2), f.local(v128)
	addLimb := func(l int) code {
		return seq(set(z, loadPairSplat(next, 4*l)), each(2, func(h int) code {
			return set(totals[h*limbs+l], addInt32(totals[h*limbs+l], dotInt16(paired[h], z)))
		}))
	}
	f.body = f.repeat(strips,
		each(len(totals), func(t int) code { return set(totals[t], splat(0)) }),
		set(next, vector),
		f.repeat(rowPairs,
			set(rows[0], load(matrix, 0)), set(rows[1], load(matrix, 16)),
			set(paired[0], shuffle(2, rows[0], rows[1], 0, 8, 1, 9, 2, 10, 3, 11)),
			set(paired[1], shuffle(2, rows[0], rows[1], 4, 12, 5, 13, 6, 14, 7, 15)),
			addLimb(0),
			// These stores keep V8 from loading every limb at once, which would spill a total.
			store(sums, 0, totals[0]), store(sums, 16*limbs, totals[limbs]),
			each(limbs-1, func(l int) code { return addLimb(l + 1) }),
			advance(matrix, integer(32)), advance(next, integer(4*limbs))),
		each(len(totals), func(t int) code { return store(sums, 16*t, totals[t]) }),
		advance(sums, integer(2*sumBytes)))
	return f
}

// joinLimbs adds each sum's four lanes to four float64, and clears the sum.
func joinLimbs() *function {
	f := &function{}
	dst, sums, count := f.param(), f.param(), f.param()
	f.body = f.repeat(count,
		each(2, func(h int) code {
			value := lowInt32s(loadLow(sums, 16*(limbs-1)+8*h))
			for l := limbs - 2; l >= 0; l-- {
				value = add(mul(value, splat(limbBase)), lowInt32s(loadLow(sums, 16*l+8*h)))
			}
			return store(dst, 16*h, add(load(dst, 16*h), value))
		}),
		each(limbs, func(l int) code { return store(sums, 16*l, splat(0)) }),
		advance(dst, integer(32)), advance(sums, integer(sumBytes)))
	return f
}
