// Package dct applies chosen rows of the DCT-II, and their transpose, at any length.
//
// The input is packed two entries to a complex number and transformed by one
// FFT; each kept row is then read off the spectrum. Where the length is a
// multiple of 4 with no prime factor above 5, Makhoul's order makes that FFT
// half as long, and a row is two of its values. Any other length is padded to
// a smooth one and the rows are interpolated, as in a non-uniform FFT. That
// costs about twice as much, where Bluestein's method would cost eight times.
// Where few rows of a long transform are kept, the FFT is pruned to them.
package dct

import (
	"math"
	"math/cmplx"
	"unsafe"

	"github.com/modewise/modewise/internal/numeric/kernel"
)

// Transform is scale · (kept rows of the orthonormal DCT-II) · diag(signs).
// It is not safe for concurrent use.
type Transform struct {
	// gains are the signs, divided by the window's spectrum where there is a window.
	gains   []float64
	taps    []kernel.Tap
	weights []float64
	layout
	// Either pruned is set, or fft and spare are.
	pruned *pruned
	fft    fft
	// Each buffer repeats its start in a margin, so that no window wraps around.
	z, spare []complex128
}

type layout struct {
	length, width int
	// centre is the pair of inputs that lies at index 0 when the rows are interpolated.
	centre int
}

func layoutFor(n int) layout {
	if _, smooth := radices(n); smooth && n%4 == 0 {
		return layout{length: n / 2, width: 1}
	}
	pairs := (n + 1) / 2
	return layout{smoothLength(max(2*pairs, windowWidth)), windowWidth, pairs / 2}
}

// Cost is the time that a transform takes either way, in multiplications and additions of a matrix product.
func Cost(rows, cols int) float64 {
	const perCall, perInput, perValue = 2000, 4, 10
	l := layoutFor(cols)
	_, cost := cheapestWidth(l.length, 2*l.width*rows)
	return perCall + cost + perInput*float64(cols) + perValue*float64(2*l.width*rows)
}

// Pays tells whether a transform is quicker than a product with its matrix.
func Pays(rows, cols int) bool { return Cost(rows, cols) < 2*float64(rows)*float64(cols) }

// Bytes is the memory that a Transform of this size holds, apart from the signs that it shares.
func Bytes(rows, cols int) float64 {
	l := layoutFor(cols)
	bytes := 16*float64(l.length) + float64(rows)*(float64(unsafe.Sizeof(kernel.Tap{}))+8*float64(l.width))
	if l.width > 1 {
		bytes += 8 * float64(cols)
	}
	values := 2 * l.width * rows
	if columns, _ := cheapestWidth(l.length, values); columns > 1 {
		return bytes + 8*float64(values) + prunedBytes(l.length, columns, values)
	}
	return bytes + 2*16*float64(l.length)
}

// rowScale makes the row of the DCT-II a unit vector.
func rowScale(row, n int) float64 {
	return math.Sqrt(float64(1+min(row, 1)) / float64(n))
}

// New prepares a transform of len(signs) inputs, with at least one row.
func New(signs []float64, rows []int, scale float64) *Transform {
	n := len(signs)
	t := &Transform{gains: signs, layout: layoutFor(n), taps: make([]kernel.Tap, len(rows))}
	t.z, t.weights = make([]complex128, t.length+t.width), make([]float64, 0, t.width*len(rows))
	if t.width > 1 {
		t.gains = make([]float64, n)
		var spectrum float64
		for i, sign := range signs {
			if i%2 == 0 {
				spectrum = windowSpectrum(2 * math.Pi * float64(i/2-t.centre) / float64(t.length))
			}
			t.gains[i] = sign / spectrum
		}
	}
	for i, row := range rows {
		t.taps[i] = t.tap(row, scale*rowScale(row, n))
	}
	if columns, _ := cheapestWidth(t.length, 2*t.width*len(rows)); columns > 1 {
		t.pruned = newPruned(t.length, columns, t.packTaps())
	} else {
		t.fft, t.spare = newFFT(t.length), make([]complex128, len(t.z))
	}
	return t
}

// packTaps lists the frequencies that the taps read, and makes the taps read that list instead of the spectrum.
func (t *Transform) packTaps() []int {
	frequencies := make([]int, 0, 2*t.width*len(t.taps))
	for i := range t.taps {
		tap, first := &t.taps[i], len(frequencies)
		for _, start := range []int{int(tap.UpStart), int(tap.DownStart) - t.width + 1} {
			for k := start; k < start+t.width; k++ {
				frequencies = append(frequencies, k%t.length)
			}
		}
		tap.UpStart, tap.DownStart = int32(first), int32(len(frequencies)-1)
	}
	return frequencies
}

