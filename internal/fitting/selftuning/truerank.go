package selftuning

import (
	"math"
	"slices"

	"github.com/modewise/modewise/internal/numeric/kernel"
)

const (
	// A column is faint if its strength is below this multiple of λ.
	faintStrength = 10
	// At a gap the strength falls by this factor, and the faint columns hold at most this share of the squared residual.
	strengthGap, faintShare = 5, 0.5
	// Behind a first stage, needless columns may stay from this score down.
	closeBehindStage = 0.02
	rankOneAttempts  = 6
	// A rank is tried at so many levels at most.
	mostTries = 4
	// A fit this close to the measurements is exact, unless it has so many parameters for each that it could fit anything.
	exactResidual  = 1e-9
	mostParameters = 0.9
)

var (
	gapEffort   = effort{least: 10, most: 300, gain: 3e-2}
	exactEffort = effort{least: 10, most: 1000, gain: 3e-3}
)

// tryTrueRank looks for a wide gap in the strengths of the current columns, and fits those above
// it with no penalty: the best fit of data that have a true rank. If that fit is exact, it ends the search.
func (s *Solver) tryTrueRank(fell bool, otherwise func()) {
	rank := s.rankAtGap()
	if (rank == nil || !s.data.stage.identifies(rank)) && s.mayHideColumns() {
		rank = s.rankAtWidestGap()
	}
	s.gapRanks = append(s.gapRanks, rank)
	if !s.worthTrying(rank, fell) {
		otherwise()
		return
	}
	s.saved.set(&s.current)
	s.cutTo(rank)
	s.tryUnpenalised(round{effort: gapEffort}, otherwise)
}

// tryRankOne comes before the descent where a first stage mixes modes. At rank 1 the stage has the
// least to spare, and any further columns can hide from it. Where it is tight there are false minima, so the start varies.
func (s *Solver) tryRankOne(attempt int, otherwise func()) {
	promising := attempt == 0 || (attempt < rankOneAttempts && !s.plain && s.data.stage.isTight())
	if !promising || !s.data.stage.mixes() || !s.compresses(s.current.models[0].Core.Shape) {
		otherwise()
		return
	}
	s.saved.set(&s.current)
	s.tryUnpenalised(round{effort: gapEffort, fromSpectrum: true, shaken: attempt > 0}, func() { s.tryRankOne(attempt+1, otherwise) })
}

// tryUnpenalised fits the current models with no penalty. Unless that is exact, it goes back to the saved candidate.
func (s *Solver) tryUnpenalised(r round, otherwise func()) {
	s.current.penalty = s.noPenalty()
	s.try(r, func() {
		if s.keepExactFolds() {
			s.keep()
			s.peel()
			return
		}
		resume := func() {
			s.current.set(&s.saved)
			otherwise()
		}
		if s.current.score > (1+leastGain)*s.best.score || s.isPoor(s.current.score) {
			resume()
			return
		}
		// A fit that was stopped early still owes something to the penalty that it came from.
		s.try(round{effort: finalEffort}, func() {
			s.offer(1 + leastGain)
			resume()
		})
	})
}

// worthTrying wants a gap that has lasted from one level to the next, or came with a steep fall in the error.
func (s *Solver) worthTrying(rank []int, fell bool) bool {
	seen := 0
	for _, earlier := range s.gapRanks {
		if slices.Equal(earlier, rank) {
			seen++
		}
	}
	return rank != nil && s.compresses(rank) && s.data.stage.identifies(rank) && (seen > 1 || fell) && seen <= mostTries
}

// rankAtGap is the rank of the columns that are not faint, in the fold that fits best. It is nil if some mode shows no gap.
func (s *Solver) rankAtGap() (rank []int) {
	f, c := s.leadingFold(), &s.fitter.balancer.curvature
	c.measure(&s.current.models[f].Tucker)
	faint := faintStrength * s.current.lambda / s.folds[f].gain
	for k, strengths := range c.strengths {
		kept := len(strengths)
		for kept > 0 && strengths[kept-1] < faint {
			kept--
		}
		x := &s.current.models[f]
		growing := kept == x.before[k]+x.added[k] && kept < s.fitter.grower.most[k]
		inFaint := s.folds[f].gain * kernel.Dot(strengths[kept:], c.lengths[k][kept:])
		if kept == 0 || growing || inFaint > faintShare*x.fittedSquare || (kept < len(strengths) && strengths[kept-1] < strengthGap*strengths[kept]) {
			return nil
		}
		rank = append(rank, kept)
	}
	return rank
}

