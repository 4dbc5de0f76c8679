//go:build js && wasm

package main

// This is the only file that touches JavaScript values. Its counterpart is site/api/bridge.js.

import (
	"encoding/json"
	"errors"
	"slices"
	"unsafe"

	"github.com/hack-pad/safejs"

	"github.com/modewise/modewise/pkg/tensor"
)

// floats is a Float64Array in JavaScript, and crosses as bytes.
type floats []float64

// blob is a Uint8Array in JavaScript.
type blob []byte

// passing is a blob that lasts only until the next one arrives, since it takes the same memory.
type passing []byte

var passingMemory []byte

// jsTensor is the API's Tensor.
type jsTensor struct {
	Shape []int  `json:"shape"`
	Data  floats `json:"data"`
}

// toJS returns nil, which is null, for nil.
func toJS(t *tensor.Dense) *jsTensor {
	if t == nil {
		return nil
	}
	return &jsTensor{t.Shape, t.Data}
}

func (t jsTensor) dense() *tensor.Dense {
	return &tensor.Dense{Shape: t.Shape, Data: t.Data}
}

// attachments is the array of Uint8Arrays that travels with the call in progress, both ways.
// Calls never overlap, because handlers do not block.
var attachments safejs.Value

// placeholder stands in the JSON for attachments, which JavaScript joins if there are several.
type placeholder struct {
	Indices []int `json:"$attached"`
	Floats  bool  `json:"floats"`
}

// export defines modewiseCall(name, requestJSON, attachments), which returns the JSON of {value} or {error}.
func export() error {
	function, err := safejs.FuncOf(func(_ safejs.Value, args []safejs.Value) any {
		defer func() { attachments = safejs.Undefined() }()
		value, err := call(args)
		if err != nil {
			described, _ := json.Marshal(describe(err)) // strings and integers always encode
			return `{"error":` + string(described) + "}"
		}
		return `{"value":` + string(value) + "}"
	})
	if err != nil {
		return err
	}
	return safejs.Global().Set("modewiseCall", function.Value())
}

// reportProgress calls the worker's modewiseProgress, which can post a message while Go is busy.
// A guess, unless nil, is a fill that is better than the last. The work matters more than a report that fails.
func reportProgress(stage string, done float64, guess floats) {
	arguments := []any{stage, done}
	if guess != nil {
		if array, err := newArray(bytesOf(guess)); err == nil {
			arguments = append(arguments, array)
		}
	}
	_, _ = safejs.Global().Call("modewiseProgress", arguments...)
}

func call(args []safejs.Value) ([]byte, error) {
	if len(args) != 3 {
		return nil, errors.New("modewiseCall takes a name, a request and its attachments")
	}
	name, nameErr := args[0].String()
	request, requestErr := args[1].String()
	if err := errors.Join(nameErr, requestErr); err != nil {
		return nil, err
	}
	attachments = args[2]
	return dispatch(name, []byte(request))
}

func (f floats) MarshalJSON() ([]byte, error) { return encode(bytesOf(f), true) }
func (b blob) MarshalJSON() ([]byte, error)   { return encode(b, false) }

func encode(content []byte, isFloats bool) ([]byte, error) {
	place := placeholder{Floats: isFloats}
	if _, err := place.Write(content); err != nil {
		return nil, err
	}
	return json.Marshal(place)
}

func (f *floats) UnmarshalJSON(text []byte) error {
	return detach(text, func(size int) []byte {
		*f = make(floats, size/8)
		return bytesOf(*f)
	})
}

func (b *blob) UnmarshalJSON(text []byte) error {
	return detach(text, func(size int) []byte {
		*b = make(blob, size)
		return *b
	})
}

func (p *passing) UnmarshalJSON(text []byte) error {
	return detach(text, func(size int) []byte {
		passingMemory = slices.Grow(passingMemory[:0], size)[:size]
		*p = passingMemory
		return *p
	})
}

// bytesOf views numbers in place, so that a large tensor is copied once.
func bytesOf(f floats) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(f))), 8*len(f))
}

// newArray makes a Uint8Array with a copy of content.
func newArray(content []byte) (array safejs.Value, err error) {
	constructor, err := safejs.Global().Get("Uint8Array")
	if err == nil {
		array, err = constructor.New(len(content))
	}
	if err == nil {
		_, err = safejs.CopyBytesToJS(array, content)
	}
	return array, err
}

// Write attaches a copy of content to the reply.
func (p *placeholder) Write(content []byte) (int, error) {
	array, err := newArray(content)
	if err != nil {
		return 0, err
	}
	index, err := attachments.Length()
	if err != nil {
		return 0, err
	}
	if err := attachments.SetIndex(index, array); err != nil {
		return 0, err
	}
	p.Indices = append(p.Indices, index)
	return len(content), nil
}

// detach copies the attachment that text names into the memory that allocate returns.
func detach(text []byte, allocate func(size int) []byte) error {
	var place *placeholder
	if err := json.Unmarshal(text, &place); err != nil || (place != nil && len(place.Indices) != 1) {
		return errors.New("numbers must come as a Float64Array, and a file as a Uint8Array")
	}
	if place == nil {
		return nil
	}
	array, err := attachments.Index(place.Indices[0])
	if err != nil {
		return err
	}
	size, err := array.Length()
	if err != nil {
		return err
	}
	_, err = safejs.CopyBytesToGo(allocate(size), array)
	return err
}
