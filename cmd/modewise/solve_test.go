package main

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/modewise/modewise/pkg/tensorio"
)

const smallSpec = `{"shape": [7, 6, 6, 5], "rank": 2, "operator": {"m": 30, "p": 700}}`

type printed struct {
	Status     string
	Iterations int
	Error      float64
	Trace      []struct{ Residual float64 }
	Core       any
}

func tableEntry(i, j, k int) float64 { return float64((i + 1) * (j + 2) * (k + 3)) }

// smallTable lists a rank-1 tensor of 6×5×4, less its first entry.
func smallTable() string {
	text := "site,day,probe,level\n"
	for flat := 1; flat < 6*5*4; flat++ {
		i, j, k := flat/20, flat/4%5, flat%4
		text += fmt.Sprintf("s%d,%d,%d,%g\n", i, j, k, tableEntry(i, j, k))
	}
	return text
}

func readBack(t *testing.T, name, array string) *tensorio.Data {
	t.Helper()
	data, err := tensorio.Read([]byte(contentOf(t, name)), name, tensorio.Options{Array: array})
	must(t, err)
	return data
}

func TestSolveWritesEveryOutputAndItsBundleSolvesAlike(t *testing.T) {
	inFolder(t, map[string]string{"spec.json": smallSpec})
	first := decoded[printed](t, succeed(t, "", "solve --out r.npz --full spec.json --out=r.mat --out r.csv --bundle b.npz").out)
	if first.Status != "converged" || first.Error > 1e-8 || len(first.Trace) != first.Iterations+1 || first.Core != nil {
		t.Fatalf("%s after %d iterations, with error %v", first.Status, first.Iterations, first.Error)
	}
	truth := readBack(t, "b.npz", "").Bundle.Truth
	for _, name := range []string{"r.npz", "r.mat"} {
		near := func(a, b float64) bool { return math.Abs(a-b) < 1e-8 }
		if !slices.EqualFunc(readBack(t, name, "full").Tensor.Data, truth.Data, near) {
			t.Errorf("%s does not hold the truth", name)
		}
	}
	if rows := strings.Count(contentOf(t, "r.csv"), "\n"); rows != len(first.Trace)+1 {
		t.Errorf("the trace has %d entries and its CSV %d rows", len(first.Trace), rows)
	}
	second := decoded[printed](t, succeed(t, "{}", "solve - --data b.npz").out)
	if math.Abs(second.Trace[10].Residual/first.Trace[10].Residual-1) > 1e-6 {
		t.Errorf("the bundle gives residual %v, and its spec %v", second.Trace[10], first.Trace[10])
	}
	if got := succeed(t, "", "inspect b.npz").out; !strings.Contains(got, "700 measurements of a 7×6×6×5 tensor") {
		t.Errorf("inspect: %s", got)
	}
	if names := fileNames(t); names != "b.npz r.csv r.mat r.npz spec.json" {
		t.Errorf("the folder holds %s", names)
	}
}

func TestSolveFillsInWhatATableLeavesOut(t *testing.T) {
	inFolder(t, map[string]string{"table.csv": smallTable()})
	succeed(t, `{"rank": 1, "method": "auto"}`, "solve - --data table.csv --out r.npz")
	if got := readBack(t, "r.npz", "").Tensor.Data[0]; math.Abs(got-tableEntry(0, 0, 0)) > 1e-6 {
		t.Errorf("the missing entry came back as %v", got)
	}
}

func TestInspectFollowsUnlisted(t *testing.T) {
	inFolder(t, map[string]string{"table.csv": smallTable()})
	type facts struct {
		Shape, Range []float64
		Modes        []string
		Missing      int
	}
	for flags, want := range map[string]string{"": "{[6 5 4] [8 216] [site day probe] 1}", "--unlisted zero": "{[6 5 4] [0 216] [site day probe] 0}"} {
		if got := fmt.Sprint(decoded[facts](t, succeed(t, "", "inspect table.csv --json "+flags).out)); got != want {
			t.Errorf("with %q: got %s", flags, got)
		}
	}
	_, spec, _ := strings.Cut(succeed(t, "", "inspect table.csv").out, "proposed spec")
	spec, _, _ = strings.Cut(spec, "\n")
	if got := decoded[printed](t, succeed(t, spec, "solve - --data table.csv").out); got.Error > 1e-6 {
		t.Errorf("the proposed spec %s gives %+v", spec, got)
	}
}