// Clone returns the same transform with buffers of its own, for another goroutine.
func (t *Transform) Clone() *Transform {
	clone := *t
	clone.z, clone.spare = make([]complex128, len(t.z)), make([]complex128, len(t.spare))
	if t.pruned != nil {
		clone.pruned = new(*t.pruned)
		clone.pruned.allocate(1)
	}
	return &clone
}

// tap also appends the row's weights. With E and O the spectra of the real and
// the imaginary parts, the row is Re[shift·(E + lag·O)].
func (t *Transform) tap(row int, scale float64) kernel.Tap {
	n := len(t.gains)
	first, shift, lag := row, phase(row, 4*n), phase(row, n)
	if t.width == 1 {
		t.weights = append(t.weights, 1)
	} else {
		first, shift, lag = row*t.length/n-windowReach+1, phase(row*(4*t.centre+1), 4*n), phase(row, 2*n)
		for point := first; point < first+windowWidth; point++ {
			t.weights = append(t.weights, window(float64(row*t.length-point*n)/float64(n)))
		}
	}
	wrap := func(i int) int32 { return int32((i%t.length + t.length) % t.length) }
	shift *= complex(scale/2, 0)
	return kernel.Tap{
		Up: cmplx.Conj(shift * (1 - 1i*lag)), Down: shift * (1 + 1i*lag),
		UpStart: wrap(first), DownStart: wrap(-first-t.width+1) + int32(t.width-1),
	}
}

func (t *Transform) reals(z []complex128) []float64 {
	return unsafe.Slice((*float64)(unsafe.Pointer(&z[0])), 2*t.length)
}

// Apply sets dst to the kept rows of the transform of x.
func (t *Transform) Apply(dst, x []float64) {
	if t.width == 1 {
		kernel.Fold(t.z, x, t.gains)
	} else {
		padded, split := t.reals(t.z), 2*t.centre
		kernel.Times(padded[:len(x)-split], x[split:], t.gains[split:])
		clear(padded[len(x)-split : len(padded)-split])
		kernel.Times(padded[len(padded)-split:], x, t.gains)
	}
	kernel.Gather(dst, t.spectrum(), t.taps, t.weights)
}

// spectrum transforms z, for the taps to read.
func (t *Transform) spectrum() []complex128 {
	if t.pruned != nil {
		return t.pruned.forward(t.z)
	}
	spectrum := t.fft.transform(t.z, t.spare, t.length)
	copy(spectrum[t.length:], spectrum[:t.width])
	return spectrum
}

// signal is the transpose of reading the taps off the spectrum.
func (t *Transform) signal(y []float64) []complex128 {
	if t.pruned != nil {
		clear(t.pruned.spectrum())
		kernel.Scatter(t.pruned.spectrum(), y, t.taps, t.weights)
		t.pruned.backward(t.z)
		return t.z
	}
	clear(t.z)
	kernel.Scatter(t.z, y, t.taps, t.weights)
	for i, v := range t.z[t.length:] {
		t.z[i] += v
	}
	return t.fft.transform(t.z, t.spare, t.length)
}

// Adjoint sets dst to the transpose applied to y.
func (t *Transform) Adjoint(dst, y []float64) {
	signal := t.signal(y)
	if t.width == 1 {
		kernel.Unfold(dst, signal, t.gains)
		return
	}
	padded, split := t.reals(signal), 2*t.centre
	kernel.Times(dst[split:], padded, t.gains[split:])
	kernel.Times(dst[:split], padded[len(padded)-split:], t.gains)
}

// Matrix writes out, row-major, the transform that New would prepare.
func Matrix(dst, signs []float64, rows []int, scale float64) {
	n := len(signs)
	cosines := make([]float64, 4*n)
	for i := range n {
		c := real(phase(i, 4*n))
		cosines[i], cosines[2*n-i], cosines[2*n+i], cosines[(4*n-i)%(4*n)] = c, -c, -c, c
	}
	for i, row := range rows {
		out, factor, angle := dst[i*n:][:n], scale*rowScale(row, n), row
		for j, sign := range signs {
			out[j] = factor * sign * cosines[angle]
			if angle += 2 * row; angle >= 4*n {
				angle -= 4 * n
			}
		}
	}
}
