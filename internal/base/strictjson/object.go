// Package strictjson reads the JSON that people write, such as specs and sweep
// files. A fault names its key and says what would be right.
package strictjson

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/base/limits"
)

// Fault is what is wrong with a key, or with the whole text where Key is "".
type Fault struct {
	Key     string
	Message string
	code    string
}

func (f *Fault) Error() string { return f.Message }

// Unwrap gives the fault's code: bad-json, unknown-key or bad-value.
func (f *Fault) Unwrap() error {
	return fault.Errorf(f.code, fault.Details{"key": f.Key}, "%s", f.Message)
}

// Object is one JSON object. It keeps the first fault, so that a caller can
// take every key and then ask once. A key set to null counts as left out.
type Object struct {
	prefix string // the path to this object, such as "panels[0]."
	fields map[string]json.RawMessage
	known  []string
	fault  error
}

// Open reads a whole text, which name describes in messages.
func Open(text []byte, name string) *Object {
	if len(text) > limits.MaxSpecBytes {
		return &Object{fault: &Fault{"", fmt.Sprintf("%s may hold %s at most: is this a data file?", name, limits.Bytes(limits.MaxSpecBytes)), "bad-json"}}
	}
	return open(bytes.TrimPrefix(text, []byte("\uFEFF")), "", name)
}

// OpenPart reads an object that lies within another, at the given path.
func OpenPart(text []byte, path string) *Object {
	o := open(text, path, path)
	o.prefix = path + "."
	return o
}

func open(text []byte, key, name string) *Object {
	o := &Object{}
	err := json.Unmarshal(text, &o.fields)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		line := 1 + bytes.Count(text[:min(int(syntax.Offset), len(text))], []byte("\n"))
		o.fault = &Fault{key, fmt.Sprintf("%s is not valid JSON: line %d: %v", name, line, err), "bad-json"}
	} else if err != nil || o.fields == nil {
		o.fault = &Fault{key, name + " must be a JSON object, {…}", "bad-json"}
	}
	return o
}

// Has reports whether a key is given.
func (o *Object) Has(key string) bool {
	return o.fields[key] != nil && string(o.fields[key]) != "null"
}

// Take decodes a key into value, and reports whether it was there and well formed.
func (o *Object) Take(key string, value any, want string) bool {
	o.known = append(o.known, key)
	return o.Has(key) && o.Require(json.Unmarshal(o.fields[key], value) == nil, key, want)
}

// Require records that the key must be what is wanted, unless it holds.
func (o *Object) Require(holds bool, key, want string) bool {
	if !holds && o.fault == nil {
		message := o.prefix + key + " must be " + want
		if given := o.fields[key]; o.Has(key) && len(given) <= 40 {
			message += " (it is " + string(given) + ")"
		}
		o.fault = &Fault{o.prefix + key, message, "bad-value"}
	}
	return holds
}

// Within hands the object under a key to read, if it is given.
func (o *Object) Within(key string, read func(*Object)) {
	var text json.RawMessage
	if o.Take(key, &text, "a JSON object, {…}") && o.fault == nil {
		inner := OpenPart(text, o.prefix+key)
		read(inner)
		o.fault = inner.Close()
	}
}

// Fault returns the first fault so far, and lets unknown keys pass.
func (o *Object) Fault() error { return o.fault }

// Close returns the first fault, as a *Fault. An unknown key goes before the
// others, since a misspelt key also shows up as a missing one.
func (o *Object) Close() error {
	for _, key := range slices.Sorted(maps.Keys(o.fields)) {
		if !slices.Contains(o.known, key) {
			return &Fault{o.prefix + key, fmt.Sprintf("unknown key %.60q; the keys here are %s", o.prefix+key, strings.Join(o.known, ", ")), "unknown-key"}
		}
	}
	return o.fault
}
