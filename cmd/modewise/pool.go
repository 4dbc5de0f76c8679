package main

import (
	"context"
	"iter"
	"time"

	"github.com/modewise/modewise/internal/study/sweep"
)

// pool runs trials in order, as many at once as the workers and the memory allow.
type pool struct {
	workers int
	budget  float64
	bytes   func(number int) float64
	run     func(ctx context.Context, number int) ([]byte, error)
	// finished and tick are called on the goroutine that called drain.
	finished func(trial sweep.Trial, lines []byte, took time.Duration) error
	tick     func()
}

// drain returns when all trials have ended, or after the first error or a cancel,
// once those in progress have stopped. Any that finish meanwhile are kept.
func (p pool) drain(parent context.Context, pending iter.Seq[sweep.Trial]) error {
	type ending struct {
		trial sweep.Trial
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
	pull, stop := iter.Pull(pending)
	defer stop()
	next, more := pull()
	for {
		for ; ctx.Err() == nil && more && running < p.workers && (running == 0 || held+p.bytes(next.Number) <= p.budget); next, more = pull() {
			trial := next
			running, held = running+1, held+p.bytes(trial.Number)
			go func() {
				started := time.Now()
				lines, err := p.run(ctx, trial.Number)
				endings <- ending{trial, lines, time.Since(started), err}
			}()
		}
		if running == 0 {
			return context.Cause(ctx)
		}
		select {
		case end := <-endings:
			running, held = running-1, held-p.bytes(end.trial.Number)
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
