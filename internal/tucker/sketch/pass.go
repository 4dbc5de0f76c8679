package sketch

import (
	"math"
	"runtime"
	"slices"

	"github.com/modewise/modewise/internal/numeric/dct"
	"github.com/modewise/modewise/internal/numeric/kernel"
	"github.com/modewise/modewise/internal/numeric/linalg"
	"github.com/modewise/modewise/pkg/ops"
)

// blockNumbers bounds the transformed rows that wait for A₁, unless the first stage's output is larger itself.
const blockNumbers = 1 << 23

// Pass takes the measurements. Rows may come in any order, but are quickest in their own.
type Pass struct {
	design Design
	routes [2]route
	// trailing is both routes' A₂, without their scales, and image is its last output.
	trailing *dct.Transform
	image    []float64
	// block holds the transformed rows from first on. It is all zeros unless pending is set.
	block   kernel.Mat
	first   int
	pending bool
	// middles sum each route's first stage.
	middles [2][]float64
}

func (d Design) blockSize() (height, width int) {
	rows, _ := d.Matrix()
	width = d.M[1] + d.CheckM()[1]
	return min(rows, max(d.M[0], blockNumbers/width)), width
}

// together is the number of columns that meet A₁ at a time, since neighbours share their cache lines.
const together = 8

// PassBytes is the most memory that a Pass takes.
func (d Design) PassBytes() float64 {
	rows, cols := d.Matrix()
	height, width := d.blockSize()
	middle, check := d.M[0]*d.M[1], d.CheckM()
	reading := 8*(float64(height)*float64(width)+float64(cols)+(2*together+2)*float64(rows)) + dct.Bytes(width, cols) + 2*dct.Bytes(d.M[0], rows)
	finishing := 8*float64(middle+2*d.Measurements) + dct.Bytes(d.Measurements, middle)
	return 8*float64(middle+check[0]*check[1]) + max(reading, finishing)
}

// NewPass draws the first stage.
func NewPass(d Design) *Pass {
	p := &Pass{design: d, routes: d.routes()}
	measured, checked := ops.StructureOf(p.routes[0].trailing), ops.StructureOf(p.routes[1].trailing)
	p.trailing = dct.New(measured.Signs, slices.Concat(measured.Kept, checked.Kept), 1)
	height, width := d.blockSize()
	p.image, p.block = make([]float64, width), kernel.View(make([]float64, height*width), height, width)
	for i, r := range p.routes {
		height, width := r.middle()
		p.middles[i] = make([]float64, height*width)
	}
	return p
}

// Add adds values to a row of X. It reports false, and adds nothing, if one is NaN, infinite or so large that sums overflow.
func (p *Pass) Add(row int, values []float64) bool {
	// Every output depends on every value, so the few outputs show what the many values hold.
	if p.trailing.Apply(p.image, values); !(kernel.Norm(p.image) < 1e290) {
		return false
	}
	if row < p.first || row >= p.first+p.block.Rows {
		p.flush()
		p.first = row - row%p.block.Rows
	}
	kernel.Axpy(p.block.Row(row-p.first), 1, p.image)
	p.pending = true
	return true
}

// flush multiplies the block by its columns of A₁: it transforms each of its columns, with zeros for all other rows.
func (p *Pass) flush() {
	if !p.pending {
		return
	}
	rows, _ := p.design.Matrix()
	held, from := min(p.block.Rows, rows-p.first), 0
	columns := kernel.View(make([]float64, together*rows), together, rows)
	var images linalg.Buffer
	for i, r := range p.routes {
		height, width := r.middle()
		for first := 0; first < width; first += together {
			count := min(together, width-first)
			kernel.Copy(columns.Block(0, p.first, count, held), p.block.Block(0, from+first, held, count).T())
			images.ResizeMat(count, height)
			for j := range count {
				r.leading.Apply(images.Row(j), columns.Row(j))
			}
			for k := range height {
				for j := range count {
					p.middles[i][k*width+first+j] += images.Data[j*height+k]
				}
			}
		}
		from += width
	}
	clear(p.block.Data)
	p.pending = false
}

// Finish applies the second stage, and ends the pass. The span tells which slices were added.
func (p *Pass) Finish(span Span) *Sketch {
	p.flush()
	// The second stage needs as much memory as the block, and can have the same.
	large := len(p.block.Data) > blockNumbers/8
	if p.block, p.trailing = (kernel.Mat{}), nil; large {
		runtime.GC()
	}
	var outputs [2][]float64
	for i, r := range p.routes {
		kept, cols := r.trailing.Dims()
		outputs[i] = make([]float64, r.outputs)
		r.second().Apply(outputs[i], p.middles[i])
		kernel.Scale(outputs[i], math.Sqrt(float64(cols)/float64(kept)))
	}
	return &Sketch{Design: p.design, Spans: []Span{span}, Y: outputs[0], CheckY: outputs[1]}
}
