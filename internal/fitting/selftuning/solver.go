// Package selftuning fits a Tucker tensor whose rank, shrinkage and smoothing it chooses itself,
// on measurements that it holds out. docs/self-tuning.md describes the method.
package selftuning

import (
	"math"
	"slices"

	"github.com/modewise/modewise/internal/numeric/random"
	"github.com/modewise/modewise/pkg/ops"
	"github.com/modewise/modewise/pkg/tensor"
)

// Options are all that can be set.
type Options struct {
	// MaxRank caps the rank of every mode. 0 means DefaultMaxRank.
	MaxRank int
	// Smoothing allows smoothing along the modes where it helps.
	Smoothing bool
	// Seed chooses what is held out.
	Seed uint64
	// Validation, unless nil, holds distinct indices into y. They are then the only measurements that are held out.
	Validation []int
	// Tolerance is the relative residual at which a fit is exact enough.
	Tolerance float64
	// Start, unless nil, is iterate 0, and one of the two points that the final fit begins at.
	Start *tensor.Tucker
	// MaxSteps bounds the calls of Step before Done. 0 means no bound.
	MaxSteps int
}

// Estimate is how well the fit predicted measurements that it had not seen.
type Estimate struct {
	// Error is relative, and RMSE is for one entry, in the data's units.
	Error, RMSE float64
	// Baseline is the relative error of the mean.
	Baseline float64
	// HeldOut is the number of measurements behind these. With 0 they mean nothing.
	HeldOut int
	// Structured tells that they were held out in the shapes of the gaps. The estimate may then be low.
	Structured bool
}

// Solver runs the search in short steps.
type Solver struct {
	options Options
	data    *measurements
	folds   []*fold
	fitter  fitter

	// saved keeps the current candidate while a true rank is tried.
	current, best, saved candidate
	// gapRanks are the ranks at which a gap was seen, level by level.
	gapRanks [][]int
	// plain tells that nothing has done better than the mean, which best then holds.
	plain bool
	// lambdaUnit makes up for the operator's gain.
	lambdaUnit float64

	heldOut    int
	structured bool
	// wholeFibres is set only where the gaps are structured.
	wholeFibres []bool
	// mean is the grade of the mean, and zero the miss of zero.
	mean grade
	zero float64

	steps                     int
	finishing, done, cutShort bool
	// finalValue is the least value of a fit of all the measurements.
	finalValue float64
	validated  *tensor.Tucker
	// shown is the best fit as the caller sees it, unless stale.
	shown    *tensor.Tucker
	residual float64
	stale    bool
}

