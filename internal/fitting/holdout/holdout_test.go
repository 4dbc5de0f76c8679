package holdout

import (
	"slices"
	"testing"

	"github.com/modewise/modewise/internal/numeric/random"
)

// table makes the pattern of rows × columns in which isGap says what is missing.
func table(rows, columns, variables int, isGap func(row, column int) bool) Pattern {
	p := Pattern{Shape: []int{rows, columns}, Variables: variables}
	for i := range rows * columns {
		gap := isGap(i/columns, i%columns)
		p.Gap, p.Known = append(p.Gap, gap), append(p.Known, !gap)
	}
	return p
}

func TestAboutATenthOfTheKnownEntriesIsHidden(t *testing.T) {
	stream := random.New(1)
	for _, rate := range []float64{0.002, 0.3, 0.95} {
		p := table(400, 50, NoVariables, func(int, int) bool { return stream.Uniform() < rate })
		held := p.Draw(stream)
		if got := float64(len(held)) / p.countByVariable(p.Known)[0]; got < 0.1 || got > 0.11 {
			t.Errorf("with %g missing, %g of the known entries is hidden", rate, got)
		}
		if slices.ContainsFunc(held, func(i int) bool { return !p.Known[i] }) || len(slices.Compact(slices.Clone(held))) != len(held) {
			t.Errorf("with %g missing, a gap is hidden, or an entry twice", rate)
		}
		if extents := p.Extents(); !slices.Equal(extents, []int{1, 1}) {
			t.Errorf("scattered gaps have the extents %v", extents)
		}
	}
}

func TestOutagesOfAllSensorsAreImitated(t *testing.T) {
	for _, variables := range []int{NoVariables, 1} {
		p := table(2000, 8, variables, func(row, _ int) bool { return row%200 >= 50 && row%200 < 62 })
		perRow := make([]int, 2000)
		for _, position := range p.Draw(random.New(2)) {
			perRow[position/8]++
		}
		rows, runs := 0, 0
		for row, count := range perRow {
			if count != 0 && count != 8 {
				t.Fatalf("row %d has %d of its 8 entries hidden", row, count)
			}
			rows += count / 8
			if count > 0 && (row == 0 || perRow[row-1] == 0) {
				runs++
			}
		}
		if rows < 180 || rows < 8*runs {
			t.Errorf("%d rows are hidden in %d runs, where outages last 12", rows, runs)
		}
	}
}

func TestEachVariableIsTestedOnItsOwnGaps(t *testing.T) {
	stream := random.New(3)
	rates := []float64{0.9, 0.003, 0, 0.2}
	p := table(3000, 4, 1, func(_, column int) bool { return stream.Uniform() < rates[column] })
	held := make([]float64, 4)
	for _, position := range p.Draw(stream) {
		held[position%4]++
	}
	if sparse := p.countByVariable(p.Known)[0]; held[0] == 0 || held[0] > sparse/4 || held[1] < enough || held[2] != 0 {
		t.Errorf("hidden by variable: %v, where the first has %g known entries", held, sparse)
	}
}

func TestNothingIsHiddenWithoutGapsOrKnownEntries(t *testing.T) {
	for _, gap := range []bool{false, true} {
		if held := table(5, 4, NoVariables, func(int, int) bool { return gap }).Draw(random.New(4)); len(held) != 0 {
			t.Errorf("hidden: %v", held)
		}
	}
}
