package sizing

import (
	"github.com/modewise/modewise/internal/base/catalogue"
	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/base/limits"
	"github.com/modewise/modewise/internal/spec/footprint"
	"github.com/modewise/modewise/pkg/ops"
	"github.com/modewise/modewise/pkg/tensor"
)

// kind is all that sets one kind of operator apart.
type kind struct {
	// size fills in the defaults, and clears the keys that do not apply.
	size func(*Design) error
	// last is the stage that the estimate of memory counts beside the groups.
	last footprint.Stage
	draw func(s *Design, data *tensor.Dense, seed uint64) ops.Operator
}

var ensembles = map[string]ops.Ensemble{catalogue.SORS: ops.SORS, catalogue.Gaussian: ops.Gaussian, catalogue.Rademacher: ops.Rademacher}

var kinds = map[string]kind{
	catalogue.TwoStage: {
		size: func(s *Design) error {
			if err := s.sizeFirstStage(); err != nil {
				return err
			}
			return s.sizeLastStage("the first stage leaves %.0f numbers: choose at most that many, or raise m")
		},
		last: footprint.Matrix,
		draw: func(s *Design, _ *tensor.Dense, seed uint64) ops.Operator {
			return ops.TwoStage(ensembles[s.Ensemble], s.Shape, s.Q, s.M, s.P, seed)
		},
	},
	catalogue.OneStage: {
		size: func(s *Design) error {
			s.P = 0
			if err := s.sizeFirstStage(); err != nil {
				return err
			}
			if s.middleSize() > limits.MaxMeasurements {
				return fault.Keyf("too-many-measurements", "operator.m", "%s makes %.3g measurements, and the limit is %d: lower it, or add a second stage",
					limits.List(s.M), s.middleSize(), limits.MaxMeasurements)
			}
			s.Measurements = int(s.middleSize())
			return nil
		},
		last: footprint.NoStage,
		draw: func(s *Design, _ *tensor.Dense, seed uint64) ops.Operator {
			return ops.OneStage(ensembles[s.Ensemble], s.Shape, s.Q, s.M, seed)
		},
	},
	catalogue.Vectorized: {
		size: func(s *Design) error {
			s.Q, s.M = 0, nil
			return s.sizeLastStage("the tensor has %.0f entries: choose at most that many")
		},
		last: footprint.Matrix,
		draw: func(s *Design, _ *tensor.Dense, seed uint64) ops.Operator {
			return ops.Vectorized(ensembles[s.Ensemble], s.Shape, s.P, seed)
		},
	},
	catalogue.Entries: {size: (*Design).sizeEntries, last: footprint.Sampling, draw: (*Design).drawEntries},
}
