package sweep

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/modewise/modewise/internal/base/catalogue"
)

// Setting is what the trials of one panel of a figure have in common. What it leaves out, the data or the axis gives.
type Setting struct {
	Shape []int `json:"shape,omitempty"`
	// Order is the number of modes, where the axis gives their size.
	Order    int    `json:"order,omitempty"`
	Rank     []int  `json:"rank,omitempty"`
	Ensemble string `json:"ensemble"`
}

// Problem names a truth with its measurements. A zero value leaves a key to the spec.
type Problem struct {
	Setting
	Kind string `json:"kind"`
	M    int    `json:"m,omitempty"`
	P    int    `json:"p,omitempty"`
	// Value is that of the axis, unless the axis is p.
	Value *float64 `json:"value,omitempty"`
	Seed  int64    `json:"seed"`
}

// String gives the setting in words, such as "SORS, 40×40×40×40, rank (6,6,6,6)".
func (s Setting) String() string { return strings.Join(s.words(true), ", ") }

// words leaves out the ensemble where no matrix is used.
func (s Setting) words(matrices bool) (words []string) {
	if matrices {
		words = append(words, catalogue.Ensembles.Named(s.Ensemble).Label)
	}
	if s.Shape != nil {
		words = append(words, join(s.Shape, "×"))
	}
	if s.Order > 0 {
		words = append(words, fmt.Sprint(s.Order, " modes"))
	}
	if s.Rank != nil {
		words = append(words, "rank ("+join(s.Rank, ",")+")")
	}
	return words
}

// cellKey tells problems apart by all but their seeds.
type cellKey struct {
	setting, kind string
	m, p          int
	value         float64
}

func (p Problem) cellKey() cellKey {
	key := cellKey{setting: p.String(), kind: p.Kind, m: p.M, p: p.P}
	if p.Value != nil {
		key.value = *p.Value
	}
	return key
}

// Number writes a value of an axis in full, and a whole one without an exponent.
func Number(value float64) string {
	if value == math.Trunc(value) && math.Abs(value) < 1e15 {
		return strconv.FormatFloat(value, 'f', 0, 64)
	}
	return strconv.FormatFloat(value, 'g', -1, 64)
}

func join(values []int, separator string) string {
	words := make([]string, len(values))
	for i, value := range values {
		words[i] = strconv.Itoa(value)
	}
	return strings.Join(words, separator)
}
