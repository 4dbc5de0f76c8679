package field

import (
	"math/bits"
	"slices"

	"github.com/modewise/modewise/internal/numeric/kernel"
	"github.com/modewise/modewise/internal/numeric/linalg"
	"github.com/modewise/modewise/internal/numeric/random"
)

// multigrid preconditions the conjugate gradients, which alone carry what is known only a few steps into a long gap.
// For each run of gaps along the last mode it adds corrections on grids of spacing 2, 4, 8 and so on.
type multigrid struct {
	// gains has a row for each fibre. Its entry l is how much more the fibre can vary, given all other fibres, at the
	// spacing 2^l than at the next finer one.
	gains  kernel.Mat
	coarse []float64
}

// measure finds the gains. Each row of precisions has one fibre's, in the basis that transform takes a fibre to.
func (m *multigrid) measure(precisions kernel.Mat, transform func(fibres kernel.Mat)) {
	n := precisions.Cols
	levels := bits.Len(uint(n))
	// The probe of a level is a row of hat functions with random signs.
	probes, signs := kernel.View(make([]float64, levels*n), levels, n), random.New(0).Signs(n)
	for l := range levels {
		h := 1 << l
		for i := range n {
			probes.Data[l*n+i] = signs[i/(2*h)] * float64(h-max(i%(2*h)-h+1, h-1-i%(2*h)))
		}
	}
	transform(probes)
	for probe := range slices.Chunk(probes.Data, n) {
		kernel.Scale(probe, 1/kernel.Norm(probe))
		kernel.Times(probe, probe, probe)
	}
	m.gains = kernel.View(linalg.Resize(m.gains.Data, precisions.Rows*levels), precisions.Rows, levels)
	kernel.Mul(m.gains, precisions, probes.T())
	for row := range slices.Chunk(m.gains.Data, levels) {
		finer := 0.0
		for l, precision := range row {
			variance := max(finer, 1/precision)
			row[l], finer = variance-finer, variance
		}
	}
}

// add adds to dst the coarse corrections for the residual at these gaps, of fibres n long.
func (m *multigrid) add(dst, residual []float64, gaps []int, n int) {
	m.coarse = linalg.Resize(m.coarse, 2*n)
	for first, end := 0, 1; first < len(gaps); first, end = end, end+1 {
		limit := (gaps[first]/n + 1) * n
		for end < len(gaps) && gaps[end] == gaps[end-1]+1 && gaps[end] < limit {
			end++
		}
		if end-first > 1 {
			gains := m.gains.Data[gaps[first]/n*m.gains.Cols:][1:m.gains.Cols]
			correct(dst[first:end], residual[first:end], m.coarse, gains, gaps[first]%n == 0, gaps[end-1] == limit-1)
		}
	}
}

// correct adds the corrections of all coarser grids. A correction falls to 0 at a known entry, and stays level at an
// open end of the fibre.
func correct(dst, residual, spare, gains []float64, openStart, openEnd bool) {
	count := len(residual) / 2
	if count == 0 {
		return
	}
	coarse, correction := spare[:count], spare[count:2*count]
	// Coarse point j lies at the fine point 2j+1.
	first, last := 0.25, 0.25
	if openStart {
		first = 0.5
	}
	if openEnd {
		last = 0.5
	}
	for j := range coarse {
		coarse[j] = residual[2*j+1] / 2
		if j > 0 {
			coarse[j] += residual[2*j] / 4
			coarse[j-1] += residual[2*j] / 4
		}
	}
	coarse[0] += first * residual[0]
	if len(residual) > 2*count {
		coarse[count-1] += last * residual[2*count]
	}
	for j, value := range coarse {
		correction[j] = gains[0] * value
	}
	correct(correction, coarse, spare[2*count:], gains[1:], openStart, openEnd)
	for j, value := range correction {
		dst[2*j+1] += value
		if j > 0 {
			dst[2*j] += (value + correction[j-1]) / 2
		}
	}
	dst[0] += 2 * first * correction[0]
	if len(residual) > 2*count {
		dst[2*count] += 2 * last * correction[count-1]
	}
}
