package selftuning

import (
	"math"
	"slices"
)

var (
	firstLambda = 3e-2
	lambdaRatio = 2.0
	leastLambda = 1e-12
	maxMisses   = 2.0
	// A candidate must lower the held-out error by this share to count as better.
	leastGain = 0.002
	// Shorter modes are not smoothed.
	leastSmoothed = 8
	firstMu       = 10.0
	muRatio       = 10.0
	mostMu        = 1e4

	levelEffort = effort{least: 6, most: 40, gain: 3e-3}
	trialEffort = effort{least: 8, most: 20, gain: 1e-3}
	finalEffort = effort{least: 10, most: 40, gain: 3e-4}
	exactEffort = effort{least: 10, most: 500, gain: 1e-2}
)

// The search is a chain of rounds. Each function below starts one, and says what follows it.

// try fits the current candidate on the folds, and scores it.
func (s *Solver) try(e effort, grow bool, then func()) {
	s.fitter.start(round{candidate: &s.current, folds: s.folds, effort: e, grow: grow, then: func() {
		s.score(&s.current)
		s.debug()
		then()
	}})
}

func (s *Solver) score(c *candidate) {
	sum := 0.0
	for f := range c.models {
		sum += c.models[f].heldSquare
	}
	c.score = math.Sqrt(sum * float64(len(s.data.y)) / float64(max(1, s.heldOut)))
}

// offer keeps the current candidate if its score is below this multiple of the best.
func (s *Solver) offer(bar float64) bool {
	if !(s.current.score < bar*s.best.score) {
		return false
	}
	s.best.set(&s.current)
	s.plain, s.stale = false, true
	return true
}

func (s *Solver) search() {
	s.descend(0, func() {
		s.smooth(0, func() {
			if !slices.Contains(s.Smoothed(), true) {
				s.thin()
				return
			}
			s.current.set(&s.best)
			s.current.lambda *= lambdaRatio
			s.descend(0, s.thin)
		})
	})
}

// descend adds columns and lowers λ until the held-out error stops falling.
func (s *Solver) descend(misses float64, then func()) {
	before, fitted := s.current.score, s.current.models[0].fittedSquare
	s.try(levelEffort, true, func() {
		bar := (1 - leastGain) * s.best.score
		s.offer(1)
		switch {
		case s.current.score < bar:
			misses = 0
		case s.current.models[0].fittedSquare > 0.97*fitted:
			// The penalty still holds everything back, which says little about lower ones.
			misses += 0.34
		default:
			misses++
		}
		if misses >= maxMisses || s.current.lambda < leastLambda*s.lambdaUnit || s.best.score < max(s.options.Tolerance, 1e-8) {
			then()
			return
		}
		s.current.lambda /= lambdaRatio
		if s.current.score < 0.6*before {
			s.current.lambda /= lambdaRatio
		}
		s.descend(misses, then)
	})
}

// smooth raises the smoothing of each mode from k on, while that lowers the held-out error.
func (s *Solver) smooth(k int, then func()) {
	if k == len(s.data.shape) || !s.options.Smoothing || s.plain || s.best.score < 1e-6 {
		then()
		return
	}
	n, mu := s.data.shape[k], max(firstMu, muRatio*s.best.roughness[k].mu)
	if n < leastSmoothed || mu > mostMu {
		s.smooth(k+1, then)
		return
	}
	s.current.set(&s.best)
	s.current.roughness[k] = newRoughness(n, mu, bendShare*mu*mu)
	s.try(trialEffort, false, func() {
		if !s.offer(1 - leastGain) {
			k++
		}
		s.smooth(k, then)
	})
}

// thin drops the columns beyond a wide gap in strength, and fits the others with no
// penalty. That is the best fit of data that have a true rank.
func (s *Solver) thin() {
	if s.plain {
		s.finish()
		return
	}
	s.current.set(&s.best)
	if !s.dropFaint(&s.current) {
		s.finish()
		return
	}
	s.current.lambda = 0
	for k, n := range s.data.shape {
		s.current.roughness[k] = newRoughness(n, 0, 0)
	}
	s.try(exactEffort, false, func() {
		s.offer(1 + leastGain)
		s.finish()
	})
}

var faintStrength, strengthGap = 10.0, 5.0

func (s *Solver) dropFaint(c *candidate) bool {
	b := &s.fitter.balancer
	for f := range c.models {
		x := &c.models[f].Tucker
		for k := range x.Factors {
			b.curvature.measure(x)
			strengths := slices.Clone(b.curvature.strengths[k])
			kept := len(strengths)
			faint := faintStrength * c.lambda / s.folds[f].gain
			for kept > 1 && strengths[kept-1] < faint {
				kept--
			}
			if kept < len(strengths) && strengths[kept-1] < strengthGap*strengths[kept] {
				return false
			}
			b.truncate(x, k, kept)
		}
	}
	return true
}

// finish fits all the measurements with the best penalty.
func (s *Solver) finish() {
	s.finishing = true
	if s.plain {
		s.done = true
		return
	}
	s.current.set(&s.best)
	s.current.models = s.current.models[:1]
	e := finalEffort
	if s.best.lambda == 0 {
		e = exactEffort
	}
	s.fitter.start(round{candidate: &s.current, folds: []*fold{s.data.newFold(nil)}, effort: e, then: func() {
		s.best.models[0].set(&s.current.models[0])
		s.done, s.stale = true, true
	}})
}

var debugHook func(*Solver)

func (s *Solver) debug() {
	if debugHook != nil {
		debugHook(s)
	}
}
