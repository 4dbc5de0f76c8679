//go:build js && wasm

package main

// jsError is the API's ModewiseError.
type jsError struct {
	Message string `json:"message"`
}

func describe(err error) jsError {
	return jsError{Message: err.Error()}
}
