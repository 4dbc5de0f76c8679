package fill_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/modewise/modewise/internal/numeric/random"
	"github.com/modewise/modewise/pkg/fill"
	"github.com/modewise/modewise/pkg/tensor"
)

func TestSensorsAreFilledFarBetterThanByLinesAndTheReportIsHonest(t *testing.T) {
	truth := sensors(1, 480, 5)
	for name, hidden := range map[string]func(int) bool{
		"scattered":      atRandom(1, 0.2),
		"runs":           inRuns(1, 5, 18, 0.2),
		"shared outages": func(i int) bool { return i/5%53 < 9 && i/5 > 20 },
		"loggers stop":   func(i int) bool { return i%5 < 2 && i/5 > 330 },
	} {
		t.Run(name, func(t *testing.T) {
			x := hide(truth, hidden)
			r := filled(t, x, fill.Options{Time: hourly(480)})
			miss := rmse(r.Values, truth, x, everyColumn)
			within(t, "the error over that of lines", miss/rmse(lines(x), truth, x, everyColumn), 0, 0.6)
			within(t, "coverage", coverage(r, truth, x), 0.8, 0.99)
			for v, variable := range r.Report.Variables {
				if variable.Gaps == 0 {
					continue
				}
				within(t, "the estimate over the error", *variable.RMSE/rmse(r.Values, truth, x, v), 0.6, 1.7)
				if !variable.Trusted || *variable.Baseline <= *variable.RMSE {
					t.Errorf("%+v", variable)
				}
			}
		})
	}
}

// Lines are the best possible guess of a random walk.
func TestARandomWalkIsFilledAsWellAsByLines(t *testing.T) {
	stream, level := random.New(2), make([]float64, 3)
	truth := table(700, 3, func(_, column int) float64 { level[column] += normal(stream); return level[column] })
	x := hide(truth, inRuns(2, 3, 12, 0.25))
	r := filled(t, x, fill.Options{Time: &fill.Time{}})
	best := rmse(lines(x), truth, x, everyColumn)
	within(t, "the error over that of lines", rmse(r.Values, truth, x, everyColumn)/best, 0.9, 1.05)
	within(t, "the baseline over the error of lines", *r.Report.Variables[0].Baseline/rmse(lines(x), truth, x, 0), 0.7, 1.4)

	var beside, deep, besideCount, deepCount float64
	for i := 15; i < len(x.Data)-15; i++ {
		switch width := r.High.Data[i] - r.Low.Data[i]; {
		case !math.IsNaN(x.Data[i]):
		case !math.IsNaN(x.Data[i-3]):
			beside, besideCount = beside+width, besideCount+1
		case math.IsNaN(x.Data[i-15]) && math.IsNaN(x.Data[i+15]):
			deep, deepCount = deep+width, deepCount+1
		}
	}
	within(t, "the width deep in a gap over that beside a known value", deep/deepCount/(beside/besideCount), 1.3, 3)
}

func TestExactlyLowRankDataComesBack(t *testing.T) {
	for name, c := range map[string]struct {
		shape  []int
		factor func(stream *random.Stream, i, r int) float64
	}{
		"Gaussian": {[]int{14, 12, 13}, func(s *random.Stream, _, _ int) float64 { return normal(s) }},
		"positive": {[]int{14, 12, 13}, func(s *random.Stream, _, _ int) float64 { return math.Exp(0.5 * normal(s)) }},
		"matrix":   {[]int{60, 40}, func(s *random.Stream, _, _ int) float64 { return normal(s) }},
		"cycles":   {[]int{300, 20}, func(_ *random.Stream, i, r int) float64 { return 2 + math.Sin(float64(i*(r+1))*math.Pi/12) }},
	} {
		t.Run(name, func(t *testing.T) {
			stream, truth := random.New(3), tensor.New(c.shape...)
			for r := range 2 {
				term := []float64{1}
				for _, n := range c.shape {
					longer := make([]float64, len(term)*n)
					for i := range n {
						factor := c.factor(stream, i, r)
						for j, value := range term {
							longer[j*n+i] = value * factor
						}
					}
					term = longer
				}
				for i, value := range term {
					truth.Data[i] += value
				}
			}
			x := hide(truth, atRandom(3, 0.3))
			r := filled(t, x, fill.Options{})
			within(t, "the relative error", rmse(r.Values, truth, x, everyColumn)/(truth.Norm()/math.Sqrt(float64(len(x.Data)))), 0, 1e-9)
			if len(r.Report.Outliers) > 0 {
				t.Errorf("outliers: %v", r.Report.Outliers)
			}
		})
	}
}