// New prepares the fit of y = op(X), which must be finite, for an X of the given shape.
func New(op ops.Operator, y []float64, shape []int, options Options) *Solver {
	most, stream := Ranks(shape, options.MaxRank), random.New(options.Seed)
	s := &Solver{options: options, plain: true, stale: true, finalValue: math.Inf(1)}
	s.data = newMeasurements(op, y, shape, offsetRatio(options.MaxRank), stream)
	for k, r := range most {
		if s.data.centred && r < shape[k] {
			most[k] = max(1, r-1)
		}
	}
	s.lambdaUnit = math.Pow(s.data.gain, 1/float64(len(shape)+1))
	s.fitter.minimiser.data = s.data
	s.fitter.grower = grower{data: s.data, most: most, stream: stream}
	s.fitter.floor = square(min(max(options.Tolerance/100, 1e-15), 1e-12))

	held, structured := holdOut(op, shape, stream)
	if options.Validation != nil {
		held = nil
		if count := len(options.Validation); count > 0 && count < len(y) {
			held = [][]int32{make([]int32, count)}
			for e, i := range options.Validation {
				held[0][e] = int32(i)
			}
		}
	}
	if s.structured = structured; structured {
		s.wholeFibres = wholeFibres(shape, s.data.observed)
	}
	var folds []*fold
	for _, part := range held {
		folds = append(folds, s.data.newFold(part))
	}
	s.useFolds(folds)
	s.restart()
	s.best.set(&s.current)
	if options.Start != nil {
		s.show(options.Start.Orthonormal())
	}
	if len(s.folds) == 0 || s.mean.miss <= s.data.rounding {
		s.finish()
	} else {
		s.search()
	}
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

// useFolds sets the folds, and scores the mean and zero on them.
func (s *Solver) useFolds(folds []*fold) {
	means, residual, squares := make([]model, len(folds)), make([]float64, len(s.data.y)), 0.0
	s.folds, s.heldOut = folds, 0
	for f, on := range folds {
		clear(residual)
		s.data.misfit(residual, &means[f], on, true)
		s.heldOut += len(on.held)
		for _, i := range on.held {
			squares += square(s.data.given(int(i)))
		}
	}
	s.mean, s.zero = s.gradeOf(means), s.gradeOf([]model{{misses: misses{heldSquare: squares}}}).miss
}

// Step does a short batch of iterations.
func (s *Solver) Step() {
	if s.done {
		return
	}
	s.steps++
	batch, left := s.batch(), s.options.MaxSteps-s.steps
	// The last steps are kept for the fit of all the measurements.
	if !s.finishing && left >= 0 && left < min(s.options.MaxSteps/2, (finalEffort.least+batch-1)/batch) {
		s.cutSearch()
		s.finish()
	}
	for i := 0; i < batch && !s.done; i++ {
		if s.fitter.advance() {
			s.fitter.then()
			break
		}
	}
	if left == 0 && !s.done {
		if s.finishing {
			s.fitter.wrapUp()
			s.keepFinal()
		} else {
			s.cutSearch()
			s.validated = s.bestTensor()
		}
		s.done, s.cutShort, s.stale = true, true, true
	}
}

// cutSearch ends the search, and keeps what the round under way has reached.
func (s *Solver) cutSearch() {
	s.cutShort = true
	if !s.fitter.begun() && !s.plain {
		return
	}
	s.fitter.wrapUp()
	s.current.grade = s.gradeOf(s.current.models)
	if s.current.lambda > 0 {
		s.offer(1)
	} else {
		// Without a penalty a fit may yet get worse, so it must be far ahead.
		s.offer(0.5)
	}
}

// batch is the number of iterations in a step: as many as take about a tenth of a second.
func (s *Solver) batch() int {
	size := s.data.work + 4*float64(len(s.current.models[0].Core.Data))
	return int(max(1, min(200, 3e6/size)))
}

// Done tells that the fit is final.
func (s *Solver) Done() bool { return s.done }

// Searched tells that the search has ended. The steps that are left fit all the measurements.
func (s *Solver) Searched() bool { return s.validated != nil }

// Validated is the best fit of the search, which has not been fitted to the held-out measurements.
// It is nil until Searched, and then stays the same. Its factors are orthonormal.
func (s *Solver) Validated() *tensor.Tucker { return s.validated }

// CutShort tells that MaxSteps ended the search before its time.
func (s *Solver) CutShort() bool { return s.cutShort }

// Iterate sets dst to the best fit so far, with orthonormal factors.
func (s *Solver) Iterate(dst *tensor.Tucker) { dst.Set(s.iterate()) }

// Rank is that of Iterate.
func (s *Solver) Rank() []int { return slices.Clone(s.iterate().Core.Shape) }

// Residual is ‖L(X) − y‖/‖y‖ for Iterate.
func (s *Solver) Residual() float64 {
	s.iterate()
	return s.residual
}

// Smoothed tells, for each mode, whether Iterate is smoothed along it.
func (s *Solver) Smoothed() []bool {
	smoothed := make([]bool, len(s.data.shape))
	for k, q := range s.best.roughness {
		smoothed[k] = q.smooths()
	}
	return smoothed
}

// Estimate is that of the best fit so far.
func (s *Solver) Estimate() Estimate {
	e := Estimate{HeldOut: s.heldOut, Structured: s.structured}
	e.RMSE = s.best.miss / math.Sqrt(s.data.gain*float64(tensor.Size(s.data.shape))) * s.data.unit
	e.Error, e.Baseline = relative(s.best.miss, s.zero), relative(s.mean.miss, s.zero)
	if s.heldOut == 0 {
		e.Error, e.Baseline = 1, 1
	}
	return e
}

// relative is miss/norm. Where the norm is 0, any miss is a whole one.
func relative(miss, norm float64) float64 {
	switch {
	case miss == 0:
		return 0
	case norm == 0:
		return 1
	}
	return miss / norm
}
