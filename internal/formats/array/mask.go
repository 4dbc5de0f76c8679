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
	if a == other || a.Refusal != nil || other.Logical || !MaskFits(a.Shape, other.Shape) {
		return false
	}
	name := strings.ToLower(a.Name[strings.LastIndexAny(a.Name, "./")+1:])
	return a.Logical || strings.HasSuffix(name, "mask") || slices.Contains([]string{"known", "observed", "omega"}, name)
}

// MaskFits reports whether a mask has a tensor's sizes in their order, though it may lack some.
func MaskFits(mask, shape []int) bool {
	hasExtent := slices.ContainsFunc(mask, func(size int) bool { return size > 1 })
	return slices.Equal(mask, shape) || hasExtent && len(mask) <= len(shape) && alignMask(mask, shape, false) != nil
}

// alignMask gives a mask the size 1 in the modes that it lacks. It matches from the first mode or from the last,
// and returns nil if the sizes do not fit.
func alignMask(mask, shape []int, fromLast bool) []int {
	if slices.EqualFunc(mask, shape, func(own, size int) bool { return own == size || own == 1 }) {
		return mask
	}
	sizes := slices.DeleteFunc(slices.Clone(mask), func(size int) bool { return size == 1 })
	aligned, modes := slices.Repeat([]int{1}, len(shape)), slices.All(shape)
	if fromLast {
		slices.Reverse(sizes)
		modes = slices.Backward(shape)
	}
	for k, size := range modes {
		if len(sizes) > 0 && sizes[0] == size {
			aligned[k], sizes = size, sizes[1:]
		}
	}
	if len(sizes) > 0 {
		return nil
	}
	return aligned
}

// OfferMasks points out the first few arrays that could be the tensor's mask.
func (s *Session) OfferMasks(names []string) {
	const most = 3
	for _, name := range names[:min(len(names), most)] {
		s.Notef("mask-offer", Offer("Use "+Quote(name)+" as the mask", Options{"mask": name}, fault.Details{"array": name}),
			`The file also holds %s, which looks like a mask, and was not applied. Set "mask" to it if it is true where an entry is known.`, Quote(name))
	}
}

// ApplyMask makes a gap of each entry where the mask is false, or true if it is negated. A mask that lacks
// modes, as one of land and sea lacks time, marks a region with nothing to fill: its entries are returned as excluded.
func (s *Session) ApplyMask(t, mask *tensor.Dense, name string, negated bool) (excluded []bool, err error) {
	details, aligned := fault.Details{"array": name}, alignMask(mask.Shape, t.Shape, false)
	if !MaskFits(mask.Shape, t.Shape) {
		return nil, fault.Errorf("bad-mask", details,
			"the mask %s is %s, but the tensor is %s: choose a mask with the tensor's sizes, or some of them in their order", Quote(name), ShapeText(mask.Shape), ShapeText(t.Shape))
	}
	if !slices.Equal(aligned, alignMask(mask.Shape, t.Shape, true)) {
		return nil, fault.Errorf("bad-mask", details,
			"the mask %s is %s, which fits the %s tensor in several ways: give it the size 1 in each mode that it lacks", Quote(name), ShapeText(mask.Shape), ShapeText(t.Shape))
	}
	if at := slices.IndexFunc(mask.Data, func(v float64) bool { return v != 0 && v != 1 }); at >= 0 {
		return nil, fault.Errorf("bad-mask", details,
			"the mask %s holds %g, but may hold only true and false, or 1 and 0", Quote(name), mask.Data[at])
	}
	consequence := "missing"
	if len(mask.Data) < len(t.Data) {
		excluded, consequence = make([]bool, len(t.Data)), "a region to leave empty, since it lacks some modes. To have them filled, give it the tensor's whole shape"
	}
	var kept, hidden variety
	for flat, value := range t.Data {
		if (mask.Data[placeIn(aligned, t.Shape, flat)] == 1) != negated {
			kept.see(value)
			continue
		}
		hidden.see(value)
		if t.Data[flat] = math.NaN(); excluded != nil {
			excluded[flat] = true
		}
	}
	s.Notef("mask-applied", fault.Details{"array": name, "count": hidden.count},
		"The mask %s marks %d of %d entries as %s.", Quote(name), hidden.count, len(t.Data), consequence)
	if hidden.varied && !kept.varied {
		opposite := name
		if !negated {
			opposite = Negation + name
		}
		s.Notef("mask-reversed", Offer("Reverse the mask", Options{"mask": opposite}, fault.Details{"array": name}),
			`The entries that the mask keeps are all alike, so it may be the wrong way round. Set "mask" to %s to reverse it.`, Quote(opposite))
	}
	return excluded, nil
}

// placeIn finds the element of an aligned mask that covers an entry.
func placeIn(aligned, shape []int, flat int) (place int) {
	stride := 1
	for k, size := range slices.Backward(shape) {
		place += flat % size % aligned[k] * stride
		flat, stride = flat/size, stride*aligned[k]
	}
	return place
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
