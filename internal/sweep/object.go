package sweep

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// object reads one JSON object strictly. It keeps the first fault, so that a
// caller can take every key and then ask once.
type object struct {
	prefix string // the path to this object, such as "panels[0]."
	fields map[string]json.RawMessage
	known  []string
	fault  error
}

func openObject(text []byte, path string) *object {
	o := &object{}
	name := "a sweep"
	if path != "" {
		o.prefix, name = path+".", path
	}
	err := json.Unmarshal(text, &o.fields)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		line := 1 + bytes.Count(text[:min(int(syntax.Offset), len(text))], []byte("\n"))
		o.fault = fmt.Errorf("the sweep is not valid JSON: line %d: %w", line, err)
	} else if err != nil || o.fields == nil {
		o.fault = fmt.Errorf("%s must be a JSON object, {…}", name)
	}
	return o
}

// take decodes a key into value, and reports whether it was there and well formed.
func (o *object) take(key string, value any, want string) bool {
	o.known = append(o.known, key)
	text, present := o.fields[key]
	if !present {
		return false
	}
	return o.require(string(text) != "null" && json.Unmarshal(text, value) == nil, key, want)
}

func (o *object) require(holds bool, key, want string) bool {
	if !holds && o.fault == nil {
		o.fault = fmt.Errorf("%s%s must be %s", o.prefix, key, want)
	}
	return holds
}

// count reads a whole number from 1 to most, or 0 where the key is left out.
func (o *object) count(key string, most int) int {
	var value int
	want := fmt.Sprintf("a whole number from 1 to %d", most)
	if o.take(key, &value, want) {
		o.require(value >= 1 && value <= most, key, want)
	}
	return value
}

// counts reads one such number or a list of them, or nil where the key is left out.
func (o *object) counts(key string, most int) []int {
	if !bytes.HasPrefix(o.fields[key], []byte("[")) {
		if value := o.count(key, most); value != 0 {
			return []int{value}
		}
		return nil
	}
	var values []int
	want := fmt.Sprintf("a list of whole numbers from 1 to %d", most)
	if o.take(key, &values, want) {
		o.require(len(values) > 0 && slices.Min(values) >= 1 && slices.Max(values) <= most, key, want)
	}
	return values
}

// choice reads one of the options; the first is the default.
func (o *object) choice(key string, options []string) string {
	value := options[0]
	want := "one of " + strings.Join(options, ", ")
	if o.take(key, &value, want) {
		o.require(slices.Contains(options, value), key, want)
	}
	return value
}

// close returns the first fault. An unknown key goes before the others, since
// a misspelt key also shows up as a missing one.
func (o *object) close() error {
	for _, key := range slices.Sorted(maps.Keys(o.fields)) {
		if !slices.Contains(o.known, key) {
			return fmt.Errorf("unknown key %.60q; the keys here are %s", o.prefix+key, strings.Join(o.known, ", "))
		}
	}
	return o.fault
}
