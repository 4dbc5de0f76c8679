package selftuning

import "math"

const (
	// A descent ends after so many misses: levels without a gain.
	maxMisses = 2
	// A score that falls to this share is still mostly shrinkage, and λ falls twice as fast.
	steepFall = 0.6
	// Below this score the data are taken to be exact, and what is left to be a faint component.
	nearlyExact = 1e-4
	// Below this work, a careful level takes a fraction of a second.
	smallWork = 20000
)

var (
	levelEffort = effort{least: 6, most: 40, gain: 1e-2}
	// Blocks that share few entries line up slowly, and neither the residual nor the held-out error shows it.
	carefulEffort = effort{least: 40, most: 400, gain: 1e-4}
)

// path is how a descent has gone so far: its least score, and the levels since that fell.
type path struct{ least, misses float64 }

// descend adds columns and lowers λ, level by level, until the held-out error stops falling.
func (s *Solver) descend(p path, then func()) {
	c := &s.current
	before, fitted, size := c.score, c.models[0].fittedSquare, len(c.models[0].Core.Data)
	e := levelEffort
	if s.data.stage.mixes() {
		// What a first stage hides, only the penalty moves, and slowly.
		e.most *= 4
	}
	if s.structured && s.data.work < smallWork {
		e = carefulEffort
	}
	s.try(round{effort: e, grow: true, rival: s.rival()}, func() {
		s.offer(1 - s.margin())
		p = s.judge(p, fitted, size)
		s.tryTrueRank(c.score < before/4 && before < s.mean.score, func() {
			if p.misses >= maxMisses || c.lambda < leastLambda*s.lambdaUnit || s.isCloseEnough() {
				then()
				return
			}
			if s.options.Smoothing && p.misses == 0 {
				s.guessSmoothing(c)
			}
			c.lambda /= lambdaRatio
			if c.score < steepFall*before {
				c.lambda /= lambdaRatio
			}
			s.descend(p, then)
		})
	})
}

// judge adds the current level to a path, given the squared residual and the core's size before it.
func (s *Solver) judge(p path, fittedBefore float64, sizeBefore int) path {
	x := &s.current.models[0]
	score, fitted, needed := s.current.score, x.fittedSquare, leastGain
	idle := fitted > 0.97*fittedBefore || (len(x.Core.Data) <= sizeBefore && fitted > 0.6*fittedBefore)
	clearlyWorse := score > (1.005+1/math.Sqrt(float64(s.heldOut)))*p.least
	if math.Sqrt(fitted) < score/10 {
		// The fit all but interpolates, and a lower λ changes little.
		needed *= 10
	}
	switch {
	case score < (1-needed)*p.least:
		p.misses = 0
	case idle || score < nearlyExact:
		// The penalty has let nothing new in, which says little about lower ones.
		p.misses += 0.25
	case s.isPoor(p.least):
		// Near the limit of recovery the error stalls before it falls.
		p.misses += 0.67
	case clearlyWorse:
		p.misses = maxMisses
	default:
		p.misses++
	}
	p.least = min(p.least, score)
	return p
}
