package npy

import (
	"encoding/binary"
	"io"
	"math"
	"slices"

	"github.com/modewise/modewise/internal/formats/array"
	"github.com/modewise/modewise/pkg/tensor"
)

// Both kinds of long double have a sign bit and then a 15-bit exponent.
const (
	longBias    = 0x3fff
	longSpecial = 0x7fff
)

// loadLong reads numpy.longdouble. The header does not say whether that is
// x86's padded 80-bit type or ARM's IEEE binary128, so the bits are asked.
func (m *member) loadLong(s *array.Session, size int, order binary.ByteOrder) (*tensor.Dense, error) {
	count, err := array.Count(m.shape)
	if err != nil {
		return nil, err
	}
	littleEndian := func(decode func([]byte) float64) array.Type {
		return array.Type{Size: size, Decode: func(b []byte) float64 {
			if order == binary.BigEndian {
				slices.Reverse(b[:size])
			}
			return decode(b)
		}}
	}
	decode, name := extended, "x86 80-bit"
	if size == 16 {
		// A sample is enough, and keeps the time bounded before the budget is asked.
		votes, sample := 0.0, int(min(count, s.Left()/8))
		err := m.stream(m.length, func(r io.Reader) error {
			return littleEndian(voteExtended).Each(r, sample, func(vote float64) { votes += vote })
		})
		if err != nil {
			return nil, err
		}
		if votes < 0 {
			decode, name = quadruple, "IEEE 128-bit"
		}
	}
	s.Notef("long-double", nil, "Long doubles were read as %s numbers and rounded to 64 bits.", name)
	return m.load(s, littleEndian(decode))
}

// voteExtended is positive if b makes sense as an 80-bit number other than
// zero, and negative if it makes sense only as a 128-bit one.
func voteExtended(b []byte) float64 {
	plausible := func(exponent []byte) bool {
		e := int(binary.LittleEndian.Uint16(exponent) & longSpecial)
		return e == longSpecial || (e > longBias-1100 && e < longBias+1100)
	}
	asExtended := b[7]>>7 == 1 && plausible(b[8:])
	switch {
	case asExtended:
		return 1
	case !plausible(b[14:]):
		return 0
	case binary.LittleEndian.Uint64(b) == 0 && binary.LittleEndian.Uint16(b[8:])&longSpecial == 0:
		return -1e-9 // a round 128-bit number, or an 80-bit zero with litter in its padding
	}
	return -1
}

func extended(b []byte) float64 {
	return long(binary.LittleEndian.Uint16(b[8:]), binary.LittleEndian.Uint64(b))
}

func quadruple(b []byte) float64 {
	return long(binary.LittleEndian.Uint16(b[14:]), 1<<63|binary.LittleEndian.Uint64(b[6:])>>1)
}

// long joins a sign and exponent with a significand whose top bit is the integer bit.
func long(top uint16, significand uint64) float64 {
	exponent := int(top & longSpecial)
	if exponent == longSpecial && significand<<1 != 0 {
		return math.NaN()
	}
	value := math.Ldexp(float64(significand), exponent-longBias-63)
	if top>>15 == 1 {
		return -value
	}
	return value
}
