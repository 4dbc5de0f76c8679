package tensorio

import (
	"fmt"
	"slices"
	"strings"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/base/limits"
	"github.com/modewise/modewise/internal/formats/array"
	"github.com/modewise/modewise/internal/formats/npy"
)

// ArrayInfo describes one array of a file.
type ArrayInfo struct {
	Name  string `json:"name"`
	Shape []int  `json:"shape"`
}

// ChoiceError reports that a file holds several arrays that could be meant.
// Read it again with one of their names as [Options.Array].
type ChoiceError struct {
	Arrays []ArrayInfo
	// unknown is the name that was asked for and is not there, if any.
	unknown string
	choices []array.Choice
}

// Unwrap gives the error its code and details.
func (e *ChoiceError) Unwrap() error {
	return fault.Errorf("choose-array", fault.Details{"arrays": e.Arrays, "choices": e.choices}, "%s", e.Error())
}

func (e *ChoiceError) Error() string {
	lead := "the file holds several arrays"
	if e.unknown != "" {
		lead = "the file holds no array " + array.Quote(e.unknown)
	}
	return lead + `; set "array" to one of ` + listArrays(e.Arrays)
}

func listArrays(arrays []ArrayInfo) string {
	const most = 12
	var names []string
	for _, a := range arrays[:min(len(arrays), most)] {
		names = append(names, fmt.Sprintf("%s (%s)", array.Quote(a.Name), array.ShapeText(a.Shape)))
	}
	if len(arrays) > most {
		names = append(names, fmt.Sprintf("and %d more", len(arrays)-most))
	}
	return strings.Join(names, ", ")
}

// describe lists the arrays that keep accepts.
func describe(arrays []*array.Array, keep func(*array.Array) bool) []ArrayInfo {
	var infos []ArrayInfo
	for _, a := range arrays {
		if keep(a) {
			infos = append(infos, ArrayInfo{Name: a.Name, Shape: a.Shape})
		}
	}
	return infos
}

func usable(a *array.Array) bool { return a.Refusal == nil }

// fromArrays reads a file of named arrays as a bundle, a result or a single tensor.
func fromArrays(arrays []*array.Array, options Options, numpy bool, s *array.Session) (*Data, error) {
	if options.Array == "" && options.Mask == "" {
		if data, err := fromWhole(arrays, numpy, s); data != nil || err != nil {
			return data, err
		}
	}
	mask, negated, err := findMask(arrays, options.Mask)
	if err != nil {
		return nil, err
	}
	chosen, err := choose(arrays, options.Array, mask, s)
	if err != nil {
		return nil, err
	}
	data := &Data{Name: chosen.Name}
	if data.Tensor, err = chosen.Dense(s); err != nil {
		return nil, withOthers(err, arrays, chosen)
	}
	if all := describe(arrays, func(a *array.Array) bool { return a == chosen || isTensor(a) }); len(all) > 1 {
		data.Arrays = all
	}
	if mask == nil {
		s.OfferMasks(masksOf(chosen, arrays))
		return data, nil
	}
	known, err := mask.Dense(s)
	if err != nil {
		return nil, err
	}
	data.Excluded, err = s.ApplyMask(data.Tensor, known, mask.Name, negated)
	return data, err
}

// fromWhole reads arrays that belong together. It returns nil and no error if they do not.
func fromWhole(arrays []*array.Array, numpy bool, s *array.Session) (*Data, error) {
	stored := store{arrays: array.Index(arrays), session: s}
	switch format, err := stored.format(); {
	case err != nil:
		return nil, err
	case format == bundleFormat && !numpy:
		return nil, badBundle("y", `it looks like a measurement bundle, which must be a .npz file since its layout is row-major; to read one array instead, set "array"`)
	case format == bundleFormat:
		bundle, err := stored.bundle()
		return &Data{Bundle: bundle}, err
	case format == sketchFormat:
		return stored.sketch()
	case format == resultFormat:
		return stored.expandedResult()
	}
	t, err := npy.ReadSparse(stored.arrays, s)
	if t == nil {
		return nil, err
	}
	return &Data{Tensor: t}, nil
}

