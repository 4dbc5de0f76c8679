package random

import (
	"math"
	"sync"
)

// The ziggurat covers exp(−x²/2) with layers of equal area; the lowest one ends in the tail.
const (
	layers    = 256
	tailStart = 3.6541528853610088
	layerArea = 0.004928673233974658
)

// Layer i is edges[i] wide, and lies between heights[i] and heights[i+1].
type ziggurat struct{ edges, heights [layers + 1]float64 }

var table = sync.OnceValue(func() *ziggurat {
	z := &ziggurat{}
	z.edges[1], z.heights[1], z.heights[layers] = tailStart, 0.0012602859304985975, 1
	z.edges[0] = layerArea / z.heights[1]
	for i := 2; i < layers; i++ {
		z.heights[i] = z.heights[i-1] + layerArea/z.edges[i-1]
		z.edges[i] = math.Sqrt(-2 * logarithm(z.heights[i]))
	}
	return z
})

// Normals fills dst with standard Gaussians.
func (s *Stream) Normals(dst []float64) {
	z := table()
	for len(dst) > 0 {
		done, layer := s.untilOverhang(z, dst)
		if dst = dst[done:]; len(dst) == 0 {
			return
		}
		if x, accepted := s.overhang(z, layer, dst[0]); accepted {
			dst[0], dst = x, dst[1:]
		}
	}
}

// untilOverhang fills dst up to a draw that needs a closer look, which it leaves
// in dst[done]. With no call in the loop, the state stays in registers.
func (s *Stream) untilOverhang(z *ziggurat, dst []float64) (done int, layer uint64) {
	state, edges := *s, &z.edges
	for ; done < len(dst); done++ {
		var draw uint64
		state, draw = state.next()
		layer = draw % layers
		x := float64(int64(draw)>>11) * (1.0 / (1 << 52)) * edges[layer]
		if dst[done] = x; x*x >= edges[layer+1]*edges[layer+1] {
			break
		}
	}
	*s = state
	return done, layer
}

// overhang settles the rare draw that lies beyond the layer above its own.
func (s *Stream) overhang(z *ziggurat, layer uint64, x float64) (float64, bool) {
	if layer > 0 {
		height := z.heights[layer] + float64(s.Uniform()*(z.heights[layer+1]-z.heights[layer]))
		return x, -2*logarithm(height) > x*x
	}
	for {
		excess := -logarithm(s.Uniform()) / tailStart
		if -2*logarithm(s.Uniform()) > excess*excess {
			return math.Copysign(tailStart+excess, x), true
		}
	}
}

// logarithm has the same bits everywhere, unlike math.Log. The conversions forbid fused multiply-adds.
func logarithm(x float64) float64 {
	fraction, exponent := math.Frexp(x)
	if fraction < math.Sqrt2/2 {
		fraction, exponent = 2*fraction, exponent-1
	}
	t := (fraction - 1) / (fraction + 1)
	series := 0.0
	for odd := 21.0; odd > 0; odd -= 2 {
		series = float64(series*t*t) + 1/odd
	}
	return float64(2*t*series) + float64(float64(exponent)*math.Ln2)
}
