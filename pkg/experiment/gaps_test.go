package experiment_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/modewise/modewise/internal/tucker/tensortest"
	"github.com/modewise/modewise/pkg/abwrgd"
	"github.com/modewise/modewise/pkg/experiment"
	"github.com/modewise/modewise/pkg/tensor"
	"github.com/modewise/modewise/pkg/tensorio"
)

var gappyShape = []int{20, 15, 12}

// bothWays solves the data as proposed, and at a fixed rank.
func bothWays(t *testing.T, data *tensorio.Data, rank int) []*experiment.Result {
	t.Helper()
	analysis, err := experiment.Analyze(data.Tensor, nil)
	if err != nil {
		t.Fatal(err)
	}
	return []*experiment.Result{solveSpec(t, analysis.Spec, data), solveWith(t, data, `{"rank": %d, "method": "auto"}`, rank)}
}

func without(x *tensor.Dense, gap func(index []int) bool) *tensorio.Data {
	return &tensorio.Data{Tensor: changed(x, func(value float64, index []int) float64 {
		if gap(index) {
			return math.NaN()
		}
		return value
	})}
}

func TestUndeterminedGapsAreNamedAndTheRestIsExact(t *testing.T) {
	s := tensortest.Seeded(1)
	cube, matrix := lowRank(s, gappyShape, 2, 2, 2), lowRank(s, []int{40, 30}, 1, 1)
	for name, c := range map[string]struct {
		truth *tensor.Dense
		rank  int
		gap   func(index []int) bool
		open  []int
		words string
	}{
		"an empty slice":   {cube, 2, func(i []int) bool { return i[0] == 3 || s.Float64() < 0.2 }, []int{3, 1, 1}, "slice 4 of sample"},
		"one entry":        {cube, 2, func(i []int) bool { return i[1] == 0 && i[0]+i[2] > 0 }, []int{3, 0, 1}, "slice 1 of mode 2"},
		"two blocks":       {matrix, 1, func(i []int) bool { return (i[0] < 20) != (i[1] < 15) }, []int{0, 29}, "blocks of sample and mode 2"},
		"blocks in a cube": {cube, 2, func(i []int) bool { return (i[1] < 7) != (i[2] < 6) }, []int{0, 0, 11}, "blocks of mode 2 and mode 3"},
	} {
		data := without(c.truth, c.gap)
		data.Modes = []string{"sample"}
		for _, result := range bothWays(t, data, c.rank) {
			if result.Verdict.Success || !result.Unfillable.Has(c.open) ||
				result.Advice[0].Cause != "unfillable" || !strings.Contains(result.Advice[0].Message, c.words) {
				t.Errorf("%s, %s: %+v, advice %+v", name, result.Spec.Method, result.Verdict, result.Advice)
			}
			if missed := realError(result, data, c.truth); missed > 1e-7 {
				t.Errorf("%s, %s: the other gaps are off by %g", name, result.Spec.Method, missed)
			}
		}
	}
}

func TestBlocksWithTooFewLinksAreNoSuccess(t *testing.T) {
	truth := lowRank(tensortest.Seeded(1), []int{40, 30}, 2, 2)
	data := without(truth, func(i []int) bool { return (i[0] < 20) != (i[1] < 15) && i[0]+29-i[1] > 0 })
	for _, spec := range []string{`{"method": "self-tuning"}`, `{"method": "auto", "rank": 2, "operator": {"p": 601}}`} {
		if result := solveWith(t, data, "%s", spec); result.Verdict.Success || len(result.Advice) == 0 || result.Advice[0].Cause != "unfillable" {
			t.Errorf("%s: real error %g, %+v, advice %+v", spec, realError(result, data, truth), result.Verdict, result.Advice)
		}
	}
}

// Two rows in common cannot tie three components together, and noise must not hide that. Eight can.
func TestNoisyBlocksSucceedOnlyWithEnoughOverlap(t *testing.T) {
	for seed := range 3 {
		s := tensortest.Seeded(seed)
		truth := lowRank(s, []int{40, 30}, 3, 3)
		deviation := 0.005 * truth.Norm() / math.Sqrt(40*30)
		noisy := changed(truth, func(value float64, _ []int) float64 { return value + deviation*s.NormFloat64() })
		for overlap, want := range map[int]bool{2: false, 8: true} {
			data := without(noisy, func(i []int) bool { return (i[0] < 16 && i[1] >= 15) || (i[0] >= 16+overlap && i[1] < 15) })
			if result := solveWith(t, data, `{"method": "self-tuning", "smoothing": false}`); result.Verdict.Success != want {
				t.Errorf("seed %d, overlap %d: real error %g, %+v", seed, overlap, realError(result, data, truth), result.Verdict)
			}
		}
	}
}

