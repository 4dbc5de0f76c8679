package tensorio_test

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"runtime"
	"testing"

	"github.com/modewise/modewise/internal/fitting/gaps"
	"github.com/modewise/modewise/pkg/tensor"
	"github.com/modewise/modewise/pkg/tensorio"
)

// rampTucker stands for ramp.
func rampTucker() *tensor.Tucker {
	t := &tensor.Tucker{Core: dense([]float64{-1, 0.25, 1, 0, 3, 0, 0, 0}, 2, 2, 2)}
	for _, n := range ramp().Shape {
		t.Factors = append(t.Factors, filled(func(i int) float64 { return float64(1 + i%2*(i/2-1)) }, n, 2))
	}
	return t
}

// rampResult is what the results in testdata/frozen hold, and what check_exports.py expects.
func rampResult(full bool) *tensorio.Result {
	return &tensorio.Result{
		Tucker: rampTucker(), Spec: `{"rank":[2,2,2],"note":"η"}`, Status: "converged", Full: full,
		Trace: []tensorio.Step{
			{Error: 0.5, Residual: 0.25, Seconds: 0.001, Alpha: -1.5, Norms: []float64{1, 2, 3, 4}, Weights: []float64{5, 6, 7, 8}},
			{Iteration: 1, Error: nan, Residual: 1e-11, Seconds: 0.002, Alpha: nan},
		},
	}
}

func resultFile(format string, r *tensorio.Result) []byte {
	var out bytes.Buffer
	must(0, tensorio.WriteResult(&out, format, r))
	return out.Bytes()
}

func TestResultsOpenAgain(t *testing.T) {
	// Sizes and ranks of 1 at either end are where MATLAB's shapes differ.
	thin := &tensor.Tucker{Core: counting(1, 2, 1), Factors: []*tensor.Dense{counting(1, 1), counting(3, 2), counting(1, 1)}}
	for _, format := range []string{"npz", "mat"} {
		for _, r := range []*tensorio.Result{rampResult(false), rampResult(true), {Tucker: thin, Full: true}} {
			content := resultFile(format, r)
			data := read(t, content, "", tensorio.Options{})
			wantTensor(t, data.Tensor, r.Tucker.Full(), 0)
			wantNote(t, data, "result-expanded")
			if r.Full {
				wantTensor(t, read(t, content, "", tensorio.Options{Array: "full"}).Tensor, data.Tensor, 1e-15)
			}
		}
	}
}

func TestFrozenResults(t *testing.T) {
	for _, format := range []string{"npz", "mat"} {
		wantTensor(t, read(t, fixture("frozen/result_v1."+format), "", tensorio.Options{}).Tensor, ramp(), 0)
	}
	if got, want := resultFile("csv", rampResult(false)), fixture("frozen/result_v1.csv"); !bytes.Equal(got, want) {
		t.Errorf("got trace\n%s\nwant\n%s", got, want)
	}
}

// namedResult is what testdata/frozen/result_v1_names.* hold.
func namedResult() *tensorio.Result {
	r := rampResult(false)
	r.Status, r.Verdict, r.Estimate = "cancelled", "unfinished", `{"error":0.25}`
	r.Modes, r.Labels = []string{"strain", "dose", "day"}, [][]string{{"wild type", "Δmut"}, {}, {"1", "2", "", "14"}}
	r.Unfillable = &gaps.Unfillable{Slices: [][]int{{}, {2}, {}}}
	return r
}

func TestResultsKeepTheirNamesAndDoubts(t *testing.T) {
	want := namedResult()
	for _, format := range []string{"npz", "mat"} {
		for _, content := range [][]byte{resultFile(format, want), fixture("frozen/result_v1_names." + format)} {
			data := read(t, content, "", tensorio.Options{})
			got := data.Result
			if !reflect.DeepEqual([]any{data.Modes, data.Labels, got.Unfillable, got.Tucker, got.Spec, got.Verdict},
				[]any{want.Modes, want.Labels, want.Unfillable, want.Tucker, want.Spec, want.Verdict}) {
				t.Errorf("%s: got %q, %q and %+v", format, data.Modes, data.Labels, got)
			}
			wantNote(t, data, "result-unfinished")
			wantNote(t, data, "result-unfillable")
		}
	}
}

func TestNewerResultIsRefused(t *testing.T) {
	var stamp []byte
	for _, letter := range []byte("modewise-result") {
		stamp = append(stamp, letter, 0, 0, 0)
	}
	newer := zipOf(map[string][]byte{"format.npy": npyFile("<U15", "", stamp), "version.npy": npyOf(vector(2)), "renamed.npy": npyOf(ramp())})
	wantRefusal(t, newer, "", tensorio.Options{}, "newer-version version=2")

	// The version is the file's first 1.0.
	one, two := "\x00\x00\x00\x00\x00\x00\xf0\x3f", "\x00\x00\x00\x00\x00\x00\x00\x40"
	wantRefusal(t, bytes.Replace(fixture("frozen/result_v1.mat"), []byte(one), []byte(two), 1), "", tensorio.Options{}, "newer-version version=2")
}

