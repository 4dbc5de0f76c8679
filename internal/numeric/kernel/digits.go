package kernel

import "math"

// Converting each entry of an Int16Matrix to float64 would cost more than
// reading it. So the vector is cut into digits instead: integers of 26 bits,
// times a unit. A digit is two limbs of 13 bits, whose products with the entries
// are exact in integer SIMD. One digit serves a line search; two are as good as float64.
const (
	limbBits = 13
	// largestDigit keeps both limbs within ±2¹².
	largestDigit = 1<<(2*limbBits-1) - 1<<limbBits
	// With more terms in a 32-bit sum, it could overflow.
	termsPerSum = 64
)

func fitsDigits(bound float64) bool { return bound > 1e-280 && bound < 1e280 }

// unitFor is the least unit that leaves a number of this magnitude one digit.
func unitFor(bound float64) float64 { return bound / largestDigit }

// limbsOf rounds a number of units to a digit, which it also returns whole.
func limbsOf(units float64) (low, high int16, whole float64) {
	// Adding 1.5·2⁵² leaves the rounded integer in the low bits.
	const shift, half = 3 << 51, 1 << (limbBits - 1)
	shifted := units + shift
	rounded := int32(math.Float64bits(shifted))
	upper := (rounded + half) >> limbBits
	return int16(rounded - upper<<limbBits), int16(upper), shifted - shift
}

// A digit is one digit of every entry of a vector.
type digit struct {
	unit      float64
	low, high []int16
}

// take moves the leading digit out of x.
func (d *digit) take(x []float64, unit float64) {
	if d.low == nil {
		d.low, d.high = make([]int16, len(x)), make([]int16, len(x))
	}
	d.unit = unit
	low, high, perUnit := d.low[:len(x)], d.high[:len(x)], 1/unit
	for j, v := range x {
		var whole float64
		low[j], high[j], whole = limbsOf(v * perUnit)
		x[j] = v - whole*unit
	}
}

// addRowSums adds to z the products of a panel's rows with the digit.
func (d *digit) addRowSums(z *[panelRows]float64, p panel) {
	var lanes [panelRows][4]float64
	rowSums(&lanes, p.entries, p.gap, d.low, d.high)
	for i := range z {
		z[i] += d.unit * (lanes[i][0] + lanes[i][1] + lanes[i][2] + lanes[i][3])
	}
}

// columnSums adds up rows, each times one digit of its weight.
type columnSums struct {
	unit float64
	// limbs holds two sums for each column, in the kernels' own order.
	limbs []int32
	terms int
}

func (s *columnSums) begin(stride int, unit float64) {
	if s.limbs == nil {
		s.limbs = make([]int32, 2*stride)
	}
	s.unit = unit
}

// add moves the leading digit out of the weights z.
func (s *columnSums) add(total []float64, p panel, z *[panelRows]float64) {
	if bound := largest(z[:]); bound > s.unit*(largestDigit+1) {
		s.flush(total)
		// With room to spare, the unit seldom has to grow again.
		s.unit = unitFor(1.5 * bound)
	} else if bound == 0 {
		return
	}
	var weights [2][panelRows]int16
	for i, v := range z {
		var whole float64
		weights[0][i], weights[1][i], whole = limbsOf(v / s.unit)
		z[i] = v - whole*s.unit
	}
	addColumnSums(s.limbs, p.entries, p.gap, &weights)
	if s.terms += panelRows; s.terms == termsPerSum {
		s.flush(total)
	}
}

// flush moves the sums to total.
func (s *columnSums) flush(total []float64) {
	if s.terms > 0 {
		joinLimbs(total, s.limbs, s.unit)
		s.terms = 0
	}
}