func TestEachVariableIsFilledAndJudgedInItsOwnUnits(t *testing.T) {
	names := []string{"sodium", "platelets", "pH", "glucose", "urea", "noise"}
	centres, spreads := []float64{140, 250_000, 7.4, 90, 30, 5}, []float64{3, 60_000, 0.04, 12, 5, 1}
	stream, health := random.New(4), 0.0
	truth := table(250, 6, func(_, v int) float64 {
		switch v {
		case 0:
			health = normal(stream)
		case 5:
			return centres[v] + normal(stream)
		}
		return centres[v] + spreads[v]*(health*float64(1-v%2*2)+0.15*normal(stream))
	})
	x := hide(truth, atRandom(4, 0.15))
	r := filled(t, x, fill.Options{Labels: [][]string{nil, names}})
	if r.Report.VariablesMode != 1 || r.Report.Notes[0].Code != "variables-found" {
		t.Fatalf("%+v", r.Report)
	}
	for v, variable := range r.Report.Variables {
		miss := rmse(r.Values, truth, x, v)
		within(t, variable.Name+"'s estimate over its error", *variable.RMSE/miss, 0.6, 1.6)
		if variable.Name != names[v] || variable.Trusted != (v < 5) || variable.Trusted == (variable.Warning != "") {
			t.Errorf("%+v", variable)
		}
		if v < 5 {
			within(t, variable.Name+"'s error over its spread", miss/spreads[v], 0, 0.27)
		}
	}
	if told := filled(t, x, fill.Options{Variables: new(fill.OneUnit)}); len(told.Report.Variables) != 1 {
		t.Errorf("told of one unit, it has %d variables", len(told.Report.Variables))
	}
}

func TestSlicesThatGrowSmoothlyAreVariablesUnlessNeighboursAreAlike(t *testing.T) {
	for memory, want := range map[float64]int{0: 1, 0.95: fill.OneUnit} {
		stream, level := random.New(5), 0.0
		truth := table(60, 40, func(_, dose int) float64 {
			level = memory*level + 0.05*normal(stream)
			return math.Exp(float64(dose)/5) * (1 + level)
		})
		if r := filled(t, hide(truth, atRandom(5, 0.1)), fill.Options{}); r.Report.VariablesMode != want {
			t.Errorf("with the memory %g the variables are in mode %d", memory, r.Report.VariablesMode)
		}
	}
}

func TestNoiseIsNotTrusted(t *testing.T) {
	for seed := range uint64(6) {
		stream := random.New(seed)
		truth := table(40+30*int(seed), 4, func(_, _ int) float64 { return normal(stream) })
		r := filled(t, hide(truth, atRandom(seed+10, 0.15)), fill.Options{Variables: new(1), Seed: seed})
		if slices.ContainsFunc(r.Report.Variables, func(v fill.Variable) bool { return v.Trusted }) {
			t.Errorf("seed %d: %+v", seed, r.Report.Variables)
		}
	}
}

func TestRareBurstsCountInTheExpectedError(t *testing.T) {
	truth := table(900, 1, func(t, _ int) float64 { return float64(100 * (t % 397 / 396)) })
	for seed := range uint64(4) {
		r := filled(t, hide(truth, func(i int) bool { return i%10 == 0 }), fill.Options{Time: &fill.Time{}, Seed: seed})
		// Two bursts of 100 in 900 values.
		if v := r.Report.Variables[0]; v.Trusted || *v.RMSE < 3 {
			t.Errorf("seed %d: the RMSE is %g, and trusted is %t", seed, *v.RMSE, v.Trusted)
		}
	}
}

func TestASingleSeriesUsesItsDaysAndWeeks(t *testing.T) {
	stream := random.New(6)
	truth := table(24*35, 1, func(t, _ int) float64 {
		return 50 + (20-12*float64(t/24%7/5))*math.Sin(2*math.Pi*float64(t)/24) + normal(stream)
	})
	x := hide(truth, func(i int) bool { return i/24 == 12 || i/24 == 17 || i/24 == 27 })
	for name, time := range map[string]*fill.Time{"dated": hourly(24 * 35), "undated": nil} {
		r := filled(t, &tensor.Dense{Shape: x.Shape[:1], Data: x.Data}, fill.Options{Time: time})
		within(t, name+" error", rmse(r.Values, truth, x, 0), 0, 2)
		if note := r.Report.Notes[0]; note.Message != "The values repeat every 24 and 168 steps, and the guesses use that." {
			t.Errorf("%s: %+v", name, note)
		}
	}
}

