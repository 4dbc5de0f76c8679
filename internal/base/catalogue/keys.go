package catalogue

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/modewise/modewise/internal/base/limits"
)

// Type is what a key holds.
type Type string

const (
	Whole  Type = "whole"
	Number Type = "number"
	// Sizes is a whole number, or a list of them.
	Sizes  Type = "sizes"
	Choice Type = "choice"
	Flag   Type = "flag"
	// Formula is text in the key's variables, or a number within its range.
	Formula Type = "formula"
)

// Key is one key of a spec.
type Key struct {
	// Name is the whole path, such as "operator.p".
	Name string `json:"-"`
	Type Type   `json:"type"`
	// Least and Most bound a number. Where Most is 0, any number above Least will do.
	Least float64 `json:"least"`
	Most  float64 `json:"most,omitempty"`
	// Default is nil where it depends on the rest of the spec.
	Default   any      `json:"default,omitempty"`
	Choices   []string `json:"choices,omitempty"`
	Variables []string `json:"variables,omitempty"`
	// Solver marks the keys that choose the solver and leave the problem as it is.
	Solver bool `json:"solver"`
}

func choice(name string, solver bool, choices ...string) Key {
	return Key{Name: name, Type: Choice, Default: choices[0], Choices: choices, Solver: solver}
}

// Keys lists every key of a spec. Those within one object stand together.
var Keys = []Key{
	{Name: "shape", Type: Sizes, Least: 1, Most: limits.MaxSize},
	{Name: "rank", Type: Sizes, Least: 1, Most: limits.MaxSize},
	{Name: "seed", Type: Whole, Most: limits.MaxSeed, Default: DefaultSeed},
	choice("truth.kind", false, RandomTruth, PictureTruth),
	choice("truth.core", false, Gaussian, UniformCore),
	{Name: "truth.condition", Type: Number, Least: 1, Most: 1e12, Default: 1},
	{Name: "truth.rank", Type: Sizes, Least: 1, Most: limits.MaxSize},
	{Name: "noise", Type: Number, Most: 1e6, Default: 0},
	choice("operator.kind", false, Kinds.Names()...),
	choice("operator.ensemble", false, Ensembles.Names()...),
	{Name: "operator.q", Type: Whole, Least: 1, Most: limits.MaxOrder, Default: DefaultQ},
	{Name: "operator.m", Type: Sizes, Least: 1, Most: limits.MaxMeasurements},
	{Name: "operator.p", Type: Whole, Least: 1, Most: limits.MaxMeasurements},
	choice("method", true, Methods.Names()...),
	{Name: "eta", Type: Number, Solver: true},
	{Name: "step", Type: Number, Solver: true},
	{Name: "weights", Type: Formula, Default: PaperWeights, Variables: []string{"l", "d", "k", "s", "mean"}, Solver: true},
	{Name: "stepScale", Type: Formula, Default: 1, Variables: []string{"l", "d"}, Solver: true},
	choice("start", true, SpectralStart, RandomStart),
	{Name: "maxRank", Type: Whole, Least: 1, Most: limits.MaxSize, Solver: true},
	{Name: "smoothing", Type: Flag, Default: true, Solver: true},
	{Name: "maxIterations", Type: Whole, Most: limits.MaxIterations, Default: DefaultMaxIterations, Solver: true},
	{Name: "tolerance", Type: Number, Most: 1, Default: DefaultTolerance, Solver: true},
	{Name: "targetError", Type: Number, Solver: true},
}

// KeyNamed is the zero Key if there is no such one.
func KeyNamed(name string) Key {
	if i := slices.IndexFunc(Keys, func(key Key) bool { return key.Name == name }); i >= 0 {
		return Keys[i]
	}
	return Key{}
}

// Allows reports whether the key can hold this number.
func (k Key) Allows(x float64) bool {
	if k.Most == 0 {
		return x > k.Least && x <= math.MaxFloat64
	}
	return x >= k.Least && x <= k.Most && (k.Type == Number || x == math.Trunc(x))
}

// Wanted completes "the key must be …".
func (k Key) Wanted() string {
	switch {
	case k.Type == Choice:
		return "one of " + strings.Join(k.Choices, ", ")
	case k.Type == Flag:
		return "true or false"
	case k.Type == Formula:
		return "a formula in quotes, or a number above 0"
	case k.Type == Whole:
		return fmt.Sprintf("a whole number from %.0f to %.0f", k.Least, k.Most)
	case k.Type == Sizes:
		return fmt.Sprintf("given in whole numbers from %.0f to %.0f", k.Least, k.Most)
	case k.Most == 0:
		return fmt.Sprintf("a number above %g", k.Least)
	}
	return fmt.Sprintf("a number from %g to %g", k.Least, k.Most)
}
