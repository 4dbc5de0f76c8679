package experiment

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/modewise/modewise/internal/limits"
)

// ParseSpec reads a spec from JSON. An unknown key, a fraction for an integer
// or a value out of range is a [*SpecError]; null stands for the default.
func ParseSpec(text []byte) (Spec, error) {
	if len(text) > limits.MaxSpecBytes {
		return Spec{}, &SpecError{"", "a spec may take " + limits.Bytes(limits.MaxSpecBytes) + " at most: is this a data file?"}
	}
	var value json.RawMessage
	if err := json.Unmarshal(bytes.TrimPrefix(text, []byte("\ufeff")), &value); err != nil {
		return Spec{}, &SpecError{"", fmt.Sprintf(`the spec is not JSON (%v): write it like {"shape": [12, 12, 12], "rank": 3}`, err)}
	}
	var s Spec
	err := object(map[string]reader{
		"shape": perMode(&s.Shape, false),
		"rank":  perMode((*[]int)(&s.Rank), true),
		"seed":  optional(&s.Seed, func(dst *int64) reader { return integer(dst, 0, limits.MaxSeed) }),
		"truth": object(map[string]reader{
			"kind":      choice(&s.Truth.Kind, randomTruth, pictureTruth),
			"core":      choice(&s.Truth.Core, gaussian, uniform),
			"condition": number(&s.Truth.Condition, 1, 1e12),
			"rank":      perMode((*[]int)(&s.Truth.Rank), true),
		}),
		"noise": number(&s.Noise, 0, 1e6),
		"operator": object(map[string]reader{
			"kind":     choice(&s.Operator.Kind, twoStage, oneStage, vectorized, completion),
			"ensemble": choice(&s.Operator.Ensemble, sors, gaussian, rademacher),
			"q":        integer(&s.Operator.Q, 1, limits.MaxOrder),
			"m":        sizes((*[]int)(&s.Operator.M), true, 1, limits.MaxMeasurements),
			"p":        integer(&s.Operator.P, 1, limits.MaxMeasurements),
		}),
		"method":        choice(&s.Method, "weighted-rgd", "rgd", "tiht", "cg", "auto"),
		"eta":           optional(&s.Eta, positive),
		"step":          positive(&s.Step),
		"maxIterations": optional(&s.MaxIterations, func(dst *int) reader { return integer(dst, 0, limits.MaxIterations) }),
		"tolerance":     optional(&s.Tolerance, func(dst *float64) reader { return number(dst, 0, 1) }),
		"targetError":   positive(&s.TargetError),
	})("", value)
	return s, err
}

// UnmarshalJSON is [ParseSpec].
func (s *Spec) UnmarshalJSON(text []byte) (err error) {
	*s, err = ParseSpec(text)
	return err
}

// checked returns a copy that shares nothing with s, held to the same rules as a parsed spec.
func (s *Spec) checked() (Spec, error) {
	text, err := json.Marshal(s)
	if err != nil {
		return Spec{}, &SpecError{"", "every number in a spec must be finite"}
	}
	return ParseSpec(text)
}

// A reader stores the value of one key.
type reader func(key string, value json.RawMessage) error

func shortened(text string) string {
	if runes := []rune(text); len(runes) > 40 {
		return string(runes[:40]) + "…"
	}
	return text
}

func mustBe(key, what string, value json.RawMessage) error {
	return refuse(key, "must be %s, not %s", what, shortened(string(value)))
}

func object(fields map[string]reader) reader {
	return func(key string, value json.RawMessage) error {
		known := strings.Join(slices.Sorted(maps.Keys(fields)), ", ")
		owner, prefix := "the spec", ""
		if key != "" {
			owner, prefix = key, key+"."
		}
		var values map[string]json.RawMessage
		if json.Unmarshal(value, &values) != nil || values == nil {
			return &SpecError{key, mustBe(owner, "an object with keys among "+known, value).Error()}
		}
		for _, name := range slices.Sorted(maps.Keys(values)) {
			read, ok := fields[name]
			if !ok {
				return &SpecError{prefix + name, fmt.Sprintf("unknown key %q: the keys of %s are %s", shortened(prefix+name), owner, known)}
			}
			if string(values[name]) == "null" {
				continue
			}
			if err := read(prefix+name, values[name]); err != nil {
				return err
			}
		}
		return nil
	}
}

func optional[T any](dst **T, read func(*T) reader) reader {
	return func(key string, value json.RawMessage) error {
		*dst = new(T)
		return read(*dst)(key, value)
	}
}

func choice(dst *string, options ...string) reader {
	return func(key string, value json.RawMessage) error {
		if json.Unmarshal(value, dst) != nil || !slices.Contains(options, *dst) {
			return mustBe(key, `one of "`+strings.Join(options, `", "`)+`"`, value)
		}
		return nil
	}
}

func numberWithin(value json.RawMessage, least, most float64) (float64, bool) {
	x, err := strconv.ParseFloat(string(value), 64)
	return x, err == nil && x >= least && x <= most
}

func ranged(dst *float64, least, most float64, what string) reader {
	return func(key string, value json.RawMessage) error {
		var ok bool
		if *dst, ok = numberWithin(value, least, most); !ok {
			return mustBe(key, what, value)
		}
		return nil
	}
}

func number(dst *float64, least, most float64) reader {
	return ranged(dst, least, most, fmt.Sprintf("a number from %g to %g", least, most))
}

func positive(dst *float64) reader {
	return ranged(dst, math.SmallestNonzeroFloat64, math.MaxFloat64, "a number above 0")
}

func integer[T int | int64](dst *T, least, most T) reader {
	return func(key string, value json.RawMessage) error {
		x, ok := numberWithin(value, float64(least), float64(most))
		if !ok || x != math.Trunc(x) {
			return mustBe(key, fmt.Sprintf("a whole number from %d to %d", least, most), value)
		}
		*dst = T(x)
		return nil
	}
}

func perMode(dst *[]int, orSingle bool) reader {
	return sizes(dst, orSingle, limits.MinOrder, limits.MaxSize)
}

func sizes(dst *[]int, orSingle bool, shortest, most int) reader {
	what := fmt.Sprintf("a list of %d to %d whole numbers from 1 to %d", shortest, limits.MaxOrder, most)
	if orSingle {
		what += ", or one such number"
	}
	return func(key string, value json.RawMessage) error {
		var items []json.RawMessage
		if isList := json.Unmarshal(value, &items) == nil; !isList && orSingle {
			items = []json.RawMessage{value}
		} else if len(items) < shortest || len(items) > limits.MaxOrder {
			return mustBe(key, what, value)
		}
		*dst = make([]int, len(items))
		for i, item := range items {
			if integer(&(*dst)[i], 1, most)(key, item) != nil {
				return mustBe(key, what, value)
			}
		}
		return nil
	}
}
