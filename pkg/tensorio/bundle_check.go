package tensorio

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/base/limits"
	"github.com/modewise/modewise/internal/formats/array"
	"github.com/modewise/modewise/pkg/tensor"
)

// Check verifies all that the documentation of Bundle promises. Its messages use the arrays' stored names.
func (b *Bundle) Check() error {
	for _, check := range []func() error{b.checkArrays, b.checkSizes, b.checkOperator, b.checkTruth, b.checkSpec} {
		if err := check(); err != nil {
			return err
		}
	}
	return nil
}

// checkArrays finds the faults that only a bundle built in Go can have.
func (b *Bundle) checkArrays() error {
	truth := cmp.Or(b.TruthTucker, &tensor.Tucker{})
	for _, group := range []struct {
		name   string
		arrays []*tensor.Dense
		// listed arrays may not be nil.
		listed bool
	}{
		{"first", b.First, true}, {"truth_factor", truth.Factors, true},
		{"second", []*tensor.Dense{b.Second}, false}, {"truth", []*tensor.Dense{b.Truth}, false}, {"truth_core", []*tensor.Dense{truth.Core}, false},
	} {
		for k, t := range group.arrays {
			name := group.name
			if group.listed {
				name = fmt.Sprintf("%s_%d", name, k+1)
			}
			if (t != nil || group.listed) && !array.IsWhole(t) {
				return badBundle(name, "%q must hold as many numbers as its shape has entries, and at least one", name)
			}
		}
	}
	return nil
}

func (b *Bundle) checkSizes() error {
	if len(b.Y) == 0 {
		return badBundle("y", `"y", the measurements, is absent`)
	}
	if !array.Finite(b.Y) {
		return notFinite("y")
	}
	if len(b.Shape) < limits.MinOrder || len(b.Shape) > limits.MaxOrder {
		return badBundle("shape", `"shape" must give %d to %d sizes, but gives %d`, limits.MinOrder, limits.MaxOrder, len(b.Shape))
	}
	if slices.Min(b.Shape) < 1 || slices.Max(b.Shape) > limits.MaxSize {
		return badBundle("shape", `"shape" is %s, but each size must be from 1 to %d`, array.ShapeText(b.Shape), limits.MaxSize)
	}
	if len(b.Rank) != 0 && len(b.Rank) != len(b.Shape) {
		return badBundle("rank", `"rank" has %d numbers, but "shape" has %d`, len(b.Rank), len(b.Shape))
	}
	for k, r := range b.Rank {
		if r < 1 || r > b.Shape[k] {
			return badBundle("rank", `"rank" is %d in mode %d, but must be from 1 to that mode's size, %d`, r, k+1, b.Shape[k])
		}
	}
	return nil
}

func (b *Bundle) checkOperator() error {
	if b.Sketch != nil {
		return b.checkSketch()
	}
	entries, err := array.Count(b.Shape)
	if err != nil {
		return err
	}
	sors := len(b.SecondSigns) > 0 || len(b.SecondRows) > 0
	staged := len(b.First) > 0 || b.Second != nil || sors
	switch {
	case len(b.Entries) > 0 && staged:
		return badBundle("entries", `"entries" is the whole operator: leave out either it or the first and second stages`)
	case len(b.Entries) > 0:
		return b.checkIndices("entries", b.Entries, entries, true)
	case !staged:
		return badBundle("second", `there is no operator: add "first_1", "first_2", …, or "second", or "second_signs" with "second_rows", or "entries"`)
	case b.Second != nil && sors:
		return badBundle("second", `there are two second stages: keep either "second", or "second_signs" with "second_rows"`)
	}
	source := "the tensor has"
	if len(b.First) > 0 {
		source = "the first stage gives"
		if entries, err = b.checkFirst(); err != nil {
			return err
		}
	}
	switch {
	case sors:
		return b.checkSORS(entries, source)
	case b.Second != nil:
		if err := checkMatrix("second", b.Second); err != nil {
			return err
		}
		if b.Second.Shape[0] != len(b.Y) || int64(b.Second.Shape[1]) != entries {
			return badBundle("second", `"second" is %s, but must be %d×%d: "y" has %[2]d numbers and %[4]s %[3]d`,
				array.ShapeText(b.Second.Shape), len(b.Y), entries, source)
		}
	case int64(len(b.Y)) != entries:
		return badBundle("y", `"y" has %d numbers, but the first stage gives %d and there is no second stage`, len(b.Y), entries)
	}
	return nil
}

