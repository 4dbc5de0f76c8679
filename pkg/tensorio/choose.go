package tensorio

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/modewise/modewise/internal/formats/array"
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

func usable(a *array.Array) bool { return a.Refusal == "" }

// fromArrays reads a file of named arrays as a bundle, a result or a single tensor.
func fromArrays(arrays []*array.Array, choice string, numpy bool, s *array.Session) (*Data, error) {
	if len(arrays) == 0 {
		return nil, errors.New("the file holds no array")
	}
	stored := store{arrays: array.Index(arrays), session: s}
	if choice == "" {
		switch format, err := stored.format(); {
		case err != nil:
			return nil, err
		case format == bundleFormat && !numpy:
			return nil, errors.New(`it looks like a measurement bundle, which must be a .npz file since its layout is row-major; to read one array instead, set "array"`)
		case format == bundleFormat:
			bundle, err := stored.bundle()
			return &Data{Bundle: bundle}, err
		case format == resultFormat:
			t, err := stored.result()
			return &Data{Tensor: t}, err
		}
	}
	chosen, err := choose(arrays, choice, s)
	if err != nil {
		return nil, err
	}
	t, err := chosen.Dense(s)
	return &Data{Tensor: t, Name: chosen.Name}, err
}

// choose picks the named array, or else the only one of the highest order.
func choose(arrays []*array.Array, choice string, s *array.Session) (*array.Array, error) {
	if choice != "" {
		if at := slices.IndexFunc(arrays, func(a *array.Array) bool { return a.Name == choice }); at >= 0 {
			return arrays[at], nil
		}
		if all := describe(arrays, usable); len(all) > 0 {
			return nil, &ChoiceError{Arrays: all, unknown: choice}
		}
	}
	// An unusable array still counts, so that a complex tensor is refused and not passed over for its axis.
	best := arrays[0]
	for _, a := range arrays {
		if a.Order > best.Order || (a.Order == best.Order && usable(a) && !usable(best)) {
			best = a
		}
	}
	if rivals := describe(arrays, func(a *array.Array) bool { return usable(a) && a.Order == best.Order }); len(rivals) > 1 {
		return nil, &ChoiceError{Arrays: rivals}
	}
	if others := describe(arrays, func(a *array.Array) bool { return a != best }); len(others) > 0 {
		s.Notef("Took %s, the one real array of the highest order. The file also holds %s.", array.Quote(best.Name), listArrays(others))
	}
	return best, nil
}
