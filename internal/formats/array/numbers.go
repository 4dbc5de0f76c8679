package array

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/pkg/tensor"
)

// chunkBytes is how much of an array is held in its stored form at a time.
const chunkBytes = 1 << 15

// Type is a way to store one real number.
type Type struct {
	Size   int
	Decode func(stored []byte) float64
}

// NumberType looks a type up by NumPy's letter (b, i, u or f) and its size in bytes.
func NumberType(kind byte, size int, order binary.ByteOrder) (Type, bool) {
	var decode func([]byte) float64
	switch fmt.Sprintf("%c%d", kind, size) {
	case "b1":
		decode = func(b []byte) float64 { return float64(min(b[0], 1)) }
	case "u1":
		decode = func(b []byte) float64 { return float64(b[0]) }
	case "i1":
		decode = func(b []byte) float64 { return float64(int8(b[0])) }
	case "u2":
		decode = func(b []byte) float64 { return float64(order.Uint16(b)) }
	case "i2":
		decode = func(b []byte) float64 { return float64(int16(order.Uint16(b))) }
	case "u4":
		decode = func(b []byte) float64 { return float64(order.Uint32(b)) }
	case "i4":
		decode = func(b []byte) float64 { return float64(int32(order.Uint32(b))) }
	case "u8":
		decode = func(b []byte) float64 { return float64(order.Uint64(b)) }
	case "i8":
		decode = func(b []byte) float64 { return float64(int64(order.Uint64(b))) }
	case "f2":
		decode = func(b []byte) float64 { return half(order.Uint16(b)) }
	case "f4":
		decode = func(b []byte) float64 { return float64(math.Float32frombits(order.Uint32(b))) }
	case "f8":
		decode = func(b []byte) float64 { return math.Float64frombits(order.Uint64(b)) }
	}
	return Type{Size: size, Decode: decode}, decode != nil
}

// half decodes IEEE 754 binary16.
func half(bits uint16) float64 {
	exponent, fraction := int(bits>>10&0x1f), float64(bits&0x3ff)
	var value float64
	switch {
	case exponent == 0:
		value = math.Ldexp(fraction, -24)
	case exponent < 0x1f:
		value = math.Ldexp(1024+fraction, exponent-25)
	case fraction == 0:
		value = math.Inf(1)
	default:
		value = math.NaN()
	}
	if bits>>15 == 1 {
		return -value
	}
	return value
}

// Each decodes count numbers from r, a chunk at a time.
func (t Type) Each(r io.Reader, count int, visit func(float64)) error {
	chunk := make([]byte, min(count, chunkBytes/t.Size)*t.Size)
	for count > 0 {
		chunk = chunk[:min(len(chunk), count*t.Size)]
		if _, err := io.ReadFull(r, chunk); err != nil {
			return Damaged(err)
		}
		for at := 0; at < len(chunk); at += t.Size {
			visit(t.Decode(chunk[at:]))
		}
		count -= len(chunk) / t.Size
	}
	return nil
}

// Damaged explains an error of a stream that ended early or would not inflate.
func Damaged(err error) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return fault.Errorf("truncated", nil, "the file is truncated: it ends in the middle of its data; copy or save it again")
	}
	return fault.Errorf("damaged", nil, "the file is damaged (%v): copy or save it again", err)
}

// Filler returns a function that stores the next entry of t each time it is called.
func Filler(t *tensor.Dense, firstIndexFastest bool) func(float64) {
	if !firstIndexFastest {
		flat := 0
		return func(v float64) {
			t.Data[flat] = v
			flat++
		}
	}
	next := columnMajor(t.Shape)
	return func(v float64) { t.Data[next()] = v }
}

// Transposed returns t with its modes reversed, whose row-major order is t's column-major one.
func Transposed(t *tensor.Dense) *tensor.Dense {
	shape := slices.Clone(t.Shape)
	slices.Reverse(shape)
	out, next := tensor.New(shape...), columnMajor(t.Shape)
	for i := range out.Data {
		out.Data[i] = t.Data[next()]
	}
	return out
}

// columnMajor counts through the row-major indices of a shape with the first index running fastest.
func columnMajor(shape []int) func() int {
	type digit struct{ at, size, stride int }
	var digits []digit
	stride := 1
	for _, size := range slices.Backward(shape) {
		if size > 1 {
			digits = append(digits, digit{size: size, stride: stride})
		}
		stride *= size
	}
	slices.Reverse(digits)
	flat := 0
	return func() int {
		current := flat
		for k := range digits {
			d := &digits[k]
			flat += d.stride
			if d.at++; d.at < d.size {
				break
			}
			flat -= d.size * d.stride
			d.at = 0
		}
		return current
	}
}

// RefuseInfinity names the first infinite entry, if there is one.
func RefuseInfinity(t *tensor.Dense) error {
	flat := slices.IndexFunc(t.Data, func(v float64) bool { return math.IsInf(v, 0) })
	if flat < 0 {
		return nil
	}
	index := make([]int, len(t.Shape))
	for k, size := range slices.Backward(t.Shape) {
		index[k], flat = flat%size, flat/size
	}
	return fault.Errorf("infinite", fault.Details{"entry": index},
		"entry %v (counting from 0) is infinite: replace each infinity with a number, or with NaN to mark it as missing", index)
}
