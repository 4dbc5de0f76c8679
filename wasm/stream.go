//go:build js && wasm && !lean

package main

import (
	"bufio"
	"io"
)

// stream makes a Uint8Array of what write writes, a piece at a time: a large file never sits in wasm memory.
func stream(write func(io.Writer) error) (placeholder, error) {
	place := placeholder{Indices: []int{}}
	pieces := bufio.NewWriterSize(&place, 1<<18)
	if err := write(pieces); err != nil {
		return place, err
	}
	err := pieces.Flush()
	return place, err
}
