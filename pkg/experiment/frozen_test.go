package experiment_test

import (
	"bytes"
	"math"
	"os"
	"reflect"
	"regexp"
	"testing"

	"github.com/modewise/modewise/internal/tucker/tensortest"
	"github.com/modewise/modewise/pkg/experiment"
	"github.com/modewise/modewise/pkg/tensorio"
)

// The files in this folder were written by the release 0919e0f, or given to it. They must never be rewritten.
const secondRelease = "../../tests/frozen/0919e0f/"

func frozenFile(t *testing.T, name string) []byte {
	t.Helper()
	content, err := os.ReadFile(secondRelease + name)
	if err != nil {
		t.Fatal(err)
	}
	return content
}

func frozenResult(t *testing.T, name string) *tensorio.Result {
	t.Helper()
	result, err := tensorio.ReadResult(frozenFile(t, name), name, 0)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func TestFrozenSpecsAndBundlesGiveTheirFrozenResults(t *testing.T) {
	for _, name := range []string{"two-stage", "entries"} {
		want := frozenResult(t, name+".result.npz")
		spec := parsed(t, "%s", want.Spec)
		tensortest.Close(t, name+", from its spec", solveSpec(t, spec, nil).Tucker.Full().Data, want.Tucker.Full().Data, 1e-6)
		// A bundle holds no seed, and a random start needs it.
		resumed := solveSpec(t, experiment.Spec{Seed: spec.Seed}, readData(t, secondRelease+name+".npz"))
		tensortest.Close(t, name+", from its bundle", resumed.Tucker.Full().Data, want.Tucker.Full().Data, 1e-6)
	}
}

func TestAFrozenSelfTuningResultOpensWholeAndFillsItsTableAsBefore(t *testing.T) {
	plate := readData(t, secondRelease+"plate.csv")
	for _, name := range []string{"tuned.npz", "tuned.mat"} {
		result := frozenResult(t, name)
		named := readData(t, secondRelease+name)
		if result.Verdict != "unfillable" || !result.Unfillable.Has([]int{5, 0, 0}) ||
			!reflect.DeepEqual([]any{named.Modes, named.Labels}, []any{plate.Modes, plate.Labels}) {
			t.Errorf("%s: %+v, with labels %q", name, result, named.Labels)
		}
		if _, err := experiment.NewPlan(parsed(t, "%s", result.Spec), plate, 0); err != nil {
			t.Errorf("%s: its spec is refused: %v", name, err)
		}
		var filled bytes.Buffer
		if err := tensorio.WriteFilled(&filled, "csv", plate, result); err != nil {
			t.Fatal(err)
		}
		// The last digits of a fill depend on the processor.
		if got, want := fullPrecision.ReplaceAll(filled.Bytes(), []byte("$1")), fullPrecision.ReplaceAll(frozenFile(t, "filled.csv"), []byte("$1")); !bytes.Equal(got, want) {
			t.Errorf("%s: the filled table is now\n%s", name, got)
		}
	}
}

var fullPrecision = regexp.MustCompile(`(\.\d{6})\d+`)

func TestTheFrozenFilledTableOpensWithItsLabelsAndFills(t *testing.T) {
	plate, filled := readData(t, secondRelease+"plate.csv"), readData(t, secondRelease+"filled.csv")
	if !reflect.DeepEqual([]any{filled.Modes, filled.Labels, filled.ValueName}, []any{plate.Modes, plate.Labels, "OD600"}) {
		t.Fatalf("got %q, %q and %q", filled.Modes, filled.Labels, filled.ValueName)
	}
	const lostStrain = 5 * 4 * 7
	for i, fitted := range frozenResult(t, "tuned.npz").Tucker.Full().Data {
		want := plate.Tensor.Data[i]
		if math.IsNaN(want) && i < lostStrain {
			want = fitted
		}
		if got := filled.Tensor.Data[i]; math.IsNaN(got) != math.IsNaN(want) || math.Abs(got-want) > 1e-6 {
			t.Errorf("entry %d is %g, want %g", i, got, want)
		}
	}
}

func TestAFrozenSweepOfAFileGivesItsFrozenResults(t *testing.T) {
	got := runDataSweep(t, string(frozenFile(t, "sweep.json")), readData(t, secondRelease+"plate.csv"))
	checkFrozen(t, got, sweepSummary(t, frozenFile(t, "sweep.jsonl")))
}
