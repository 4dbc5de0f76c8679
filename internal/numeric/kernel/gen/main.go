// Command gen writes the wasm SIMD kernels, which the Go compiler cannot emit.
//
// kernels.wasm works in the Go instance's memory, so it can only be
// instantiated after Go, which in turn imports it. kernel-table.wasm breaks
// the cycle: Go imports its stubs, which jump through a table that
// kernels.wasm fills later.
//
// Usage: go run ./gen FOLDER
package main

import (
	"log"
	"os"
	"path/filepath"
)

// A family is one import of the Go side. Where it has several variants, an
// extra last argument picks one.
type family struct {
	name     string
	variants []*function
}

func families() []family {
	var outer, dot, passes []*function
	// Every tile up to 4×4, then the wider ones up to 2×6.
	for i := range 16 {
		outer = append(outer, outerTiles(1+i%4, 1+i/4))
	}
	for i := range 4 {
		outer = append(outer, outerTiles(1+i%2, 5+i/2))
	}
	for i := range 8 {
		dot = append(dot, dotTiles(1+i%2, 1+i/2))
	}
	for radix := 2; radix <= 5; radix++ {
		passes = append(passes, fftPass(radix, false), fftPass(radix, true))
	}
	return []family{
		{"outerTiles", outer},
		{"dotTiles", dot},
		{"copyStrided", []*function{copyStrided()}},
		{"axpy", []*function{axpy()}},
		{"times", []*function{times()}},
		{"fftPass", passes},
		{"fold", []*function{fold()}},
		{"unfold", []*function{unfold()}},
		{"gather", []*function{gather()}},
		{"scatter", []*function{scatter()}},
		{"transpose", []*function{transpose()}},
		{"collect", []*function{collect()}},
		{"spread", []*function{spread()}},
		{"rowSums", []*function{rowSums()}},
		{"columnSums", []*function{columnSums()}},
		{"joinLimbs", []*function{joinLimbs()}},
	}
}

func modules() map[string][]byte {
	all := families()
	return map[string][]byte{"kernels.wasm": kernelModule(all), "kernel-table.wasm": tableModule(all)}
}

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: gen FOLDER")
	}
	for name, module := range modules() {
		if err := os.WriteFile(filepath.Join(os.Args[1], name), module, 0o644); err != nil {
			log.Fatal(err)
		}
	}
}
