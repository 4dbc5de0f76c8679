// Package array holds what the file formats share: an array that is listed
// before it is loaded, the memory budget, and the decoding of stored numbers.
package array

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/base/limits"
	"github.com/modewise/modewise/pkg/tensor"
)

// Array is one named array of a file. Listing it costs no memory; Load does.
type Array struct {
	Name  string
	Shape []int
	// Order ranks the array among its neighbours when none is named. It is
	// below len(Shape) where a format pads vectors into matrices.
	Order int
	// Refusal says why the array is not a real tensor. Load is nil if it is set.
	Refusal *Refusal
	Load    func(*Session) (*tensor.Dense, error)
	// Logical is true for an array of truth values.
	Logical bool
	// Text reads an array that is a single string. It is nil for any other.
	Text func() (string, error)
	// Texts reads a vector of strings. It is nil for any other array.
	Texts func(*Session) ([]string, error)
}

// Refusal is an error's code, and its reason as a predicate: "holds text".
type Refusal struct{ Code, Reason string }

// Refusals that several formats give.
var (
	Complex = &Refusal{Code: "complex", Reason: "holds complex numbers, and only real tensors can be recovered: save its real part or its magnitude"}
	Text    = &Refusal{Code: "not-numbers", Reason: "holds text, not numbers"}
	Empty   = &Refusal{Code: "empty", Reason: "is empty"}
)

// Dense loads the array, or says why it cannot be.
func (a *Array) Dense(s *Session) (*tensor.Dense, error) {
	if a.Refusal != nil {
		return nil, fault.Errorf(a.Refusal.Code, fault.Details{"array": a.Name}, "%s %s", a.Title(), a.Refusal.Reason)
	}
	t, err := a.Load(s)
	if err != nil && a.Name != "" {
		return nil, fmt.Errorf("%s: %w", a.Title(), err)
	}
	return t, err
}

// Title names the array in a message.
func (a *Array) Title() string {
	if a.Name == "" {
		return "the array"
	}
	return "array " + Quote(a.Name)
}

// Index finds arrays by name.
func Index(arrays []*Array) map[string]*Array {
	byName := make(map[string]*Array, len(arrays))
	for _, a := range arrays {
		byName[a.Name] = a
	}
	return byName
}

// Quote puts a piece of a user's file into a message, cut short if it is long.
func Quote(text string) string {
	const most = 60
	count := 0
	for at := range text {
		if count++; count > most {
			return strconv.Quote(text[:at] + "…")
		}
	}
	return strconv.Quote(text)
}

// ShapeText writes sizes for a message: "2×3×4".
func ShapeText(shape []int) string {
	if len(shape) == 0 {
		return "a single number"
	}
	sizes := make([]string, len(shape))
	for k, n := range shape {
		sizes[k] = strconv.Itoa(n)
	}
	return strings.Join(sizes, "×")
}

// Count multiplies the sizes that a file claims.
func Count(shape []int) (int64, error) {
	if len(shape) > limits.MaxFileOrder {
		return 0, fault.Errorf("too-large", fault.Details{"most": limits.MaxFileOrder},
			"the array claims %d dimensions, and the limit is %d", len(shape), limits.MaxFileOrder)
	}
	count, ok := limits.Product(shape)
	if !ok {
		return 0, fault.Errorf("damaged", nil, "the sizes %s are negative or overflow when multiplied: the file is damaged", ShapeText(shape))
	}
	return count, nil
}

// Truncated is the error for a header that claims more than the file holds.
func Truncated(what string, claimed, held int64) error {
	return fault.Errorf("truncated", fault.Details{"needed": claimed, "held": held},
		"the file is truncated or damaged: %s needs %d bytes, but only %d are there; copy or save it again",
		what, claimed, held)
}

// Inflatable reports whether deflate can turn so many packed bytes into so many unpacked ones.
func Inflatable(packed, unpacked uint64) bool {
	const bestRatio = 1032 // two bits for a match of 258 bytes
	return unpacked/bestRatio <= packed
}
