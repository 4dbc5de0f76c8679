// Package progress lets work that cannot be stepped, such as drawing an operator, say how far it is.
//
// The watcher belongs to the process, because the released functions that do the work take no
// argument for one. Only programs that set up one problem at a time watch: a worker, and the command's solve.
package progress

import "sync/atomic"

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
