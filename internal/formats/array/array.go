// Package array holds what the file formats share: an array that is listed
// before it is loaded, the memory budget, and the decoding of stored numbers.
package array

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/modewise/modewise/internal/limits"
	"github.com/modewise/modewise/pkg/tensor"
)

// Array is one named array of a file. Listing it costs no memory; Load does.
type Array struct {
	Name  string
	Shape []int
	// Order ranks the array among its neighbours when none is named. It is
	// below len(Shape) where a format pads vectors into matrices.
	Order int
	// Refusal says why the array is not a real tensor, as a predicate: "holds text".
	// Load is nil if it is set.
	Refusal string
	Load    func(*Session) (*tensor.Dense, error)
	// Text reads an array that is a single string. It is nil for any other.
	Text func() (string, error)
}

// Reasons for a refusal that several formats give.
const (
	Complex = "holds complex numbers, and only real tensors can be recovered: save its real part or its magnitude"
	Text    = "holds text, not numbers"
	Empty   = "is empty"
)

// Dense loads the array, or says why it cannot be.
func (a *Array) Dense(s *Session) (*tensor.Dense, error) {
	if a.Refusal != "" {
		return nil, fmt.Errorf("%s %s", a.Title(), a.Refusal)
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
		return 0, fmt.Errorf("the array claims %d dimensions, and the limit is %d", len(shape), limits.MaxFileOrder)
	}
	count, ok := limits.Product(shape)
	if !ok {
		return 0, fmt.Errorf("the sizes %s are negative or overflow when multiplied: the file is damaged", ShapeText(shape))
	}
	return count, nil
}

// Truncated is the error for a header that claims more than the file holds.
func Truncated(what string, claimed, held int64) error {
	return fmt.Errorf("the file is truncated or damaged: %s needs %d bytes, but only %d are there; copy or save it again",
		what, claimed, held)
}

// Inflatable reports whether deflate can turn so many packed bytes into so many unpacked ones.
func Inflatable(packed, unpacked uint64) bool {
	const bestRatio = 1032 // two bits for a match of 258 bytes
	return unpacked/bestRatio <= packed
}
