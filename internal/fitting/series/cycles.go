package series

import (
	"math"
	"slices"

	"github.com/modewise/modewise/pkg/tensor"
)

// Period finds the length of a cycle along mode k: a lag at whose multiples entries agree better than half-way between
// them. It is 0 if there is none.
func Period(x *tensor.Dense, k int) int {
	const longest, multiples = 400, 6
	n := x.Shape[k]
	most := min(n/2, longest)
	if most < 3 {
		return 0
	}
	v := variogram(x, k, min(3*longest/2, 3*n/4+1))
	depths := make([]float64, most+1)
	for lag := 3; lag <= most; lag++ {
		var dips, peaks float64
		for at := lag; at <= multiples*lag && at+lag/2 < len(v); at += lag {
			// Half a period on either side, so that a steady rise does not hide the dip.
			dips, peaks = dips+v[at], peaks+(v[at-lag/2]+v[at+lag/2])/2
		}
		if dips < peaks {
			depths[lag] = 1 - dips/peaks
		}
	}
	period, best := 0, 0.0
	for lag, depth := range depths {
		// A short series, or a few cycles, may repeat by chance, and so need a deep dip. Of dips about as deep, the
		// first is the period and the others are its multiples.
		cycles := float64(n) / float64(lag)
		score := depth * math.Pow(cycles, 0.25)
		if depth >= max(2/math.Sqrt(float64(n)), 1/cycles) && score > best && depth == slices.Max(depths[lag-lag/4:min(lag+lag/4, most)+1]) {
			period, best = lag, score
		}
	}
	return period
}

// variogram gives the mean absolute difference of entries at each lag up to the given one, from a sample of them.
func variogram(x *tensor.Dense, k, lags int) []float64 {
	const sample = 20_000
	sums, counts := make([]float64, lags+1), make([]float64, lags+1)
	step, next := max(1, float64(len(x.Data))/sample), 0.0
	for _, fibre := range fibres(x, k, false) {
		for ; next < float64(len(fibre)); next += step {
			i := int(next)
			for lag, value := range fibre[i:min(i+lags+1, len(fibre))] {
				if difference := math.Abs(value - fibre[i]); !math.IsNaN(difference) {
					sums[lag], counts[lag] = sums[lag]+difference, counts[lag]+1
				}
			}
		}
		next -= float64(len(fibre))
	}
	for lag := range sums {
		sums[lag] /= counts[lag]
	}
	join(sums, nil)
	return sums
}

// Cycles gives the part of each entry that repeats along mode k with these periods, shortest first. Each fibre has its
// own pattern, shrunk by how well one cycle agrees with another in all the fibres of its group. It also returns the
// share of the variance about the running mean that each period explains.
func Cycles(x *tensor.Dense, k int, periods []float64, group func(position int) int) (cycles, shares []float64) {
	_, n, stride := x.Around(k)
	cycles = make([]float64, len(x.Data))
	rest := &tensor.Dense{Shape: x.Shape, Data: slices.Clone(x.Data)}
	for _, period := range periods {
		p := newPattern(n, period)
		agreements := make([]agreement, group(len(x.Data)-1)+1)
		var whole agreement
		for first, fibre := range fibres(rest, k, false) {
			a := p.measure(fibre)
			agreements[group(first)].add(a)
			whole.add(a)
		}
		shares = append(shares, whole.share())
		for first, fibre := range fibres(rest, k, true) {
			p.measure(fibre)
			share := agreements[group(first)].share()
			for i, phase := range p.phases {
				value := share * p.sums[phase] / (share*p.counts[phase] + 1 - share)
				fibre[i] -= value
				cycles[first+i*stride] += value
			}
		}
	}
	return cycles, shares
}

// pattern sums a fibre's deviations from its running mean, for each phase of a period.
type pattern struct {
	phases                []int
	sums, counts, running []float64
}

func newPattern(n int, period float64) *pattern {
	width := int(math.Round(period))
	p := &pattern{make([]int, n), make([]float64, width), make([]float64, width), make([]float64, n+1)}
	for i := range p.phases {
		p.phases[i] = int(math.Round(math.Mod(float64(i), period))) % width
	}
	return p
}

func (p *pattern) measure(fibre []float64) (a agreement) {
	clear(p.sums)
	clear(p.counts)
	copy(p.running[1:], fibre)
	join(p.running[1:], nil)
	for i := range fibre {
		p.running[i+1] += p.running[i]
	}
	width := len(p.sums)
	for i, value := range fibre {
		if math.IsNaN(value) {
			continue
		}
		first := max(0, min(i-width/2, len(fibre)-width))
		deviation := value - (p.running[first+width]-p.running[first])/float64(width)
		p.sums[p.phases[i]] += deviation
		p.counts[p.phases[i]]++
		a.squares, a.entries = a.squares+deviation*deviation, a.entries+1
	}
	a.products = -a.squares
	for phase, sum := range p.sums {
		a.products, a.pairs = a.products+sum*sum, a.pairs+p.counts[phase]*(p.counts[phase]-1)
	}
	return a
}

// agreement sums the squares of deviations, and the products of those in the same phase.
type agreement struct{ squares, entries, products, pairs float64 }

func (a *agreement) add(b agreement) {
	*a = agreement{a.squares + b.squares, a.entries + b.entries, a.products + b.products, a.pairs + b.pairs}
}

// share is the correlation of two entries in the same phase.
func (a agreement) share() float64 {
	if share := a.products / a.pairs / (a.squares / a.entries); a.pairs > 0 && share > 0 {
		return min(share, 0.999)
	}
	return 0
}
