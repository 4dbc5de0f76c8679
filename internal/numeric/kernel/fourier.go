package kernel

const (
	sin60         = 0.86602540378443864676
	cos72, cos144 = 0.30901699437494742410, -0.80901699437494742410
	sin72, sin144 = 0.95105651629515357212, 0.58778525229247312917
)

// FFTPass is one pass of a Stockham FFT of radix 2, 3, 4 or 5. It reads src as
// radix × groups × run, transforms the first index, multiplies output j of
// group g by twiddles[g*(radix-1)+j-1], and writes dst as groups × radix × run.
// Where a group's first twiddle is 1, so must the others be.
func FFTPass(dst, src, twiddles []complex128, radix, run int) {
	groups := len(src) / (radix * run)
	fftPass(dst[:len(src)], src, twiddles[:groups*(radix-1)], radix, groups, run)
}

func fftPassPortable(dst, src, twiddles []complex128, radix, groups, run int) {
	in := groups * run
	for g := range groups {
		x, y, w := src[g*run:], dst[g*radix*run:], twiddles[g*(radix-1):]
		switch radix {
		case 2:
			for i := range run {
				y[i], y[i+run] = x[i]+x[i+in], (x[i]-x[i+in])*w[0]
			}
		case 3:
			for i := range run {
				sum, turn := x[i+in]+x[i+2*in], turned(x[i+in]-x[i+2*in], sin60)
				centre := x[i] - scaled(sum, 0.5)
				y[i], y[i+run], y[i+2*run] = x[i]+sum, (centre+turn)*w[0], (centre-turn)*w[1]
			}
		case 4:
			for i := range run {
				x0, x1, x2, x3 := x[i], x[i+in], x[i+2*in], x[i+3*in]
				even, odd, centre, turn := x0+x2, x1+x3, x0-x2, turned(x1-x3, 1)
				y[i], y[i+run], y[i+2*run], y[i+3*run] = even+odd, (centre+turn)*w[0], (even-odd)*w[1], (centre-turn)*w[2]
			}
		default:
			for i := range run {
				x0, x1, x2, x3, x4 := x[i], x[i+in], x[i+2*in], x[i+3*in], x[i+4*in]
				s1, d1, s2, d2 := x1+x4, x1-x4, x2+x3, x2-x3
				y[i] = x0 + s1 + s2
				centre, turn := x0+scaled(s1, cos72)+scaled(s2, cos144), turned(d1, sin72)+turned(d2, sin144)
				y[i+run], y[i+4*run] = (centre+turn)*w[0], (centre-turn)*w[3]
				centre, turn = x0+scaled(s1, cos144)+scaled(s2, cos72), turned(d1, sin144)-turned(d2, sin72)
				y[i+2*run], y[i+3*run] = (centre+turn)*w[1], (centre-turn)*w[2]
			}
		}
	}
}

func scaled(z complex128, by float64) complex128 { return complex(real(z)*by, imag(z)*by) }

// turned is −i·by·z.
func turned(z complex128, by float64) complex128 { return complex(imag(z)*by, -real(z)*by) }

// Fold lays out signs·x, whose length is a multiple of 4, as its even entries
// and then its odd ones backwards, two to a complex number.
func Fold(z []complex128, x, signs []float64) { fold(z[:len(x)/2], x, signs[:len(x)]) }

// Unfold is the transpose of Fold.
func Unfold(x []float64, z []complex128, signs []float64) { unfold(x, z[:len(x)/2], signs[:len(x)]) }

func foldPortable(z []complex128, x, signs []float64) {
	for j := range len(x) / 4 {
		v, s := x[4*j:][:4], signs[4*j:][:4]
		z[j], z[len(z)-1-j] = complex(v[0]*s[0], v[2]*s[2]), complex(v[3]*s[3], v[1]*s[1])
	}
}

func unfoldPortable(x []float64, z []complex128, signs []float64) {
	for j := range len(x) / 4 {
		v, s, front, back := x[4*j:][:4], signs[4*j:][:4], z[j], z[len(z)-1-j]
		v[0], v[1], v[2], v[3] = real(front)*s[0], imag(back)*s[1], imag(front)*s[2], real(back)*s[3]
	}
}

// A Tap reads one real number off a spectrum, from two windows with the same
// weights: one runs up from UpStart, its mirror image down from DownStart.
// Both must lie inside the spectrum; the SIMD kernels do not check.
type Tap struct {
	// Up and Down are paired with the windows' sums as vectors of the plane.
	Up, Down           complex128
	UpStart, DownStart int32
}

// Gather reads each tap off z. The weights are one row for each tap.
func Gather(y []float64, z []complex128, taps []Tap, weights []float64) {
	gather(y[:len(taps)], z, taps, weights)
}

// Scatter adds to z the transpose of Gather with the two windows exchanged.
// That reverses the spectrum, so that a forward FFT serves as the inverse.
func Scatter(z []complex128, y []float64, taps []Tap, weights []float64) {
	scatter(z, y[:len(taps)], taps, weights)
}

func gatherPortable(y []float64, z []complex128, taps []Tap, weights []float64) {
	width := len(weights) / len(taps)
	for i, tap := range taps {
		var up, down complex128
		for t, weight := range weights[i*width:][:width] {
			up += scaled(z[int(tap.UpStart)+t], weight)
			down += scaled(z[int(tap.DownStart)-t], weight)
		}
		y[i] = real(up)*real(tap.Up) + imag(up)*imag(tap.Up) + real(down)*real(tap.Down) + imag(down)*imag(tap.Down)
	}
}

func scatterPortable(z []complex128, y []float64, taps []Tap, weights []float64) {
	width := len(weights) / len(taps)
	for i, tap := range taps {
		up, down := scaled(tap.Down, y[i]), scaled(tap.Up, y[i])
		for t, weight := range weights[i*width:][:width] {
			z[int(tap.UpStart)+t] += scaled(up, weight)
			z[int(tap.DownStart)-t] += scaled(down, weight)
		}
	}
}

// Transpose sets dst[j*dstStride+i] to src[i*srcStride+j], for each row i and column j.
func Transpose(dst, src []complex128, rows, cols, dstStride, srcStride int) {
	transpose(dst[:(cols-1)*dstStride+rows], src[:(rows-1)*srcStride+cols], rows, cols, dstStride, srcStride)
}

// Collect is a step of Horner's rule: it turns each sum, and adds its slot of z.
// The slots must lie inside z; the SIMD kernels do not check.
func Collect(sums, z, turns []complex128, slots []int32) {
	collect(sums[:len(slots)], z, turns[:len(slots)], slots)
}

// Spread is the transpose of Collect: it adds each term to its slot of z, and turns the term.
func Spread(z, terms, turns []complex128, slots []int32) {
	spread(z, terms[:len(slots)], turns[:len(slots)], slots)
}

func transposePortable(dst, src []complex128, rows, cols, dstStride, srcStride int) {
	for i := range rows {
		for j, v := range src[i*srcStride:][:cols] {
			dst[j*dstStride+i] = v
		}
	}
}

func collectPortable(sums, z, turns []complex128, slots []int32) {
	for i, slot := range slots {
		sums[i] = sums[i]*turns[i] + z[slot]
	}
}

func spreadPortable(z, terms, turns []complex128, slots []int32) {
	for i, slot := range slots {
		z[slot] += terms[i]
		terms[i] *= turns[i]
	}
}
