package field

import (
	"math"
	"slices"

	"github.com/modewise/modewise/internal/numeric/dct"
	"github.com/modewise/modewise/internal/numeric/kernel"
	"github.com/modewise/modewise/internal/numeric/linalg"
)

// cosine is the DCT along one mode, with its frequencies in the order of their bins.
type cosine struct {
	bins []int
	// A short transform is quicker as a matrix.
	matrix  kernel.Mat
	fast    *dct.Transform
	in, out []float64
}

// frequencies sorts the n frequencies into bins. A cycle puts its power into narrow lines at its harmonics, and a
// cycle that drifts puts some beside them. So those come first, in bins of their own.
func frequencies(n int, periods []float64) (order, bins []int) {
	// A line is this many frequencies wide on each side, and its shoulder this share of the way to the next.
	const line, shoulder = 1.5, 0.1
	taken := make([]bool, n)
	bins = []int{0}
	take := func(belongs func(frequency float64) bool) {
		first := len(order)
		for k := range n {
			if !taken[k] && belongs(float64(k)) {
				order, taken[k] = append(order, k), true
			}
		}
		for _, edge := range wideningBins(len(order) - first)[1:] {
			bins = append(bins, first+edge)
		}
	}
	near := func(period, share, reach float64) func(float64) bool {
		spacing := 2 * float64(n) / period
		return func(k float64) bool {
			return spacing >= 4*line && k > spacing/2 && math.Abs(math.Remainder(k, spacing)) <= share*spacing+reach
		}
	}
	for _, period := range periods {
		take(near(period, 0, line))
	}
	if len(periods) > 0 {
		take(near(periods[0], shoulder, 0))
	}
	take(func(float64) bool { return true })
	return order, bins
}

func newCosine(order, bins []int) *cosine {
	n := len(order)
	c, ones := &cosine{bins: bins, in: make([]float64, n), out: make([]float64, n)}, slices.Repeat([]float64{1}, n)
	if dct.Pays(n, n) && n > 128 {
		c.fast = dct.New(ones, order, 1)
	} else {
		c.matrix = kernel.View(make([]float64, n*n), n, n)
		dct.Matrix(c.matrix.Data, ones, order, 1)
	}
	return c
}

// apply transforms the fibres of x whose entries lie stride apart.
func (c *cosine) apply(x, spare []float64, stride int, inverse bool) {
	n := len(c.in)
	if c.fast == nil {
		matrix := c.matrix
		if inverse {
			matrix = matrix.T()
		}
		copy(spare, x)
		linalg.MulEach(x, matrix, spare, len(x)/(n*stride), stride)
		return
	}
	transform := c.fast.Apply
	if inverse {
		transform = c.fast.Adjoint
	}
	for block := range slices.Chunk(x, n*stride) {
		if stride == 1 {
			copy(c.in, block)
			transform(block, c.in)
			continue
		}
		for offset := range stride {
			for i := range c.in {
				c.in[i] = block[offset+i*stride]
			}
			transform(c.out, c.in)
			for i, value := range c.out {
				block[offset+i*stride] = value
			}
		}
	}
}
