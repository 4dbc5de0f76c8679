package fill

import (
	"cmp"
	"math"
	"slices"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/base/limits"
	"github.com/modewise/modewise/internal/fitting/selftuning"
	"github.com/modewise/modewise/pkg/tensor"
)

func check(x *tensor.Dense, o Options) error {
	if x == nil || len(x.Shape) == 0 || slices.Min(x.Shape) < 1 || tensor.Size(x.Shape) != len(x.Data) {
		return fault.Errorf("empty", nil, "there is nothing to fill: give a tensor with as many values as its shape says, and at least one")
	}
	if i := slices.IndexFunc(x.Data, func(value float64) bool { return math.IsInf(value, 0) }); i >= 0 {
		return fault.Errorf("infinite", nil, "the entry at %v, counted from 0, is infinite: give it a value, or make it a gap", indexOf(i, x.Shape))
	}
	order := len(x.Shape)
	switch {
	case o.Variables != nil && (*o.Variables < OneUnit || *o.Variables >= order):
		return fault.Keyf("bad-option", "variables", "is not one of the data's %d modes: name one of them, or none", order)
	case o.MaxGap < 0:
		return fault.Keyf("bad-option", "maxGap", "is %d: give the length of the longest run of gaps to fill", o.MaxGap)
	case o.Leave != nil && len(o.Leave) != len(x.Data):
		return fault.Keyf("bad-option", "leave", "has %d elements: give one for each of the %d entries", len(o.Leave), len(x.Data))
	}
	err := cmp.Or(checkTime(x.Shape, o), o.check("the fills"))
	for name, own := range o.BoundsOf {
		err = cmp.Or(err, own.over(o.Bounds).check(name))
	}
	return err
}

func checkTime(shape []int, o Options) error {
	t := o.Time
	switch {
	case t == nil:
		return nil
	case t.Mode < 0 || t.Mode >= len(shape):
		return fault.Keyf("bad-option", "time", "is not one of the data's %d modes: name one of them", len(shape))
	case o.Variables != nil && *o.Variables == t.Mode:
		return fault.Keyf("bad-option", "variables", "names the mode of times: name another mode, or none")
	case t.At == nil:
		return nil
	}
	sorted := slices.Compact(slices.Sorted(slices.Values(t.At)))
	if len(t.At) != shape[t.Mode] || len(sorted) != len(t.At) || !isFinite(sorted[len(sorted)-1]-sorted[0]) {
		return fault.Keyf("bad-option", "time", "needs %d different times, one for each index of its mode, and none missing", shape[t.Mode])
	}
	return nil
}

func (b Bounds) check(what string) error {
	if low, high := b.limits(); !(low <= high) || math.IsInf(low, 1) || math.IsInf(high, -1) {
		return fault.Keyf("bad-option", "min", "is %g and max is %g for %s: give a min that is no greater than the max", low, high, what)
	}
	return nil
}

// over takes from the common bounds what b lacks.
func (b Bounds) over(common Bounds) Bounds {
	return Bounds{Min: cmp.Or(b.Min, common.Min), Max: cmp.Or(b.Max, common.Max)}
}

func (b Bounds) limits() (low, high float64) {
	return *cmp.Or(b.Min, new(math.Inf(-1))), *cmp.Or(b.Max, new(math.Inf(1)))
}

func isFinite(value float64) bool { return !math.IsNaN(value) && !math.IsInf(value, 0) }

func checkMemory(x *tensor.Dense, shape []int, budget int64) error {
	known := 0
	for _, value := range x.Data {
		if !math.IsNaN(value) {
			known++
		}
	}
	size, allowed := len(x.Data), float64(cmp.Or(budget, limits.DefaultBudget))
	if needed := memory(shape, known); needed > allowed {
		return fault.Errorf("over-budget", fault.Details{"needed": math.Ceil(needed), "budget": allowed},
			"filling %d entries would take about %s of memory, and %s is allowed: fill the data in %.0f parts, or raise the budget",
			size, limits.Bytes(needed), limits.Bytes(allowed), math.Ceil(needed/allowed))
	}
	return nil
}

// memory bounds the bytes that filling takes in the working layout of this shape, with this many known entries.
func memory(shape []int, known int) float64 {
	// These many numbers are held for each entry, and for each gap besides.
	const ofEntry, ofGap = 20, 18
	size := tensor.Size(shape)
	if len(shape) < limits.MinOrder {
		shape = []int{1, shape[0]}
	}
	return 8*float64(ofEntry*size+ofGap*(size-known)) + selftuning.Bytes(shape, affordableRank(shape), float64(known))
}
