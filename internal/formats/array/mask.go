package array

import (
	"math"
	"slices"
	"strings"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/pkg/tensor"
)

// Negation before a mask's name says that it is true where an entry is missing, as NumPy's masks are.
const Negation = "~"

// MayMask reports whether a looks like a mask for another array, by its shape and its type or name.
func (a *Array) MayMask(other *Array) bool {
	if a == other || a.Refusal != nil || other.Logical || !slices.Equal(a.Shape, other.Shape) {
		return false
	}
	name := strings.ToLower(a.Name[strings.LastIndexAny(a.Name, "./")+1:])
	return a.Logical || strings.HasSuffix(name, "mask") || slices.Contains([]string{"known", "observed", "omega"}, name)
}

// OfferMasks points out the first few arrays that could be the tensor's mask.
func (s *Session) OfferMasks(names []string) {
	const most = 3
	for _, name := range names[:min(len(names), most)] {
		s.Notef("mask-offer", Offer("Use "+Quote(name)+" as the mask", Options{"mask": name}, fault.Details{"array": name}),
			`The file also holds %s, which looks like a mask, and was not applied. Set "mask" to it if it is true where an entry is known.`, Quote(name))
	}
}

// ApplyMask makes a gap of each entry where the mask is false, or true if it is negated.
func (s *Session) ApplyMask(t, mask *tensor.Dense, name string, negated bool) error {
	if !slices.Equal(mask.Shape, t.Shape) {
		return fault.Errorf("bad-mask", fault.Details{"array": name},
			"the mask %s is %s, but the tensor is %s: choose a mask of the same shape", Quote(name), ShapeText(mask.Shape), ShapeText(t.Shape))
	}
	if at := slices.IndexFunc(mask.Data, func(v float64) bool { return v != 0 && v != 1 }); at >= 0 {
		return fault.Errorf("bad-mask", fault.Details{"array": name},
			"the mask %s holds %g, but may hold only true and false, or 1 and 0", Quote(name), mask.Data[at])
	}
	var kept, hidden variety
	for flat, v := range mask.Data {
		if (v == 1) != negated {
			kept.see(t.Data[flat])
		} else {
			hidden.see(t.Data[flat])
			t.Data[flat] = math.NaN()
		}
	}
	s.Notef("mask-applied", fault.Details{"array": name, "count": hidden.count},
		"The mask %s marks %d of %d entries as missing.", Quote(name), hidden.count, len(t.Data))
	if hidden.varied && !kept.varied {
		opposite := name
		if !negated {
			opposite = Negation + name
		}
		s.Notef("mask-reversed", Offer("Reverse the mask", Options{"mask": opposite}, fault.Details{"array": name}),
			`The entries that the mask keeps are all alike, so it may be the wrong way round. Set "mask" to %s to reverse it.`, Quote(opposite))
	}
	return nil
}

// variety tells whether any two numbers among some entries differ.
type variety struct {
	count       int
	last        float64
	has, varied bool
}

func (v *variety) see(value float64) {
	if v.count++; !math.IsNaN(value) {
		v.varied = v.varied || v.has && value != v.last
		v.last, v.has = value, true
	}
}
