// Package catalogue states what a spec can ask for: the methods, the kinds of operator, the ensembles,
// and each key with its range and its default. The site's copy, site/api/catalogue.js, is generated from it.
package catalogue

import "slices"

//go:generate go run ./gen ../../../site/api/catalogue.js

// The names that a spec uses.
const (
	WeightedRGD, RGD, TIHT, CG, Auto, SelfTuning = "weighted-rgd", "rgd", "tiht", "cg", "auto", "self-tuning"

	TwoStage, OneStage, Vectorized, Entries = "two-stage", "one-stage", "vectorized", "entries"
	SORS, Gaussian, Rademacher              = "sors", "gaussian", "rademacher"

	RandomTruth, PictureTruth, UniformCore = "random", "picture", "uniform"
	SpectralStart, RandomStart             = "spectral", "random"
)

const (
	// SuccessError is the paper's line between recovery and failure.
	SuccessError = 1e-2
	// DefaultEta is the η of the weights, in units of ‖y‖.
	DefaultEta           = 1e-12
	DefaultMaxIterations = 1000
	DefaultTolerance     = 1e-10
	DefaultSeed          = 1
	DefaultQ             = 2
	// PaperWeights is the paper's rule as a formula.
	PaperWeights = "s"
)

// Option is one value of a key that offers a choice.
type Option struct {
	Name  string `json:"-"`
	Label string `json:"label"`
	// BeyondPaper marks a method that the paper does not have.
	BeyondPaper bool `json:"beyondPaper"`
	// Keys are the keys of a spec that count for some options only, this one among them.
	Keys []string `json:"keys"`
}

// Options are in the order of a legend or a menu. The first is the default.
type Options []Option

// Methods, Kinds and Ensembles are the values of method, operator.kind and operator.ensemble.
var (
	Methods = Options{
		{WeightedRGD, "Weighted RGD", false, []string{"eta", "weights", "stepScale", "start"}},
		{RGD, "RGD", false, []string{"stepScale", "start"}},
		{TIHT, "TIHT", false, []string{"step", "start"}},
		{CG, "CG", true, []string{"start"}},
		{Auto, "Auto", true, []string{"start"}},
		{SelfTuning, "Self-tuning", true, []string{"maxRank", "smoothing"}},
	}
	Kinds = Options{
		{TwoStage, "Two-stage modewise", false, []string{"operator.ensemble", "operator.q", "operator.m", "operator.p"}},
		{OneStage, "One-stage modewise", false, []string{"operator.ensemble", "operator.q", "operator.m"}},
		{Vectorized, "Vectorized", false, []string{"operator.ensemble", "operator.p"}},
		{Entries, "Entries (completion)", true, []string{"operator.p"}},
	}
	Ensembles = Options{{SORS, "SORS", false, []string{}}, {Gaussian, "Gaussian", false, []string{}}, {Rademacher, "Rademacher", false, []string{}}}
)

// Names lists the options as a spec writes them.
func (o Options) Names() (names []string) {
	for _, option := range o {
		names = append(names, option.Name)
	}
	return names
}

// Named is the zero Option if there is no such one.
func (o Options) Named(name string) Option {
	if i := slices.IndexFunc(o, func(option Option) bool { return option.Name == name }); i >= 0 {
		return o[i]
	}
	return Option{}
}

// Uses reports whether a key counts for this option.
func (o Option) Uses(key string) bool { return slices.Contains(o.Keys, key) }
