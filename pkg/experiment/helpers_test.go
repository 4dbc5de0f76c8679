package experiment_test

import (
	"fmt"
	"os"
	"testing"

	"github.com/modewise/modewise/pkg/experiment"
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
