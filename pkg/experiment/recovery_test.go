package experiment_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/modewise/modewise/internal/tucker/tensortest"
	"github.com/modewise/modewise/pkg/abwrgd"
	"github.com/modewise/modewise/pkg/experiment"
	"github.com/modewise/modewise/pkg/tensor"
	"github.com/modewise/modewise/pkg/tensorio"
)

const kinetic, il2 = "../../site/samples/kinetic.npy", "../../site/samples/il2.npy"

func TestRealData(t *testing.T) {
	for _, c := range []struct {
		file, spec string
		most       float64
	}{
		{kinetic, `{"rank": 3, "operator": {"m": 200, "p": 6000}}`, 0.035},
		{kinetic, `{"rank": 4, "operator": {"m": 200, "p": 6000}, "method": "auto"}`, 0.032},
		{il2, `{"rank": 3, "operator": {"kind": "entries", "p": 2400}, "method": "auto"}`, 0.26},
	} {
		result := solveWith(t, readData(t, c.file), "%s", c.spec)
		if *result.Error > c.most || result.Status != abwrgd.Stalled {
			t.Errorf("%s: %s at error %g, want stalled below %g", c.spec, result.Status, *result.Error, c.most)
		}
	}
}

func TestCGHalvesTheIterations(t *testing.T) {
	const spec = `{"shape": [40, 40, 40, 40], "rank": 6, "operator": {"m": 250, "p": 8000}, "targetError": 1e-4, "method": %q}`
	weighted, cg := solveWith(t, nil, spec, "weighted-rgd"), solveWith(t, nil, spec, "cg")
	if *weighted.Error > 1e-4 || *cg.Error > 1e-4 || 2*cg.Iterations > weighted.Iterations {
		t.Errorf("cg: %d iterations to %g; weighted-rgd: %d to %g", cg.Iterations, *cg.Error, weighted.Iterations, *weighted.Error)
	}
}

func TestAutoRecoversAtAnyCondition(t *testing.T) {
	const spec = `{"shape": [20, 20, 20, 20], "rank": 3, "truth": {"condition": %d}, "operator": {"m": 100, "p": 1000}, "targetError": 1e-4, "method": "auto", "seed": %d}`
	for _, condition := range []int{1, 100} {
		recovered := 0
		for seed := 1; seed <= 20; seed++ {
			if *solveWith(t, nil, spec, condition, seed).Error <= 1e-4 {
				recovered++
			}
		}
		if recovered < 19 {
			t.Errorf("condition %d: %d of 20 seeds recovered", condition, recovered)
		}
	}
}

func TestStallingSparesPlateausNearTheThreshold(t *testing.T) {
	const spec = `{"shape": [12, 12, 12, 12], "rank": 3, "operator": {"m": 72, "p": 400}, "targetError": 1e-2, "maxIterations": 500, "tolerance": %g, "seed": %d}`
	slowest := 0
	for seed := 1; seed <= 30; seed++ {
		result := solveWith(t, nil, spec, 1e-10, seed)
		if result.Status == abwrgd.Converged {
			slowest = max(slowest, result.Iterations)
		}
		if result.Status == abwrgd.Stalled && solveWith(t, nil, spec, 0.0, seed).Status == abwrgd.Converged {
			t.Errorf("seed %d was cut short at iteration %d", seed, result.Iterations)
		}
	}
	if slowest < 150 {
		t.Errorf("the slowest recovery took %d iterations, so no plateau was tested", slowest)
	}
}

