package experiment_test

import (
	"fmt"
	"math"
	"os"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/tucker/synthetic"
	"github.com/modewise/modewise/internal/tucker/tensortest"
	"github.com/modewise/modewise/pkg/experiment"
	"github.com/modewise/modewise/pkg/tensor"
	"github.com/modewise/modewise/pkg/tensorio"
)

func readData(t testing.TB, path string) *tensorio.Data {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	data, err := tensorio.Read(content, path, tensorio.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func parsed(t testing.TB, format string, args ...any) experiment.Spec {
	t.Helper()
	spec, err := experiment.ParseSpec(fmt.Appendf(nil, format, args...))
	if err != nil {
		t.Fatal(err)
	}
	return spec
}

func solveSpec(t testing.TB, spec experiment.Spec, data *tensorio.Data) *experiment.Result {
	t.Helper()
	result, err := experiment.Solve(t.Context(), spec, data)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func solveWith(t testing.TB, data *tensorio.Data, format string, args ...any) *experiment.Result {
	t.Helper()
	return solveSpec(t, parsed(t, format, args...), data)
}

func drawn(t testing.TB, spec experiment.Spec, data *tensorio.Data) *experiment.Problem {
	t.Helper()
	plan, err := experiment.NewPlan(spec, data, 0)
	if err != nil {
		t.Fatal(err)
	}
	return plan.Draw()
}

func hasNote(notes []experiment.Note, code string) bool {
	return slices.ContainsFunc(notes, func(note experiment.Note) bool { return note.Code == code })
}

func codeOf(err error) string {
	if err == nil {
		return ""
	}
	return fault.Describe(err).Code
}

// lowRank has entries of about size 1.
func lowRank(s tensortest.Source, shape []int, rank ...int) *tensor.Dense {
	x := synthetic.Random(shape, rank, false, 1, s.Uint64()).Full()
	floats.Scale(math.Sqrt(float64(len(x.Data))), x.Data)
	return x
}

// changed is a copy of x with each entry passed through change, which also gets its index.
func changed(x *tensor.Dense, change func(value float64, index []int) float64) *tensor.Dense {
	result, index := tensor.New(x.Shape...), make([]int, len(x.Shape))
	for position, value := range x.Data {
		for k := range index {
			index[k] = position / tensor.Size(x.Shape[k+1:]) % x.Shape[k]
		}
		result.Data[position] = change(value, index)
	}
	return result
}

func hidden(s tensortest.Source, x *tensor.Dense, share float64) *tensorio.Data {
	return &tensorio.Data{Tensor: changed(x, func(value float64, _ []int) float64 {
		if s.Float64() < share {
			return math.NaN()
		}
		return value
	})}
}

// realError is relative to the truth's spread about its mean. It is taken on the gaps that
// the result fills, or on every entry where the data has no gaps.
func realError(result *experiment.Result, data *tensorio.Data, truth *tensor.Dense) float64 {
	fit, mean, whole := result.Tucker.Full(), floats.Sum(truth.Data)/float64(len(truth.Data)), !floats.HasNaN(data.Tensor.Data)
	var missed, spread float64
	position := 0
	changed(truth, func(value float64, index []int) float64 {
		if whole || (math.IsNaN(data.Tensor.Data[position]) && !result.Unfillable.Has(index)) {
			missed, spread = math.Hypot(missed, fit.Data[position]-value), math.Hypot(spread, value-mean)
		}
		position++
		return 0
	})
	return missed / max(spread, 1e-300)
}

// finish runs a spec on a problem, from the given start if there is one.
func finish(t testing.TB, problem *experiment.Problem, spec experiment.Spec, start *tensor.Tucker) *experiment.Result {
	t.Helper()
	run, err := problem.StartFrom(spec, start)
	if err != nil {
		t.Fatal(err)
	}
	defer run.Close()
	for run.Step() {
	}
	return run.Result()
}
