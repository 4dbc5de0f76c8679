package main

import (
	"encoding/binary"
	"math"
	"slices"
)

// code is a run of wasm instructions: an expression, or statements.
// A variable is the code that reads it.
type code []byte

const i32, v128 = 0x7f, 0x7b

var end, callIndirect = code{0x0b}, code{0x11}

func seq(parts ...code) code { return slices.Concat(parts...) }

// each unrolls a loop of the generator into the kernel.
func each(n int, part func(i int) code) code {
	var all code
	for i := range n {
		all = append(all, part(i)...)
	}
	return all
}

// A function takes i32 parameters, which are declared before any local.
type function struct {
	params int
	locals []byte
	body   code
}

func (f *function) param() code {
	f.params++
	return seq(code{0x20}, unsigned(f.params-1))
}

func (f *function) local(kind byte) code {
	f.locals = append(f.locals, kind)
	return seq(code{0x20}, unsigned(f.params+len(f.locals)-1))
}

func (f *function) vectors(n int) []code {
	all := make([]code, n)
	for i := range all {
		all[i] = f.local(v128)
	}
	return all
}

// repeat runs the body count times, which may be none.
func (f *function) repeat(count code, body ...code) code {
	left := f.local(i32)
	return seq(set(left, count), while(left, seq(body...), advance(left, integer(-1))))
}

// unrolled runs the body count times, at least once, and after every n of them moves on.
// The exits between the copies also keep V8 from loading all their operands at once.
func (f *function) unrolled(count code, n int, body func(i int) code, moveOn ...code) code {
	left, block, loop := f.local(i32), code{0x02, 0x40}, code{0x03, 0x40}
	leaveIfDone, again := seq(left, code{0x45, 0x0d, 1}), code{0x0c, 0}
	return seq(set(left, count), block, loop,
		each(n, func(i int) code { return seq(body(i), advance(left, integer(-1)), leaveIfDone) }),
		seq(moveOn...), again, end, end)
}

func while(condition code, body ...code) code {
	loop, branchIf := code{0x03, 0x40}, code{0x0d, 0}
	return when(condition, loop, seq(body...), condition, branchIf, end)
}

func when(condition code, body ...code) code {
	return seq(condition, code{0x04, 0x40}, seq(body...), end)
}

func set(variable, value code) code   { return seq(value, code{0x21}, variable[1:]) }
func advance(variable, by code) code  { return set(variable, plus(variable, by)) }
func accumulate(sum, value code) code { return set(sum, add(sum, value)) }

// Integers and addresses.

func integer(n int) code {
	out := code{0x41}
	for ; n < -64 || n > 63; n >>= 7 {
		out = append(out, byte(n)|0x80)
	}
	return append(out, byte(n)&0x7f)
}

func plus(a, b code) code          { return seq(a, b, code{0x6a}) }
func product(a, b code) code       { return seq(a, b, code{0x6c}) }
func scaled(a code, n int) code    { return product(a, integer(n)) }
func least(a, b code) code         { return seq(a, b, a, b, code{0x49, 0x1b}) }
func half(a code) code             { return seq(a, integer(1), code{0x76}) }
func isOdd(a code) code            { return seq(a, integer(1), code{0x71}) }
func row(p, step code, i int) code { return plus(p, scaled(step, i)) }

// Memory. Offsets are in bytes.

func at(offset int) code                    { return seq(code{0}, unsigned(offset)) }
func loadInteger(p code, offset int) code   { return seq(p, code{0x28}, at(offset)) }
func load(p code, offset int) code          { return seq(simd(0x00, p), at(offset)) }
func loadPairSplat(p code, offset int) code { return seq(simd(0x09, p), at(offset)) }
func loadSplat(p code, offset int) code     { return seq(simd(0x0a, p), at(offset)) }
func loadLow(p code, offset int) code       { return seq(simd(0x5d, p), at(offset)) }
func store(p code, offset int, v code) code { return seq(simd(0x0b, p, v), at(offset)) }
func storeLow(p code, offset int, v code) code {
	return seq(simd(0x5b, p, v), at(offset), code{0})
}

// Vectors: two float64 lanes unless the name says otherwise.

func simd(opcode int, args ...code) code { return seq(seq(args...), code{0xfd}, unsigned(opcode)) }

func add(a, b code) code       { return simd(0xf0, a, b) }
func sub(a, b code) code       { return simd(0xf1, a, b) }
func mul(a, b code) code       { return simd(0xf2, a, b) }
func addInt32(a, b code) code  { return simd(0xae, a, b) }
func dotInt16(a, b code) code  { return simd(0xba, a, b) }
func lowInt32s(a code) code    { return simd(0xfe, a) }
func lows(a, b code) code      { return shuffle(8, a, b, 0, 2) }
func highs(a, b code) code     { return shuffle(8, a, b, 1, 3) }
func swapped(a code) code      { return shuffle(8, a, a, 1, 0) }
func sumOfLanes(a code) code   { return add(a, swapped(a)) }
func splat(value float64) code { return pair(value, value) }

func pair(low, high float64) code {
	out := binary.LittleEndian.AppendUint64(simd(0x0c), math.Float64bits(low))
	return binary.LittleEndian.AppendUint64(out, math.Float64bits(high))
}

// shuffle picks lanes of the given width in bytes; b's lanes follow a's.
func shuffle(width int, a, b code, lanes ...int) code {
	return seq(simd(0x0d, a, b), each(16, func(i int) code { return code{byte(lanes[i/width]*width + i%width)} }))
}