func TestThePictureHasItsRankAndIsRecovered(t *testing.T) {
	for _, shape := range []string{"null", "[16, 17, 3, 4]"} {
		problem := drawn(t, parsed(t, `{"truth": {"kind": "picture"}, "shape": %s}`, shape), nil)
		_, truth := problem.Parts()
		picture := truth.Full()
		analysis, err := experiment.Analyze(picture, nil)
		if err != nil || !slices.Equal(analysis.Spec.Rank, problem.Plan.Spec.Rank) || *analysis.Floor > 1e-10 {
			t.Errorf("shape %s: analysis %+v, %v", shape, analysis, err)
		}
		if low, high := floats.Min(picture.Data), floats.Max(picture.Data); low < -0.2 || high > 1.2 {
			t.Errorf("shape %s: colours from %g to %g", shape, low, high)
		}
	}
	for seed := range 4 {
		if result := solveWith(t, nil, `{"truth": {"kind": "picture"}, "targetError": 1e-2, "maxIterations": 80, "seed": %d}`, seed); *result.Error > 1e-2 {
			t.Errorf("seed %d ends at %g", seed, *result.Error)
		}
	}
}

func filled(shape []int, entry func(position int) float64) *tensor.Dense {
	x := tensor.New(shape...)
	for i := range x.Data {
		x.Data[i] = entry(i)
	}
	return x
}

func TestAwkwardDataComesBackExact(t *testing.T) {
	lowRank := func(scale float64, shape ...int) *tensor.Dense {
		x := tensor.HOSVD(tensortest.Seeded(1).Dense(shape...), []int{2, min(2, shape[1]), 2}).Full()
		floats.Scale(scale, x.Data)
		return x
	}
	for name, x := range map[string]*tensor.Dense{
		"one repeated fibre": filled([]int{6, 7, 8}, func(i int) float64 { return float64(i%8) - 2 }),
		"zeros and ones":     filled([]int{6, 7, 8}, func(i int) float64 { return float64(i % 2 * (i / 8 % 7 % 2) * (i / 56 / 3)) }),
		"a mode of size 1":   lowRank(1, 9, 1, 8),
		"tiny values":        lowRank(1e-30, 6, 7, 8),
		"huge values":        lowRank(1e30, 6, 7, 8),
		"2 × 2":              filled([]int{2, 2}, func(i int) float64 { return float64(i) }),
		"one entry":          filled([]int{1, 1, 1}, func(int) float64 { return 7 }),
	} {
		for _, operator := range []string{`{}`, `{"ensemble": "gaussian"}`, `{"kind": "vectorized"}`} {
			result := solveWith(t, &tensorio.Data{Tensor: x}, `{"rank": %d, "method": "auto", "operator": %s}`, min(3, slices.Max(x.Shape)), operator)
			tensortest.Sound(t, result.Tucker)
			if gap := floats.Distance(result.Tucker.Full().Data, x.Data, 2) / x.Norm(); !(gap < 1e-8) || result.Status != abwrgd.Converged {
				t.Errorf("%s, %s: %s at error %g", name, operator, result.Status, gap)
			}
		}
	}
}

func TestAllZerosGetsAPlainAnswer(t *testing.T) {
	result := solveWith(t, &tensorio.Data{Tensor: tensor.New(4, 5, 6)}, `{"rank": 2, "method": "auto"}`)
	if result.Status != abwrgd.Converged || *result.Error != 0 || result.Tucker.Core.Norm() != 0 || !hasNote(result.NoteDetails, "all-zero") {
		t.Errorf("got %+v", result)
	}
}

func TestCompletionNeitherReadsNorScoresWhatItShouldNot(t *testing.T) {
	data, spec := readData(t, il2), parsed(t, `{"rank": 3, "method": "auto"}`)
	result := solveSpec(t, spec, data)
	if result.Spec.Operator.Kind != "entries" || result.NoteDetails[0].Details["missing"] != 192 {
		t.Fatalf("operator %+v, notes %q", result.Spec.Operator, result.Notes)
	}
	bundle, err := drawn(t, spec, data).Bundle()
	if err != nil {
		t.Fatal(err)
	}
	recovered := result.Tucker.Full().Data
	var gap, norm float64
	for i, value := range data.Tensor.Data {
		if _, seen := slices.BinarySearch(bundle.Entries, i); !seen && !math.IsNaN(value) {
			gap, norm = math.Hypot(gap, recovered[i]-value), math.Hypot(norm, value)
			data.Tensor.Data[i] = 1e6
		}
	}
	tensortest.Close(t, "the error on unseen entries", []float64{*result.Error}, []float64{gap / norm}, 1e-12)
	tensortest.Close(t, "the result with hidden values changed", solveSpec(t, spec, data).Tucker.Full().Data, recovered, 0)
}

