package fill_test

import (
	"math"
	"slices"
	"testing"

	"github.com/modewise/modewise/internal/numeric/random"
	"github.com/modewise/modewise/pkg/fill"
	"github.com/modewise/modewise/pkg/tensor"
)

const hour = 3600

func normal(stream *random.Stream) float64 {
	var z [2]float64
	stream.Normals(z[:])
	return z[0]
}

// table makes rows × columns, row by row.
func table(rows, columns int, at func(row, column int) float64) *tensor.Dense {
	x := tensor.New(rows, columns)
	for i := range x.Data {
		x.Data[i] = at(i/columns, i%columns)
	}
	return x
}

// sensors share a day's cycle and the weather, and each has noise of spread 1.
func sensors(seed uint64, hours, count int) *tensor.Dense {
	stream, weather := random.New(seed), 0.0
	return table(hours, count, func(t, sensor int) float64 {
		if sensor == 0 {
			weather = 0.97*weather + 2*normal(stream)
		}
		return 60 + float64(3*sensor) + 15*math.Sin(2*math.Pi*float64(t+sensor)/24) + weather + normal(stream)
	})
}

func hourly(hours int) *fill.Time {
	at := make([]float64, hours)
	for t := range at {
		at[t] = float64(1_700_000_000 + t*hour)
	}
	return &fill.Time{At: at, Dated: true}
}

func hide(truth *tensor.Dense, hidden func(position int) bool) *tensor.Dense {
	x := &tensor.Dense{Shape: truth.Shape, Data: slices.Clone(truth.Data)}
	for i := range x.Data {
		if hidden(i) {
			x.Data[i] = math.NaN()
		}
	}
	return x
}

func atRandom(seed uint64, share float64) func(int) bool {
	stream := random.New(seed)
	return func(int) bool { return stream.Uniform() < share }
}

// inRuns hides runs of rows in each column of a table.
func inRuns(seed uint64, columns, length int, share float64) func(int) bool {
	return func(i int) bool {
		column := i % columns
		return random.New(random.Split(seed, (i/columns+5*column)/length*columns+column)).Uniform() < share
	}
}

func filled(t *testing.T, x *tensor.Dense, options fill.Options) *fill.Result {
	t.Helper()
	given := slices.Clone(x.Data)
	r, err := fill.Gaps(t.Context(), x, options)
	if err != nil {
		t.Fatal(err)
	}
	empty, left, weights := 0, 0, 0.0
	for i, value := range given {
		got, low, high := r.Values.Data[i], r.Low.Data[i], r.High.Data[i]
		switch {
		case math.Float64bits(value) != math.Float64bits(x.Data[i]):
			t.Fatalf("the input changed at %d", i)
		case !math.IsNaN(value) && (got != value || low != value || high != value):
			t.Fatalf("the known value %g became %g in [%g, %g]", value, got, low, high)
		case math.IsNaN(got):
			empty++
		case !(low <= got && got <= high) || math.IsInf(high-low, 0):
			t.Fatalf("the fill %g has the interval [%g, %g]", got, low, high)
		}
	}
	for _, group := range r.Report.Left {
		left += group.Count
	}
	if empty != left || r.Report.Gaps != r.Report.Filled+left {
		t.Fatalf("%d gaps are empty, and the report has %d gaps, %d filled and %d left", empty, r.Report.Gaps, r.Report.Filled, left)
	}
	for _, weight := range r.Report.Weights {
		weights += weight
	}
	if r.Report.Filled > 0 && !(math.Abs(weights-1) < 1e-9) {
		t.Fatalf("the weights are %v", r.Report.Weights)
	}
	return r
}

func square(value float64) float64 { return value * value }

const everyColumn = -1

// rmse is over the gaps of x in one column of its last mode.
func rmse(fills, truth, x *tensor.Dense, column int) float64 {
	var sum, count float64
	for i, value := range x.Data {
		if math.IsNaN(value) && (column == everyColumn || i%x.Shape[len(x.Shape)-1] == column) {
			sum, count = sum+square(fills.Data[i]-truth.Data[i]), count+1
		}
	}
	return math.Sqrt(sum / count)
}

func coverage(r *fill.Result, truth, x *tensor.Dense) float64 {
	var inside, count float64
	for i, value := range truth.Data {
		if math.IsNaN(x.Data[i]) {
			if count++; r.Low.Data[i] <= value && value <= r.High.Data[i] {
				inside++
			}
		}
	}
	return inside / count
}

// lines joins the known values of each column by brute force.
func lines(x *tensor.Dense) *tensor.Dense {
	rows, columns := x.Shape[0], x.Shape[1]
	return table(rows, columns, func(row, column int) float64 {
		at := func(r int) float64 { return x.Data[r*columns+column] }
		before, after := row, row
		for before >= 0 && math.IsNaN(at(before)) {
			before--
		}
		for after < rows && math.IsNaN(at(after)) {
			after++
		}
		switch {
		case before < 0:
			return at(after)
		case after == rows, before == after:
			return at(before)
		}
		return at(before) + (at(after)-at(before))*float64(row-before)/float64(after-before)
	})
}

func within(t *testing.T, what string, value, least, most float64) {
	t.Helper()
	if !(least <= value && value <= most) {
		t.Errorf("%s is %.4g, want %.4g to %.4g", what, value, least, most)
	}
}
