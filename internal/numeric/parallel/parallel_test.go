package parallel

import (
	"runtime"
	"sync"
	"sync/atomic"
	"testing"
)

type taskFunc func(part, worker int)

func (f taskFunc) Run(part, worker int) { f(part, worker) }

func TestEveryPartRunsOnceAndNoWorkerTwiceAtATime(t *testing.T) {
	var callers sync.WaitGroup
	for range 3 {
		callers.Go(func() {
			for round := range 200 {
				runs, busy := make([]int, round%17), make([]atomic.Bool, 1+round%5)
				For(len(runs), len(busy), taskFunc(func(part, worker int) {
					if busy[worker].Swap(true) {
						t.Errorf("worker %d runs two parts at a time", worker)
					}
					var inner atomic.Int32
					For(3, 3, taskFunc(func(int, int) { inner.Add(1) }))
					runtime.Gosched()
					runs[part] += int(inner.Load())
					busy[worker].Store(false)
				}))
				for part, count := range runs {
					if count != 3 {
						t.Errorf("part %d of %d ran %d inner parts, want 3", part, len(runs), count)
					}
				}
			}
		})
	}
	callers.Wait()
}

// Each part waits for the others, so this ends only if they run side by side.
func TestHelpersJoin(t *testing.T) {
	if !Possible {
		t.Skip("wasm has one thread")
	}
	const workers = 8
	for range 50 {
		var arrived sync.WaitGroup
		arrived.Add(workers)
		For(workers, workers, taskFunc(func(int, int) {
			arrived.Done()
			arrived.Wait()
		}))
	}
}

func TestSharingAllocatesNothing(t *testing.T) {
	var task Task = taskFunc(func(int, int) { runtime.Gosched() })
	if allocations := testing.AllocsPerRun(100, func() { For(8, 4, task) }); allocations > 0 {
		t.Errorf("%g allocations", allocations)
	}
}