func TestTimesAreUsedInTheirOrderAndSpacing(t *testing.T) {
	truth, times := sensors(7, 300, 3), hourly(300).At
	whole := hide(truth, inRuns(7, 3, 5, 0.15))
	// A tenth of the rows are absent, and the others are out of order.
	var sorted []int
	for row := range 300 {
		if row%50 < 20 || row%50 >= 25 {
			sorted = append(sorted, row)
		}
	}
	fillRows := func(rows []int) map[int]float64 {
		at := make([]float64, len(rows))
		for i, row := range rows {
			at[i] = times[row]
		}
		x := table(len(rows), 3, func(i, column int) float64 { return whole.Data[3*rows[i]+column] })
		r, fills := filled(t, x, fill.Options{Time: &fill.Time{At: at, Dated: true}}), map[int]float64{}
		for i, value := range x.Data {
			if math.IsNaN(value) {
				fills[3*rows[i/3]+i%3] = r.Values.Data[i]
			}
		}
		return fills
	}
	shuffled := slices.SortedFunc(slices.Values(sorted), func(a, b int) int { return a*37%301 - b*37%301 })
	want, got, squares := fillRows(sorted), fillRows(shuffled), 0.0
	for i, value := range want {
		squares += square(value - truth.Data[i])
		within(t, fmt.Sprint("the fill at ", i), got[i], value, value)
	}
	within(t, "the error", math.Sqrt(squares/float64(len(want))), 0, 1.8)
}

func TestNoTimePassesOverAMarketsWeekend(t *testing.T) {
	stream, days := random.New(10), make([]float64, 300)
	for row := range days {
		days[row] = float64(row/5*7+row%5) * 24 * hour
	}
	truth := table(300, 1, func(row, _ int) float64 { return 5*math.Sin(float64(row*row)/900) + 0.1*normal(stream) })
	x := hide(truth, atRandom(10, 0.15))
	r := filled(t, x, fill.Options{Time: &fill.Time{At: days, Dated: true}})
	byRows := rmse(lines(x), truth, x, 0)
	within(t, "the error over that of lines from row to row", rmse(r.Values, truth, x, 0)/byRows, 0, 1.05)
}

func TestOutliersAreListedAndKeptOutOfTheFit(t *testing.T) {
	truth := sensors(8, 400, 4)
	x := hide(truth, atRandom(8, 0.2))
	clean := filled(t, x, fill.Options{Time: hourly(400)})
	// The last lies within the range of the data.
	spikes := map[int]float64{101: 9999, 550: -757, 554: -300, 902: 1e9, 1243: truth.Data[1243] + 30}
	for i, value := range spikes {
		x.Data[i] = value
	}
	r := filled(t, x, fill.Options{Time: hourly(400)})
	within(t, "the error over that without spikes", rmse(r.Values, truth, x, everyColumn)/rmse(clean.Values, truth, x, everyColumn), 0.9, 1.1)
	if len(clean.Report.Outliers) > 0 || len(r.Report.Outliers) != len(spikes) {
		t.Fatalf("outliers: %v without spikes, and %v with", clean.Report.Outliers, r.Report.Outliers)
	}
	for _, outlier := range r.Report.Outliers {
		i := 4*outlier.At[0] + outlier.At[1]
		within(t, "an outlier", outlier.Value, spikes[i], spikes[i])
		within(t, "what was expected", outlier.Expected, truth.Data[i]-5, truth.Data[i]+5)
	}
}

func TestAnEventThatAllSensorsSawIsNoOutlier(t *testing.T) {
	truth := sensors(9, 400, 6)
	for i := range 6 * 5 {
		truth.Data[6*200+i] += 150
	}
	x := hide(truth, func(i int) bool { return i%13 == 0 })
	r := filled(t, x, fill.Options{Time: hourly(400)})
	if len(r.Report.Outliers) > 0 {
		t.Errorf("outliers: %v", r.Report.Outliers)
	}
	within(t, "the fill in the event", r.Values.Data[1209]-truth.Data[1209], -40, 40)
}
