package penalised

import (
	"github.com/modewise/modewise/internal/numeric/kernel"
	"github.com/modewise/modewise/internal/numeric/linalg"
)

const (
	// remembered is how many steps L-BFGS keeps.
	remembered = 5
	// The preconditioner treats each block as if it alone had to close the residual, so a full first step is too long.
	firstScale = 0.5
	// A step must gain this share of what its slope promises, and is shortened at most so many times.
	sufficientGain, maxShortenings = 1e-4, 8
)

// A secant is one step and the change that it made in the gradient.
type secant struct {
	step, change    []float64
	product, weight float64
}

// minimiser is preconditioned L-BFGS on half of ‖L(X) − y‖² + penalty, for one model at one rank.
// An iteration costs one Apply and one Gradient.
type minimiser struct {
	data  *Data
	fold  *Fold
	model *Model
	Penalty

	value   float64
	x, next blocks
	// gradient lags behind x until an iteration needs it; pushed is the penalty's part of it.
	gradient, pushed, direction blocks
	residual, work              []float64
	secants                     []secant
	scale                       float64
	preconditioner              preconditioner
}

func (m *minimiser) begin(x *Model, f *Fold, pen Penalty) {
	m.model, m.fold, m.Penalty, m.secants, m.scale = x, f, pen, m.secants[:0], firstScale
	m.x.set(&x.Tucker)
	for _, b := range []*blocks{&m.next, &m.gradient, &m.pushed, &m.direction} {
		b.layOut(&x.Tucker)
	}
	m.residual, m.work = linalg.Resize(m.residual, len(m.data.y)), linalg.Resize(m.work, len(m.x.all))
	m.value = m.evaluate(&m.x)
}

// end writes the point that was reached back into the model.
func (m *minimiser) end() { m.model.Set(&m.x.Tucker) }

func (m *minimiser) evaluate(x *blocks) float64 {
	m.data.measure(m.residual, &x.Tucker)
	m.data.misfit(m.residual, m.model, m.fold, m.data.Centred)
	clear(m.pushed.all)
	kernel.Axpy(m.pushed.Core.Data, m.Lambda, x.Core.Data)
	for k, q := range m.roughness {
		q.addTimes(m.pushed.Factors[k].Mat(), m.Lambda, x.Factors[k].Mat())
	}
	return (m.model.FittedSquares + kernel.Dot(m.pushed.all, x.all)) / 2
}

func (m *minimiser) findGradient() {
	m.data.operator.Pull(m.residual)
	m.data.operator.Gradient(&m.gradient.Tucker, m.x.Core)
	kernel.Axpy(m.gradient.all, 1, m.pushed.all)
}

// iterate takes one step, and tells whether it found one that lowers the value.
func (m *minimiser) iterate() bool {
	m.findGradient()
	m.preconditioner.prepare(&m.x.Tucker, m.Penalty, m.fold)
	m.completeSecant()
	m.findDirection()
	slope, length := kernel.Dot(m.gradient.all, m.direction.all), 1.0
	for try := 0; try <= maxShortenings && slope > 0; try++ {
		copy(m.next.all, m.x.all)
		kernel.Axpy(m.next.all, -length, m.direction.all)
		value := m.evaluate(&m.next)
		if value < m.value-sufficientGain*length*slope {
			m.x, m.next, m.value = m.next, m.x, value
			m.openSecant(length)
			return true
		}
		shorter := length * slope / (2 * (value - m.value + length*slope))
		if !(shorter > 0.1) {
			shorter = 0.1
		}
		length *= shorter
	}
	m.evaluate(&m.x)
	return false
}

// openSecant notes a step and the gradient before it, in the room of the oldest secant. Both are negated.
func (m *minimiser) openSecant(length float64) {
	if len(m.secants) == remembered {
		oldest := m.secants[0]
		m.secants = append(m.secants[:copy(m.secants, m.secants[1:])], oldest)
	} else if len(m.secants) < cap(m.secants) {
		m.secants = m.secants[:len(m.secants)+1]
	} else {
		m.secants = append(m.secants, secant{})
	}
	s := &m.secants[len(m.secants)-1]
	s.step, s.change = linalg.Resize(s.step, len(m.x.all)), append(s.change[:0], m.gradient.all...)
	clear(s.step)
	kernel.Axpy(s.step, length, m.direction.all)
}

func (m *minimiser) completeSecant() {
	if len(m.secants) == 0 {
		return
	}
	s := &m.secants[len(m.secants)-1]
	kernel.Axpy(s.change, -1, m.gradient.all)
	s.product = kernel.Dot(s.step, s.change)
	m.preconditioner.apply(&m.direction, s.change)
	if scale := s.product / kernel.Dot(s.change, m.direction.all); scale > 0 && linalg.IsFinite(scale) {
		m.scale = scale
		return
	}
	// The function curves downwards here, which a secant cannot describe.
	m.secants, m.scale = m.secants[:len(m.secants)-1], 2*m.scale
}

// findDirection is the two-loop recursion.
func (m *minimiser) findDirection() {
	copy(m.work, m.gradient.all)
	for i := len(m.secants) - 1; i >= 0; i-- {
		s := &m.secants[i]
		s.weight = kernel.Dot(s.step, m.work) / s.product
		kernel.Axpy(m.work, -s.weight, s.change)
	}
	m.preconditioner.apply(&m.direction, m.work)
	kernel.Scale(m.direction.all, m.scale)
	for _, s := range m.secants {
		kernel.Axpy(m.direction.all, s.weight-kernel.Dot(s.change, m.direction.all)/s.product, s.step)
	}
}
