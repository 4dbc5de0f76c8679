//go:build js && wasm

package main

import (
	"github.com/modewise/modewise/internal/base/fault"
)

// describe gives the API's ModewiseError: the message and the code, with the details beside them.
func describe(err error) fault.Note {
	described := fault.Describe(err)
	if described.Details["key"] == "" {
		delete(described.Details, "key")
	}
	return described
}
