package kernel

import (
	"math"

	"github.com/modewise/modewise/internal/numeric/parallel"
)

const (
	// The kernels work on panels of this many rows. One stays in the cache between a product and its adjoint.
	// Its rows lie a quarter of the matrix apart: four long streams come from memory half again as fast as one.
	panelRows = 4
	// Rows are padded to a multiple of this.
	stripCols = 16
	// mostBands bounds the partial sums of an adjoint, and with them the cores that share it.
	mostBands = 32
)

// Int16Matrix is a large matrix at two bytes an entry. Any 64 entries of a row
// or a column that the kernels add up must average under 8192 in magnitude, or
// their 32-bit sums could overflow. It is not safe for concurrent use.
type Int16Matrix struct {
	entries            []int16
	rows, cols, stride int
	// x and byRow are the vectors of the pass in hand, padded like the matrix.
	x, byRow []float64
	digits   [2]digit
	pass     pass
	// bands are runs of rows, each with its own part of an adjoint.
	bands []band
}

// A pass reads the matrix once: it adds M·x to byRow, or takes Mᵀ·byRow, or does one after the other.
type pass struct {
	matrix           *Int16Matrix
	product, adjoint bool
	// The number of digits that each vector is cut into, or 0 to multiply in floating point.
	xDigits, rowDigits int
	// rowBound is about the largest magnitude in byRow.
	rowBound float64
}

type band struct {
	total []float64
	sums  [2]columnSums
}

func roundUp(n, multiple int) int { return (n + multiple - 1) / multiple * multiple }

// A band has so many rows that its sums are small beside its entries.
func bandCount(rows, cols float64) int {
	return parallel.Parts(rows*cols, int(min(mostBands, rows/256)))
}

// Int16Bytes gives the memory of a matrix's entries, and of its working space.
func Int16Bytes(rows, cols float64) (stored, working float64) {
	rows, cols = math.Ceil(rows/panelRows)*panelRows, math.Ceil(cols/stripCols)*stripCols
	// A band has three buffers, each rounded up to whole pages.
	return 2 * rows * cols, 8*rows + 16*cols + (24*cols+3*8192)*float64(bandCount(rows, cols))
}

// NewInt16Matrix returns a matrix of zeros.
func NewInt16Matrix(rows, cols int) *Int16Matrix {
	m := &Int16Matrix{rows: rows, cols: cols, stride: roundUp(cols, stripCols)}
	m.byRow = make([]float64, roundUp(rows, panelRows))
	m.entries = make([]int16, len(m.byRow)*m.stride)
	return m
}

// Row is row i, which may be written to.
func (m *Int16Matrix) Row(i int) []int16 { return m.panel(i / panelRows).row(i % panelRows)[:m.cols] }

type panel struct {
	entries   []int16
	gap, cols int
}

func (m *Int16Matrix) panel(index int) panel {
	return panel{m.entries[index*m.stride:], len(m.entries) / panelRows, m.stride}
}

func (p panel) row(i int) []int16 { return p.entries[i*p.gap:][:p.cols] }

// Apply sets dst to M·x.
func (m *Int16Matrix) Apply(dst, x []float64) { m.ApplyWithin(dst, x, 0) }

// ApplyWithin is Apply, but may first move x by this distance where that saves time.
func (m *Int16Matrix) ApplyWithin(dst, x []float64, slack float64) {
	clear(m.byRow)
	m.run(pass{product: true, xDigits: m.cut(x, slack)})
	copy(dst[:m.rows], m.byRow)
}

// Adjoint sets dst to Mᵀ·z.
func (m *Int16Matrix) Adjoint(dst, z []float64) {
	clear(m.byRow[copy(m.byRow, z[:m.rows]):])
	m.run(pass{adjoint: true, rowDigits: 2, rowBound: largest(m.byRow)})
	m.addBands(dst)
}

// Update adds M·x to z, and sets back to Mᵀ times the new z, in one pass over
// the matrix. It may first move x, in place, by the distance slack. Unless that
// is 0, z is rounded for back to 26 bits of its largest entry, old or new.
func (m *Int16Matrix) Update(z, back, x []float64, slack float64) {
	digits := m.cut(x, slack)
	if digits > 0 {
		// What is left in m.x is what the digits miss.
		Axpy(x[:m.cols], -1, m.x)
	}
	clear(m.byRow[copy(m.byRow, z[:m.rows]):])
	rowDigits := 1
	if slack == 0 {
		rowDigits = 2
	}
	m.run(pass{product: true, adjoint: true, xDigits: digits, rowDigits: rowDigits, rowBound: largest(m.byRow)})
	copy(z[:m.rows], m.byRow)
	m.addBands(back)
}

