package fill_test

import (
	"context"
	"encoding/json"
	"errors"
	"math"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/numeric/random"
	"github.com/modewise/modewise/pkg/fill"
	"github.com/modewise/modewise/pkg/tensor"
)

func TestFillsKeepToTheirBounds(t *testing.T) {
	stream, cloud := random.New(1), 0.0
	rain := table(200, 4, func(_, site int) float64 {
		if site == 0 {
			cloud = normal(stream)
		}
		return max(0, 5*cloud+normal(stream))
	})
	x := hide(rain, atRandom(1, 0.2))
	r := filled(t, x, fill.Options{
		Variables: new(1), Labels: [][]string{nil, {"a", "b", "c", "d"}},
		Bounds: fill.Bounds{Max: new(6.0)}, BoundsOf: map[string]fill.Bounds{"b": {Min: new(1.0)}, "c": {Max: new(2.0)}},
	})
	for column, want := range [][2]float64{{0, 6}, {1, 6}, {0, 2}, {0, 6}} {
		got := [2]float64{math.Inf(1), math.Inf(-1)}
		for i := column; i < len(x.Data); i += 4 {
			if math.IsNaN(x.Data[i]) && !math.IsNaN(r.Values.Data[i]) {
				got = [2]float64{min(got[0], r.Low.Data[i]), max(got[1], r.High.Data[i])}
			}
		}
		if got != want {
			t.Errorf("column %d reaches %v, want %v", column, got, want)
		}
	}
}

func TestGapsStayEmptyOnlyForAStatedReason(t *testing.T) {
	readings := sensors(2, 300, 4)
	mask := make([]bool, 1200)
	mask[0], mask[1], mask[26] = true, true, true
	sea := tensor.New(12, 8, 9)
	for i := range sea.Data {
		sea.Data[i] = math.Sin(float64(i/72)/3) + math.Cos(float64(i/9%8)/4) + float64(i%9)/9
	}
	for name, c := range map[string]struct {
		x       *tensor.Dense
		options fill.Options
		reason  string
		count   int
		first   []int
	}{
		"mask":             {hide(readings, func(i int) bool { return i%13 == 0 }), fill.Options{Leave: mask}, "mask", 2, []int{0, 0}},
		"long run":         {hide(readings, func(i int) bool { return i%4 == 1 && (i/4%100 < 6 || i/4 >= 293) }), fill.Options{MaxGap: 6}, "max-gap", 7, []int{293, 1}},
		"silent sensor":    {hide(readings, func(i int) bool { return i%4 == 2 || i%13 == 0 }), fill.Options{Time: hourly(300)}, "no-data", 300, []int{0, 2}},
		"land":             {hide(sea, func(i int) bool { return i%72 == 10 || i%13 == 0 }), fill.Options{Time: &fill.Time{}}, "never-known", 12, []int{0, 1, 1}},
		"nothing is known": {hide(sea, func(int) bool { return true }), fill.Options{}, "no-data", 864, []int{0, 0, 0}},
	} {
		left := filled(t, c.x, c.options).Report.Left
		if len(left) != 1 || left[0].Reason != c.reason || left[0].Count != c.count || !slices.Equal(left[0].At[0], c.first) {
			t.Errorf("%s: %+v", name, left)
		}
	}
}

func TestAWholeDayIsFilledFromItsWeekday(t *testing.T) {
	stream, truth := random.New(3), tensor.New(6, 28, 12)
	for i := range truth.Data {
		weekday := []float64{10, 14, 9, 15, 11, 3, 6}[i/12%28%7]
		truth.Data[i] = weekday*(2+math.Sin(float64(i%12)/2)) + float64(i/336) + 0.5*normal(stream)
	}
	x := hide(truth, func(i int) bool { return i/12%28 == 8 || i/12%28 == 19 })
	within(t, "the error", rmse(filled(t, x, fill.Options{}).Values, truth, x, everyColumn), 0, 1.5)
}

// Filled checks what must hold for every result.
func TestAnyShapeAndPatternGivesAValidResult(t *testing.T) {
	for seed := range uint64(150) {
		stream := random.New(seed)
		shape := make([]int, 1+stream.Below(4))
		for k := range shape {
			shape[k] = 1 + stream.Below(1+30/len(shape)/len(shape))
		}
		truth, size, level := tensor.New(shape...), math.Pow(10, float64(60*stream.Below(3)-60)), 0.0
		for i := range truth.Data {
			level += normal(stream)
			truth.Data[i] = size * []float64{7, level, float64(stream.Below(2)), math.Exp(3 * normal(stream))}[seed%4]
		}
		options := fill.Options{Seed: seed, MaxGap: stream.Below(3)}
		if k := stream.Below(2 * len(shape)); k < len(shape) {
			options.Time = hourly(shape[k])
			options.Time.Mode = k
		}
		if k := stream.Below(2 * len(shape)); k < len(shape) && (options.Time == nil || k != options.Time.Mode) {
			options.Variables = &k
		}
		x := hide(truth, atRandom(seed, stream.Uniform()))
		r := filled(t, x, options)
		if _, err := json.Marshal(r.Report); err != nil {
			t.Errorf("seed %d: %v", seed, err)
		}
		for i, value := range r.Values.Data {
			if seed%4 == 0 && !math.IsNaN(value) && value != truth.Data[i] {
				t.Fatalf("seed %d: the constant %g is filled with %g", seed, truth.Data[i], value)
			}
		}
	}
}

