package experiment

import (
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/modewise/modewise/internal/base/catalogue"
	"github.com/modewise/modewise/internal/base/limits"
	"github.com/modewise/modewise/internal/base/strictjson"
)

// ParseSpec reads a spec from JSON. An unknown key, a fraction for an integer
// or a value out of range is a [*SpecError]; null stands for the default.
func ParseSpec(text []byte) (Spec, error) {
	var s Spec
	o := strictjson.Open(text, "the spec")
	s.read(o, "")
	err := o.Close()
	if err == nil {
		err = s.check()
	}
	if err != nil {
		return Spec{}, asSpecError(err)
	}
	return s, nil
}

// UnmarshalJSON is [ParseSpec].
func (s *Spec) UnmarshalJSON(text []byte) (err error) {
	*s, err = ParseSpec(text)
	return err
}

// read takes the keys of the object whose path is prefix.
func (s *Spec) read(o *strictjson.Object, prefix string) {
	lastPart := ""
	for _, key := range catalogue.Keys {
		name, within := strings.CutPrefix(key.Name, prefix)
		if part, _, nested := strings.Cut(name, "."); within && !nested {
			readKey(o, name, key, s.field(key))
		} else if within && part != lastPart {
			o.Within(part, func(inner *strictjson.Object) { s.read(inner, prefix+part+".") })
			lastPart = part
		}
	}
}

// readKey refuses what a Spec could not tell from a key left out, or could not hold.
func readKey(o *strictjson.Object, name string, key catalogue.Key, field reflect.Value) {
	var value any
	if !o.Take(name, &value, key.Wanted()) {
		return
	}
	if field.Kind() == reflect.Pointer {
		field.Set(reflect.New(field.Type().Elem()))
		field = field.Elem()
	}
	if o.Require(set(field, key, value), name, key.Wanted()) && o.IsList(name) && slices.Contains(perModeKeys, key.Name) {
		o.Require(field.Len() >= limits.MinOrder, name, wantPerMode)
	}
}

// set reports whether the JSON value suits the key.
func set(field reflect.Value, key catalogue.Key, value any) bool {
	switch value := value.(type) {
	case bool:
		if key.Type == catalogue.Flag {
			field.SetBool(value)
			return true
		}
	case string:
		if field.Kind() == reflect.String {
			field.SetString(value)
			return value != ""
		}
	case float64:
		if key.Type != catalogue.Choice && key.Type != catalogue.Flag && key.Allows(value) {
			setNumber(field, value)
			return true
		}
	case []any:
		for _, item := range value {
			if _, isNumber := item.(float64); !isNumber || key.Type != catalogue.Sizes || !set(field, key, item) {
				return false
			}
		}
		return len(value) > 0
	}
	return false
}

// setNumber appends to a list.
func setNumber(field reflect.Value, x float64) {
	switch {
	case field.CanFloat():
		field.SetFloat(x)
	case field.CanInt():
		field.SetInt(int64(x))
	case field.Kind() == reflect.String:
		field.SetString(strconv.FormatFloat(x, 'g', -1, 64))
	default:
		field.Set(reflect.Append(field, reflect.ValueOf(int(x))))
	}
}
