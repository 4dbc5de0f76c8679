package selftuning

import (
	"math"

	"github.com/modewise/modewise/internal/fitting/penalised"
)

const (
	// A held-out error is steady if three iterations lower it by less than this share. The fit then settles sooner, by this factor.
	steady, looseness = 0.005, 4
	// A fit gives up if so many times its last fall would still leave it behind its rival.
	lookAhead = 4
)

// An effort bounds the iterations of one fit.
type effort struct {
	least, most int
	// gain is the share of the squared residual that three iterations must gain for the fit to go on.
	gain float64
}

var (
	levelEffort = effort{least: 6, most: 40, gain: 1e-2}
	// Blocks that share few entries line up slowly, and neither the residual nor the held-out error shows it.
	carefulEffort  = effort{least: 40, most: 400, gain: 1e-4}
	trueRankEffort = effort{least: 10, most: 300, gain: 3e-2}
	notchEffort    = effort{least: 5, most: 20, gain: 1e-2}
	finalEffort    = effort{least: 10, most: 40, gain: 1e-3}
	exactEffort    = effort{least: 10, most: 1000, gain: 3e-3}
)

// A round is how a candidate is fitted on each of its folds.
type round struct {
	effort
	// grow adds columns first.
	grow bool
	// rival, unless nil, lets a fit end early: if its held-out error is steady, or behind this candidate's and not catching up.
	rival *candidate
}

// progress is the minimised value and the held-out error after an iteration.
type progress struct{ value, held float64 }

// try fits a candidate on every fold, and finds its validation error. It begins a new step, so that the caller sees each one.
func (s *search) try(c *candidate, r round) {
	s.pauseAfter(1)
	for f, on := range s.folds {
		if r.grow {
			s.fitter.Grow(&c.models[f], on, c.Penalty)
		}
		toBeat := math.Inf(1)
		if r.rival != nil {
			toBeat = r.rival.models[f].HeldAbsolute
		}
		s.fit(&c.models[f], on, c.Penalty, r, toBeat)
	}
	c.validationError = s.errorOf(c.models)
}

// fit iterates until x settles, and returns the value that it reached.
func (s *search) fit(x *penalised.Model, on *penalised.Fold, pen penalised.Penalty, r round, toBeat float64) float64 {
	var history []progress
	exact := min(max(s.options.Tolerance/100, 1e-15), 1e-12)
	for value := range s.fitter.Fit(x, on, pen) {
		history = append(history, progress{value, x.HeldAbsolute})
		if len(history) > 1 && (s.hurry || r.settled(history, x.FittedSquares, toBeat) || (pen.Lambda == 0 && x.FittedSquares <= exact*exact)) {
			break
		}
		s.pauseAfter(s.batch())
		s.iterations++
	}
	return history[len(history)-1].value
}

func (r round) settled(history []progress, squaredResidual, toBeat float64) bool {
	done := len(history) - 1
	if done >= r.most || done < r.least {
		return done >= r.most
	}
	now, earlier, gain := history[done], history[done-3], r.gain
	if r.rival != nil {
		fall := max(0, earlier.held-now.held)
		if now.held-lookAhead*fall > (1+steady)*toBeat {
			return true
		}
		if fall < steady*now.held {
			gain *= looseness
		}
	}
	return earlier.value-now.value < gain*squaredResidual/2
}

// pauseAfter ends the step if it has had so many iterations.
func (s *search) pauseAfter(iterations int) {
	if s.iterations >= iterations {
		s.endStep()
		s.iterations = 0
	}
}

// batch is the number of iterations in a step: as many as take about a tenth of a second.
func (s *search) batch() int {
	size := s.data.Work + 4*float64(len(s.best.models[0].Core.Data))
	return int(max(1, min(200, 3e6/size)))
}