func TestZerosHeldBackByLuckAreNoRecovery(t *testing.T) {
	lucky := 0
	for seed := range 20 {
		s := tensortest.Seeded(seed)
		counts := changed(tensor.New(8, 7, 6), func(float64, []int) float64 { return math.Floor(s.Float64() + 0.04) })
		result := solveWith(t, hidden(s, counts, 0.3), `{"method": "auto", "rank": 1, "maxIterations": 30}`)
		if *result.Error < 0.01 {
			lucky++
		}
		if result.Verdict.Success {
			t.Errorf("seed %d: residual %g, %+v", seed, result.Residual, result.Verdict)
		}
	}
	if lucky == 0 {
		t.Error("no run had an error that flatters it")
	}
}

func TestTheProposedRankKeepsAWeakComponentFarAboveTheRest(t *testing.T) {
	s := tensortest.Seeded(1)
	strong, weak := lowRank(s, []int{6, 5, 7}, 1, 1, 1), lowRank(s, []int{6, 5, 7}, 1, 1, 1)
	weakNorm := weak.Norm()
	for i, value := range weak.Data {
		weak.Data[i] = strong.Data[i]/strong.Norm() + 1e-6*s.NormFloat64() + 0.03*value/weakNorm
	}
	analysis, err := experiment.Analyze(weak, nil)
	if err != nil || !slices.Equal(analysis.Spec.Rank, []int{2, 2, 2}) {
		t.Errorf("%+v, %v", analysis, err)
	}
}

func TestASliceFilledFromItsNeighboursIsSaidToBe(t *testing.T) {
	s := tensortest.Seeded(1)
	truth := changed(tensor.New(40, 8, 6), func(_ float64, i []int) float64 {
		return math.Sin(float64(i[0])/6+float64(i[1]*i[1])) * math.Cos(float64(i[2]*i[2]))
	})
	noisy := changed(truth, func(value float64, _ []int) float64 { return value + 0.1*s.NormFloat64() })
	data := without(noisy, func(i []int) bool { return i[0] == 17 || s.Float64() < 0.6 })
	result := solveWith(t, data, `{"method": "self-tuning"}`)
	if !slices.Contains(result.Smoothed, 0) || result.Unfillable != nil || !hasNote(result.NoteDetails, "filled-from-neighbours") || realError(result, data, truth) > 0.1 {
		t.Errorf("smoothed %v, %+v, notes %q, error %g", result.Smoothed, result.Verdict, result.Notes, realError(result, data, truth))
	}
	if rough := solveWith(t, data, `{"method": "self-tuning", "smoothing": false}`); !rough.Unfillable.Has([]int{17, 0, 0}) || len(rough.Smoothed) > 0 {
		t.Errorf("with no smoothing: %+v", rough.Verdict)
	}
}

func TestAnOffsetFlattersNoFit(t *testing.T) {
	s := tensortest.Seeded(1)
	truth := changed(lowRank(s, gappyShape, 2, 2, 2), func(value float64, _ []int) float64 { return value + 1000 })
	data := hidden(s, truth, 0.3)
	if result := solveWith(t, data, `{"method": "self-tuning"}`); !result.Verdict.Success || realError(result, data, truth) > 1e-6 {
		t.Errorf("self-tuning: %+v, real error %g", result.Verdict, realError(result, data, truth))
	}
	if result := solveWith(t, data, `{"rank": 1, "method": "auto"}`); *result.Error > 0.002 || result.Verdict.Code != "no-better-than-mean" {
		t.Errorf("rank 1: %+v", result.Verdict)
	}
}

func TestPureNoiseIsNoBetterThanTheMean(t *testing.T) {
	s := tensortest.Seeded(1)
	noise := changed(tensor.New(gappyShape...), func(float64, []int) float64 { return 37 + 0.2*s.NormFloat64() })
	for _, data := range []*tensorio.Data{hidden(s, noise, 0.3), {Tensor: noise}} {
		for _, result := range bothWays(t, data, 1) {
			if result.Verdict.Code != "no-better-than-mean" || len(result.Advice) == 0 {
				t.Errorf("%s: %+v, advice %+v", result.Spec.Method, result.Verdict, result.Advice)
			}
		}
	}
}

func TestAPoorFitListsItsOutliers(t *testing.T) {
	s := tensortest.Seeded(1)
	data := hidden(s, changed(lowRank(s, gappyShape, 2, 2, 2), func(value float64, _ []int) float64 {
		if s.Float64() < 0.01 {
			return 50
		}
		return value
	}), 0.2)
	for _, result := range bothWays(t, data, 2) {
		if result.Verdict.Code != "poor-fit" || result.Advice[0].Cause != "outliers" || len(result.Misses) != 10 {
			t.Fatalf("%s: %+v, advice %+v, misses %v", result.Spec.Method, result.Verdict, result.Advice, result.Misses)
		}
		fit := result.Tucker.Full()
		for _, miss := range result.Misses {
			position := (miss.Index[0]*15+miss.Index[1])*12 + miss.Index[2]
			if (miss.Value != 50 && result.Estimate != nil) || data.Tensor.Data[position] != miss.Value || math.Abs(fit.Data[position]-miss.Fitted) > 1e-9 {
				t.Errorf("%s: %+v is no outlier", result.Spec.Method, miss)
			}
		}
	}
}

