package main

import (
	"context"
	"time"

	"github.com/modewise/modewise/internal/sweep"
)

// numberedTrial is a trial with its place in the sweep.
type numberedTrial struct {
	sweep.Trial
	number int
	bytes  float64
}

// pool runs trials in order, as many at once as the workers and the memory allow.
type pool struct {
	workers int
	budget  float64
	run     func(ctx context.Context, number int) ([]byte, error)
	// finished and tick are called on the goroutine that called drain.
	finished func(trial numberedTrial, lines []byte, took time.Duration) error
	tick     func()
}

// drain returns when all trials have ended, or after the first error or a cancel,
// once those in progress have stopped. Any that finish meanwhile are kept.
func (p pool) drain(parent context.Context, pending []numberedTrial) error {
	type ending struct {
		trial numberedTrial
		lines []byte
		took  time.Duration
		err   error
	}
	ctx, cancel := context.WithCancelCause(parent)
	defer cancel(nil)
	ticker := time.NewTicker(250 * time.Millisecond)
	defer ticker.Stop()
	endings := make(chan ending)
	running, held := 0, 0.0
	for {
		for ctx.Err() == nil && len(pending) > 0 && running < p.workers && (running == 0 || held+pending[0].bytes <= p.budget) {
			trial := pending[0]
			pending, running, held = pending[1:], running+1, held+trial.bytes
			go func() {
				started := time.Now()
				lines, err := p.run(ctx, trial.number)
				endings <- ending{trial, lines, time.Since(started), err}
			}()
		}
		if running == 0 {
			return context.Cause(ctx)
		}
		select {
		case end := <-endings:
			running, held = running-1, held-end.trial.bytes
			if end.err == nil {
				end.err = p.finished(end.trial, end.lines, end.took)
			}
			if end.err != nil {
				cancel(end.err)
			}
		case <-ticker.C:
			p.tick()
		}
	}
}
