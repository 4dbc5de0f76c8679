package strictjson

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// Each of these returns nil or the zero value where the key is left out or wrong.

func (o *Object) number(key, want string, valid func(float64) bool) *float64 {
	var value float64
	if o.Take(key, &value, want) && o.Require(valid(value), key, want) {
		return &value
	}
	return nil
}

// Number reads a number within bounds.
func (o *Object) Number(key string, least, most float64) *float64 {
	return o.number(key, fmt.Sprintf("a number from %g to %g", least, most), func(x float64) bool { return x >= least && x <= most })
}

// Positive reads a number above 0.
func (o *Object) Positive(key string) *float64 {
	return o.number(key, "a number above 0", func(x float64) bool { return x > 0 })
}

func isWhole(x float64, least, most int64) bool {
	return x == math.Trunc(x) && x >= float64(least) && x <= float64(most)
}

// Whole reads a whole number within bounds. It may be written as 1e3 or 5.0.
func (o *Object) Whole(key string, least, most int64) *int64 {
	want := fmt.Sprintf("a whole number from %d to %d", least, most)
	if value := o.number(key, want, func(x float64) bool { return isWhole(x, least, most) }); value != nil {
		return new(int64(*value))
	}
	return nil
}

// Count reads a whole number from 1 to most.
func (o *Object) Count(key string, most int) int { return int(OrZero(o.Whole(key, 1, int64(most)))) }

// IsList reports whether a key holds a list.
func (o *Object) IsList(key string) bool { return o.Has(key) && o.fields[key][0] == '[' }

// Counts reads one such number, or a list of them.
func (o *Object) Counts(key string, most int) (counts []int) {
	if !o.IsList(key) {
		if count := o.Count(key, most); count != 0 {
			return []int{count}
		}
		return nil
	}
	var values []float64
	want := fmt.Sprintf("a list of whole numbers from 1 to %d", most)
	if !o.Take(key, &values, want) || !o.Require(len(values) > 0, key, want) {
		return nil
	}
	for _, value := range values {
		if !o.Require(isWhole(value, 1, int64(most)), key, want) {
			return nil
		}
		counts = append(counts, int(value))
	}
	return counts
}

// Choice reads one of the options.
func (o *Object) Choice(key string, options ...string) string {
	var value string
	want := "one of " + strings.Join(options, ", ")
	if o.Take(key, &value, want) && o.Require(slices.Contains(options, value), key, want) {
		return value
	}
	return ""
}

// OrZero is what value points to, if anything.
func OrZero[T any](value *T) (zero T) {
	if value == nil {
		return zero
	}
	return *value
}
