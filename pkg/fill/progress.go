package fill

import (
	"context"
	"time"
)

// progress tells the caller how far the work has come, and learns whether to stop.
type progress struct {
	ctx    context.Context
	report func(Progress)
	stage  string
	// Done moves towards the goal of the piece of work in hand.
	done, goal float64
	told       time.Time
}

func (p *progress) begin(stage string, done, goal float64) {
	p.stage, p.done, p.goal = stage, max(p.done, done), goal
	p.tell(nil)
}

// pulse notes one step of work whose number of steps is not known beforehand.
func (p *progress) pulse() error {
	const typicalSteps, interval = 60, 50 * time.Millisecond
	p.done += (p.goal - p.done) / typicalSteps
	if time.Since(p.told) >= interval {
		p.tell(nil)
	}
	return p.ctx.Err()
}

func (p *progress) tell(guess []float64) {
	if p.report != nil {
		p.report(Progress{Done: p.done, Stage: p.stage, Guess: guess})
	}
	p.told = time.Now()
}
