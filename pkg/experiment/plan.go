package experiment

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/modewise/modewise/internal/limits"
	"github.com/modewise/modewise/pkg/abwrgd"
	"github.com/modewise/modewise/pkg/tensor"
	"github.com/modewise/modewise/pkg/tensorio"
)

// Plan is what a spec would build. Its fields are for reading.
type Plan struct {
	// Spec has every default filled in, and no key that does not apply to its problem.
	Spec Spec `json:"spec"`
	// Notes says what was decided for the user.
	Notes            []string `json:"notes"`
	Entries          int64    `json:"entries"`
	DegreesOfFreedom int      `json:"degreesOfFreedom"`
	Measurements     int      `json:"measurements"`
	Groups           []Group  `json:"groups"`
	OperatorBytes    float64  `json:"operatorBytes"`
	// DenseBytes is the size of a float64 matrix of Measurements × Entries.
	DenseBytes float64 `json:"denseBytes"`
	// MemoryBytes is the estimated peak for the problem and one run.
	MemoryBytes float64 `json:"memoryBytes"`

	data   *tensor.Dense
	bundle *tensorio.Bundle
	// known counts the entries that are not missing.
	known  int
	budget float64
}

// Group is one first-stage matrix, with the modes that it measures.
type Group struct {
	Modes []int `json:"modes"`
	Rows  int   `json:"rows"`
	Cols  int   `json:"cols"`
}

// NewPlan checks a spec against its data, which may be nil, and fills in the
// defaults. It allocates nothing large, and refuses a spec that would need
// more bytes than the budget; 0 stands for 2 GiB.
func NewPlan(spec Spec, data *tensorio.Data, budget int64) (*Plan, error) {
	spec, err := spec.checked()
	if err != nil {
		return nil, err
	}
	defaults := abwrgd.DefaultSettings()
	spec.Seed, spec.Method = cmp.Or(spec.Seed, new(int64(1))), cmp.Or(spec.Method, string(defaults.Method))
	spec.MaxIterations, spec.Tolerance = cmp.Or(spec.MaxIterations, &defaults.MaxIterations), cmp.Or(spec.Tolerance, &defaults.Tolerance)
	p := &Plan{Spec: spec, Notes: []string{}, budget: float64(cmp.Or(budget, limits.DefaultBudget))}
	if data != nil {
		p.data, p.bundle = data.Tensor, data.Bundle
	}
	for _, settle := range []func() error{p.settleShape, p.inspectData, p.settleRank, p.settleTruth, p.settleOperator, p.checkBudget} {
		if err := settle(); err != nil {
			return nil, err
		}
	}
	return p, nil
}

func (p *Plan) note(format string, args ...any) {
	p.Notes = append(p.Notes, fmt.Sprintf(format, args...))
}

func (p *Plan) synthetic() bool { return p.data == nil && p.bundle == nil }
func (p *Plan) isPicture() bool { return p.synthetic() && p.Spec.Truth.Kind == pictureTruth }

// list writes sizes as they stand in a spec.
func list(sizes []int) string { return strings.ReplaceAll(fmt.Sprint(sizes), " ", ", ") }

func (p *Plan) settleShape() error {
	s := &p.Spec
	shape := s.Shape
	switch {
	case p.data != nil:
		shape = p.data.Shape
	case p.bundle != nil:
		shape = p.bundle.Shape
	case shape == nil && p.isPicture():
		shape = pictureShape
	case shape == nil:
		return refuse("shape", "is missing: give the sizes, such as [12, 12, 12, 12], or give data")
	}
	if len(shape) < limits.MinOrder || len(shape) > limits.MaxOrder || slices.Min(shape) < 1 || slices.Max(shape) > limits.MaxSize {
		return refuse("shape", "of the data is %s, but a tensor needs %d to %d modes of size 1 to %d: reshape it",
			list(shape), limits.MinOrder, limits.MaxOrder, limits.MaxSize)
	}
	if s.Shape != nil && !slices.Equal(s.Shape, shape) {
		return refuse("shape", "is %s, but the data's is %s: leave it out", list(s.Shape), list(shape))
	}
	var fits bool
	if p.Entries, fits = limits.Product(shape); !fits || p.Entries > math.MaxInt {
		return refuse("shape", "%s has too many entries to count: their number must stay below 2^53", list(shape))
	}
	s.Shape, p.known = slices.Clone(shape), int(p.Entries)
	return nil
}

