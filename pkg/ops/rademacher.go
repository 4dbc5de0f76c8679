package ops

import (
	"math"
	"slices"

	"github.com/modewise/modewise/internal/base/progress"
	"github.com/modewise/modewise/internal/numeric/kernel"
	"github.com/modewise/modewise/internal/numeric/linalg"
	"github.com/modewise/modewise/internal/numeric/parallel"
	"github.com/modewise/modewise/internal/numeric/random"
	"github.com/modewise/modewise/pkg/tensor"
)

// A byte holds one row's signs in a strip of eight columns. The strip has only
// 256 signed sums, so a table of them turns eight products into one look-up.
type rademacher struct {
	dims
	// Bit j%8 of signs[j/8*rows+i] is set where entry (i, j) is negative.
	signs []byte
	unit  float64
	pass  rademacherPass
}

// mostRademacherParts bounds the cores that share a product.
const mostRademacherParts = 16

// A rademacherPass is a product in hand, in parts that each take a run of strips.
type rademacherPass struct {
	*rademacher
	dst, x  []float64
	adjoint bool
	parts   int
	// partials holds the sums of each part but the first.
	partials []float64
}

// Rademacher draws independent entries of ±1/√rows, and stores each in one bit.
func Rademacher(rows, cols int, seed uint64) Operator {
	r := &rademacher{dims: newDims(rows, cols), unit: 1 / math.Sqrt(float64(rows))}
	r.signs = make([]byte, (cols+7)/8*rows)
	stream := random.New(seed)
	var bits uint64
	for i := range r.signs {
		if i%8 == 0 {
			if bits = stream.Uint64(); i%(1<<24) == 0 {
				progress.Advance(float64(i) / float64(len(r.signs)))
			}
		}
		r.signs[i], bits = byte(bits), bits>>8
	}
	return r
}

func (r *rademacher) Bytes() float64 { return float64(len(r.signs)) }

func (r *rademacher) strip(firstColumn int) []byte { return r.signs[firstColumn/8*r.rows:][:r.rows] }

func (r *rademacher) Apply(dst, x []float64) {
	r.check(dst, x)
	r.run(dst, x, false)
	for sums := range slices.Chunk(r.pass.partials, r.rows) {
		kernel.Axpy(dst, 1, sums)
	}
}

func (r *rademacher) Adjoint(dst, z []float64) {
	r.check(z, dst)
	r.run(dst, z, true)
}

func (r *rademacher) run(dst, x []float64, adjoint bool) {
	// A look-up takes as long as this many operations of a matrix product.
	operations := 16 * float64(len(r.signs))
	parts := parallel.Parts(operations, min(mostRademacherParts, r.cols/1024))
	r.pass = rademacherPass{r, dst, x, adjoint, parts, linalg.Resize(r.pass.partials, (parts-1)*r.rows)}
	parallel.For(parts, parallel.Workers(operations), &r.pass)
	r.pass.dst, r.pass.x = nil, nil
}

// Run implements parallel.Task.
func (p *rademacherPass) Run(part, _ int) {
	first, end := parallel.Span(part, p.parts, (p.cols+7)/8)
	switch {
	case p.adjoint:
		p.adjointOn(p.dst, p.x, 8*first, 8*end)
	case part == 0:
		p.applyOn(p.dst, p.x, 8*first, 8*end)
	default:
		p.applyOn(p.partials[(part-1)*p.rows:][:p.rows], p.x, 8*first, 8*end)
	}
}

func (r *rademacher) applyOn(dst, x []float64, first, end int) {
	clear(dst)
	var sums [256]float64
	for ; first < end; first += 8 {
		var part [8]float64
		copy(part[:], x[first:])
		sums[0] = 0
		for bit, value := range part {
			term := r.unit * value
			for pattern, sum := range sums[:1<<bit] {
				sums[pattern], sums[pattern+1<<bit] = sum+term, sum-term
			}
		}
		for i, pattern := range r.strip(first) {
			dst[i] += sums[pattern]
		}
	}
}

func (r *rademacher) adjointOn(dst, z []float64, first, end int) {
	for ; first < end; first += 8 {
		var sums [256]float64
		for i, pattern := range r.strip(first) {
			sums[pattern] += z[i]
		}
		var part [8]float64
		for bit := 7; bit >= 0; bit-- {
			total := 0.0
			for pattern, positive := range sums[:1<<bit] {
				negative := sums[pattern+1<<bit]
				total, sums[pattern] = total+(positive-negative), positive+negative
			}
			part[bit] = r.unit * total
		}
		copy(dst[first:], part[:])
	}
}

func (r *rademacher) explicit() *tensor.Dense {
	entries := tensor.New(r.rows, r.cols)
	for i := range r.rows {
		for j := range r.cols {
			entries.Data[i*r.cols+j] = r.unit * (1 - 2*float64(r.signs[j/8*r.rows+i]>>(j%8)&1))
		}
	}
	return entries
}
