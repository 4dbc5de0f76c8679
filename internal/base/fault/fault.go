// Package fault gives errors and notes a fixed code and their numbers, so that no caller has to read a sentence.
package fault

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
)

// Details are the values that a message mentions, by the names that the JS API gives them.
type Details = map[string]any

// Note is something that the user should know. It is JSON as {code, message, …details}.
type Note struct {
	Code    string
	Message string
	Details Details
}

// Notef words a note. The details may be nil.
func Notef(code string, details Details, format string, args ...any) Note {
	return Note{code, fmt.Sprintf(format, args...), details}
}

// MarshalJSON puts the details beside the code.
func (n Note) MarshalJSON() ([]byte, error) {
	flat := Details{"code": n.Code, "message": n.Message}
	maps.Copy(flat, n.Details)
	return json.Marshal(flat)
}

// Messages lists the notes' sentences. It is never nil.
func Messages(notes []Note) []string {
	messages := make([]string, len(notes))
	for i, note := range notes {
		messages[i] = note.Message
	}
	return messages
}

// Error is a refusal. A public error type carries one by returning it from Unwrap.
type Error struct{ Note }

func (e *Error) Error() string { return e.Message }

// Errorf words a refusal. The details may be nil.
func Errorf(code string, details Details, format string, args ...any) error {
	return &Error{Notef(code, details, format, args...)}
}

// Keyf words the refusal of a spec's key, with which the message begins.
func Keyf(code, key, format string, args ...any) error {
	return Errorf(code, Details{"key": key}, key+" "+format, args...)
}

// Describe gives err's whole message, with the code and details of the refusal that it wraps.
// Any other error has the code "failed".
func Describe(err error) Note {
	if refusal, ok := errors.AsType[*Error](err); ok {
		return Note{refusal.Code, err.Error(), refusal.Details}
	}
	return Note{Code: "failed", Message: err.Error()}
}
