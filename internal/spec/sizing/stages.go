package sizing

import (
	"cmp"
	"slices"

	"github.com/modewise/modewise/internal/base/catalogue"
	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/base/limits"
	"github.com/modewise/modewise/internal/spec/footprint"
	"github.com/modewise/modewise/pkg/tensor"
)

// Where neither q nor m is given and the first stage would have more entries than this, q is 1.
const largestDefaultFirstStage = 1 << 24

// DefaultP is a comfortable multiple of the degrees of freedom.
func (t Target) DefaultP() int { return min(8*t.Freedom()+200, limits.MaxMeasurements) }

// usefulRows is where more rows stop helping. A square Gaussian matrix, unlike a SORS one, is still ill-conditioned.
func (s *Design) usefulRows(cols int) int {
	if s.Ensemble == catalogue.SORS {
		return min(cols, limits.MaxMeasurements)
	}
	return min(3*cols, limits.MaxMeasurements)
}

func (s *Design) stages() footprint.Operator {
	return footprint.Operator{Shape: s.Shape, Groups: s.Groups}
}
func (s *Design) middleSize() float64 { return s.stages().MiddleSize() }

func (s *Design) groupBy(q int) {
	var counts []int
	for modes := range slices.Chunk(s.Shape, q) {
		counts = append(counts, len(modes))
	}
	s.Q = q
	s.SetGroups(counts)
}

func (s *Design) sizeFirstStage() error {
	mayRegroup := s.Q == 0
	s.groupBy(cmp.Or(s.Q, catalogue.DefaultQ))
	if s.M == nil {
		s.chooseFirstStage(mayRegroup)
	} else if err := s.takeRows(s.M); err != nil {
		return err
	}
	s.M = nil
	for _, group := range s.Groups {
		s.M = append(s.M, group.Rows)
	}
	return nil
}

// chooseFirstStage takes the plain sizes wherever they can work, so that their seeds keep their problems.
func (s *Design) chooseFirstStage(mayRegroup bool) {
	pairs, singles := *s, *s
	singles.groupBy(1)
	choose := func() *Design {
		// The second stage keeps about six numbers for each one that it reads.
		cost := func(s *Design) float64 { return s.stages().FirstStageEntries() + 6*s.middleSize() }
		if mayRegroup && pairs.stages().FirstStageEntries() > largestDefaultFirstStage && cost(&singles) < cost(&pairs) {
			return &singles
		}
		return &pairs
	}
	pairs.setPlainRows()
	singles.setPlainRows()
	if _, short := choose().ShortGroup(); short {
		pairs.raiseTightRows()
		singles.raiseTightRows()
	}
	q := s.Q
	if *s = *choose(); s.Q != q {
		s.note("single-modes", nil, "Each mode is measured on its own (q = 1): matrices for pairs of these modes would be very large.")
	}
}

// setPlainRows keeps each group's core apart, leaves room for its factors, and makes the
// first stage's output twice as long as p where it can.
func (s *Design) setPlainRows() {
	for g, group := range s.Groups {
		factors := 0
		for _, k := range group.Modes {
			factors += s.Shape[k] * s.Rank[k]
		}
		s.Groups[g].Rows = min(s.usefulRows(group.Cols), 2*tensor.Size(group.Of(s.Rank))+3*factors/(2*len(s.Groups))+8)
	}
	wanted := 2 * float64(cmp.Or(s.P, s.DefaultP()))
	for growing := true; growing && s.middleSize() < wanted; {
		growing = false
		for g, group := range s.Groups {
			s.Groups[g].Rows = min(s.usefulRows(group.Cols), group.Rows+group.Rows/16+1)
			growing = growing || s.Groups[g].Rows > group.Rows
		}
	}
}

func (s *Design) raiseTightRows() {
	for g, group := range s.Groups {
		s.Groups[g].Rows = max(group.Rows, s.AmpleRows(group))
	}
}

func (s *Design) takeRows(m []int) error {
	if len(m) > 1 && len(m) != len(s.Groups) {
		return fault.Keyf("wrong-length", "operator.m", "has %d numbers, but q = %d makes %d groups: give one for each, or a single number", len(m), s.Q, len(s.Groups))
	}
	var cols []int
	lowered := 0
	for g, group := range s.Groups {
		cols, s.Groups[g].Rows = append(cols, group.Cols), m[min(g, len(m)-1)]
		if s.Ensemble == catalogue.SORS && s.Groups[g].Rows > group.Cols {
			s.Groups[g].Rows, lowered = group.Cols, lowered+1
		}
	}
	if lowered == len(s.Groups) || (lowered > 0 && len(m) > 1) {
		return fault.Errorf("too-many-measurements", fault.Details{"key": "operator.m", "most": slices.Max(cols)},
			"operator.m is too large: a SORS matrix has no more rows than columns, so choose at most %s", limits.List(cols))
	}
	if lowered > 0 {
		s.note("m-lowered", fault.Details{"m": m[0]}, "A group with fewer than m = %d entries keeps them all.", m[0])
	}
	return nil
}

// sizeLastStage takes the cure for too large a p, with a place for the most that will do.
func (s *Design) sizeLastStage(cure string) error {
	cols := s.middleSize()
	s.P = cmp.Or(s.P, min(s.DefaultP(), s.usefulRows(int(min(cols, limits.MaxMeasurements)))))
	if s.Measurements = s.P; s.Ensemble != catalogue.SORS || float64(s.P) <= cols {
		return nil
	}
	return fault.Errorf("too-many-measurements", fault.Details{"key": "operator.p", "most": cols},
		"operator.p is %d, but a SORS matrix has no more rows than columns, and "+cure, s.P, cols)
}
