package main

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/modewise/modewise/pkg/tensorio"
)

// labFile is the absolute path of a small input, so it must be found before a test changes folder.
func labFile(t *testing.T, name string) string {
	t.Helper()
	path, err := filepath.Abs(filepath.Join("../../pkg/tensorio/testdata/lab", name))
	must(t, err)
	return path
}

// slab is one site of the small table as a wide one, with a code in place of some values.
func slab(site int, isGap func(day, probe int) bool) string {
	text := "day,p0,p1,p2,p3\n"
	for day := range 5 {
		text += fmt.Sprint(day)
		for probe := range 4 {
			if isGap(day, probe) {
				text += ",-9999"
			} else {
				text += fmt.Sprint(",", tableEntry(site, day, probe))
			}
		}
		text += "\n"
	}
	return text
}

func TestAStackWithCodesComesBackFilled(t *testing.T) {
	files, data := map[string]string{}, ""
	for _, site := range []int{5, 0, 1, 2, 3, 4} {
		name := fmt.Sprintf("s%d.csv", site)
		files[name], data = slab(site, func(day, probe int) bool { return site == 4 || (site+day+probe)%7 == 0 }), data+" --data "+name
	}
	inFolder(t, files)
	if got := succeed(t, "", "inspect"+strings.ReplaceAll(data, "--data", "")).out; !strings.Contains(got, "--missing -9999\n") {
		t.Errorf("the code is not offered: %s", got)
	}
	got := succeed(t, `{"rank": 1}`, "solve - --method auto --missing -9999 --filled f.csv --filled f.npy --out r.mat"+data)
	if verdict := decoded[struct {
		Verdict struct{ Code, Message string }
	}](t, got.out).Verdict; verdict.Code != "unfillable" || !strings.Contains(got.log, verdict.Message) {
		t.Errorf("got %+v, and the log %s", verdict, got.log)
	}
	sites := []string{"s5", "s0", "s1", "s2", "s3", "s4"}
	for _, name := range []string{"f.csv", "f.npy"} {
		for flat, value := range readBack(t, name, "").Tensor.Data {
			site := int(sites[flat/20][1] - '0')
			if want := tableEntry(site, flat/4%5, flat%4); math.IsNaN(value) != (site == 4) || math.Abs(value-want) > 1e-6 {
				t.Fatalf("%s: entry %d is %v, and the truth %v", name, flat, value, want)
			}
		}
	}
	if labels := readBack(t, "r.mat", "").Labels; !slices.Equal(labels[0], sites) || labels[2][3] != "p3" {
		t.Errorf("the result has the labels %q", labels)
	}
	put(t, "odd.csv", strings.ReplaceAll(files["s0.csv"], "p", "q"))
	if got := modewise(`{"rank": 1}`, "solve -"+data+" --data odd.csv"); got.code != 2 || !strings.Contains(got.log, "odd.csv") {
		t.Errorf("got %+v", got)
	}
}

func TestSelfTuningPrintsItsEstimate(t *testing.T) {
	table := contentOf(t, labFile(t, "lab_wide.csv"))
	inFolder(t, map[string]string{"wide.csv": table})
	got := succeed(t, "{}", "solve - --method self-tuning --max-rank 2 --no-smoothing --data wide.csv --filled f.csv")
	result := decoded[struct {
		Estimate struct{ RMSE float64 }
		Spec     struct {
			MaxRank   int
			Smoothing bool
		}
	}](t, got.out)
	if result.Spec.MaxRank != 2 || result.Spec.Smoothing || !strings.Contains(got.log, fmt.Sprintf("RMSE %.3g", result.Estimate.RMSE)) {
		t.Errorf("got %+v, and the log %s", result, got.log)
	}
	if filled := contentOf(t, "f.csv"); strings.Count(filled, ",1\n") == 0 || strings.Contains(filled, "\n=") || strings.Contains(filled, ",,") {
		t.Errorf("got %s", filled)
	}
}

func TestHomeworkFromBundleToScore(t *testing.T) {
	inFolder(t, map[string]string{"spec.json": strings.Replace(smallSpec, "{", `{"seed": 987654, "targetError": 1e-3, `, 1)})
	if set := succeed(t, "", "solve spec.json --method rgd --step-scale 0.9 --bundle task.npz --no-truth"); !strings.Contains(set.log, "guesses the seed 987654") {
		t.Errorf("no warning of the short seed in %q", set.log)
	}
	task := readBack(t, "task.npz", "").Bundle
	keys := decoded[map[string]any](t, task.Spec)
	if task.Truth != nil || task.TruthTucker != nil || keys["seed"] != nil || keys["targetError"] != nil || keys["stepScale"] != 0.9 {
		t.Fatalf("the bundle has the keys %v, or a truth", keys)
	}
	first := decoded[printed](t, succeed(t, `{"maxIterations": 5}`, "solve - --data task.npz --out half.mat").out)
	second := decoded[printed](t, succeed(t, "{}", "solve - --data task.npz --start half.mat --out answer.npz").out)
	if math.Abs(second.Trace[0].Residual/first.Trace[5].Residual-1) > 1e-6 {
		t.Errorf("the run went on from the residual %v, and had ended at %v", second.Trace[0], first.Trace[5])
	}
	if score := decoded[printed](t, succeed(t, "", "solve spec.json --start answer.npz").out); score.Iterations != 0 || score.Error > 1e-8 {
		t.Errorf("the answer scores %v after %d more iterations", score.Error, score.Iterations)
	}
}

