package dct

import (
	"math"
	"slices"

	"github.com/modewise/modewise/internal/base/progress"
	"github.com/modewise/modewise/internal/numeric/kernel"
	"github.com/modewise/modewise/internal/numeric/parallel"
)

// A pruned FFT finds few values of a long spectrum. It reads the signal as a
// matrix, transforms each column while that is in the cache, and sums the
// columns' spectra by Horner's rule at the wanted frequencies only.
type pruned struct {
	fft           fft
	height, width int
	// For each wanted frequency k: its place in a column's spectrum, and the
	// phase from one column to the next, and from one bundle to the next.
	slots        []int32
	turns, leaps []complex128
	inOrder      []int32

	// The transform in hand.
	signal  []complex128
	adjoint bool
	// values holds the wanted frequencies' values for each bundle.
	values [][]complex128
	// scratch holds, for each worker, a bundle and one column more.
	scratch [][]complex128
}

// A bundle is so many neighbouring columns that moving them uses whole cache lines.
const bundleWidth = 8

// fftCost is the cost of an FFT of this length, in multiplications and additions of a matrix product.
func fftCost(length int) float64 {
	const cached, inCache, outOfCache = 1 << 18, 6, 11
	if length <= cached {
		return inCache * float64(length) * math.Log2(float64(length))
	}
	return outOfCache * float64(length) * math.Log2(float64(length))
}

// cheapestWidth is the best number of columns for this many values of a spectrum, and its cost. 1 means no pruning.
func cheapestWidth(length, values int) (best int, cost float64) {
	const perTerm, perMove, widest, tallest = 24, 8, 512, 1 << 14
	best, cost = 1, fftCost(length)
	for width := bundleWidth; width <= widest; width++ {
		if length%width == 0 && length/width <= tallest {
			if c := float64(width)*(fftCost(length/width)+perTerm*float64(values)) + perMove*float64(length); c < cost {
				best, cost = width, c
			}
		}
	}
	return best, cost
}

func bundles(width int) int { return (width + bundleWidth - 1) / bundleWidth }

func prunedWorkers(length, width int) int {
	return min(parallel.Workers(fftCost(length)), bundles(width))
}

func prunedBytes(length, width, values int) float64 {
	height := float64(length / width)
	return float64(values)*float64(40+16*bundles(width)) + 16*height*float64(1+(bundleWidth+1)*prunedWorkers(length, width))
}

func newPruned(length, width int, frequencies []int) *pruned {
	count := len(frequencies)
	p := &pruned{fft: newFFT(length / width), height: length / width, width: width}
	p.slots, p.inOrder = make([]int32, count), make([]int32, count)
	p.turns, p.leaps = make([]complex128, count), make([]complex128, count)
	for i, k := range frequencies {
		p.slots[i], p.inOrder[i] = int32(k%p.height), int32(i)
		p.turns[i], p.leaps[i] = phase(k, length), phase(k*bundleWidth, length)
	}
	p.allocate(prunedWorkers(length, width))
	return p
}

func (p *pruned) allocate(workers int) {
	p.values, p.scratch = make([][]complex128, bundles(p.width)), make([][]complex128, workers)
	for b := range p.values {
		p.values[b] = make([]complex128, len(p.slots))
	}
	for w := range p.scratch {
		p.scratch[w] = make([]complex128, (bundleWidth+1)*p.height)
	}
}

// forward returns the wanted values of the signal's spectrum.
func (p *pruned) forward(signal []complex128) []complex128 {
	p.signal, p.adjoint = signal, false
	parallel.For(len(p.values), len(p.scratch), p)
	last := len(p.values) - 1
	for _, values := range slices.Backward(p.values[:last]) {
		kernel.Collect(p.values[last], values, p.leaps, p.inOrder)
	}
	return p.values[last]
}

// spectrum is where to put the values that backward transforms.
func (p *pruned) spectrum() []complex128 { return p.values[len(p.values)-1] }

// backward sets signal to the DFT of a spectrum that is zero but at the wanted frequencies.
func (p *pruned) backward(signal []complex128) {
	for _, values := range p.values[:len(p.values)-1] {
		clear(values)
		kernel.Spread(values, p.spectrum(), p.leaps, p.inOrder)
	}
	p.signal, p.adjoint = signal, true
	parallel.For(len(p.values), len(p.scratch), p)
}

// Run transforms one bundle.
func (p *pruned) Run(bundle, worker int) {
	progress.Pulse()
	first, scratch, values := bundle*bundleWidth, p.scratch[worker], p.values[bundle]
	count, spare := min(bundleWidth, p.width-first), scratch[bundleWidth*p.height:]
	column := func(j int) []complex128 { return scratch[j*p.height:][:p.height] }
	if !p.adjoint {
		kernel.Transpose(scratch, p.signal[first:], p.height, count, p.height, p.width)
		clear(values)
		for j := count - 1; j >= 0; j-- {
			kernel.Collect(values, p.fft.transform(column(j), spare, p.height), p.turns, p.slots)
		}
		return
	}
	for j := range count {
		// Each pass changes buffers, and the last must write to the column.
		from, to := column(j), spare
		if len(p.fft.radices)%2 == 1 {
			from, to = to, from
		}
		clear(from)
		kernel.Spread(from, values, p.turns, p.slots)
		p.fft.transform(from, to, p.height)
	}
	// A few rows at a time, so that each line of the signal is written while it is in the cache.
	const rows = 32
	for i := 0; i < p.height; i += rows {
		kernel.Transpose(p.signal[i*p.width+first:], scratch[i:], count, min(rows, p.height-i), p.width, p.height)
	}
}