// mayHideColumns tells whether the fit is so close that the penalty is too weak to remove a needless column.
// That comes far sooner behind a first stage, which such a column can hide from.
func (s *Solver) mayHideColumns() bool {
	return s.current.score < nearlyExact || (s.data.stage.mixes() && s.current.score < closeBehindStage)
}

// rankAtWidestGap cuts each mode where the strengths fall most, counting all that is faint as alike.
func (s *Solver) rankAtWidestGap() (rank []int) {
	f, c := s.leadingFold(), &s.fitter.balancer.curvature
	c.measure(&s.current.models[f].Tucker)
	faint := faintStrength * s.current.lambda / s.folds[f].gain
	for _, strengths := range c.strengths {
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
		rank = append(rank, kept)
	}
	return rank
}

func (s *Solver) leadingFold() (leading int) {
	miss := func(f int) float64 { return s.current.models[f].heldSum / float64(len(s.folds[f].held)) }
	for f := range s.folds {
		if miss(f) < miss(leading) {
			leading = f
		}
	}
	return leading
}

// compresses tells whether a tensor of this rank has clearly fewer degrees of freedom than a fold has measurements.
func (s *Solver) compresses(rank []int) bool {
	freedom, equations := product(rank), float64(len(s.data.y)-len(s.folds[0].held))
	for k, r := range rank {
		if n := s.data.shape[k]; s.structured && s.wholeFibres[k] {
			// Such fibres fix their mode's factor, and beyond that each gives only r numbers.
			equations *= float64(r) / float64(n)
		} else {
			freedom += float64(r) * float64(n-r)
		}
	}
	return freedom < mostParameters*equations
}

func (s *Solver) cutTo(rank []int) {
	for f := range s.current.models {
		for k, r := range rank {
			s.fitter.balancer.truncate(&s.current.models[f].Tucker, k, r)
		}
	}
}

func (s *Solver) isExact(x *model) bool {
	return math.Sqrt(x.fittedSquare) < max(exactResidual, s.data.rounding)
}

// keepExactFolds tells whether some fold is fitted exactly and predicts well. The folds that are not have only stalled, and are dropped.
func (s *Solver) keepExactFolds() bool {
	var folds []*fold
	var models []model
	for f, on := range s.folds {
		x := &s.current.models[f]
		if s.isExact(x) && x.heldSum <= 1.5*s.saved.models[f].heldSum {
			folds, models = append(folds, on), append(models, *x)
		}
	}
	if folds == nil {
		return false
	}
	s.current.models = models
	s.useFolds(folds)
	s.current.grade = s.gradeOf(s.current.models)
	return true
}

// peel takes the weakest column off an exact fit, as long as it stays exact and the held-out errors leave a doubt.
func (s *Solver) peel() {
	x, c := &s.current.models[0], &s.fitter.balancer.curvature
	c.measure(&x.Tucker)
	rank, weakest := slices.Clone(x.Core.Shape), -1
	share := func(k int) float64 { return c.lengths[k][rank[k]-1] / c.lengths[k][0] }
	for k, r := range rank {
		if r > 1 && (weakest < 0 || share(k) < share(weakest)) {
			weakest = k
		}
	}
	proven := !s.data.stage.mixes() && s.current.score < 100*max(math.Sqrt(x.fittedSquare), s.data.rounding)
	if weakest < 0 || proven {
		s.finish()
		return
	}
	rank[weakest]--
	s.cutTo(rank)
	s.try(round{effort: gapEffort}, func() {
		if slices.ContainsFunc(s.current.models, func(x model) bool { return !s.isExact(&x) }) {
			s.finish()
			return
		}
		s.keep()
		s.peel()
	})
}
