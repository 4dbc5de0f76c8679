//go:build js && wasm

package main

import (
	"bytes"
	"encoding/json"
	"fmt"
)

var handlers = map[string]func(request []byte) (any, error){}

// none is the request or the reply of a handler that needs none.
type none struct{}

// handle registers a function under the name that JavaScript calls it by. Request and
// reply cross as JSON, but for fields of type floats or blob. The function must not block.
func handle[Request, Reply any](name string, function func(Request) (Reply, error)) {
	handlers[name] = func(text []byte) (any, error) {
		var request Request
		decoder := json.NewDecoder(bytes.NewReader(text))
		decoder.DisallowUnknownFields()
		if err := decoder.Decode(&request); err != nil {
			return nil, err
		}
		return function(request)
	}
}

// dispatch runs a handler and encodes its reply. A panic becomes an error, since it would end the program.
func dispatch(name string, request []byte) (reply []byte, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			reply, err = nil, fmt.Errorf("internal error in %s, a fault of Modewise itself: %v", name, cause)
		}
	}()
	handler, ok := handlers[name]
	if !ok {
		return nil, fmt.Errorf("the binary has no call named %q", name)
	}
	value, err := handler(request)
	if err != nil {
		return nil, err
	}
	return json.Marshal(value)
}