// isTensor reports whether an array is worth offering: a vector cannot be solved for.
func isTensor(a *array.Array) bool { return usable(a) && a.Order >= limits.MinOrder }

// withOthers adds to the refusal of one array the others that could be taken.
func withOthers(err error, arrays []*array.Array, refused *array.Array) error {
	others := describe(arrays, func(a *array.Array) bool { return a != refused && isTensor(a) })
	if refused.Refusal == nil || len(others) == 0 {
		return err
	}
	return fault.Errorf(refused.Refusal.Code, fault.Details{"array": refused.Name, "arrays": others, "choices": plainChoices(others)},
		`%v; or set "array" to another: %s`, err, listArrays(others))
}

func plainChoices(arrays []ArrayInfo) []array.Choice {
	choices := make([]array.Choice, len(arrays))
	for i, a := range arrays {
		choices[i] = array.Choice{Label: a.Name, Detail: array.ShapeText(a.Shape), Options: array.Options{"array": a.Name}}
	}
	return choices
}

func masksOf(chosen *array.Array, arrays []*array.Array) (names []string) {
	for _, a := range arrays {
		if a.MayMask(chosen) {
			names = append(names, a.Name)
		}
	}
	return names
}

// findMask returns nil for no name.
func findMask(arrays []*array.Array, name string) (mask *array.Array, negated bool, err error) {
	if name == "" {
		return nil, false, nil
	}
	byName := array.Index(arrays)
	if mask = byName[name]; mask == nil {
		mask, negated = byName[strings.TrimPrefix(name, array.Negation)], true
	}
	if mask == nil || len(arrays) == 1 {
		return nil, false, fault.Errorf("bad-mask", fault.Details{"array": name},
			"the file holds no mask %s beside a tensor; it holds %s", array.Quote(name), listArrays(describe(arrays, usable)))
	}
	return mask, negated, nil
}

// choose picks the named array, or else the only one of the highest order. A mask narrows the choice to the arrays that it fits.
func choose(arrays []*array.Array, choice string, mask *array.Array, s *array.Session) (*array.Array, error) {
	if choice != "" {
		if at := slices.IndexFunc(arrays, func(a *array.Array) bool { return a.Name == choice }); at >= 0 {
			return arrays[at], nil
		}
		if all := describe(arrays, usable); len(all) > 0 {
			return nil, &ChoiceError{Arrays: all, unknown: choice, choices: plainChoices(all)}
		}
	}
	if mask != nil {
		arrays = slices.DeleteFunc(slices.Clone(arrays), func(a *array.Array) bool { return a == mask })
		if fitting := slices.DeleteFunc(slices.Clone(arrays), func(a *array.Array) bool { return !array.MaskFits(mask.Shape, a.Shape) }); len(fitting) > 0 {
			arrays = fitting
		}
	}
	// An unusable array still counts, so that a complex tensor is refused and not passed over for its axis.
	best := arrays[0]
	for _, a := range arrays {
		if a.Order > best.Order || (a.Order == best.Order && usable(a) && (!usable(best) || best.MayMask(a))) {
			best = a
		}
	}
	if rivals := describe(arrays, func(a *array.Array) bool { return usable(a) && a.Order == best.Order }); len(rivals) > 1 {
		question := &ChoiceError{Arrays: rivals, choices: plainChoices(rivals)}
		if masks := masksOf(best, arrays); mask == nil && len(masks) > 0 {
			question.choices = slices.Insert(question.choices, 0, array.Choice{
				Label: best.Name + ", with " + masks[0] + " as its mask", Detail: array.ShapeText(best.Shape),
				Options: array.Options{"array": best.Name, "mask": masks[0]},
			})
		}
		return nil, question
	}
	if others := describe(arrays, func(a *array.Array) bool { return a != best && a.Shape != nil }); len(others) > 0 {
		s.Notef("array-taken", fault.Details{"array": best.Name},
			"Took %s, the one real array of the highest order. The file also holds %s.", array.Quote(best.Name), listArrays(others))
	}
	return best, nil
}
