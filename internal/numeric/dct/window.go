package dct

import "math"

// The sinh window of the non-uniform FFT. On a grid twice as fine as the
// signal is long, 16 points of it interpolate a spectrum to about 1e-14.
const (
	windowWidth = 16
	windowReach = windowWidth / 2
	windowShape = 1.5 * math.Pi * windowReach
)

// window is the weight at a distance of s grid points.
func window(s float64) float64 {
	root := math.Sqrt(max(1-s*s/(windowReach*windowReach), 1e-16))
	growth := math.Exp(windowShape * root)
	return (growth - 1/growth) / (2 * root)
}

// windowSpectrum is the window's Fourier transform, for |xi| ≤ π/2. The Bessel
// function I₀ in it has an argument above 35, where its asymptotic series is exact.
func windowSpectrum(xi float64) float64 {
	x := math.Sqrt(windowShape*windowShape - windowReach*windowReach*xi*xi)
	series := 1.0
	for k := 14.0; k > 0; k-- {
		series = 1 + series*(2*k-1)*(2*k-1)/(8*k*x)
	}
	return math.Pi * windowReach * series * math.Exp(x) / math.Sqrt(2*math.Pi*x)
}