func TestARunOfEmptySlicesIsLeftEmptyOrCountsInTheEstimate(t *testing.T) {
	filled, left := 0, 0
	for seed := range 12 {
		s := tensortest.Seeded(seed)
		levels, phases := s.Dense(15), s.Dense(15)
		truth := changed(tensor.New(15, 72), func(_ float64, i []int) float64 {
			return 6*levels.Data[i[0]] + 6*math.Sin(float64(i[1])*math.Pi/6+0.4*phases.Data[i[0]]) + 0.3*s.NormFloat64()
		})
		length := []int{2, 3, 12}[seed%3]
		first := []int{30, 72 - length}[seed%2]
		data := without(truth, func(i []int) bool { return i[1] >= first && i[1] < first+length })
		result := solveWith(t, data, `{"method": "self-tuning"}`)
		if !result.Verdict.Success {
			if left++; !result.Unfillable.Has([]int{0, first}) {
				t.Errorf("seed %d: %+v", seed, result.Verdict)
			}
			continue
		}
		missed := realError(result, data, truth)
		if filled++; length == 12 || missed > 2.5*result.Estimate.Error/result.Estimate.Baseline {
			t.Errorf("seed %d, %d slices: real error %g, %+v", seed, length, missed, result.Estimate)
		}
	}
	if filled == 0 || left == 0 {
		t.Errorf("%d were filled, and %d left empty", filled, left)
	}
}

// grainyPicture has colours of rank 1, and lacks about a third of its pixels.
func grainyPicture(seed int) (picture *tensor.Dense, data *tensorio.Data) {
	s := tensortest.Seeded(seed)
	grain, draws := s.Dense(30, 30), s.Dense(30, 30)
	picture = changed(tensor.New(30, 30, 3), func(_ float64, i []int) float64 {
		return (math.Sin(float64(i[0])/4)*math.Cos(float64(i[1])/5) + 0.3*grain.Data[30*i[0]+i[1]]) * float64(3+i[2])
	})
	return picture, without(picture, func(i []int) bool { return draws.Data[30*i[0]+i[1]] > 0.5 })
}

// Three colours that say the same are one measurement, so a fit can match them all and predict nothing.
func TestRepeatedColoursMakeNoFitExact(t *testing.T) {
	for seed := range 6 {
		picture, data := grainyPicture(seed)
		if missed := realError(solveWith(t, data, `{"method": "self-tuning"}`), data, picture); missed > 0.7 {
			t.Errorf("seed %d: error %g, where the grain alone is about 0.5", seed, missed)
		}
	}
}

// A colour value that is held back alone is easy to guess from its pixel's other two.
func TestEasyEntriesHeldBackDoNotSpeakForWholePixels(t *testing.T) {
	flattered := 0
	for seed := range 6 {
		_, data := grainyPicture(seed)
		result := solveWith(t, data, `{"method": "self-tuning", "operator": {"p": 1650}}`)
		if *result.Error >= result.Estimate.Error {
			continue
		}
		if flattered++; !strings.Contains(result.Verdict.Message, "expected error") {
			t.Errorf("seed %d: error %g, %+v, %+v", seed, *result.Error, result.Estimate, result.Verdict)
		}
	}
	if flattered == 0 {
		t.Error("no run had an error that flatters it")
	}
}

func TestOneMistypedValueIsTheFirstAdvice(t *testing.T) {
	failures := 0
	for seed := range 8 {
		s := tensortest.Seeded(seed)
		noisy := changed(lowRank(s, []int{12, 6, 16}, 2, 2, 2), func(value float64, _ []int) float64 { return value + 0.02*s.NormFloat64() })
		data := hidden(s, noisy, 0.25)
		data.Tensor.Data[(3*6+2)*16+9] = 50 * math.Pow(10, float64(seed%3)) * noisy.Norm() / math.Sqrt(12*6*16)
		if result := solveWith(t, data, `{"method": "self-tuning"}`); !result.Verdict.Success {
			if failures++; result.Advice[0].Cause != "outliers" || !strings.Contains(result.Advice[0].Message, "(4, 3, 10)") {
				t.Errorf("seed %d: %+v", seed, result.Advice)
			}
		}
	}
	if failures == 0 {
		t.Error("no run failed, so no advice was tested")
	}
}

