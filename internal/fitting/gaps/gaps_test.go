package gaps_test

import (
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/modewise/modewise/internal/fitting/gaps"
	"github.com/modewise/modewise/internal/numeric/kernel"
	"github.com/modewise/modewise/pkg/tensor"
)

var shape = []int{6, 5, 4}

func find(rank int, known func(i, j, k int) bool) *gaps.Unfillable {
	var observed []int
	for position := range 120 {
		if known(position/20, position/4%5, position%4) {
			observed = append(observed, position)
		}
	}
	return gaps.Find(shape, observed, []int{rank, rank, rank})
}

func TestThinSlicesAreFound(t *testing.T) {
	for name, c := range map[string]struct {
		rank  int
		known func(i, j, k int) bool
		want  [][]int
	}{
		"an empty slice":      {1, func(i, _, _ int) bool { return i != 3 }, [][]int{{3}, {}, {}}},
		"one entry at rank 2": {2, func(i, j, k int) bool { return j != 1 || i+k == 0 }, [][]int{{}, {1}, {}}},
		"one entry at rank 1": {1, func(i, j, k int) bool { return j != 1 || i+k == 0 }, nil},
		"scattered gaps":      {1, func(i, j, k int) bool { return (i+j+k)%3 > 0 }, nil},
		"a slice that leans on one": {2, func(i, j, k int) bool {
			return (i != 0 && j != 0) || (i == 0 && j == k && j < 2)
		}, [][]int{{0}, {0}, {}}},
	} {
		found := find(c.rank, c.known)
		if (found == nil) != (c.want == nil) || (found != nil && (!reflect.DeepEqual(found.Slices, c.want) || len(found.Blocks) > 0)) {
			t.Errorf("%s: %+v, want slices %v", name, found, c.want)
		}
	}
}

func TestEntriesAlongOneFibreCountAsFewDirections(t *testing.T) {
	var observed []int
	for position := range 120 {
		if position >= 20 || position < 4 {
			observed = append(observed, position)
		}
	}
	if found := gaps.Find(shape, observed, []int{3, 2, 2}); found == nil || !found.Has([]int{0, 1, 0}) {
		t.Errorf("four entries that give two equations fixed three unknowns: %+v", found)
	}
	if found := gaps.Find(shape, observed, []int{2, 2, 2}); found != nil {
		t.Errorf("at rank 2: %+v", found)
	}
}

func TestUnlinkedBlocksAreFoundNamedAndBridged(t *testing.T) {
	found := find(1, func(i, _, k int) bool { return (i < 3) == (k < 2) })
	for position := range 120 {
		index := []int{position / 20, position / 4 % 5, position % 4}
		if found.Has(index) != ((index[0] < 3) != (index[2] < 2)) {
			t.Fatalf("entry %v: %+v", index, found)
		}
	}
	if words := found.Describe(gaps.Names{Modes: []string{"strain", "drug", "day"}}); !strings.Contains(words, "2 unlinked blocks of strain and day") {
		t.Error(words)
	}
	if b := found.Bridge(wavy(shape, 100, 100, 100), []int{2}, 0.5); b.Bridged == nil || b.Rest != nil {
		t.Errorf("smoothing along a mode of the blocks bridges %+v, and leaves %+v", b.Bridged, b.Rest)
	}
	if b := found.Bridge(wavy(shape, 100, 100, 100), []int{1}, 0.5); b.Bridged != nil || b.Rest == nil {
		t.Errorf("smoothing along another mode bridges %+v, and leaves %+v", b.Bridged, b.Rest)
	}
}

// wavy is a fit of rank 1 whose modes are waves of these periods.
func wavy(shape []int, periods ...float64) *tensor.Tucker {
	fit := &tensor.Tucker{Core: &tensor.Dense{Shape: []int{1, 1, 1}, Data: []float64{3}}}
	for k, n := range shape {
		wave := tensor.New(n, 1)
		for i := range n {
			wave.Data[i] = math.Cos(2 * math.Pi * float64(i) / periods[k])
		}
		kernel.Scale(wave.Data, 1/wave.Norm())
		fit.Factors = append(fit.Factors, wave)
	}
	return fit
}

func TestOnlyRunsThatNeighboursPredictAreBridged(t *testing.T) {
	long := []int{20, 21, 22, 23, 24, 25, 26, 27, 28, 29}
	open := &gaps.Unfillable{Slices: [][]int{append([]int{5}, long...), {3}, {3}}}
	got := open.Bridge(wavy([]int{120, 8, 8}, 12, 2, 100), []int{0, 1}, 0.5)
	if !reflect.DeepEqual(got.Bridged.Slices, [][]int{{5}, {}, {}}) || !reflect.DeepEqual(got.Rest.Slices, [][]int{long, {3}, {3}}) {
		t.Errorf("bridged %v, and left %v", got.Bridged, got.Rest)
	}
	// The mean of its two neighbours is a wave's value times the cosine of one step.
	if want := (1 - math.Cos(math.Pi/6)) / math.Sqrt(120); math.Abs(got.Miss/want-1) > 0.02 {
		t.Errorf("miss %g, want %g", got.Miss, want)
	}
}
