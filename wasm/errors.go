//go:build js && wasm

package main

import (
	"errors"

	"github.com/modewise/modewise/pkg/experiment"
	"github.com/modewise/modewise/pkg/tensorio"
)

// jsError is the API's ModewiseError.
type jsError struct {
	Message string               `json:"message"`
	Key     string               `json:"key,omitempty"`
	Arrays  []tensorio.ArrayInfo `json:"arrays,omitempty"`
}

func describe(err error) jsError {
	described := jsError{Message: err.Error()}
	if fault, ok := errors.AsType[*experiment.SpecError](err); ok {
		described.Key = fault.Key
	}
	if choice, ok := errors.AsType[*tensorio.ChoiceError](err); ok {
		described.Arrays = choice.Arrays
	}
	return described
}
