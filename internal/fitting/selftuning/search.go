package selftuning

import (
	"math"
	"slices"

	"github.com/modewise/modewise/internal/fitting/penalised"
	"github.com/modewise/modewise/internal/numeric/random"
	"github.com/modewise/modewise/pkg/ops"
	"github.com/modewise/modewise/pkg/tensor"
)

const (
	// A candidate must lower the validation error by this share to count as better. On n errors, chance alone moves it by about luck/√n.
	leastGain, luck = 0.002, 0.3
	// A fit is poor while it leaves this share of the mean's validation error.
	poorShare = 0.5
)

// validationError is how well held-out measurements were predicted. Both numbers are scaled to stand for a norm
// over all the measurements. Choices go by the mae, which a few large errors sway far less. The rmse is the estimate.
type validationError struct{ mae, rmse float64 }

// A candidate is one penalty, with its model on every fold.
type candidate struct {
	penalised.Penalty
	models []penalised.Model
	validationError
}

func (c *candidate) set(from *candidate) {
	c.Penalty, c.validationError = from.Penalty, from.validationError
	c.models = slices.Grow(c.models[:0], len(from.models))[:len(from.models)]
	for f := range c.models {
		c.models[f].Copy(&from.models[f])
	}
}

type search struct {
	options Options
	// most is the highest rank of a model, and count the number of measurements.
	shape, most []int
	count       int
	data        *penalised.Data
	fitter      *penalised.Fitter

	folds   []*penalised.Fold
	heldOut int
	// structured tells that the gaps come in runs or blocks.
	structured bool
	// ofMean and ofZero are the validation errors of two baselines: predicting the mean, and predicting 0.
	ofMean, ofZero validationError

	// best begins as the mean, and changes counts how often it was replaced. level is where the descent stands.
	best, level, trial candidate
	// unpenalised is the best fit at a true rank that is not exact. It competes at the end.
	unpenalised candidate
	changes     int
	validated   *tensor.Tucker
	// exact tells that best matches the measurements that it was fitted to.
	exact bool

	// endStep returns at the next Step. iterations counts those of this step.
	endStep    func()
	iterations int
	// hurry ends each fit after one more iteration, and the search with it.
	hurry bool
}

func newSearch(op ops.Operator, y []float64, shape []int, options Options) *search {
	stream := random.New(options.Seed)
	s := &search{options: options, shape: shape, most: Ranks(shape, options.MaxRank), count: len(y)}
	s.data = penalised.NewData(op, y, shape, offsetRatio(options.MaxRank), stream)
	for k, r := range s.most {
		if s.data.Centred && r < shape[k] {
			s.most[k] = max(1, r-1)
		}
	}
	s.fitter = penalised.NewFitter(s.data, s.most, stream)
	s.holdOut(op, stream)
	s.best = s.validateBaselines()
	return s
}

// offsetRatio is the mean, over the spread, beyond which a constant is fitted apart.
// That takes one column of the rank, which a low cap can seldom spare.
func offsetRatio(maxRank int) float64 {
	switch {
	case maxRank == 1:
		return math.Inf(1)
	case maxRank > 0 && maxRank <= 10:
		return 1e3
	}
	return 4
}

// run does steps 2 to 5 of the search.
func (s *search) run() {
	if s.ofMean.rmse > s.data.Rounding {
		s.descend(false)
		if s.options.Smoothing && s.isPoor(s.best.mae) && slices.Max(s.shape) >= leastSmoothed {
			// Too few measurements for a rough fit may be enough for a smooth one.
			s.descend(true)
		}
		s.refine()
	}
	if s.prefersUnpenalised() {
		s.keep(&s.unpenalised)
	}
	s.validated, s.hurry = s.bestTensor(), false
	s.fitAll()
}

// fitAll is step 5: it fits all the measurements under the best penalty.
func (s *search) fitAll() {
	all, r := s.data.NewFold(nil), round{effort: finalEffort}
	if s.best.Lambda == 0 {
		r.effort = exactEffort
	}
	x := s.data.Mean(all)
	if s.changes > 0 {
		x.Copy(&s.best.models[0])
		value := s.fit(&x, all, s.best.Penalty, r, math.Inf(1))
		// Only here does the caller's start compete. It may know the held-out measurements, and would flatter the estimate.
		if s.options.Start != nil && s.best.Lambda > 0 {
			if other := s.fitter.ModelOf(s.options.Start); s.fit(&other, all, s.best.Penalty, r, math.Inf(1)) < value {
				x = other
			}
		}
	}
	s.best.models[0] = x
	s.changes++
}

func (s *search) bestTensor() *tensor.Tucker { return s.data.Tensor(&s.best.models[0], s.best.Penalty) }

// validateBaselines notes their errors on the folds, and returns the mean as a candidate.
func (s *search) validateBaselines() candidate {
	mean, zeros := candidate{Penalty: s.data.NewPenalty(0, penalised.Style{})}, []penalised.Model{}
	s.heldOut = 0
	for _, on := range s.folds {
		mean.models, zeros = append(mean.models, s.data.Mean(on)), append(zeros, penalised.Model{Errors: s.data.ErrorsOfZero(on)})
		s.heldOut += len(on.Held)
	}
	s.ofMean, s.ofZero = s.errorOf(mean.models), s.errorOf(zeros)
	mean.validationError = s.ofMean
	return mean
}

func (s *search) errorOf(models []penalised.Model) validationError {
	var sum, squares float64
	for _, x := range models {
		sum, squares = sum+x.HeldAbsolute, squares+x.HeldSquares
	}
	p, held := float64(s.count), float64(max(1, s.heldOut))
	// For normal errors the two agree.
	return validationError{mae: sum / held * math.Sqrt(p*math.Pi/2), rmse: math.Sqrt(squares / held * p)}
}

func (s *search) isPoor(mae float64) bool { return mae > poorShare*s.ofMean.mae }

// isOver tells that there is no more to gain, or no time left.
func (s *search) isOver() bool {
	return s.hurry || s.exact || s.best.rmse < max(s.options.Tolerance, 1e-10)
}

// margin is the share by which one validation error must be below another to be better by more than chance.
func (s *search) margin() float64 {
	return max(leastGain, luck/math.Sqrt(float64(s.heldOut)))
}

// offer makes c the best candidate if it is better.
func (s *search) offer(c *candidate) bool {
	better := c.mae < (1-s.margin())*s.best.mae && c.rmse < s.ofMean.rmse
	if better {
		s.keep(c)
	}
	return better
}

func (s *search) keep(c *candidate) {
	s.best.set(c)
	s.changes++
}