func TestAFileOfSeveralArraysAsksForOne(t *testing.T) {
	inFolder(t, nil)
	succeed(t, smallSpec, "solve - --out r.npz --full")
	result, err := zip.OpenReader("r.npz")
	must(t, err)
	defer result.Close()
	var both bytes.Buffer
	archive := zip.NewWriter(&both)
	for _, file := range result.File {
		if file.Name == "core.npy" || file.Name == "full.npy" {
			must(t, archive.Copy(file))
		}
	}
	must(t, archive.Close())
	if got := modewise(both.String(), "inspect -"); got.code != 2 || !strings.Contains(got.log, "--array core\n") {
		t.Errorf("got %+v", got)
	}
	if got := succeed(t, both.String(), "inspect - --array full").out; !strings.Contains(got, "7×6×6×5") {
		t.Errorf("got %s", got)
	}
}

func TestAWriteThatFailsLeavesTheOldFile(t *testing.T) {
	inFolder(t, map[string]string{"r.npz": "old"})
	refusal := errors.New("no")
	err := writeWhole("r.npz", func(w io.Writer) error {
		_, err := w.Write(make([]byte, 1<<16))
		return errors.Join(err, refusal)
	})
	if !errors.Is(err, refusal) || contentOf(t, "r.npz") != "old" || fileNames(t) != "r.npz" {
		t.Errorf("got %v, and the files %s", err, fileNames(t))
	}
}

// signalWhen starts the command, signals it once ready holds, and returns its exit code and output.
func signalWhen(t *testing.T, signal os.Signal, ready func() bool, args ...string) (int, string) {
	t.Helper()
	if runtime.GOOS == "windows" {
		t.Skip("Windows cannot send a process an interrupt")
	}
	var out bytes.Buffer
	command := process(t, args...)
	command.Stdout = &out
	must(t, command.Start())
	ended := make(chan error)
	go func() { ended <- command.Wait() }()
	for !ready() {
		select {
		case err := <-ended:
			t.Fatalf("the command ended too soon: %v", err)
		case <-time.After(2 * time.Millisecond):
		}
	}
	must(t, command.Process.Signal(signal))
	<-ended
	return command.ProcessState.ExitCode(), out.String()
}

func TestAnInterruptedSolveKeepsItsLastIterate(t *testing.T) {
	inFolder(t, map[string]string{
		"endless.json": `{"shape": [6, 6, 6, 6], "rank": 2, "noise": 0.1, "tolerance": 0, "maxIterations": 1000000}`,
	})
	code, out := signalWhen(t, os.Interrupt, func() bool { return exists("b.npz") }, "solve", "endless.json", "--bundle", "b.npz", "--out", "r.npz")
	if got := decoded[printed](t, out); code != exitInterrupted || got.Status != "cancelled" {
		t.Errorf("exit %d, status %s", code, got.Status)
	}
	if shape := readBack(t, "r.npz", "").Tensor.Shape; len(shape) != 4 || fileNames(t) != "b.npz endless.json r.npz" {
		t.Errorf("got shape %v, and the files %s", shape, fileNames(t))
	}
}

func TestAnInterruptedSolveReplacesNoFile(t *testing.T) {
	finished := map[string]string{"r.npz": "result", "f.csv": "filled", "f.interrupted.csv": "an earlier try"}
	inFolder(t, finished)
	put(t, "table.csv", smallTable())
	put(t, "endless.json", `{"rank": 1, "tolerance": 0, "maxIterations": 1000000}`)
	signalWhen(t, os.Interrupt, func() bool { return exists("b.npz") }, strings.Fields("solve endless.json --data table.csv --bundle b.npz --out r.npz --filled f.csv")...)
	for name, content := range finished {
		if contentOf(t, name) != content {
			t.Errorf("%s was replaced", name)
		}
	}
	if readBack(t, "r.interrupted.npz", "").Tensor == nil || !exists("f.interrupted-2.csv") {
		t.Errorf("the last iterate is lost: the files are %s", fileNames(t))
	}
}

func TestAPrintedFixCanBeRunAsItStands(t *testing.T) {
	log := succeed(t, `{"shape": [8, 8, 8], "rank": 3, "operator": {"p": 60}, "maxIterations": 30}`, "solve -").log
	_, fix, _ := strings.Cut(log, "\nfix: ")
	fix, _, _ = strings.Cut(fix, "\n")
	_, spec, _ := strings.Cut(fix, ": ")
	if fixed := decoded[printed](t, succeed(t, spec, "solve -").out); fixed.Error > 1e-6 {
		t.Errorf("error %g after the fix in %s", fixed.Error, log)
	}
}

func TestAFlagThatTheMethodIgnoresIsNamed(t *testing.T) {
	for method, warned := range map[string]bool{"cg": true, "weighted-rgd": false} {
		if log := succeed(t, smallSpec, "solve - --weights s^2 --method "+method).log; strings.Contains(log, "--weights") != warned {
			t.Errorf("%s: %s", method, log)
		}
	}
}
