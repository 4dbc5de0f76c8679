//go:build js && wasm

// Command wasm is the bridge between a worker's JavaScript and pkg/experiment.
//
// It holds conversion only. Each file registers plain Go functions by name with
// handle, and site/api/engine.js calls them by that name.
package main

import (
	"math"

	setup "github.com/modewise/modewise/internal/base/progress"
)

// eachPercent drops the reports that add less than a hundredth, since each costs a call into JavaScript.
func eachPercent(report func(stage string, done float64, guess floats)) setup.Watcher {
	var lastStage setup.Stage
	var lastPercent float64
	return func(stage setup.Stage, done float64) {
		if percent := math.Floor(100 * done); stage != lastStage || percent != lastPercent {
			lastStage, lastPercent = stage, percent
			report(string(stage), done, nil)
		}
	}
}

func main() {
	setup.Watch(eachPercent(reportProgress))
	if err := export(); err != nil {
		panic(err)
	}
	select {}
}
