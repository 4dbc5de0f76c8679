package abwrgd

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/modewise/modewise/internal/kernel"
	"github.com/modewise/modewise/internal/linalg"
	"github.com/modewise/modewise/pkg/tensor"
)

const (
	defaultEta = 1e-12
	// A residual this many times that of the start, or of zero, has diverged.
	blowUp = 1e6
)

type method interface {
	step() Step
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
	// problem has Y in units of a power of two near its norm, so that no square overflows.
	problem    Problem
	unit, norm float64
	settings   Settings
	method     method

	iteration int
	status    Status
	x         point
	residual  float64
	ceiling   float64
	norms     []float64
}

// New computes the start, which is iterate 0.
func New(p Problem, settings Settings) (*Solver, error) {
	if err := errors.Join(p.check(), settings.check()); err != nil {
		return nil, err
	}
	s := &Solver{settings: settings, problem: Problem{p.Operator, slices.Clone(p.Y), slices.Clone(p.Shape), slices.Clone(p.Rank)}}
	_, exponent := math.Frexp(kernel.Norm(p.Y))
	s.unit = math.Ldexp(0.5, max(exponent, -1000))
	kernel.Scale(s.problem.Y, 1/s.unit)
	if s.norm = kernel.Norm(s.problem.Y); s.norm == 0 {
		s.norm = 1
	}
	if s.method = s.start(); s.method == nil {
		return nil, fmt.Errorf("there is no method %q: use %s, %s, %s, %s or %s", settings.Method, WeightedRGD, RGD, TIHT, CG, Auto)
	}
	first := s.method.current().residual / s.norm
	if !linalg.IsFinite(first) {
		return nil, errors.New("the operator's output is not finite: check its entries, and scale it so that it keeps norms on average")
	}
	s.ceiling = blowUp * max(first, 1)
	s.observe()
	return s, nil
}

func (s *Solver) start() method {
	p := &s.problem
	switch s.settings.Method {
	case WeightedRGD:
		eta := defaultEta * s.norm
		if s.settings.Eta > 0 {
			eta = min(max(s.settings.Eta/s.unit, 1e-300), 1e300)
		}
		return newDescent(newIterate(p, p.Rank), weighted(eta))
	case RGD:
		return newDescent(newIterate(p, p.Rank), steepest)
	case CG:
		return newDescent(newIterate(p, p.Rank), new(conjugate).pick)
	case TIHT:
		return &thresholding{iterate: newIterate(p, p.Rank), fixedStep: s.settings.Step}
	case Auto:
		return &auto{problem: p, growth: newGrowth(p)}
	}
	return nil
}

// observe takes over the method's iterate, and decides whether to stop at it.
func (s *Solver) observe() {
	it := s.method.current()
	s.x.Set(it.x)
	s.residual = it.residual / s.norm
	switch {
	case s.residual <= s.settings.Tolerance:
		s.status = Converged
	case s.residual > s.ceiling:
		s.status = Diverged
	case s.settings.Tolerance > 0 && s.method.stalled():
		s.status = Stalled
	case s.iteration >= s.settings.MaxIterations:
		s.status = MaxIterations
	}
}

// Step moves to the next iterate, unless the solver has stopped.
func (s *Solver) Step() Step {
	if s.status != Running {
		return Step{}
	}
	step := s.method.step()
	if !linalg.IsFinite(s.method.current().residual * s.unit) {
		s.status = Diverged
		return Step{}
	}
	if step.Norms != nil {
		s.norms = append(s.norms[:0], step.Norms...)
		kernel.Scale(s.norms, s.unit)
		step.Norms = s.norms
	}
	s.iteration++
	s.observe()
	return step
}

// Status is [Running] until the solver stops.
func (s *Solver) Status() Status { return s.status }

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
	if len(dst.Factors) != len(s.x.Factors) {
		dst.Core, dst.Factors = &tensor.Dense{}, nil
		for range s.x.Factors {
			dst.Factors = append(dst.Factors, &tensor.Dense{})
		}
	}
	(*linalg.Tensor)(dst.Core).Set(&s.x.Core)
	kernel.Scale(dst.Core.Data, s.unit)
	for k, factor := range dst.Factors {
		(*linalg.Tensor)(factor).Set(&s.x.Factors[k])
	}
	return dst
}
