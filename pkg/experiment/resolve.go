package experiment

import (
	"cmp"
	"math"
	"slices"

	"github.com/modewise/modewise/internal/base/catalogue"
	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/base/limits"
	"github.com/modewise/modewise/internal/tucker/synthetic"
)

// resolve fills in every default but the operator's, and checks the sizes against each other and the data.
func (s *Spec) resolve(from source) error {
	s.Seed, s.Method = cmp.Or(s.Seed, new(int64(catalogue.DefaultSeed))), cmp.Or(s.Method, catalogue.Methods[0].Name)
	s.MaxIterations = cmp.Or(s.MaxIterations, new(catalogue.DefaultMaxIterations))
	s.Tolerance = cmp.Or(s.Tolerance, new(catalogue.DefaultTolerance))
	switch {
	case !from.generated():
		s.Truth = Truth{}
	case s.Truth.Kind == catalogue.PictureTruth:
		s.Truth = Truth{Kind: catalogue.PictureTruth}
	default:
		s.Truth = Truth{catalogue.RandomTruth, cmp.Or(s.Truth.Core, catalogue.Gaussian), cmp.Or(s.Truth.Condition, 1), s.Truth.Rank}
	}
	if err := s.resolveShape(from); err != nil {
		return err
	}
	return s.resolveRanks(from)
}

func (s *Spec) resolveShape(from source) error {
	picture := s.Truth.Kind == catalogue.PictureTruth
	switch shape := from.shape(); {
	case shape != nil && s.Shape != nil && !slices.Equal(s.Shape, shape):
		return fault.Keyf("other-shape", "shape", "is %s, but the data's is %s: leave it out", limits.List(s.Shape), limits.List(shape))
	case shape != nil:
		s.Shape = slices.Clone(shape)
	case s.Shape == nil && picture:
		s.Shape = slices.Clone(synthetic.PictureShape)
	case s.Shape == nil:
		return fault.Keyf("missing-key", "shape", "is missing: give the sizes, such as [12, 12, 12, 12], or give data")
	}
	if entries, fits := limits.Product(s.Shape); !fits || entries > math.MaxInt {
		return fault.Keyf("bad-shape", "shape", "%s has too many entries to count: their number must stay below 2^53", limits.List(s.Shape))
	}
	if picture {
		return synthetic.CheckPictureShape(s.Shape)
	}
	return nil
}

func (s *Spec) resolveRanks(from source) (err error) {
	switch {
	case s.Rank != nil:
	case from.Bundle != nil && len(from.Bundle.Rank) > 0:
		s.Rank = from.Bundle.Rank
	case s.Truth.Kind == catalogue.PictureTruth:
		s.Rank = synthetic.PictureRank
	case s.findsRank():
		s.Rank = s.sizingRank()
	default:
		return fault.Keyf("missing-key", "rank", "is missing: give one number for each mode, or a single one for all, such as 3; or let the method self-tuning find it")
	}
	if s.Rank, err = perModeRank("rank", s.Rank, s.Shape); err == nil && s.Truth.Rank != nil {
		s.Truth.Rank, err = perModeRank("truth.rank", s.Truth.Rank, s.Shape)
	}
	return err
}

// perModeRank lowers a single number to each mode that is smaller, unless it exceeds them all. A list must fit as it is.
func perModeRank(key string, rank, shape []int) ([]int, error) {
	fitting := make([]int, len(shape))
	for k, n := range shape {
		fitting[k] = min(n, rank[min(k, len(rank)-1)])
	}
	details := fault.Details{"key": key, "fitting": fitting}
	if len(rank) > 1 && len(rank) != len(shape) {
		return nil, fault.Errorf("wrong-length", details, "%s has %d numbers, but shape %s has %d modes: give one for each, such as %s",
			key, len(rank), limits.List(shape), len(shape), limits.List(fitting))
	}
	if len(rank) > 1 && !slices.Equal(rank, fitting) || rank[0] > slices.Max(shape) {
		return nil, fault.Errorf("rank-too-large", details, "%s %s exceeds shape %s: a mode's rank is at most its size, so try %s",
			key, limits.List(rank), limits.List(shape), limits.List(fitting))
	}
	return fitting, nil
}
