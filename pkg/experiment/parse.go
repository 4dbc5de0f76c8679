package experiment

import (
	"encoding/json"
	"errors"
	"fmt"

	"github.com/modewise/modewise/internal/limits"
	"github.com/modewise/modewise/internal/strictjson"
)

// ParseSpec reads a spec from JSON. An unknown key, a fraction for an integer
// or a value out of range is a [*SpecError]; null stands for the default.
func ParseSpec(text []byte) (Spec, error) {
	var s Spec
	o := strictjson.Open(text, "the spec")
	s.Shape, s.Rank, s.Seed = perMode(o, "shape"), perMode(o, "rank"), o.Whole("seed", 0, limits.MaxSeed)
	o.Require(len(s.Shape) != 1, "shape", wantPerMode)
	o.Within("truth", func(o *strictjson.Object) {
		s.Truth = Truth{
			Kind: o.Choice("kind", randomTruth, pictureTruth), Core: o.Choice("core", gaussian, uniform),
			Condition: strictjson.OrZero(o.Number("condition", 1, 1e12)), Rank: perMode(o, "rank"),
		}
	})
	s.Noise = strictjson.OrZero(o.Number("noise", 0, 1e6))
	o.Within("operator", func(o *strictjson.Object) {
		s.Operator = Operator{
			Kind: o.Choice("kind", twoStage, oneStage, vectorized, completion), Ensemble: o.Choice("ensemble", sors, gaussian, rademacher),
			Q: o.Count("q", limits.MaxOrder), M: o.Counts("m", limits.MaxMeasurements), P: o.Count("p", limits.MaxMeasurements),
		}
	})
	s.Method = o.Choice("method", "weighted-rgd", "rgd", "tiht", "cg", "auto")
	s.Eta, s.Step = o.Positive("eta"), strictjson.OrZero(o.Positive("step"))
	if most := o.Whole("maxIterations", 0, limits.MaxIterations); most != nil {
		s.MaxIterations = new(int(*most))
	}
	s.Tolerance, s.TargetError = o.Number("tolerance", 0, 1), strictjson.OrZero(o.Positive("targetError"))
	if fault, found := errors.AsType[*strictjson.Fault](o.Close()); found {
		return Spec{}, (*SpecError)(fault)
	}
	return s, nil
}

var wantPerMode = fmt.Sprintf("a list of %d to %d whole numbers, one for each mode", limits.MinOrder, limits.MaxOrder)

// perMode reads a number for each mode, or a single one for all.
func perMode(o *strictjson.Object, key string) []int {
	sizes := o.Counts(key, limits.MaxSize)
	o.Require(!o.IsList(key) || (len(sizes) >= limits.MinOrder && len(sizes) <= limits.MaxOrder), key, wantPerMode)
	return sizes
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
