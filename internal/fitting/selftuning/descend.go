package selftuning

import (
	"math"

	"github.com/modewise/modewise/internal/fitting/penalised"
)

const (
	// λ starts at the first, falls by the ratio from level to level, and stops at the least.
	firstLambda, lambdaRatio, leastLambda = 3e-2, 2, 1e-12
	// A descent ends after so many levels without a gain.
	patience = 2
	// Below this work, a careful level takes a fraction of a second.
	smallWork = 20000
)

// descend is step 2. From zero, it adds columns and lowers λ, level by level, until the validation error stops falling.
func (s *search) descend(smoothed bool) {
	c := &s.level
	*c = s.validateBaselines()
	// The unit makes up for the operator's gain. Where the mean is most of the data, λ starts lower, so that the rest soon comes in.
	unit := math.Pow(s.data.Gain, 1/float64(len(s.shape)+1))
	c.Penalty = s.data.NewPenalty(firstLambda*unit*min(1, 2*s.data.Spread()), penalised.Style{Sized: s.structured})
	if smoothed {
		s.smoothLong(c)
	}
	r := round{effort: levelEffort, grow: true}
	if s.structured && s.data.Work < smallWork {
		r.effort = carefulEffort
	}
	least, residual := s.ofMean.mae, 1.0
	for waited := 0.0; waited < patience && c.Lambda > leastLambda*unit && !s.isOver(); c.Lambda /= lambdaRatio {
		// Until some fit is good, a level needs all its time.
		if r.rival = &s.best; s.isPoor(s.best.mae) {
			r.rival = nil
		}
		size := len(c.models[0].Core.Data)
		s.try(c, r)
		s.offer(c)
		x := &c.models[0]
		needed := leastGain
		if math.Sqrt(x.FittedSquares) < c.mae/10 {
			// The fit all but interpolates, and a lower λ changes little.
			needed *= 10
		}
		switch {
		case c.mae < (1-needed)*least:
			waited = 0
		case len(x.Core.Data) <= size && x.FittedSquares > 0.6*residual:
			// The penalty has let nothing new in, which says little about lower ones.
			waited += 0.25
		default:
			waited++
		}
		least, residual = min(least, c.mae), x.FittedSquares
		if !s.isOver() && s.tryTrueRank() {
			return
		}
		if s.options.Smoothing {
			s.guessSmoothing(c)
		}
	}
}
