package sweep

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/modewise/modewise/internal/base/catalogue"
)

// Method is a method of the spec, with the label and the solver keys that its series gave it.
type Method struct {
	Name  string `json:"method"`
	Label string `json:"label,omitempty"`
	Keys  Keys   `json:"solver,omitempty"`
}

// Keys is a JSON object of solver keys in one fixed spelling, so that it can be compared. It is "" if there are none.
type Keys string

// MarshalJSON writes the object.
func (k Keys) MarshalJSON() ([]byte, error) { return []byte(k), nil }

// UnmarshalJSON reads an object, in which null stands for a key that is left out.
func (k *Keys) UnmarshalJSON(text []byte) error {
	var values map[string]any
	if err := json.Unmarshal(text, &values); err != nil {
		return err
	}
	maps.DeleteFunc(values, func(_ string, value any) bool { return value == nil })
	*k = keysOf(values)
	return nil
}

func keysOf(values map[string]any) Keys {
	if len(values) == 0 {
		return ""
	}
	return Keys(mustMarshal(values))
}

func (k Keys) values() (values map[string]any) {
	if k != "" && json.Unmarshal([]byte(k), &values) != nil {
		panic("sweep: solver keys that are not JSON")
	}
	return values
}

// usedBy leaves out the keys that only other methods have, lest a curve be named after a key that did nothing.
func (k Keys) usedBy(method string) Keys {
	values := k.values()
	maps.DeleteFunc(values, func(key string, _ any) bool {
		uses := func(option catalogue.Option) bool { return option.Uses(key) }
		return slices.ContainsFunc(catalogue.Methods, uses) && !uses(catalogue.Methods.Named(method))
	})
	return keysOf(values)
}

// foreign returns a key that is not a solver's, or "".
func (k Keys) foreign() string {
	for _, key := range slices.Sorted(maps.Keys(k.values())) {
		if !isSolverKey(key) {
			return fmt.Sprintf("%.40q", key)
		}
	}
	return ""
}

// String gives the keys in words, such as `stepScale 0.9, weights "s^2"`.
func (k Keys) String() string {
	var words []string
	values := k.values()
	for _, key := range slices.Sorted(maps.Keys(values)) {
		words = append(words, fmt.Sprintf("%s %#v", key, values[key]))
	}
	return strings.Join(words, ", ")
}

// IsPlain reports whether the method has neither a label nor keys of its own.
func (m Method) IsPlain() bool { return m.Label == "" && m.Keys == "" }

// String gives the method in words that tell it from any other.
func (m Method) String() string {
	words := m.Name
	if m.Keys != "" {
		words += ", " + m.Keys.String()
	}
	if m.Label != "" {
		return m.Label + " (" + words + ")"
	}
	return words
}

// place orders the plain methods as legends do, and puts all others after them.
func (m Method) place() int {
	if m.IsPlain() {
		return slices.Index(methods, m.Name)
	}
	return len(methods)
}
