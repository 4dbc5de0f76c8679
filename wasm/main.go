//go:build js && wasm

// Command wasm is the bridge between a worker's JavaScript and pkg/experiment.
//
// It holds conversion only. Each file registers plain Go functions by name with
// handle, and site/api/engine.js calls them by that name.
package main

func main() {
	if err := export(); err != nil {
		panic(err)
	}
	select {}
}
