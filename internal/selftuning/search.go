package selftuning

import (
	"slices"
)

var (
	firstLambda = 3e-2
	lambdaRatio = 2.0
	leastLambda = 1e-12
	maxMisses   = 2.0
	// A candidate must lower the held-out error by this share to count as better.
	leastGain   = 0.002
	refinements = 6
	poorShare   = 0.5

	levelEffort = effort{least: 6, most: 40, gain: 1e-2}
	finalEffort = effort{least: 10, most: 40, gain: 1e-3}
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
	c.score = s.scaleUp(sum)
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
	s.descend(path{least: s.baseline}, func() {
		if !s.options.Smoothing || s.best.score < poorShare*s.baseline || slices.Max(s.data.shape) < leastSmoothed {
			s.refine(refinements)
			return
		}
		// Too few measurements for a rough fit may be enough for a smooth one.
		s.restart()
		for k, n := range s.data.shape {
			if n >= leastSmoothed {
				s.current.roughness[k] = newRoughness(n, min(square(float64(n))/4, 1e6), 0)
			}
		}
		s.descend(path{least: s.baseline}, func() { s.refine(refinements) })
	})
}

// restart makes the current candidate zero, under the first penalty.
func (s *Solver) restart() {
	s.current = candidate{penalty: s.noPenalty(), models: make([]model, len(s.folds)), score: s.baseline}
	s.current.lambda = firstLambda * s.lambdaUnit
	for f := range s.folds {
		s.current.models[f] = model{Tucker: *constant(s.data.shape, 0), fittedSquare: 1}
	}
}

// path is how a descent has gone so far.
type path struct{ least, misses float64 }

// descend adds columns and lowers λ until the held-out error stops falling.
func (s *Solver) descend(p path, then func()) {
	before, fitted := s.current.score, s.current.models[0].fittedSquare
	s.try(levelEffort, true, func() {
		c := &s.current
		s.offer(1 - s.margin())
		switch {
		case c.score < (1-leastGain)*p.least:
			p.misses = 0
		case c.models[0].fittedSquare > 0.97*fitted:
			// The penalty still holds everything back, which says little about lower ones.
			p.misses += 0.34
		case p.least > poorShare*s.baseline:
			p.misses += 0.67
		case c.score > clearMiss*p.least:
			p.misses += 2
		default:
			p.misses++
		}
		p.least = min(p.least, c.score)
		s.tryTrueRank(func() {
			if p.misses >= maxMisses || c.lambda < leastLambda*s.lambdaUnit || s.best.score < max(s.options.Tolerance, 1e-10) {
				then()
				return
			}
			if s.options.Smoothing {
				s.prober.adjust(c, s.folds)
			}
			c.lambda /= lambdaRatio
			if c.score < 0.6*before {
				c.lambda /= lambdaRatio
			}
			s.descend(p, then)
		})
	})
}

var clearMiss = 1.01

// margin is what a candidate must gain to displace a best one that is simpler.
func (s *Solver) margin() float64 {
	if s.plain || s.best.lambda == 0 {
		return leastGain
	}
	return 0
}

// refine adjusts the smoothing at the best λ, while that helps.
func (s *Solver) refine(left int) {
	if left == 0 || s.plain || s.best.lambda == 0 || !s.options.Smoothing {
		s.finish()
		return
	}
	s.current.set(&s.best)
	if !s.prober.adjust(&s.current, s.folds) {
		s.finish()
		return
	}
	s.try(levelEffort, true, func() {
		if !s.offer(1 - leastGain) {
			s.offer(1)
			left = 1
		}
		s.refine(left - 1)
	})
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
