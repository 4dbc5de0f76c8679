package array

import (
	"math"
	"slices"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/base/limits"
	"github.com/modewise/modewise/pkg/tensor"
)

// What the entries that a sparse file or a table leaves out may be.
const (
	Zero    = "zero"
	Missing = "missing"
)

// Session is the state of one read: the memory that is left, and what the user is to be told.
// A copy can try a reading out, and replace the original if that succeeds.
type Session struct {
	Notes []fault.Note

	unlisted    string
	limit, used float64
	listed      int
}

// NewSession starts a read that may allocate budget bytes, or the default for 0.
// An empty unlisted leaves the choice to the format.
func NewSession(budget int64, unlisted string) *Session {
	if budget <= 0 {
		budget = limits.DefaultBudget
	}
	return &Session{limit: float64(min(budget, limits.MaxUnpackedBytes)), unlisted: unlisted}
}

// Notef tells the user of something that the reader decided.
func (s *Session) Notef(code string, details fault.Details, format string, args ...any) {
	note := fault.Notef(code, details, format, args...)
	if !slices.ContainsFunc(s.Notes, func(given fault.Note) bool { return given.Message == note.Message }) {
		s.Notes = append(slices.Clip(s.Notes), note)
	}
}

// Left returns the bytes that may still be reserved.
func (s *Session) Left() int64 { return int64(s.limit - s.used) }

// Reserve accounts for memory before it is allocated.
func (s *Session) Reserve(bytes float64, what string) error {
	if s.used+bytes <= s.limit {
		s.used += bytes
		return nil
	}
	const message = "%s needs %s of memory, and only %s (%d numbers) would fit: %ssave a part of the data"
	needed, left := math.Ceil(s.used+bytes), limits.Bytes(s.limit-s.used)
	if needed <= limits.MaxUnpackedBytes {
		return fault.Errorf("over-budget", fault.Details{"needed": needed, "budget": s.limit},
			message, what, limits.Bytes(bytes), left, s.Left()/8, "raise the memory budget, or ")
	}
	return fault.Errorf("too-large", fault.Details{"size": min(needed, math.MaxFloat64), "most": limits.MaxUnpackedBytes},
		message, what, limits.Bytes(bytes), left, s.Left()/8, "")
}

// Release takes back a reservation whose memory is no longer held.
func (s *Session) Release(bytes float64) { s.used -= bytes }

// ReserveList accounts for names and headers. Their own, lower limit keeps listing a file quick.
func (s *Session) ReserveList(bytes int) error {
	if s.listed += bytes; s.listed > limits.MaxListBytes {
		return fault.Errorf("too-large", fault.Details{"most": limits.MaxListBytes},
			"the names and headers of its arrays take more than %s: save the tensor alone", limits.Bytes(limits.MaxListBytes))
	}
	return s.Reserve(float64(bytes), "the list of arrays")
}

// New allocates a tensor of zeros within the budget.
func (s *Session) New(shape []int) (*tensor.Dense, error) {
	if err := s.Reserve(denseBytes(shape), "a dense "+ShapeText(shape)+" tensor"); err != nil {
		return nil, err
	}
	if _, err := Count(shape); err != nil {
		return nil, err
	}
	return tensor.New(shape...), nil
}

// denseBytes works in floating point, where a product cannot wrap round.
func denseBytes(shape []int) float64 {
	if slices.Contains(shape, 0) {
		return 0
	}
	bytes := 8.0
	for _, n := range shape {
		bytes *= float64(n)
	}
	return min(bytes, math.MaxFloat64)
}

// Finite reports whether no value is NaN or infinite.
func Finite(values []float64) bool {
	return !slices.ContainsFunc(values, func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) })
}