func TestMissingDataKeepsAPThatCanCountEntries(t *testing.T) {
	for operator, want := range map[string]int{`{"p": 2400}`: 2400, `{"p": 6000}`: 4320, `{"kind": "two-stage", "p": 2400}`: 4320} {
		if got := drawn(t, parsed(t, `{"rank": 3, "operator": %s}`, operator), readData(t, il2)).Plan.Measurements; got != want {
			t.Errorf("%s observes %d entries, want %d", operator, got, want)
		}
	}
}

func TestCompletionNeverTouchesTheWholeTensor(t *testing.T) {
	result := solveWith(t, nil, `{"shape": [3000, 3000, 3000, 3000], "rank": 2, "operator": {"kind": "entries", "p": 5000}, "maxIterations": 2}`)
	if result.Iterations != 2 || result.Trace[2].Residual >= result.Trace[0].Residual {
		t.Errorf("trace %+v", result.Trace)
	}
}

func TestProposalsWork(t *testing.T) {
	for file, most := range map[string]float64{kinetic: 0.032, il2: 0.26} {
		data := readData(t, file)
		analysis, err := experiment.Analyze(data.Tensor, nil)
		if err != nil {
			t.Fatal(err)
		}
		if analysis.Spec.Method != "self-tuning" {
			t.Errorf("%s: %s is proposed", file, analysis.Spec.Method)
		}
		spec := experiment.Spec{Rank: analysis.Spec.Rank, Method: "auto"}
		if result := solveSpec(t, spec, data); *result.Error > most {
			t.Errorf("%s at rank %v: error %g", file, analysis.Spec.Rank, *result.Error)
		}
	}
	// NumPy's truncated HOSVD leaves 0.0300 here.
	analysis, err := experiment.Analyze(readData(t, kinetic).Tensor, []int{3, 3, 3, 3})
	if err != nil || math.Abs(*analysis.Floor-0.03) > 5e-5 {
		t.Errorf("analysis %+v, %v", analysis, err)
	}
}

func TestProposalsForSmallData(t *testing.T) {
	tensortest.Trials(t, 8, func(s tensortest.Source) {
		matrix := tensor.HOSVD(s.Dense(60, 45), []int{3, 3}).Full()
		gappy := tensor.HOSVD(s.Dense(6, 8, 10), []int{2, 2, 2})
		gappy.Core.Data = []float64{1, 0, 0, 0, 0, 0, 0, 0.6}
		table := gappy.Full()
		for _, i := range s.Perm(len(table.Data))[:72] {
			table.Data[i] = math.NaN()
		}
		for _, x := range []*tensor.Dense{matrix, table} {
			analysis, err := experiment.Analyze(x, nil)
			if err != nil {
				t.Fatal(err)
			}
			result := solveSpec(t, analysis.Spec, &tensorio.Data{Tensor: x})
			truth := map[*tensor.Dense]*tensor.Dense{matrix: matrix, table: gappy.Full()}[x]
			missed := floats.Distance(result.Tucker.Full().Data, truth.Data, 2) / truth.Norm()
			if op := result.Spec.Operator; missed > 1e-4 || (x == matrix && (op.P > len(x.Data)/2 || op.Q != 1)) {
				t.Errorf("shape %v: rank %v and %+v end at error %g", x.Shape, result.Spec.Rank, op, missed)
			}
		}
	})
}
