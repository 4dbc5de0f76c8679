// Package progress lets work that cannot be stepped, such as drawing an operator, say how far it is.
//
// The watcher belongs to the process, because the released functions that do the work take no
// argument for one. Only programs that set up one problem at a time watch: a worker, and the command's solve.
package progress

import (
	"sync"
	"sync/atomic"
)

// Stage names a wait.
type Stage string

// The stages before iterate 0, in their order.
const (
	Drawing   Stage = "drawing"
	Measuring Stage = "measuring"
	Starting  Stage = "starting"
)

// Watcher is told the share of a stage that is done, from 0 to 1. It may be called often, and from any goroutine.
type Watcher func(stage Stage, done float64)

var watcher atomic.Pointer[Watcher]

// Watch sets the watcher, until stop is called.
func Watch(w Watcher) (stop func()) {
	watcher.Store(&w)
	return func() { watcher.Store(nil) }
}

// Report costs next to nothing while nobody watches.
func Report(stage Stage, done float64) {
	if w := watcher.Load(); w != nil {
		(*w)(stage, done)
	}
}

// A Span is the part of a stage that the work in hand stands for. With it, code
// that is part of several waits, or of none, reports without knowing of which.
type Span struct {
	stage        Stage
	from, length float64
}

var current struct {
	sync.Mutex
	Span
	// done is the share of the stage that was reported last.
	done float64
}

func change(to func(Span) Span) (before Span) {
	if watcher.Load() == nil {
		return Span{}
	}
	current.Lock()
	defer current.Unlock()
	before, current.Span = current.Span, to(current.Span)
	return before
}

// Begin opens a stage for Advance, unless it is open already. Call End on the result.
func Begin(stage Stage) (outer Span) {
	outer = change(func(s Span) Span {
		if s.stage == stage {
			return s
		}
		current.done = 0
		return Span{stage, 0, 1}
	})
	Advance(0)
	return outer
}

// Part narrows the span to the stretch between two shares of it. Call End on the result.
func Part(from, to float64) (outer Span) {
	return change(func(s Span) Span { return Span{s.stage, s.from + from*s.length, (to - from) * s.length} })
}

// Step is the Part for one of count equal steps.
func Step(index, count int) (outer Span) {
	return Part(float64(index)/float64(count), float64(index+1)/float64(count))
}

// End reports the work in hand as done, and returns to the outer span.
func (outer Span) End() {
	Advance(1)
	change(func(Span) Span { return outer })
}

// Advance reports that this share of the work in hand is done. A stage never goes back, and outside one nothing is reported.
func Advance(done float64) {
	var share float64
	span := change(func(s Span) Span {
		current.done = min(max(current.done, s.from+done*s.length), 1)
		share = current.done
		return s
	})
	if span.stage != "" {
		Report(span.stage, share)
	}
}

// Pulse shows that work goes on, for code that cannot tell how much of the span it is.
func Pulse() { Advance(0) }
