package sizing

import (
	"cmp"
	"math"
	"slices"

	"github.com/modewise/modewise/internal/base/catalogue"
	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/base/limits"
	"github.com/modewise/modewise/internal/numeric/random"
	"github.com/modewise/modewise/pkg/ops"
	"github.com/modewise/modewise/pkg/tensor"
)

// MostObserved holds a tenth of the known entries back, so that there is an error to report.
func (t Target) MostObserved() int { return min(t.Known-t.Known/10, limits.MaxMeasurements) }

// DefaultObserved is the p of the kind entries.
func (t Target) DefaultObserved() int {
	switch {
	case t.HasGaps() && t.TakesAllKnown:
		return min(t.Known, limits.MaxMeasurements)
	case t.HasGaps():
		return t.MostObserved()
	}
	return min(t.MostObserved(), 20*max(t.Freedom(), slices.Max(t.Rank)*int(math.Sqrt(float64(t.Entries())))))
}

func (s *Design) sizeEntries() error {
	s.Request = Request{Kind: catalogue.Entries, P: cmp.Or(s.P, s.DefaultObserved())}
	if s.Measurements = s.P; s.P > s.Known {
		return fault.Errorf("too-many-measurements", fault.Details{"key": "operator.p", "most": s.Known},
			"operator.p is %d, but the tensor has only %d known entries: choose at most that many", s.P, s.Known)
	}
	return nil
}

func (s *Design) drawEntries(data *tensor.Dense, seed uint64) ops.Operator {
	observed := random.New(seed).Choose(s.P, s.Known)
	if s.HasGaps() {
		// So far they count the known entries only.
		next, known := 0, 0
		for position := 0; next < len(observed); position++ {
			if math.IsNaN(data.Data[position]) {
				continue
			}
			if observed[next] == known {
				observed[next], next = position, next+1
			}
			known++
		}
	}
	return ops.Entries(s.Entries(), observed)
}
