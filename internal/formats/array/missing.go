package array

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/pkg/tensor"
)

// MissingOffer is the code of the notes that OfferMissing gives.
const MissingOffer = "missing-offer"

// MarkMissing turns the entries that hold one of the codes into gaps.
func (s *Session) MarkMissing(t *tensor.Dense, codes []float64) {
	for at, code := range codes {
		if slices.Index(codes, code) != at {
			continue
		}
		// A file of float32 holds the nearest that it can to a code such as -999.9.
		single, count := code, 0
		if code != math.Trunc(code) || math.Abs(code) > 1e15 {
			single = float64(float32(code))
		}
		for flat, v := range t.Data {
			if v == code || v == single && v != 0 {
				t.Data[flat] = math.NaN()
				count++
			}
		}
		details := fault.Details{"value": code, "count": count}
		if count == 0 {
			s.Notef("missing-unused", details, "No entry is %s, so that code marked nothing as missing.", NumberText(code))
		} else {
			s.Notef("missing-marked", details, "Entries that are %s were taken as missing: %d of %d.", NumberText(code), count, len(t.Data))
		}
	}
}

// NumberText writes the fewest digits that give v back, with an exponent only where it is very large or small.
func NumberText(v float64) string {
	if size := math.Abs(v); size != 0 && (size < 1e-4 || size >= 1e15) {
		return strconv.FormatFloat(v, 'e', -1, 64)
	}
	return strconv.FormatFloat(v, 'f', -1, 64)
}

// extreme follows the least of some values, and the next above it.
type extreme struct {
	value, next      float64
	count, nextCount int
}

func (e *extreme) see(v float64) {
	switch {
	case !(v <= e.next):
	case v == e.value:
		e.count++
	case v < e.value:
		*e = extreme{value: v, count: 1, next: e.value, nextCount: e.count}
	case v == e.next:
		e.nextCount++
	default:
		e.next, e.nextCount = v, 1
	}
}

// isCode judges the least value, where the greatest of the others is far.
func (e *extreme) isCode(far float64) bool {
	gap, spread := e.next-e.value, far-e.next
	if e.value == 0 || !(spread > 0) {
		return false
	}
	digits := strings.Trim(NumberText(e.value), "-")
	nines := strings.HasPrefix(digits, "99") && strings.Trim(digits, "9.") == ""
	usual := nines || slices.Contains([]string{"999.25", "8888", "32767", "32768", "65535", "2147483647", "2147483648"}, digits)
	if e.count == 1 {
		return gap > spread && (usual || math.Abs(e.value) >= 1e20 && gap > 1e6*spread)
	}
	return gap > spread || usual && e.count > 2*e.nextCount
}

// codesOfVariables finds a few negative codes, such as −200, that lie far below one variable's values if not below all.
func codesOfVariables(t *tensor.Dense, variables *int) (codes []float64) {
	const most = 3
	if variables == nil {
		return nil
	}
	count, stride := t.Shape[*variables], tensor.Size(t.Shape[*variables+1:])
	lows := slices.Repeat([]extreme{{value: math.Inf(1), next: math.Inf(1)}}, count)
	highs := slices.Repeat([]float64{math.Inf(-1)}, count)
	for flat, v := range t.Data {
		i := flat / stride % count
		if lows[i].see(v); v > highs[i] {
			highs[i] = v
		}
	}
	for i, low := range lows {
		if low.value < 0 && low.isCode(highs[i]) && len(codes) < most && !slices.Contains(codes, low.value) {
			codes = append(codes, low.value)
		}
	}
	return codes
}

// OfferMissing points out values that look like marks for "not measured". The offers keep the codes in use.
// Variables, unless nil, is a mode whose slices each have their own range.
func (s *Session) OfferMissing(t *tensor.Dense, inUse []float64, variables *int) {
	none := extreme{value: math.Inf(1), next: math.Inf(1)}
	low, high, small := none, none, none
	for _, v := range t.Data {
		low.see(v)
		high.see(-v)
		small.see(math.Abs(v))
	}
	var offered []float64
	offer := func(code float64, count int, evidence string) {
		written := NumberText(code)
		offered = append(offered, code)
		s.Notef("missing-offer",
			Offer("Take "+written+" as missing", Options{"missing": append(slices.Clone(inUse), code)}, fault.Details{"value": code, "count": count}),
			`%d of %d entries are %s, %s. They are taken as values, unless you mark them as missing.`,
			count, len(t.Data), written, evidence)
	}
	varied := -high.value > low.next
	switch {
	case low.isCode(-high.value):
		offer(low.value, low.count, "which looks like a code")
	case varied && slices.Contains([]float64{-1, -9}, low.value) && low.next >= 0 && low.count > 1 && -high.value > 1:
		offer(low.value, low.count, "and no other is negative")
	}
	if high.isCode(-low.value) {
		offer(-high.value, high.count, "which looks like a code")
	}
	for _, code := range codesOfVariables(t, variables) {
		if !slices.Contains(offered, code) {
			count := 0
			for _, v := range t.Data {
				if v == code {
					count++
				}
			}
			offer(code, count, "which looks like a code")
		}
	}
	zerosAdded := slices.ContainsFunc(s.Notes, func(note fault.Note) bool { return note.Code == "unlisted-zero" })
	// Counts are often zero, but then they are often 1 as well.
	if varied && small.value == 0 && small.count > 3*small.nextCount && 200*small.count >= len(t.Data) && !zerosAdded {
		offer(0, small.count, "far more than hold the nearest other value")
	}
}
