package abwrgd

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/modewise/modewise/internal/base/catalogue"
	"github.com/modewise/modewise/internal/numeric/kernel"
	"github.com/modewise/modewise/internal/numeric/linalg"
	"github.com/modewise/modewise/pkg/tensor"
)

const (
	// A run is stopped as diverged at this many times the residual of its start, or of zero if that is larger.
	blowUp = 1e6
	// One that stops for another reason has diverged too, at this many times that residual, or its own least.
	overStart, overLeast = 2, 100
	// Residuals below this can jump about through rounding.
	rounding = 1e-10
)

type method interface {
	step() (Step, error)
	current() *iterate
	stalled() bool
}

// Step describes one step. Its slices are valid until the next.
type Step struct {
	// Taken is false if nothing moved the iterate: the solver had stopped, or Auto worked on its other attempt.
	Taken bool
	Alpha float64
	// Norms and Weights belong to the gradient's d+1 tangent blocks: the core, then
	// each factor. They are nil for TIHT, and where Auto raises the rank.
	Norms, Weights []float64
}

// Solver is one method at work on one problem. It is not safe for concurrent use.
type Solver struct {
	problem  *scaledProblem
	norm     float64
	settings Settings
	method   method

	iteration int
	status    Status
	err       error
	x         tensor.Tucker
	residual  float64
	// first is the residual of the start, or of zero if that is larger.
	first, least float64
}

// New computes the start, which is iterate 0.
func New(p Problem, settings Settings) (*Solver, error) {
	if err := errors.Join(p.check(), settings.check(p.Shape)); err != nil {
		return nil, err
	}
	s := &Solver{settings: settings.withDefaults(), problem: scale(p)}
	if s.norm = kernel.Norm(s.problem.Y); s.norm == 0 {
		s.norm = 1
	}
	if s.method = s.newMethod(); s.method == nil {
		return nil, fmt.Errorf("there is no method %q: use %s, %s, %s, %s or %s", settings.Method, WeightedRGD, RGD, TIHT, CG, Auto)
	}
	first := s.method.current().residual / s.norm
	if !linalg.IsFinite(first) {
		return nil, errors.New("the operator's output is not finite: check its entries, and scale it so that it keeps norms on average")
	}
	s.first, s.least = max(first, 1), first
	s.observe()
	return s, nil
}

func (s *Solver) newMethod() method {
	switch s.settings.Method {
	case WeightedRGD:
		if s.settings.Rule != nil {
			return newDescent(s.start(), s.settings.Rule)
		}
		return newDescent(s.start(), PaperRule{cmp.Or(s.settings.Eta, catalogue.DefaultEta*s.norm*s.problem.unit)})
	case RGD:
		return newDescent(s.start(), unweighted{})
	case CG:
		return newConjugateDescent(s.start(), s.settings.Rule)
	case TIHT:
		return &thresholding{iterate: s.start(), fixedStep: s.settings.Step}
	case Auto:
		return &auto{problem: s.problem, growth: newGrowth(s.problem, s.settings.Start)}
	}
	return nil
}

func (s *Solver) start() *iterate {
	if s.settings.Start != nil {
		return givenStart(s.problem, s.settings.Start, s.problem.Rank)
	}
	return spectralStart(s.problem, s.problem.Rank)
}

// observe takes over the method's iterate, and decides whether to stop at it.
func (s *Solver) observe() {
	it := s.method.current()
	s.x.Set(it.x)
	s.residual = it.residual / s.norm
	s.least = min(s.least, s.residual)
	stalled, outOfSteps := s.settings.Tolerance > 0 && s.method.stalled(), s.iteration >= s.settings.MaxIterations
	hasGrown := s.residual > min(overStart*s.first, overLeast*max(s.least, rounding))
	switch {
	case s.residual <= s.settings.Tolerance:
		s.status = Converged
	case s.residual > blowUp*s.first, hasGrown && (stalled || outOfSteps):
		s.status = Diverged
	case stalled:
		s.status = Stalled
	case outOfSteps:
		s.status = MaxIterations
	}
}

// Step moves to the next iterate, unless the solver has stopped.
func (s *Solver) Step() Step {
	if s.status != Running {
		return Step{}
	}
	step, err := s.method.step()
	if err != nil {
		s.status, s.err = BadRule, err
		return Step{}
	}
	if !linalg.IsFinite(s.method.current().residual * s.problem.unit) {
		s.status = Diverged
		return Step{}
	}
	s.iteration++
	s.observe()
	return step
}

// Run steps until the solver stops, and [Solver.Status] then says why. It fails with the context's error if that
// ends first, and can then be called again. It also fails on a bad rule, and on settings that would have no effect.
func (s *Solver) Run(ctx context.Context) error {
	switch method := s.settings.Method; {
	case s.settings.MaxIterations == 0:
		return errors.New("no step can be taken with MaxIterations 0: set it, or begin from DefaultSettings")
	case s.settings.Rule != nil && method != WeightedRGD && method != CG:
		return fmt.Errorf("%s takes no Rule: use %s or %s, or leave the rule out", method, WeightedRGD, CG)
	}
	for s.status == Running {
		if err := ctx.Err(); err != nil {
			return err
		}
		s.Step()
	}
	return s.err
}

// Status is [Running] until the solver stops.
func (s *Solver) Status() Status { return s.status }

// Err tells what the rule did wrong, where the status is [BadRule].
func (s *Solver) Err() error { return s.err }

// Norms are the block norms that the next step will see, valid until then. They are nil for TIHT and Auto.
func (s *Solver) Norms() []float64 {
	d, ok := s.method.(*descent)
	if !ok || s.status == Diverged {
		return nil
	}
	d.gradient()
	return d.callersNorms()
}

// Iteration counts the steps so far.
func (s *Solver) Iteration() int { return s.iteration }

// Residual is ‖L(X) − y‖/‖y‖ at the current iterate.
func (s *Solver) Residual() float64 { return s.residual }

// Iterate copies the current iterate into dst, or into a new tensor if dst is
// nil, and returns it. It has the problem's rank and orthonormal factors.
func (s *Solver) Iterate(dst *tensor.Tucker) *tensor.Tucker {
	if !slices.Equal(s.x.Core.Shape, s.problem.Rank) {
		s.x.Pad(s.problem.Rank)
	}
	if dst == nil {
		dst = &tensor.Tucker{}
	}
	dst.Set(&s.x)
	kernel.Scale(dst.Core.Data, s.problem.unit)
	return dst
}