// checkFirst matches each matrix with a run of modes, and returns the size of the stage's output.
func (b *Bundle) checkFirst() (int64, error) {
	var rows []int
	modes := b.Shape
	for k, matrix := range b.First {
		name := fmt.Sprintf(firstPattern, k+1)
		if err := checkMatrix(name, matrix); err != nil {
			return 0, err
		}
		left, columns, taken := modes, 1, 0
		for ; len(modes) > 0 && (taken == 0 || columns < matrix.Shape[1]); taken++ {
			columns, modes = columns*modes[0], modes[1:]
		}
		if taken == 0 {
			return 0, badBundle(name, "%q has no mode left to measure: the matrices before it cover the whole shape", name)
		}
		if columns != matrix.Shape[1] {
			return 0, badBundle(name, "%q has %d columns, which is no product of the next sizes, %s: it must be rows × (sizes of its modes multiplied)",
				name, matrix.Shape[1], array.ShapeText(left))
		}
		rows = append(rows, matrix.Shape[0])
	}
	if len(modes) > 0 && slices.Max(modes) > 1 {
		return 0, badBundle(fmt.Sprintf(firstPattern, len(rows)+1), "no first-stage matrix measures the last sizes, %s: add %q", array.ShapeText(modes), fmt.Sprintf(firstPattern, len(rows)+1))
	}
	return array.Count(rows)
}

func (b *Bundle) checkSORS(columns int64, source string) error {
	if int64(len(b.SecondSigns)) != columns {
		return badBundle("second_signs", `"second_signs" has %d numbers, but %s %d`, len(b.SecondSigns), source, columns)
	}
	for _, sign := range b.SecondSigns {
		if math.Abs(sign) != 1 {
			return badBundle("second_signs", `"second_signs" must hold only 1 and -1, but holds %g`, sign)
		}
	}
	return b.checkIndices("second_rows", b.SecondRows, columns, false)
}

// checkIndices wants a distinct index below count for each measurement.
func (b *Bundle) checkIndices(name string, indices []int, count int64, ascending bool) error {
	if len(indices) != len(b.Y) {
		return badBundle(name, `%q has %d numbers, but "y" has %d`, name, len(indices), len(b.Y))
	}
	if !slices.IsSorted(indices) {
		if ascending {
			return badBundle(name, "%q must ascend", name)
		}
		indices = slices.Clone(indices)
		slices.Sort(indices)
	}
	for i, index := range indices {
		if index < 0 || int64(index) >= count {
			return badBundle(name, "%q holds %d, but counts from 0 to %d", name, index, count-1)
		}
		if i > 0 && index == indices[i-1] {
			return badBundle(name, "%q holds %d twice: keep one measurement for each", name, index)
		}
	}
	return nil
}

func (b *Bundle) checkTruth() error {
	var shape []int
	switch tucker := b.TruthTucker; {
	case b.Truth != nil && tucker != nil:
		return badBundle("truth", `there are two truths: keep either "truth", or "truth_core" with its factors`)
	case b.Truth != nil:
		shape = b.Truth.Shape
		if slices.ContainsFunc(b.Truth.Data, func(v float64) bool { return math.IsInf(v, 0) || math.IsNaN(v) && len(b.Entries) == 0 }) {
			return notFinite("truth")
		}
	case tucker == nil:
		return nil
	case tucker.Core == nil:
		return badBundle("truth_core", `the truth's factors have no "truth_core"`)
	default:
		var err error
		if shape, err = array.TuckerShape(tucker); err != nil {
			return fmt.Errorf("for the truth, %w", err)
		}
		if !array.Finite(tucker.Core.Data) {
			return notFinite("truth_core")
		}
		for k, factor := range tucker.Factors {
			if err := checkMatrix(fmt.Sprintf(truthFactorPattern, k+1), factor); err != nil {
				return err
			}
		}
	}
	if !slices.Equal(shape, b.Shape) {
		return badBundle("truth", `the truth is %s, but "shape" is %s`, array.ShapeText(shape), array.ShapeText(b.Shape))
	}
	return nil
}

func (b *Bundle) checkSpec() error {
	if b.Spec != "" && (len(b.Spec) > limits.MaxSpecBytes || !strings.HasPrefix(strings.TrimSpace(b.Spec), "{") || !json.Valid([]byte(b.Spec))) {
		return badBundle("spec", `"spec" must be a JSON object of solver keys, such as {"method": "auto"}`)
	}
	return nil
}

func checkMatrix(name string, t *tensor.Dense) error {
	if len(t.Shape) != 2 {
		return badBundle(name, "%q is %s, but must be a matrix", name, array.ShapeText(t.Shape))
	}
	if !array.Finite(t.Data) {
		return notFinite(name)
	}
	return nil
}

func notFinite(name string) error {
	return badBundle(name, "%q holds NaN or an infinity, but must be finite throughout", name)
}

// badBundle names the array at fault beside the message.
func badBundle(name, format string, args ...any) error {
	return fault.Errorf("bad-bundle", fault.Details{"array": name}, format, args...)
}
