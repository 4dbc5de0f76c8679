//go:build js && wasm

package main

import (
	"runtime"
	"runtime/debug"

	"github.com/modewise/modewise/internal/base/limits"
)

const (
	// addressable leaves the runtime its share of wasm's 4 GiB.
	addressable = 4<<30 - 256<<20
	// large is the size of a problem from which garbage is worth more than the time to collect it.
	large = 32 << 20
)

// budget is the memory that this worker's problem may take.
var budget int64 = limits.DefaultBudget

// bounds are the limits that JavaScript checks itself, to refuse a file before it copies it.
type bounds struct {
	MaxFileBytes int64 `json:"maxFileBytes"`
}

func init() {
	handle("bounds", func(none) (bounds, error) { return bounds{limits.MaxFileBytes}, nil })
	handle("budget", func(bytes int64) (none, error) {
		budget = min(bytes, addressable)
		debug.SetMemoryLimit(max(budget, large))
		return none{}, nil
	})
}

// makeRoom comes before work of the given size. Wasm memory never shrinks, so what earlier
// work left must be free for reuse, and garbage may not double a large heap.
func makeRoom(bytes float64) {
	if bytes < large {
		debug.SetGCPercent(100)
		return
	}
	debug.SetGCPercent(20)
	runtime.GC()
}