func TestTraceCSVHoldsNoFormula(t *testing.T) {
	r := &tensorio.Result{Spec: "=1+1", Status: "@SUM(A1)", Trace: []tensorio.Step{{Error: math.Inf(1), Residual: math.Inf(-1), Alpha: nan}}}
	if got, want := string(resultFile("csv", r)), "iteration,error,residual,seconds,alpha\n0,,,0,\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestTraceKeepsTheHeldOutCurve(t *testing.T) {
	r := rampResult(false)
	r.Trace = []tensorio.Step{{Error: nan, Alpha: nan}, {Iteration: 1, Error: nan, Alpha: nan, HeldOut: new(0.25), Baseline: new(0.5)}}
	if got, want := string(resultFile("csv", r)), "iteration,error,residual,seconds,alpha,held_out,baseline\n0,,0,0,,,\n1,,0,0,,0.25,0.5\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	wantTensor(t, read(t, resultFile("mat", r), "", tensorio.Options{Array: "trace.held_out"}).Tensor, dense([]float64{nan, 0.25}, 2, 1), 0)
}

func TestResultRefusals(t *testing.T) {
	side := counting(1000, 1)
	vast := &tensor.Tucker{Core: counting(1, 1, 1), Factors: []*tensor.Dense{side, side, side}}
	for _, c := range []struct {
		format, want string
		result       *tensorio.Result
	}{
		{"xlsx", "bad-option", rampResult(false)},
		{"npz", "bad-factors", &tensorio.Result{}},
		{"npz", "bad-factors", &tensorio.Result{Tucker: &tensor.Tucker{Core: ramp()}}},
		{"mat", "too-large", &tensorio.Result{Tucker: vast, Full: true}},
		{"png", "not-a-picture", rampResult(false)},
		{"npz", "shape-mismatch", &tensorio.Result{Tucker: rampTucker(), Labels: [][]string{{"a"}, {}, {}}}},
	} {
		var out bytes.Buffer
		if wantError(t, tensorio.WriteResult(&out, c.format, c.result), c.want); out.Len() > 0 {
			t.Errorf("%s came after %d bytes", c.want, out.Len())
		}
	}
	wantRefusal(t, resultFile("npz", &tensorio.Result{Tucker: vast}), "", tensorio.Options{}, "too-large")
	if r := must(tensorio.ReadResult(resultFile("npz", &tensorio.Result{Tucker: vast}), "", 1<<20)); !reflect.DeepEqual(r.Tucker, vast) {
		t.Error("a result too large to expand did not come back as a start")
	}
	for _, other := range []string{"forms/ramp/f8.npy", "frozen/bundle_v1.npz", "forms/two.mat"} {
		_, err := tensorio.ReadResult(fixture(other), other, 0)
		wantError(t, err, "not-a-result")
	}

	reader, closed := io.Pipe()
	must(0, reader.Close())
	for _, format := range []string{"npz", "mat", "csv"} {
		if err := tensorio.WriteResult(closed, format, rampResult(true)); !errors.Is(err, io.ErrClosedPipe) {
			t.Errorf("%s: a failed write gave %v", format, err)
		}
	}
}

func TestExportsLoadInNumPyAndSciPy(t *testing.T) {
	if runtime.GOOS == "js" {
		t.Skip("wasm cannot start Python")
	}
	named := os.Getenv("MODEWISE_PYTHON")
	python := cmp.Or(named, "python3")
	if err := exec.CommandContext(t.Context(), python, "-c", "import numpy, scipy").Run(); err != nil && named == "" {
		t.Skip("python3 has no NumPy and SciPy; MODEWISE_PYTHON may name one that has")
	}
	bare, folder := rampResult(false), t.TempDir()
	bare.Modes = []string{"🧫", "b", "c"}
	bare.Trace = []tensorio.Step{{Residual: 0.25}}
	files := map[string][]byte{"bundle_v1.npz": bundleFile(sorsBundle()), "bare.npz": resultFile("npz", bare), "bare.mat": resultFile("mat", bare)}
	for _, format := range []string{"npz", "mat", "csv"} {
		files["result_v1."+format] = resultFile(format, rampResult(true))
		files["result_v1_names."+format] = resultFile(format, namedResult())
	}
	for name, content := range files {
		must(0, os.WriteFile(filepath.Join(folder, name), content, 0o600))
	}
	// One check over today's files and the frozen ones keeps the names and layout as they were promised.
	if out, err := exec.CommandContext(t.Context(), python, "testdata/check_exports.py", folder, "testdata/frozen").CombinedOutput(); err != nil {
		t.Errorf("%v\n%s", err, out)
	}
}
