package abwrgd

var (
	// An attempt gives way once this many steps together gain less than this share.
	slowWindow = 10
	slowGain   = 0.01
)

// auto tries rank growth and, unless that converges, the paper's start too:
// neither wins everywhere. The residual, which needs no truth, tells which did.
// The iterate on show is always that of the attempt with the lesser residual.
type auto struct {
	problem *Problem
	growth  *growth
	// rival is conjugate gradients from the paper's start; nil until it is needed.
	rival *descent
}

func (a *auto) current() *iterate {
	if a.rival != nil && a.rival.residual < a.growth.residual {
		return a.rival.iterate
	}
	return a.growth.iterate
}

func slow(it *iterate) bool { return it.history.slowerThan(slowGain, slowWindow) }

// next picks the attempt to work on, or nil when neither has a future.
func (a *auto) next() method {
	if a.rival == nil {
		if !a.growth.grown() || !slow(a.growth.iterate) {
			return a.growth
		}
		a.rival = newDescent(newIterate(a.problem, a.problem.Rank), new(conjugate).pick)
	}
	leader, other := method(a.growth), method(a.rival)
	if a.current() == a.rival.iterate {
		leader, other = other, leader
	}
	// A slow attempt may yet leave its plateau, unless it is far behind or in the leader's minimum.
	lag := other.current().residual / leader.current().residual
	switch {
	case !slow(leader.current()):
		return leader
	case !slow(other.current()):
		return other
	case !leader.stalled():
		return leader
	case !other.stalled() && lag > 1.01 && lag < 2:
		return other
	}
	return nil
}

func (a *auto) stalled() bool { return a.rival != nil && a.next() == nil }

func (a *auto) step() Step {
	shown, attempt := a.current(), a.next()
	if attempt == nil {
		attempt = a.growth
		if shown == a.rival.iterate {
			attempt = a.rival
		}
	}
	if step := attempt.step(); attempt.current() == shown {
		return step
	}
	return Step{}
}
