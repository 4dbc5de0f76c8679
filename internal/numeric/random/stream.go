// Package random gives seeded streams that are the same on every platform.
//
// A seed must draw the same problem in every release, so nothing here may
// change what it returns. The generator is xoshiro256++, inlined where it
// matters: math/rand/v2 is several times slower in wasm.
package random

import (
	"math/bits"
	"slices"
)

const golden = 0x9e3779b97f4a7c15

// mix is the output function of SplitMix64.
func mix(z uint64) uint64 {
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// Split derives the seed of an independent stream for each part.
func Split(seed uint64, part int) uint64 { return mix(mix(seed+golden) + uint64(part)*golden) }

// Stream is a sequence of random numbers.
type Stream struct{ a, b, c, d uint64 }

// New starts the stream of a seed.
func New(seed uint64) *Stream {
	return &Stream{Split(seed, -1), Split(seed, -2), Split(seed, -3), Split(seed, -4)}
}

func (s Stream) next() (Stream, uint64) {
	c, d := s.c^s.a, s.d^s.b
	return Stream{s.a ^ d, s.b ^ c, c ^ s.b<<17, bits.RotateLeft64(d, 45)}, bits.RotateLeft64(s.a+s.d, 23) + s.a
}

// Uint64 returns 64 random bits.
func (s *Stream) Uint64() (value uint64) {
	*s, value = s.next()
	return value
}

// Uniform returns a number strictly between 0 and 1.
func (s *Stream) Uniform() float64 { return (float64(s.Uint64()>>12) + 0.5) / (1 << 52) }

// Below returns an integer from 0 to n−1.
func (s *Stream) Below(n int) int {
	for {
		high, low := bits.Mul64(s.Uint64(), uint64(n))
		if low >= uint64(n) || low >= -uint64(n)%uint64(n) {
			return int(high)
		}
	}
}

// Signs returns n values of ±1.
func (s *Stream) Signs(n int) []float64 {
	signs := make([]float64, n)
	for i := range signs {
		signs[i] = 1 - 2*float64(s.Uint64()>>63)
	}
	return signs
}

// Choose returns count distinct integers below n, ascending, at a cost that follows count.
func (s *Stream) Choose(count, n int) []int {
	chosen := make([]int, 0, count)
	if count > n/8 {
		for i := 0; len(chosen) < count; i++ {
			if s.Below(n-i) < count-len(chosen) {
				chosen = append(chosen, i)
			}
		}
		return chosen
	}
	for len(chosen) < count {
		for len(chosen) < count {
			chosen = append(chosen, s.Below(n))
		}
		slices.Sort(chosen)
		chosen = slices.Compact(chosen)
	}
	return chosen
}
