// Package parallel shares one piece of work among the processor's cores, without allocating.
//
// Results must not depend on the number of cores. So a task is cut into parts
// by its size alone, no two parts write to one place, and partial sums are added in order afterwards.
package parallel

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// Possible is false in wasm, which has one thread. Code that tests it stays out of the download.
const Possible = runtime.GOARCH != "wasm"

// Worthwhile is the number of operations that outweighs waking another core.
const Worthwhile = 2e6

// Task is work in independent parts.
type Task interface {
	// Run does one part. No two calls at a time have the same worker, which may therefore pick scratch space.
	Run(part, worker int)
}

// Workers is the number of cores to use on this many operations.
func Workers(operations float64) int {
	if !Possible || operations < Worthwhile {
		return 1
	}
	return int(min(float64(runtime.GOMAXPROCS(0)), 2*operations/Worthwhile))
}

// Parts is the number of parts to cut this many operations into, whatever the number of cores.
func Parts(operations float64, most int) int {
	if !Possible || operations < Worthwhile {
		return 1
	}
	return max(1, int(min(float64(most), 2*operations/Worthwhile)))
}

// Span gives the indices of one of the even parts of n.
func Span(part, parts, n int) (first, end int) { return part * n / parts, (part + 1) * n / parts }

// For runs every part, on at most this many workers. The helpers serve one task
// at a time: a task within a task, or beside one, runs on its caller alone.
func For(parts, workers int, task Task) {
	if Possible && min(parts, workers) > 1 && team.inUse.TryLock() {
		defer team.inUse.Unlock()
		team.share(parts, min(parts, workers), task)
		return
	}
	for part := range parts {
		task.Run(part, 0)
	}
}

var team helpers

type helpers struct {
	inUse   sync.Mutex
	started int
	wake    chan struct{}

	task  Task
	parts int
	next  atomic.Int64

	// A helper joins only while there are vacancies, so the caller never waits for one that is yet to wake.
	joining   sync.Mutex
	vacancies int
	working   sync.WaitGroup
}

func (h *helpers) share(parts, workers int, task Task) {
	if h.wake == nil {
		// With room for a signal, none is lost on a helper that is about to sleep.
		h.wake = make(chan struct{}, 1024)
	}
	h.task, h.parts = task, parts
	h.next.Store(0)
	h.setVacancies(workers - 1)
	defer h.dismiss()
	for ; h.started < workers-1; h.started++ {
		go h.help()
	}
	for range workers - 1 {
		select {
		case h.wake <- struct{}{}:
		default:
		}
	}
	h.work(0)
}

func (h *helpers) setVacancies(count int) {
	h.joining.Lock()
	h.vacancies = count
	h.joining.Unlock()
}

func (h *helpers) dismiss() {
	h.setVacancies(0)
	h.working.Wait()
	h.task = nil
}

func (h *helpers) help() {
	for {
		if worker := h.join(); worker > 0 {
			h.work(worker)
			h.working.Done()
		} else {
			<-h.wake
		}
	}
}

// join returns the helper's number as a worker, or 0 if it is not needed.
func (h *helpers) join() int {
	h.joining.Lock()
	defer h.joining.Unlock()
	if h.vacancies == 0 || int(h.next.Load()) >= h.parts {
		return 0
	}
	h.working.Add(1)
	h.vacancies--
	return h.vacancies + 1
}

func (h *helpers) work(worker int) {
	for part := int(h.next.Add(1)) - 1; part < h.parts; part = int(h.next.Add(1)) - 1 {
		h.task.Run(part, worker)
	}
}
