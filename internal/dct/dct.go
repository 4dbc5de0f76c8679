// Package dct applies chosen rows of the DCT-II, and their transpose, at any length.
//
// The input is packed two entries to a complex number and transformed by one
// FFT; each kept row is then read off the spectrum. Where the length is a
// multiple of 4 with no prime factor above 5, Makhoul's order makes that FFT
// half as long, and a row is two of its values. Any other length is padded to
// a smooth one and the rows are interpolated, as in a non-uniform FFT. That
// costs about twice as much, where Bluestein's method would cost eight times.
package dct

import (
	"math"
	"math/cmplx"
	"unsafe"

	"github.com/modewise/modewise/internal/kernel"
)

// Transform is scale · (kept rows of the orthonormal DCT-II) · diag(signs).
// It is not safe for concurrent use.
type Transform struct {
	// gains are the signs, divided by the window's spectrum where there is a window.
	gains   []float64
	taps    []kernel.Tap
	weights []float64
	fft     fft
	layout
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

// Bytes is the memory that a Transform of this size holds.
func Bytes(rows, cols int) float64 {
	l := layoutFor(cols)
	return 8*float64(cols) + 3*16*float64(l.length) + float64(rows)*(float64(unsafe.Sizeof(kernel.Tap{}))+8*float64(l.width))
}

// rowScale makes the row of the DCT-II a unit vector.
func rowScale(row, n int) float64 {
	return math.Sqrt(float64(1+min(row, 1)) / float64(n))
}

// New prepares a transform of len(signs) inputs, with at least one row.
func New(signs []float64, rows []int, scale float64) *Transform {
	n := len(signs)
	t := &Transform{gains: signs, layout: layoutFor(n), taps: make([]kernel.Tap, len(rows))}
	t.fft, t.weights = newFFT(t.length), make([]float64, 0, t.width*len(rows))
	t.z, t.spare = make([]complex128, t.length+t.width), make([]complex128, t.length+t.width)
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
	return t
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
	spectrum := t.fft.transform(t.z, t.spare, t.length)
	copy(spectrum[t.length:], spectrum[:t.width])
	kernel.Gather(dst, spectrum, t.taps, t.weights)
}

// Adjoint sets dst to the transpose applied to y.
func (t *Transform) Adjoint(dst, y []float64) {
	clear(t.z)
	kernel.Scatter(t.z, y, t.taps, t.weights)
	for i, v := range t.z[t.length:] {
		t.z[i] += v
	}
	signal := t.fft.transform(t.z, t.spare, t.length)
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
