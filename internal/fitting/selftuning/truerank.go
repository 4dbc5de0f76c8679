package selftuning

import (
	"math"
	"slices"

	"github.com/modewise/modewise/internal/fitting/penalised"
)

// A fit this close to the measurements is exact, unless it has so many parameters for each that it could fit anything.
const exactResidual, mostParameters = 1e-9, 0.9

// tryTrueRank is step 3. It fits the level's columns above the widest gap in their strengths with no penalty,
// which is the best fit of data that have a true rank. It tells whether that fit is exact.
func (s *search) tryTrueRank() bool {
	rank, loss := s.fitter.RankAtWidestGap(&s.level.models[0], s.folds[0], s.level.Penalty)
	// Columns that hold more than the validation error are real, unless they hide from a first stage.
	needed := math.Sqrt(loss) > s.level.rmse && !s.data.Stage.Mixes()
	if needed || !s.compresses(rank) {
		return false
	}
	c := &s.trial
	c.set(&s.level)
	c.Penalty = s.data.NewPenalty(0, penalised.Style{})
	for f := range c.models {
		s.fitter.Truncate(&c.models[f], rank)
	}
	s.try(c, round{effort: trueRankEffort})

	var folds []*penalised.Fold
	var models []penalised.Model
	for f, x := range c.models {
		// Measurements that repeat each other can be matched by a fit that predicts nothing.
		if math.Sqrt(x.FittedSquares) < max(exactResidual, s.data.Rounding) && x.HeldAbsolute <= 1.2*s.best.models[f].HeldAbsolute {
			folds, models = append(folds, s.folds[f]), append(models, x)
		}
	}
	if folds == nil {
		if !s.isPoor(c.mae) && (s.unpenalised.models == nil || c.mae < s.unpenalised.mae) {
			s.unpenalised.set(c)
		}
		return false
	}
	// The other folds have only stalled, and are dropped.
	s.folds, c.models = folds, models
	s.validateBaselines()
	c.validationError = s.errorOf(models)
	s.keep(c)
	s.exact = true
	return true
}

// compresses tells whether a tensor of this rank has clearly fewer degrees of freedom than a fold has measurements.
func (s *search) compresses(rank []int) bool {
	freedom := product(rank)
	for k, r := range rank {
		freedom += float64(r) * float64(s.shape[k]-r)
	}
	return freedom < mostParameters*float64(s.count-len(s.folds[0].Held))
}

// prefersUnpenalised lets the simpler fit win a tie, unless the other is smoothed: that may be all that fills an empty slice.
func (s *search) prefersUnpenalised() bool {
	bar := 1 + leastGain
	if slices.Contains(s.best.Smoothed(), true) {
		bar = 1 - s.margin()
	}
	return !s.exact && s.unpenalised.models != nil && s.unpenalised.mae < bar*s.best.mae
}
