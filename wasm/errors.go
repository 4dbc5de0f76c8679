//go:build js && wasm

package main

import (
	"errors"
	"maps"

	"github.com/modewise/modewise/internal/fault"
	"github.com/modewise/modewise/pkg/tensorio"
)

// describe gives the API's ModewiseError: the message and the code, with the details beside them.
func describe(err error) fault.Note {
	described := fault.Describe(err)
	if choice, ok := errors.AsType[*tensorio.ChoiceError](err); ok {
		described.Details = maps.Collect(maps.All(described.Details))
		described.Details["arrays"] = choice.Arrays
	}
	if described.Details["key"] == "" {
		delete(described.Details, "key")
	}
	return described
}