func (p *Plan) inspectData() error {
	if p.data == nil {
		return nil
	}
	if len(p.data.Data) != p.known {
		return fmt.Errorf("the data has %d values, but its shape %s needs %d", len(p.data.Data), list(p.data.Shape), p.known)
	}
	// Sums over 2^53 such values still do not overflow.
	const largest = 1e280
	for i, value := range p.data.Data {
		if value >= -largest && value <= largest {
			continue
		}
		if !math.IsNaN(value) {
			return fmt.Errorf("entry %d of the data is %g: mark infinite values as missing with NaN, and scale values beyond %g down", i, value, largest)
		}
		p.known--
	}
	if p.known == 0 {
		return errors.New("every entry of the data is missing (NaN): there is nothing to recover from")
	}
	return nil
}

// perModeRank expands a single number, and checks a list.
func (p *Plan) perModeRank(key string, rank []int) ([]int, error) {
	shape := p.Spec.Shape
	fitting := make([]int, len(shape))
	for k, n := range shape {
		fitting[k] = min(n, rank[min(k, len(rank)-1)])
	}
	if len(rank) > 1 && len(rank) != len(shape) {
		return nil, refuse(key, "has %d numbers, but shape %s has %d modes: give one for each, such as %s", len(rank), list(shape), len(shape), list(fitting))
	}
	if len(rank) > 1 && !slices.Equal(rank, fitting) || rank[0] > slices.Max(shape) {
		return nil, refuse(key, "%s exceeds shape %s: a mode's rank is at most its size, so try %s", list(rank), list(shape), list(fitting))
	}
	return fitting, nil
}

func (p *Plan) settleRank() (err error) {
	s := &p.Spec
	switch {
	case s.Rank != nil:
	case p.bundle != nil && p.bundle.Rank != nil:
		s.Rank = p.bundle.Rank
	case p.isPicture():
		s.Rank = pictureRank
	default:
		return refuse("rank", "is missing: give one number for each mode, or a single one for all, such as 3")
	}
	if p.isPicture() {
		if err := checkPictureShape(s.Shape); err != nil {
			return err
		}
	}
	if s.Rank, err = p.perModeRank("rank", s.Rank); err == nil {
		p.DegreesOfFreedom = abwrgd.Dimension(s.Shape, s.Rank)
	}
	return err
}

func (p *Plan) settleTruth() (err error) {
	truth := &p.Spec.Truth
	switch {
	case !p.synthetic():
		*truth = Truth{}
	case p.isPicture():
		*truth = Truth{Kind: pictureTruth}
	default:
		truth.Kind, truth.Core, truth.Condition = randomTruth, cmp.Or(truth.Core, gaussian), cmp.Or(truth.Condition, 1)
		if truth.Rank != nil {
			truth.Rank, err = p.perModeRank("truth.rank", truth.Rank)
		}
	}
	return err
}

// truthRank is the rank at which a Tucker truth is held, or nil if there is none.
func (p *Plan) truthRank() []int {
	switch {
	case p.bundle != nil && p.bundle.TruthTucker != nil:
		return p.bundle.TruthTucker.Core.Shape
	case !p.synthetic():
		return nil
	case p.isPicture():
		return pictureRank
	case p.Spec.Truth.Rank != nil:
		return p.Spec.Truth.Rank
	}
	return p.Spec.Rank
}

func (p *Plan) groupSizes(of []int, group Group) []int { return of[group.Modes[0]:][:len(group.Modes)] }

// setGroups groups the modes by these counts, and leaves the rows unset.
func (p *Plan) setGroups(counts []int) {
	p.Groups = []Group{}
	first := 0
	for _, count := range counts {
		group := Group{Cols: tensor.Size(p.Spec.Shape[first:][:count])}
		for range count {
			group.Modes, first = append(group.Modes, first), first+1
		}
		p.Groups = append(p.Groups, group)
	}
}

// source is the data that the plan was made for.
func (p *Plan) source() *tensorio.Data { return &tensorio.Data{Tensor: p.data, Bundle: p.bundle} }
