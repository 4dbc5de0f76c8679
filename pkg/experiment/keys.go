package experiment

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/modewise/modewise/internal/base/catalogue"
	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/base/limits"
	"github.com/modewise/modewise/internal/spec/steprule"
)

// field finds a key of the catalogue in a spec, by the fields' JSON names.
func (s *Spec) field(key catalogue.Key) reflect.Value {
	value := reflect.ValueOf(s).Elem()
	for name := range strings.SplitSeq(key.Name, ".") {
		for i := range value.NumField() {
			if tagged, _, _ := strings.Cut(value.Type().Field(i).Tag.Get("json"), ","); tagged == name {
				value = value.Field(i)
				break
			}
		}
	}
	return value
}

// clone shares nothing with s.
func (s *Spec) clone() Spec {
	clone := *s
	for _, key := range catalogue.Keys {
		switch field := clone.field(key); {
		case field.IsZero():
		case field.Kind() == reflect.Pointer:
			value := reflect.New(field.Type().Elem())
			value.Elem().Set(field.Elem())
			field.Set(value)
		case field.Kind() == reflect.Slice && field.Len() == 0:
			field.SetZero()
		case field.Kind() == reflect.Slice:
			field.Set(reflect.AppendSlice(reflect.Zero(field.Type()), field))
		}
	}
	return clone
}

// check holds each key to its range. What depends on several keys, or on the data, is the plan's to check.
func (s *Spec) check() error {
	for _, key := range catalogue.Keys {
		field := s.field(key)
		if field.IsZero() {
			continue
		}
		if key.Type == catalogue.Formula {
			if _, err := steprule.Parse(key.Name, field.String()); err != nil {
				return err
			}
		} else if field = reflect.Indirect(field); !allows(key, field) {
			return fault.Keyf("bad-value", key.Name, "must be %s (it is %.40s)", key.Wanted(), fmt.Sprint(field.Interface()))
		}
	}
	for _, key := range perModeKeys {
		if count := s.field(catalogue.KeyNamed(key)).Len(); count > limits.MaxOrder || (count == 1 && key == "shape") {
			return fault.Keyf("bad-value", key, "must be %s", wantPerMode)
		}
	}
	return nil
}

var (
	perModeKeys = []string{"shape", "rank", "truth.rank"}
	wantPerMode = fmt.Sprintf("a list of %d to %d whole numbers, one for each mode", limits.MinOrder, limits.MaxOrder)
)

func allows(key catalogue.Key, value reflect.Value) bool {
	switch {
	case value.CanInt():
		return key.Allows(float64(value.Int()))
	case value.CanFloat():
		return key.Allows(value.Float())
	case key.Type == catalogue.Choice:
		return slices.Contains(key.Choices, value.String())
	}
	for i := 0; key.Type == catalogue.Sizes && i < value.Len(); i++ {
		if !allows(key, value.Index(i)) {
			return false
		}
	}
	return true
}

// isResolved is set for a spec with its defaults filled in, as a plan, a result and a fix hold one.
func (s *Spec) isResolved() bool {
	return s.Shape != nil && s.Seed != nil && s.Method != "" && s.MaxIterations != nil && s.Tolerance != nil
}

// over lays the solver keys of s over base, whose other keys stay. Those that s leaves out stay too,
// unless s is resolved: there, a key that is left out has been chosen to be.
func (s *Spec) over(base Spec) Spec {
	for _, key := range catalogue.Keys {
		if field := s.field(key); key.Solver && (s.isResolved() || !field.IsZero()) {
			base.field(key).Set(field)
		}
	}
	return base.clone()
}

// uses reports whether a solver key counts for the spec's method.
func (s *Spec) uses(key string) bool { return catalogue.Methods.Named(s.Method).Uses(key) }