func TestSpikesAreNamedThoughTheFitTakesThemIn(t *testing.T) {
	s := tensortest.Seeded(1)
	data := without(lowRank(s, gappyShape, 2, 2, 2), func(i []int) bool { return (i[0]+2*i[1]+3*i[2])%7 == 0 })
	spikesOf := func() string {
		notes := solveWith(t, data, `{"method": "self-tuning"}`).NoteDetails
		if at := slices.IndexFunc(notes, func(note experiment.Note) bool { return note.Code == "spikes" }); at >= 0 {
			return notes[at].Message
		}
		return ""
	}
	if message := spikesOf(); message != "" {
		t.Errorf("clean data: %s", message)
	}
	data.Tensor.Data[(9*15+2)*12+1], data.Tensor.Data[(5*15+4)*12+6] = 120, -200
	if message := spikesOf(); !strings.Contains(message, "at (6, 5, 7), (10, 3, 2).") {
		t.Errorf("two spikes: %q", message)
	}
}

func TestTheProposedRankIsRightOnExactDataWithGaps(t *testing.T) {
	s := tensortest.Seeded(1)
	for _, c := range []struct{ shape, rank []int }{
		{[]int{18, 18, 18}, []int{3, 3, 3}}, {[]int{30, 12, 9}, []int{5, 2, 3}}, {[]int{50, 40}, []int{4, 4}}, {[]int{8, 9, 7, 6}, []int{2, 3, 1, 2}},
	} {
		analysis, err := experiment.Analyze(hidden(s, lowRank(s, c.shape, c.rank...), 0.5).Tensor, nil)
		if err != nil || !slices.Equal(analysis.Spec.Rank, c.rank) {
			t.Errorf("rank %v: proposed %v, %v", c.rank, analysis.Spec.Rank, err)
		}
	}
}

func TestTheProposedRankGoesWhereTheDetailIs(t *testing.T) {
	s := tensortest.Seeded(1)
	scene := changed(lowRank(s, []int{90, 90, 40}, 24, 24, 3), func(value float64, _ []int) float64 { return value + 0.02*s.NormFloat64() })
	if analysis, err := experiment.Analyze(scene, nil); err != nil || !slices.Equal(analysis.Spec.Rank, []int{24, 24, 3}) {
		t.Errorf("proposed %v, %v", analysis.Spec.Rank, err)
	}
}

func TestAHugeSeenEntryLeavesTheErrorOnTheUnseenExact(t *testing.T) {
	ramp, spec := filled([]int{10, 10, 10}, func(i int) float64 { return float64(i) }), parsed(t, `{"rank": 2, "operator": {"kind": "entries", "p": 700}, "maxIterations": 20}`)
	data := &tensorio.Data{Tensor: ramp}
	bundle, err := drawn(t, spec, data).Bundle()
	if err != nil {
		t.Fatal(err)
	}
	ramp.Data[bundle.Entries[350]] = 1e12
	result := solveSpec(t, spec, data)
	var missed, norm float64
	for i, fitted := range result.Tucker.Full().Data {
		if _, seen := slices.BinarySearch(bundle.Entries, i); !seen {
			missed, norm = math.Hypot(missed, fitted-ramp.Data[i]), math.Hypot(norm, ramp.Data[i])
		}
	}
	tensortest.Close(t, "the error", []float64{*result.Error}, []float64{missed / norm}, 1e-5)
}

func TestAShrunkFitOfHighRankBlanksNoGoodFill(t *testing.T) {
	s, truth := tensortest.Seeded(1), readData(t, kinetic).Tensor
	known := 0
	data := without(truth, func(i []int) bool {
		if i[0] != 3 {
			return s.Float64() < 0.9
		}
		known++
		return known%691 != 0
	})
	result := solveWith(t, data, `{"method": "self-tuning"}`)
	if result.Tucker.Core.Shape[0] <= 11 || result.Unfillable != nil || realError(result, data, truth) > 0.06 {
		t.Errorf("ten entries in a slice, at rank %v: %+v, real error %g", result.Tucker.Core.Shape, result.Verdict, realError(result, data, truth))
	}
	if !result.Verdict.Success || result.Status != abwrgd.Converged {
		t.Errorf("the status is %s, with %+v", result.Status, result.Verdict)
	}
}

func TestAShrunkFitStillNamesASliceThatItCannotFill(t *testing.T) {
	s := tensortest.Seeded(1)
	noisy := changed(lowRank(s, gappyShape, 3, 3, 3), func(value float64, _ []int) float64 { return value * (1 + 0.1*s.NormFloat64()) })
	data := without(noisy, func(i []int) bool { return (i[0] == 3 && i[1]+i[2] > 0) || (i[0] != 3 && s.Float64() < 0.5) })
	if result := solveWith(t, data, `{"method": "self-tuning"}`); !result.Unfillable.Has([]int{3, 1, 1}) {
		t.Errorf("one entry in a slice: %+v", result.Verdict)
	}
}
