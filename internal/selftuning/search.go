package selftuning

import (
	"math"
	"slices"
)

var (
	firstLambda = 3e-2
	lambdaRatio = 2.0
	leastLambda = 1e-12
	// A descent ends after this many levels without a gain.
	maxMisses = 2.0
	// A candidate must lower the held-out error by this share to count as better.
	leastGain = 0.002
	// A fit is poor while it leaves this share of the mean's error.
	poorShare  = 0.5
	firstPower = 1.0

	levelEffort = effort{least: 6, most: 40, gain: 1e-2}
	finalEffort = effort{least: 10, most: 40, gain: 1e-3}
)

// The search is a chain of rounds: a function starts one, and says what follows it.

func (s *Solver) search() {
	s.descend(path{least: s.baseline}, func() {
		if !s.options.Smoothing || !s.isPoor(s.best.score) || slices.Max(s.data.shape) < leastSmoothed {
			s.refine()
			return
		}
		// Too few measurements for a rough fit may be enough for a smooth one.
		s.restart()
		s.smoothAll(&s.current)
		s.descend(path{least: s.baseline}, s.refine)
	})
}

func (s *Solver) isPoor(score float64) bool { return score > poorShare*s.baseline }

// restart makes the current candidate zero, under the first penalty.
func (s *Solver) restart() {
	s.current = candidate{penalty: s.noPenalty(), models: make([]model, len(s.folds)), score: s.baseline}
	_, spread := s.data.mean()
	s.current.lambda = firstLambda * s.lambdaUnit * min(1, 2*spread)
	if s.structured {
		s.setPower(&s.current, firstPower)
	}
	for f := range s.folds {
		s.current.models[f] = model{Tucker: *constant(s.data.shape, 0), fittedSquare: 1}
	}
}

// try fits the current candidate on the folds, and scores it.
func (s *Solver) try(r round, then func()) {
	r.candidate, r.folds = &s.current, s.folds
	r.then = func() {
		s.score(&s.current)
		s.debug()
		then()
	}
	s.fitter.start(r)
}

// rival is the best candidate, unless it is poor: near the limit of recovery the error stalls before it falls.
func (s *Solver) rival() *candidate {
	if s.isPoor(s.best.score) || s.best.lambda == 0 {
		return nil
	}
	return &s.best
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

// path is how a descent has gone so far: its least score, and the levels since that fell.
type path struct{ least, misses float64 }

// descend adds columns and lowers λ, level by level, until the held-out error stops falling.
func (s *Solver) descend(p path, then func()) {
	c := &s.current
	before, fitted := c.score, c.models[0].fittedSquare
	s.try(round{effort: levelEffort, grow: true, rival: s.rival()}, func() {
		s.offer(1 - leastGain)
		p = s.judge(p, fitted)
		s.tryTrueRank(c.score < before/4 && before < s.baseline, func() {
			if p.misses >= maxMisses || c.lambda < leastLambda*s.lambdaUnit || s.best.score < max(s.options.Tolerance, 1e-10) {
				then()
				return
			}
			if s.options.Smoothing && p.misses == 0 {
				s.guessSmoothing(c)
			}
			c.lambda /= lambdaRatio
			if c.score < 0.6*before {
				// The error is still mostly shrinkage.
				c.lambda /= lambdaRatio
			}
			s.descend(p, then)
		})
	})
}

// judge adds the current level to a path, given the squared residual of the level before.
func (s *Solver) judge(p path, fittedBefore float64) path {
	score, fitted, needed := s.current.score, s.current.models[0].fittedSquare, leastGain
	if math.Sqrt(fitted) < score/10 {
		// The fit all but interpolates, and a lower λ changes little.
		needed *= 10
	}
	switch {
	case score < (1-needed)*p.least:
		p.misses = 0
	case fitted > 0.97*fittedBefore:
		// The penalty still holds everything back, which says little about lower ones.
		p.misses += 0.34
	case s.isPoor(p.least):
		p.misses += 0.67
	case score > 1.01*p.least:
		p.misses += 2
	default:
		p.misses++
	}
	p.least = min(p.least, score)
	return p
}

// finish fits all the measurements under the best penalty.
func (s *Solver) finish() {
	s.finishing = true
	if s.plain {
		s.done = true
		return
	}
	s.current.set(&s.best)
	s.current.models = s.current.models[:1]
	r := round{candidate: &s.current, folds: []*fold{s.data.newFold(nil)}, effort: finalEffort}
	if s.best.lambda == 0 {
		r.effort = exactEffort
	}
	r.then = func() {
		s.keepFinal()
		s.done = !s.takeStart(&s.current.models[0])
		if !s.done {
			r.then = func() { s.keepFinal(); s.done = true }
			s.fitter.start(r)
		}
	}
	s.fitter.start(r)
}

// keepFinal keeps a fit of all the measurements, unless an earlier one reached a lower value.
func (s *Solver) keepFinal() {
	if value := s.fitter.minimiser.value; value < s.finalValue {
		s.best.models[0].set(&s.current.models[0])
		s.finalValue, s.stale = value, true
	}
}

// takeStart sets x to the caller's start, if the final fit may begin there too. The search
// itself may not: a start can know the held-out measurements, and would flatter the estimate.
func (s *Solver) takeStart(x *model) bool {
	start := s.options.Start
	if start == nil || s.best.lambda == 0 {
		return false
	}
	for k, r := range start.Core.Shape {
		if r > s.fitter.grower.most[k] {
			return false
		}
	}
	x.Set(start.Orthonormal())
	for i := range x.Core.Data {
		x.Core.Data[i] /= s.data.unit
	}
	if s.data.centred {
		x.Set(trimmed(withConstant(&x.Tucker, -s.data.offset).Orthonormal(), 0))
		for k, most := range s.fitter.grower.most {
			s.fitter.balancer.truncate(&x.Tucker, k, most)
		}
	}
	return true
}

var debugHook func(*Solver)

func (s *Solver) debug() {
	if debugHook != nil {
		debugHook(s)
	}
}