func TestASeedGivesOneResultInAnyUnitsAndOrderOfModes(t *testing.T) {
	x := hide(sensors(4, 120, 3), inRuns(4, 3, 4, 0.2))
	r := filled(t, x, fill.Options{Time: hourly(120), Seed: 1})
	if other := filled(t, x, fill.Options{Time: hourly(120), Seed: 2}); slices.Equal(r.Validation.Positions, other.Validation.Positions) {
		t.Error("two seeds held out the same entries")
	}
	time := hourly(120)
	time.Mode = 1
	turned := filled(t, table(3, 120, func(v, i int) float64 { return 1024 * x.Data[3*i+v] }), fill.Options{Time: time, Seed: 1})
	back := table(120, 3, func(i, v int) float64 { return turned.Values.Data[120*v+i] / 1024 })
	if !reflect.DeepEqual(back, r.Values) {
		t.Errorf("they differ by %g", rmse(back, r.Values, x, everyColumn))
	}
}

func TestProgressRisesAndCancellingStopsAtOnce(t *testing.T) {
	x := hide(sensors(5, 120, 3), atRandom(5, 0.2))
	var calls []fill.Progress
	filled(t, x, fill.Options{OnProgress: func(p fill.Progress) { calls = append(calls, p) }})
	if first := calls[0]; first.Stage != "first-guess" || len(first.Guess) != len(x.Data) || slices.ContainsFunc(first.Guess, math.IsNaN) {
		t.Errorf("the first call is %+v", first)
	}
	for i, call := range calls[1:] {
		within(t, "done", call.Done, calls[i].Done, 1)
	}
	within(t, "the last done", calls[len(calls)-1].Done, 1, 1)

	ctx, cancel := context.WithCancel(t.Context())
	reached := 0.0
	_, err := fill.Gaps(ctx, x, fill.Options{OnProgress: func(p fill.Progress) {
		if reached = p.Done; p.Done > 0.3 {
			cancel()
		}
	}})
	if !errors.Is(err, context.Canceled) || reached > 0.45 {
		t.Errorf("it went on to %g, and gave %v", reached, err)
	}
}

func TestTheEstimateOfMemoryBoundsWhatIsHeld(t *testing.T) {
	held := func() float64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return float64(stats.HeapAlloc)
	}
	for _, c := range []struct {
		hours, count int
		share        float64
	}{{4600, 20, 0.05}, {4600, 20, 0.9}} {
		x := hide(sensors(7, c.hours, c.count), atRandom(7, c.share))
		_, err := fill.Gaps(t.Context(), x, fill.Options{Budget: 1})
		needed, before, peak := fault.Describe(err).Details["needed"].(float64), held(), 0.0
		filled(t, x, fill.Options{Budget: int64(needed), OnProgress: func(fill.Progress) { peak = max(peak, held()-before) }})
		within(t, "the memory held over the estimate", peak/needed, 0.2, 0.9)
	}
}

func TestBadInputIsRefusedWithItsCause(t *testing.T) {
	good, infinite := hide(sensors(6, 30, 3), atRandom(6, 0.2)), sensors(6, 30, 3)
	infinite.Data[7] = math.Inf(-1)
	for _, c := range []struct {
		x          *tensor.Dense
		options    fill.Options
		code, says string
	}{
		{nil, fill.Options{}, "empty", "nothing to fill"},
		{&tensor.Dense{Shape: []int{2, 2}, Data: []float64{1}}, fill.Options{}, "empty", "as its shape says"},
		{infinite, fill.Options{}, "infinite", "[2 1]"},
		{good, fill.Options{Variables: new(2)}, "bad-option", "2 modes"},
		{good, fill.Options{Variables: new(0), Time: &fill.Time{}}, "bad-option", "mode of times"},
		{good, fill.Options{Time: &fill.Time{Mode: 2}}, "bad-option", "2 modes"},
		{good, fill.Options{Time: hourly(29)}, "bad-option", "30 different times"},
		{good, fill.Options{Time: &fill.Time{At: make([]float64, 30)}}, "bad-option", "30 different times"},
		{good, fill.Options{MaxGap: -1}, "bad-option", "maxGap"},
		{good, fill.Options{Leave: []bool{true}}, "bad-option", "90 entries"},
		{good, fill.Options{Bounds: fill.Bounds{Min: new(2.0)}, BoundsOf: map[string]fill.Bounds{"pH": {Max: new(1.0)}}}, "bad-option", "for pH"},
		{good, fill.Options{Budget: 1000}, "over-budget", "parts"},
	} {
		_, err := fill.Gaps(t.Context(), c.x, c.options)
		if err == nil || fault.Describe(err).Code != c.code || !strings.Contains(err.Error(), c.says) {
			t.Errorf("got %v, want %s with %q", err, c.code, c.says)
		}
	}
}
