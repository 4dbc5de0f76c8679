package selftuning

import (
	"math"
	"slices"
)

const (
	// λ starts at the first, falls by the ratio from level to level, and stops at the least.
	firstLambda, lambdaRatio, leastLambda = 3e-2, 2, 1e-12
	// A candidate must lower the score by these shares to count as better. On n errors, chance alone moves it by about luck/√n.
	leastGain, leastGainOnBoxes, luck = 0.002, 0.01, 0.3
	// It takes more to displace the mean, as among many candidates one may beat it by chance.
	gainOverMean = 0.02
	// Whatever its score, a candidate's miss may exceed the best one's by this factor only.
	mostExtraMiss = 1.15
	// A fit is poor while it leaves this share of the mean's score.
	poorShare = 0.5
)

// The search is a chain of rounds: a function starts one, and says what follows it.

func (s *Solver) search() { s.tryRankOne(0, s.descendTwice) }

func (s *Solver) descendTwice() {
	s.descend(path{least: s.mean.score}, func() {
		if !s.options.Smoothing || !s.isPoor(s.best.score) || slices.Max(s.data.shape) < leastSmoothed {
			s.refine()
			return
		}
		// Too few measurements for a rough fit may be enough for a smooth one.
		s.restart()
		s.smoothLong(&s.current)
		s.descend(path{least: s.mean.score}, s.refine)
	})
}

func (s *Solver) isPoor(score float64) bool { return score > poorShare*s.mean.score }

func (s *Solver) isCloseEnough() bool { return s.best.miss < max(s.options.Tolerance, 1e-10) }

// restart makes the current candidate zero, under the first penalty.
func (s *Solver) restart() {
	s.current = candidate{penalty: s.noPenalty(), models: make([]model, len(s.folds)), grade: s.mean}
	s.current.lambda = s.firstLambda()
	if s.structured {
		s.setPower(&s.current, 1)
	}
	for f := range s.folds {
		s.current.models[f] = model{Tucker: *constant(s.data.shape, 0), misses: misses{heldSum: math.Inf(1), fittedSquare: 1}}
	}
}

func (s *Solver) noPenalty() (none penalty) {
	for _, sizes := range s.data.sizes {
		none.roughness = append(none.roughness, newRoughness(sizes, style{}))
	}
	return none
}

// firstLambda is lower where the mean is most of the data, so that the rest soon comes in.
func (s *Solver) firstLambda() float64 {
	_, spread := s.data.mean()
	return firstLambda * s.lambdaUnit * min(1, 2*spread)
}

// try fits the current candidate on the folds, and scores it.
func (s *Solver) try(r round, then func()) {
	r.candidate, r.folds = &s.current, s.folds
	r.then = func() {
		s.current.grade = s.gradeOf(s.current.models)
		then()
	}
	s.fitter.start(r)
}

// rival is the best candidate, unless that is poor or has no penalty: then a level needs all its time.
func (s *Solver) rival() *candidate {
	if s.isPoor(s.best.score) || s.best.lambda == 0 {
		return nil
	}
	return &s.best
}

func (s *Solver) gradeOf(models []model) grade {
	var sum, squares float64
	for _, x := range models {
		sum, squares = sum+x.heldSum, squares+x.heldSquare
	}
	p, held := float64(len(s.data.y)), float64(max(1, s.heldOut))
	// For normal errors the two agree.
	return grade{score: sum / held * math.Sqrt(p*math.Pi/2), miss: math.Sqrt(squares / held * p)}
}

// margin is the share of the score that a candidate must gain: more, the fewer independent errors judge it.
func (s *Solver) margin() float64 {
	least := leastGain
	if s.structured {
		least = leastGainOnBoxes
	}
	return max(least, luck/math.Sqrt(float64(s.heldOut)))
}

// offer keeps the current candidate if its score is below this multiple of the best.
func (s *Solver) offer(bar float64) bool {
	c, worst := &s.current, mostExtraMiss*s.best.miss
	if s.plain {
		bar = min(bar, 1-gainOverMean)
	}
	if !(c.score < bar*s.best.score && c.miss < min(worst, s.mean.miss)) {
		return false
	}
	s.keep()
	return true
}

func (s *Solver) keep() {
	s.best.set(&s.current)
	s.plain, s.stale = false, true
}
