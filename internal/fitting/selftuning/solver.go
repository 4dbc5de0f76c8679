// Package selftuning fits a Tucker tensor whose rank, shrinkage and smoothing it chooses itself,
// on measurements that it holds out. docs/self-tuning.md describes the method.
package selftuning

import (
	"iter"
	"math"
	"runtime"
	"slices"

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
	// Validation holds distinct indices into y. Unless they are none or all, they are the only measurements that are held out.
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
	// The search must not point back here, or a Solver that is dropped midway could never be collected.
	search *search
	resume func() (struct{}, bool)
	stop   func()

	steps          int
	done, cutShort bool
	// shown is the best fit as the caller sees it, after so many changes of it.
	shown    *tensor.Tucker
	changes  int
	residual float64
}

// abandoned unwinds a search that nobody will resume.
type abandoned struct{}

// New prepares the fit of y = op(X), which must be finite, for an X of the given shape.
func New(op ops.Operator, y []float64, shape []int, options Options) *Solver {
	work := newSearch(op, y, shape, options)
	s := &Solver{search: work}
	if options.Start != nil {
		s.show(options.Start.Orthonormal())
	}
	unlocked(func() {
		s.resume, s.stop = iter.Pull(func(yield func(struct{}) bool) {
			work.endStep = func() {
				if !yield(struct{}{}) {
					panic(abandoned{})
				}
			}
			work.run()
		})
	})
	runtime.AddCleanup(s, abandon, s.stop)
	return s
}

func abandon(stop func()) {
	defer func() { _ = recover() }()
	stop()
}

// unlocked calls f on a new goroutine, and passes on its panic. The functions of iter.Pull are
// fatal when they pass between goroutines of which one is locked to its thread, as a caller's may be.
func unlocked(f func()) {
	ended := make(chan any)
	go func() {
		defer func() { ended <- recover() }()
		f()
	}()
	if cause := <-ended; cause != nil {
		panic(cause)
	}
}

// Step does a short batch of iterations.
func (s *Solver) Step() {
	if s.done {
		return
	}
	s.steps++
	most, batch := s.search.options.MaxSteps, s.search.batch()
	// The last steps are kept for the fit of all the measurements.
	s.advance(!s.Searched() && most-s.steps < min(most/2, (finalEffort.least+batch-1)/batch) && most > 0)
	for s.steps == most && !s.done {
		s.advance(true)
	}
}

func (s *Solver) advance(hurry bool) {
	if hurry {
		s.search.hurry, s.cutShort = true, true
	}
	unlocked(func() {
		_, paused := s.resume()
		s.done = !paused
	})
}

// Done tells that the fit is final.
func (s *Solver) Done() bool { return s.done }

// Searched tells that the search has ended. The steps that are left fit all the measurements.
func (s *Solver) Searched() bool { return s.search.validated != nil }

// Validated is the best fit of the search, which has not been fitted to the held-out measurements.
// It is nil until Searched, and then stays the same. Its factors are orthonormal.
func (s *Solver) Validated() *tensor.Tucker { return s.search.validated }

// CutShort tells that MaxSteps ended the search before its time.
func (s *Solver) CutShort() bool { return s.cutShort }

// Iterate sets dst to the best fit so far, with orthonormal factors.
func (s *Solver) Iterate(dst *tensor.Tucker) { dst.Set(s.iterate()) }

// Shrunk tells that Iterate was fitted under a penalty.
func (s *Solver) Shrunk() bool { return s.search.best.Lambda > 0 }

// Rank is that of Iterate.
func (s *Solver) Rank() []int { return slices.Clone(s.iterate().Core.Shape) }

// Residual is ‖L(X) − y‖/‖y‖ for Iterate.
func (s *Solver) Residual() float64 {
	s.iterate()
	return s.residual
}

func (s *Solver) iterate() *tensor.Tucker {
	if s.shown == nil || s.changes != s.search.changes {
		s.show(s.search.bestTensor())
	}
	return s.shown
}

func (s *Solver) show(x *tensor.Tucker) {
	s.shown, s.changes, s.residual = x, s.search.changes, relative(s.search.fitter.Misfit(x))
}

// Smoothed tells, for each mode, whether Iterate is smoothed along it.
func (s *Solver) Smoothed() []bool { return s.search.best.Smoothed() }

// Estimate is that of the best fit so far.
func (s *Solver) Estimate() Estimate {
	w := s.search
	e := Estimate{Error: 1, Baseline: 1, HeldOut: w.heldOut, Structured: w.structured}
	if w.heldOut > 0 {
		e.Error, e.Baseline = relative(w.best.rmse, w.ofZero.rmse), relative(w.ofMean.rmse, w.ofZero.rmse)
		e.RMSE = w.best.rmse / math.Sqrt(w.data.Gain*product(w.shape)) * w.data.Unit
	}
	return e
}

// relative is size/norm. Where the norm is 0, any other size counts as 1.
func relative(size, norm float64) float64 {
	switch {
	case size == 0:
		return 0
	case norm == 0:
		return 1
	}
	return size / norm
}
