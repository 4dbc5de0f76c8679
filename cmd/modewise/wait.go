package main

import (
	"context"
	"io"
	"sync/atomic"
	"time"

	"github.com/modewise/modewise/internal/base/fault"
	stages "github.com/modewise/modewise/internal/base/progress"
)

// grace is how long work that cannot be stopped may go on after an interrupt, before it is abandoned.
const grace = 400 * time.Millisecond

// waiter runs long work in the background, shows how far it is, and answers an interrupt meanwhile.
type waiter struct {
	ctx    context.Context
	status *statusLine

	// now is the progress, with the stage as its code.
	now atomic.Pointer[fault.Note]
}

func (c console) newWaiter(ctx context.Context) *waiter {
	return &waiter{ctx: ctx, status: newStatusLine(c)}
}

// tell sets what is shown. Any goroutine may call it.
func (w *waiter) tell(stage, detail string) {
	w.now.Store(&fault.Note{Code: stage, Message: stage + detail, Details: fault.Details{"stage": stage}})
}

// watch is a [stages.Watcher].
func (w *waiter) watch(stage stages.Stage, done float64) {
	w.now.Store(new(fault.Notef(string(stage), fault.Details{"stage": stage, "done": done}, "%s, %.0f%%", stage, 100*done)))
}

// await returns the work's error, or errInterrupted if it was abandoned. Nothing that it writes may then be read.
func (w *waiter) await(stage string, work func() error) error {
	w.tell(stage, "")
	ended := make(chan error, 1)
	go func() { ended <- work() }()
	defer w.status.clear()
	ticker := time.NewTicker(100 * time.Millisecond)
	defer ticker.Stop()
	interrupt, shownStage := w.ctx.Done(), ""
	var abandon <-chan time.Time
	for {
		select {
		case err := <-ended:
			return err
		case <-interrupt:
			interrupt, abandon = nil, time.After(grace)
		case <-abandon:
			return errInterrupted
		case <-ticker.C:
			// A log gets a line only now and then, but hears soon of each stage that lasts.
			if now := w.now.Load(); w.status.due() || now.Code != shownStage && time.Since(w.status.shownAt) > time.Second {
				w.status.show(now.Message, now.Details)
				shownStage = now.Code
			}
		}
	}
}

// untilDone fails its writes after an interrupt, so that a long one ends and is cleaned up.
type untilDone struct {
	ctx context.Context
	io.Writer
}

func (w untilDone) Write(p []byte) (int, error) {
	if w.ctx.Err() != nil {
		return 0, errInterrupted
	}
	return w.Writer.Write(p)
}
