// Package penalised fits a Tucker tensor to measurements under a given penalty. It chooses nothing:
// package selftuning searches for the penalty, and docs/self-tuning.md describes both.
package penalised

import (
	"iter"

	"github.com/modewise/modewise/internal/numeric/kernel"
	"github.com/modewise/modewise/internal/numeric/random"
)

const (
	// A model is balanced afresh after this many iterations.
	balanceEvery = 20
	// A column is dropped once its strength is below this share of λ: the penalty has all but removed it.
	deadStrength = 0.01
	// A column is faint if its strength is below this multiple of λ.
	faintStrength = 10
)

// Fitter holds the scratch space for fitting one model at a time.
type Fitter struct {
	minimiser minimiser
	balancer  balancer
	grower    grower
}

// NewFitter makes one whose models grow up to the rank most.
func NewFitter(d *Data, most []int, stream *random.Stream) *Fitter {
	return &Fitter{minimiser: minimiser{data: d}, grower: grower{data: d, most: most, stream: stream}}
}

// Fit lowers half of ‖L(x) − y‖² + penalty on a fold. It yields that value at the start and after each iteration,
// with the errors of x up to date, until the caller stops or no step lowers it. Only then does x hold the fit.
func (f *Fitter) Fit(x *Model, on *Fold, pen Penalty) iter.Seq[float64] {
	return func(yield func(float64) bool) {
		m := &f.minimiser
		f.balancer.balance(&x.Tucker, pen, 0)
		m.begin(x, on, pen)
		going := yield(m.value)
		for done := 1; going; done++ {
			if going = m.iterate() && yield(m.value); going && done%balanceEvery != 0 {
				continue
			}
			m.end()
			f.balancer.balance(&x.Tucker, pen, deadStrength*pen.Lambda/on.gain)
			if going {
				m.begin(x, on, pen)
			}
		}
	}
}

// Grow adds columns to the factors of x, along the gradient.
func (f *Fitter) Grow(x *Model, on *Fold, pen Penalty) {
	f.minimiser.begin(x, on, pen)
	f.grower.grow(x, f.grower.nextRank(x), f.minimiser.residual, on, pen)
}

// Truncate keeps at most so many of the first columns of each factor. After Fit those are the strongest.
func (f *Fitter) Truncate(x *Model, rank []int) {
	for k, r := range rank {
		f.balancer.truncate(&x.Tucker, k, r)
	}
}

// RankAtWidestGap cuts each mode of a fitted model where the columns' strengths fall most. All faint ones count as alike.
// It also gives the most that one mode's cut takes from the squared measurements.
func (f *Fitter) RankAtWidestGap(x *Model, on *Fold, pen Penalty) (rank []int, loss float64) {
	c := &f.balancer.curvature
	c.measure(&x.Tucker)
	faint := faintStrength * pen.Lambda / on.gain
	for k, strengths := range c.strengths {
		kept, widest := 1, 0.0
		for j, strength := range strengths {
			next := faint
			if j+1 < len(strengths) {
				next = max(next, strengths[j+1])
			}
			if strength/next > widest {
				kept, widest = j+1, strength/next
			}
		}
		rank, loss = append(rank, kept), max(loss, on.gain*kernel.Dot(strengths[kept:], c.lengths[k][kept:]))
	}
	return rank, loss
}