// cut splits x into as few digits as slack allows, and returns their number. With none, m.x is x.
func (m *Int16Matrix) cut(x []float64, slack float64) int {
	if m.x == nil {
		m.x = make([]float64, m.stride)
	}
	copy(m.x, x[:m.cols])
	bound := largest(m.x)
	if bound == 0 {
		// Any unit will do.
		bound = 1
	}
	if !SIMD() || !fitsDigits(bound) {
		return 0
	}
	m.digits[0].take(m.x, unitFor(bound))
	if slack > 0 && Norm(m.x) <= slack {
		return 1
	}
	m.digits[1].take(m.x, unitFor(m.digits[0].unit/2))
	return 2
}

func (m *Int16Matrix) run(p pass) {
	if m.bands == nil {
		m.bands = make([]band, bandCount(float64(len(m.byRow)), float64(m.stride)))
	}
	if !SIMD() {
		p.rowDigits = 0
	}
	p.matrix = m
	m.pass = p
	parallel.For(len(m.bands), parallel.Workers(float64(len(m.entries))), &m.pass)
}

// Run does the pass on one band.
func (p *pass) Run(part, _ int) {
	m, b := p.matrix, &p.matrix.bands[part]
	if p.adjoint {
		b.begin(m.stride, p.rowDigits, p.rowBound)
	}
	first, end := parallel.Span(part, len(m.bands), len(m.byRow)/panelRows)
	for i := first; i < end; i++ {
		panel, z := m.panel(i), (*[panelRows]float64)(m.byRow[i*panelRows:])
		if p.product && p.xDigits == 0 {
			addRowSumsPortable(z, panel, m.x)
		}
		for d := range p.xDigits {
			m.digits[d].addRowSums(z, panel)
		}
		if p.adjoint {
			b.add(panel, *z, p.rowDigits)
		}
	}
	for d := range p.rowDigits {
		b.sums[d].flush(b.total)
	}
}

func (b *band) begin(stride, digits int, bound float64) {
	if b.total == nil {
		b.total = make([]float64, stride)
	}
	clear(b.total)
	if !fitsDigits(bound) {
		bound = 0
	}
	for d := range digits {
		b.sums[d].begin(stride, unitFor(bound))
		bound = b.sums[d].unit / 2
	}
}

func (b *band) add(panel panel, z [panelRows]float64, digits int) {
	bound := largest(z[:])
	if digits == 0 || !fitsDigits(bound) {
		addColumnSumsPortable(b.total, panel, &z)
		return
	}
	for d := range digits {
		b.sums[d].add(b.total, panel, &z)
	}
}

func (m *Int16Matrix) addBands(dst []float64) {
	copy(dst[:m.cols], m.bands[0].total)
	for i := 1; i < len(m.bands); i++ {
		Axpy(dst[:m.cols], 1, m.bands[i].total)
	}
}

// largest is the greatest magnitude in x, or NaN if there is one.
func largest(x []float64) float64 {
	var bits uint64
	for _, v := range x {
		bits = max(bits, math.Float64bits(v)<<1)
	}
	return math.Float64frombits(bits >> 1)
}

func addRowSumsPortable(z *[panelRows]float64, p panel, x []float64) {
	n := len(x)
	r0, r1, r2, r3 := p.row(0)[:n], p.row(1)[:n], p.row(2)[:n], p.row(3)[:n]
	var s0, s1, s2, s3 float64
	for j, v := range x {
		s0, s1, s2, s3 = s0+float64(r0[j])*v, s1+float64(r1[j])*v, s2+float64(r2[j])*v, s3+float64(r3[j])*v
	}
	z[0], z[1], z[2], z[3] = z[0]+s0, z[1]+s1, z[2]+s2, z[3]+s3
}

func addColumnSumsPortable(total []float64, p panel, z *[panelRows]float64) {
	n := len(total)
	r0, r1, r2, r3 := p.row(0)[:n], p.row(1)[:n], p.row(2)[:n], p.row(3)[:n]
	z0, z1, z2, z3 := z[0], z[1], z[2], z[3]
	for j := range total {
		total[j] += (float64(r0[j])*z0 + float64(r1[j])*z1) + (float64(r2[j])*z2 + float64(r3[j])*z3)
	}
}
