package experiment_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/modewise/modewise/internal/tucker/tensortest"
	"github.com/modewise/modewise/pkg/experiment"
)

func TestVariablesInTheirOwnUnitsAreNoSuccess(t *testing.T) {
	s := tensortest.Seeded(1)
	pattern := changed(lowRank(s, []int{20, 8, 4}, 2, 2, 2), func(value float64, _ []int) float64 { return 5 + value + 0.1*s.NormFloat64() })
	for _, unit := range []float64{1e-9, 1e9} {
		for ratio, mixed := range map[float64]bool{3: false, 1e4: true} {
			data := hidden(s, changed(pattern, func(value float64, i []int) float64 { return unit * value * math.Pow(ratio, float64(min(i[2], 1))) }), 0.2)
			data.Modes, data.Labels = []string{"", "", "analyte"}, [][]string{nil, nil, {"pH", "a", "b", "c"}}
			result := solveWith(t, data, `{"method": "self-tuning"}`)
			pointsToFill := slices.ContainsFunc(result.Advice, func(a experiment.Advice) bool { return a.Cause == "scales" })
			namesSlice := strings.Contains(result.Verdict.Message, "slice “pH” of analyte")
			if result.Verdict.Success == mixed || namesSlice != mixed || pointsToFill != mixed || hasNote(result.NoteDetails, "mixed-scales") != mixed {
				t.Errorf("a ratio of %g: %+v, advice %+v, notes %q", ratio, result.Verdict, result.Advice, result.Notes)
			}
		}
	}
}
