package abwrgd

import "github.com/modewise/modewise/internal/numeric/kernel"

const (
	// An attempt is slow, and lets the other have a turn, once slowWindow steps lower its residual by under this share.
	slowWindow, slowGain = 10, 0.01
	// It is exhausted once stallWindow steps lower it by under this share. That is sooner than the paper's
	// methods stall: conjugate gradients cross plateaus faster, and what they gain more slowly is a fit to noise.
	exhaustedGain = 2e-3
	// Once the leader's relative residual is below goodFit, the other attempt goes on only while it gains briskGain in slowWindow steps.
	goodFit, briskGain = 0.1, 0.1
)

// auto tries rank growth and, unless that converges, a start at the full rank too:
// neither wins everywhere. The residual, which needs no truth, tells which did.
// The iterate on show is always that of the attempt with the lesser residual.
type auto struct {
	problem *scaledProblem
	growth  *growth
	// rival is conjugate gradients from that start; nil until it is needed.
	rival *descent
}

func (a *auto) ranked() (leader, other method) {
	if a.rival != nil && a.rival.residual < a.growth.residual {
		return a.rival, a.growth
	}
	return a.growth, a.rival
}

func (a *auto) current() *iterate {
	leader, _ := a.ranked()
	return leader.current()
}

func slow(m method) bool      { return m.current().history.slowerThan(slowGain, slowWindow) }
func exhausted(m method) bool { return m.current().history.slowerThan(exhaustedGain, stallWindow) }

// next picks the attempt to work on, and reports whether it can still gain.
func (a *auto) next() (method, bool) {
	if a.rival == nil {
		return a.growth, true
	}
	leader, other := a.ranked()
	switch {
	case !slow(leader):
		return leader, true
	case a.worthTrying(other, leader):
		return other, true
	}
	return leader, !exhausted(leader)
}

func (a *auto) worthTrying(other, leader method) bool {
	if leader.current().residual < goodFit*kernel.Norm(a.problem.Y) {
		return !other.current().history.slowerThan(briskGain, slowWindow)
	}
	// A slow attempt may yet leave its plateau, unless it is far behind or level with the leader.
	lag := other.current().residual / leader.current().residual
	return !slow(other) || (exhausted(leader) && !exhausted(other) && lag > 1.05 && lag < 2)
}

func (a *auto) stalled() bool {
	_, hopeful := a.next()
	return !hopeful
}

func (a *auto) step() (Step, error) {
	if a.rival == nil && a.growth.grown() && slow(a.growth) {
		a.rival = newConjugateDescent(roughStart(a.problem, a.problem.Rank), nil)
		return Step{}, nil
	}
	shown := a.current()
	attempt, _ := a.next()
	if step, err := attempt.step(); attempt.current() == shown {
		return step, err
	}
	return Step{}, nil
}
