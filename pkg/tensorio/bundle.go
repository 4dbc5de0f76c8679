package tensorio

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"slices"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/formats/array"
	"github.com/modewise/modewise/pkg/tensor"
)

// Bundle is somebody's own measurements with the operator that took them.
// In one that Read returns, all sizes agree and all numbers are finite.
type Bundle struct {
	Y     []float64
	Shape []int
	// Rank may be nil.
	Rank []int
	// First holds the first-stage matrices. Their column counts tell how the
	// modes are grouped. With none, the second stage measures the whole tensor.
	First []*tensor.Dense
	// Second is a dense second stage.
	Second *tensor.Dense
	// SecondSigns and SecondRows are a SORS second stage instead: a sign for
	// each column, and distinct rows of the DCT, counted from 0.
	SecondSigns []float64
	SecondRows  []int
	// Entries stands in for both stages in completion: ascending row-major
	// indices of the entries whose plain values Y holds.
	Entries []int
	// Truth is optional. It may hold NaN only with Entries.
	Truth *tensor.Dense
	// TruthTucker may be given instead, for a truth too large to expand.
	TruthTucker *tensor.Tucker
	// Spec is optional: a JSON object with the solver keys that the bundle was made with.
	Spec string
	// Sketch stands in for both stages in a sketch, which has no truth and no spec.
	Sketch *Sketch
}

const (
	firstPattern       = "first_%d"
	truthFactorPattern = "truth_factor_%d"
)

func (s *store) bundle() (*Bundle, error) {
	b := &Bundle{
		Y: s.vector("y"), Shape: s.integers("shape"), Rank: s.integers("rank"),
		First:  s.numbered(firstPattern),
		Second: s.dense("second"), SecondSigns: s.vector("second_signs"), SecondRows: s.integers("second_rows"),
		Entries: s.integers("entries"),
		Truth:   s.dense("truth"),
	}
	if b.Spec = s.text("spec"); b.Spec != "" {
		delete(s.arrays, "spec")
	}
	if core, factors := s.dense("truth_core"), s.numbered(truthFactorPattern); core != nil || factors != nil {
		b.TruthTucker = &tensor.Tucker{Core: core, Factors: factors}
	}
	if len(b.Rank) == 1 && len(b.Shape) > 1 {
		rank := b.Rank[0]
		b.Rank = nil
		for _, n := range b.Shape {
			b.Rank = append(b.Rank, min(rank, n))
		}
	}
	if s.err == nil && len(b.Entries) == len(b.Y) && !slices.IsSorted(b.Entries) {
		if s.err = s.session.Reserve(16*float64(len(b.Y)), "sorting the entries"); s.err == nil {
			b.sortEntries()
		}
	}
	if s.err == nil {
		s.err = b.Check()
	}
	if s.err != nil {
		return nil, fmt.Errorf("in this measurement bundle, %w", s.err)
	}
	var spare []ArrayInfo
	for _, name := range slices.Sorted(maps.Keys(s.arrays)) {
		spare = append(spare, ArrayInfo{Name: name, Shape: s.arrays[name].Shape})
	}
	if spare != nil {
		s.session.Notef("arrays-not-read", fault.Details{"arrays": spare},
			"These arrays are no part of a measurement bundle, and were not read: %s.", listArrays(spare))
	}
	return b, nil
}

func (b *Bundle) sortEntries() {
	type entry struct {
		index int
		value float64
	}
	entries := make([]entry, len(b.Y))
	for i := range entries {
		entries[i] = entry{b.Entries[i], b.Y[i]}
	}
	slices.SortFunc(entries, func(x, y entry) int { return cmp.Compare(x.index, y.index) })
	for i, e := range entries {
		b.Entries[i], b.Y[i] = e.index, e.value
	}
}

// WriteBundle writes b as a .npz file. It refuses a bundle that Read would refuse, before writing anything.
func WriteBundle(w io.Writer, b *Bundle) error {
	if err := b.Check(); err != nil {
		return fmt.Errorf("cannot write the measurement bundle: %w", err)
	}
	if b.Sketch != nil {
		return writeSketch(w, b)
	}
	truth := cmp.Or(b.TruthTucker, &tensor.Tucker{})
	numbers := float64(len(b.Y)+len(b.SecondSigns)+len(b.SecondRows)+len(b.Entries)) +
		numbersIn(b.First...) + numbersIn(b.Second, b.Truth, truth.Core) + numbersIn(truth.Factors...)
	if err := prepare(w, numbers, "the measurement bundle", "use a SORS second stage or fewer measurements"); err != nil {
		return err
	}
	archive := newArchive(w, bundleFormat)
	addFloats := func(name string, values []float64) {
		if len(values) > 0 {
			archive.Floats(name, []int{len(values)}, array.Whole(values))
		}
	}
	addIntegers := func(name string, values []int) {
		if len(values) > 0 {
			archive.Integers(name, []int{len(values)}, values)
		}
	}
	addFloats("y", b.Y)
	addIntegers("shape", b.Shape)
	addIntegers("rank", b.Rank)
	addNumbered(archive, firstPattern, b.First)
	addDense(archive, "second", b.Second)
	addFloats("second_signs", b.SecondSigns)
	addIntegers("second_rows", b.SecondRows)
	addIntegers("entries", b.Entries)
	addDense(archive, "truth", b.Truth)
	addDense(archive, "truth_core", truth.Core)
	addNumbered(archive, truthFactorPattern, truth.Factors)
	if b.Spec != "" {
		archive.Text("spec", b.Spec)
	}
	return archive.Close()
}