func TestInspectProposesOnlyWhatSolveAccepts(t *testing.T) {
	inFolder(t, nil)
	succeed(t, `{"shape": [16, 16, 16], "rank": 5, "maxIterations": 0}`, "solve - --out r.npz")
	proposals := 0
	for _, memory := range []string{"200kB", "2MB", "5MB", "20MB", "50MB"} {
		found := decoded[struct {
			Analysis *struct{ Spec json.RawMessage }
		}](t, succeed(t, "", "inspect r.npz --json --memory "+memory).out)
		if found.Analysis != nil {
			proposals++
			succeed(t, string(found.Analysis.Spec), "solve - --data r.npz --memory "+memory)
		}
	}
	if proposals == 0 || proposals == 5 {
		t.Errorf("%d of 5 budgets got a proposal", proposals)
	}
}

func needsUnix(t *testing.T) {
	t.Helper()
	if runtime.GOOS == "windows" {
		t.Skip("this needs a shell, permissions and any name for a file")
	}
}

func TestSuggestionsAreSafeToPaste(t *testing.T) {
	needsUnix(t)
	passedOn := func(words string) string {
		out, err := exec.CommandContext(t.Context(), "bash", "-c", `printf '%s|' `+words).Output()
		must(t, err)
		return string(out)
	}
	for _, word := range []string{"", "plain", "a b", "it's", `back\`, "$(echo no)", "`echo no`", "~", "*", "a\nb", "\x1b[2J", "é;#!"} {
		if quoted := shellWord(word); passedOn(quoted) != word+"|" || strings.ContainsFunc(quoted, steersTerminal) {
			t.Errorf("%q was quoted as %s", word, quoted)
		}
	}
	log := modewise(contentOf(t, labFile(t, "shell_name.npz")), "inspect -").log
	_, flags, _ := strings.Cut(log, "--array")
	if flags, _, _ = strings.Cut(flags, "\n"); passedOn(flags) != "cost$HOME`id`|" || strings.Contains(log, `"cost`) {
		t.Errorf("got %s", log)
	}
}

func TestNamesCannotSteerTheTerminal(t *testing.T) {
	needsUnix(t)
	const name = "a\x1b]0;x\a\u009b\u202e\nb"
	inFolder(t, map[string]string{name + ".json": "{", name + ".csv": strings.ReplaceAll(smallTable(), "s1", "s\u009b\u202e1"), "spec.json": `{"rank": 1}`})
	for _, args := range [][]string{
		{"solve", name}, {"solve", name + ".json"}, {"solve", "spec.json", "--out", name + "/r.npz"}, {"solve", "spec.json", "--out", name},
		{"inspect", name + ".csv", name + ".csv"}, {"inspect", "--json", name + ".csv"}, {"solve", "spec.json", "--data", name + ".csv", "--data", name + ".csv"},
	} {
		var all bytes.Buffer
		run(console{in: strings.NewReader(""), out: &all, log: &all}, args)
		if text := all.String(); text == "" || strings.ContainsAny(text, "\x1b\a\u009b\u202e") || strings.Contains(text, "\nb") {
			t.Errorf("%q printed %q", args, text)
		}
	}
}

func TestOverwritingKeepsPermissionsAndSparesStandardInput(t *testing.T) {
	needsUnix(t)
	inFolder(t, map[string]string{"spec.json": smallSpec, "keys.json": `{"rank": 2}`, "k.npz": "old"})
	for _, mode := range []os.FileMode{0o600, 0o666} {
		must(t, os.Chmod("k.npz", mode))
		succeed(t, "", "solve spec.json --out k.npz")
		if info, err := os.Stat("k.npz"); err != nil || info.Mode().Perm() != mode {
			t.Errorf("a file of mode %v became %v, %v", mode, info.Mode(), err)
		}
	}
	before := contentOf(t, "k.npz")
	input, err := os.Open("k.npz")
	must(t, err)
	defer input.Close()
	command := process(t, "solve", "keys.json", "--data", "-", "--out", "k.npz")
	command.Stdin = input
	if err := command.Run(); command.ProcessState.ExitCode() != exitBadInput || contentOf(t, "k.npz") != before {
		t.Errorf("got %v, or the input was overwritten", err)
	}
}

// lineWriter hands on each write.
type lineWriter chan string

func (w lineWriter) Write(p []byte) (int, error) {
	w <- string(p)
	return len(p), nil
}

func TestWorkThatCannotStopShowsProgressAndIsAbandoned(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	lines := make(lineWriter, 100)
	w := console{log: lines}.newWaiter(ctx)
	shown := make(chan string, 1)
	go func() {
		shown <- <-lines
		interrupt()
	}()
	err := w.await("reading", func() error {
		w.watch("drawing", 0.4)
		<-t.Context().Done()
		return nil
	})
	if line := <-shown; !errors.Is(err, errInterrupted) || line != "drawing, 40%\n" {
		t.Errorf("got %v after the line %q", err, line)
	}
	inFolder(t, nil)
	err = writeWhole("b.npz", func(file io.Writer) error {
		return tensorio.WriteBundle(untilDone{ctx, file}, &tensorio.Bundle{Shape: []int{2, 2}, Entries: []int{0}, Y: []float64{1}})
	})
	if !errors.Is(err, errInterrupted) || fileNames(t) != "" {
		t.Errorf("an interrupted write gave %v, and left %s", err, fileNames(t))
	}
}
