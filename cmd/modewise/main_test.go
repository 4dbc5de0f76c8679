package main

import (
	"bytes"
	"encoding/json"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/modewise/modewise/internal/base/limits"
)

const asCommand = "MODEWISE_TEST_AS_COMMAND"

// TestMain lets a test start this binary as the command, to send it real signals.
func TestMain(m *testing.M) {
	if os.Getenv(asCommand) != "" {
		main()
	}
	os.Exit(m.Run())
}

func process(t *testing.T, args ...string) *exec.Cmd {
	t.Helper()
	self, err := os.Executable()
	must(t, err)
	command := exec.CommandContext(t.Context(), self, args...)
	command.Env = append(os.Environ(), asCommand+"=1")
	return command
}

type outcome struct {
	code     int
	out, log string
}

func modewise(input, line string) outcome {
	var out, log bytes.Buffer
	code := run(console{in: strings.NewReader(input), out: &out, log: &log}, strings.Fields(line))
	return outcome{code, out.String(), log.String()}
}

func succeed(t *testing.T, input, line string) outcome {
	t.Helper()
	got := modewise(input, line)
	if got.code != 0 {
		t.Fatalf("modewise %s: exit %d: %s", line, got.code, got.log)
	}
	return got
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// inFolder moves the test to a new folder with these files in it.
func inFolder(t *testing.T, files map[string]string) {
	t.Helper()
	t.Chdir(t.TempDir())
	for name, content := range files {
		put(t, name, content)
	}
}

func put(t *testing.T, name, content string) {
	t.Helper()
	must(t, os.WriteFile(name, []byte(content), 0o600))
}

func contentOf(t *testing.T, name string) string {
	t.Helper()
	content, err := os.ReadFile(name)
	must(t, err)
	return string(content)
}

func fileNames(t *testing.T) string {
	t.Helper()
	entries, err := os.ReadDir(".")
	must(t, err)
	var names []string
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	return strings.Join(names, " ")
}

func decoded[T any](t *testing.T, text string) (value T) {
	t.Helper()
	must(t, json.Unmarshal([]byte(text), &value))
	return value
}

func TestHelpListsEveryCommandAndItsFlags(t *testing.T) {
	for name := range commands {
		if !strings.Contains(succeed(t, "", "--help").out, "modewise "+name+" ") {
			t.Errorf("the overview lacks %s", name)
		}
		help := succeed(t, "", "help "+name).out
		if !strings.Contains(help, "Flags:\n  --") || help != succeed(t, "", name+" -h").out {
			t.Errorf("help for %s: %s", name, help)
		}
	}
}

func TestBadInputExitsWithTwoAndTouchesNothing(t *testing.T) {
	files := map[string]string{"spec.json": smallSpec, "sweep.json": smallSweep, "notes.txt": "my notes", "table.csv": smallTable()}
	inFolder(t, files)
	before := fileNames(t)
	for _, c := range []struct{ input, line, message string }{
		{"", "", "Usage"},
		{"", "recover", `no command "recover"`},
		{"", "solve", "give a spec file"},
		{"", "solve spec.json spec.json", "one too many"},
		{"", "solve spec.json --output x.npz", `not defined: -output (see "modewise help solve")`},
		{"", "solve absent.json", "cannot read absent.json"},
		{"", "solve .", "cannot read ."},
		{"", "solve -- --out", "cannot read --out"},
		{`{"shape": [4, 4], "rnak": 2}`, "solve -", "rnak"},
		{strings.Repeat(" ", 1<<20+1), "solve -", "too large"},
		{"", "solve - --data -", "not both"},
		{"", "solve spec.json --out result.txt", "must end in .npz, .mat or .csv"},
		{"", "solve spec.json --out nowhere/result.npz", "cannot write nowhere/result.npz"},
		{"", "solve spec.json --out a.npz --bundle ./a.npz", "choose two names"},
		{"", "solve spec.json --data table.csv --out table.csv", "would be overwritten"},
		{"", "solve spec.json --full", "--full needs --out"},
		{"", "solve spec.json --array x", "--data, which is not given"},
		{"", "solve spec.json --missing 0", "--data, which is not given"},
		{"", "solve spec.json --filled f.csv", "--data, which is not given"},
		{"", "solve spec.json --data table.csv --filled table.csv", "would be overwritten"},
		{"", "solve spec.json --data table.csv --filled f.csv --out ./f.csv", "choose two names"},
		{"", "solve spec.json --data table.csv --filled f.txt", "must end in .csv or .npy"},
		{`{"rank": 1}`, "solve - --data table.csv --filled f.png", "is no picture"},
		{"", "solve spec.json --no-truth", "needs --bundle"},
		{"", "solve spec.json --start table.csv", "is no result"},
		{"", "solve spec.json --weights s+", "weights"},
		{"", "solve spec.json --memory 4", "a size with its unit"},
		{"", "solve spec.json --memory 1kB", "memory"},
		{"", "fill table.csv", "give --out"},
		{"", "fill table.csv --out table.csv", "would be overwritten"},
		{"", "fill table.csv --out f.xlsx", "must end in .csv"},
		{"", "fill table.csv table.csv --out f.png", "give a folder"},
		{"", "fill table.csv --out f.csv --intervals ./f.csv", "choose two names"},
		{"", "fill table.csv --out f.csv --intervals i.npy", "must end in .npz or .csv"},
		{"", "fill table.csv --out f.csv --min low", "give a number"},
		{"", "fill table.csv --out f.csv --max pH=14", "no such variable"},
		{"", "fill table.csv --out f.csv --variables 7", "its number from 0"},
		{`{"names": []}`, "fill table.csv --out f.csv --axes -", `"valueName"`},
		{`{"labels": [["one"]]}`, "fill table.csv --out f.csv --axes -", "label"},
		{"", "inspect notes.txt", "notes.txt"},
		{"", "inspect table.csv --unlisted none", `"zero" or "missing"`},
		{"", "sweep spec.json", `unknown key "operator"`},
		{"", "sweep sweep.json --shard 0/2", "i from 1 to n"},
		{"", "sweep sweep.json --shard 3/2", "i from 1 to n"},
		{"", "sweep sweep.json --workers 0", "from 1 up"},
		{"", "sweep sweep.json --memory 1kB", "memory"},
		{"", "sweep sweep.json --out notes.txt", "this is not the output"},
		{"", "sweep sweep.json --out sweep.json", "would be overwritten"},
		{smallSweep, "sweep -", "--out"},
		{"", "report sweep.json", "this is not the output"},
		{"", "report -", "empty"},
		{"", "merge - --out notes.txt", "this is not the output"},
	} {
		if got := modewise(c.input, c.line); got.code != 2 || got.out != "" || !strings.Contains(got.log, c.message) {
			t.Errorf("modewise %s: got %+v, want %q", c.line, got, c.message)
		}
	}
	for name, content := range files {
		if contentOf(t, name) != content {
			t.Errorf("%s was changed", name)
		}
	}
	if after := fileNames(t); after != before {
		t.Errorf("the folder now holds %s", after)
	}
}

func TestSizesOfMemory(t *testing.T) {
	for text, want := range map[string]int64{"500MB": 5e8, "1.5 GiB": 3 << 29, "4G": 4 << 30, "2gb": 2e9, "GB": 0, "-1GB": 0, "1e9": 0, "99999TB": 0} {
		if got, err := limits.ParseBytes(text); got != want || (err == nil) != (want > 0) {
			t.Errorf("%s: got %d, %v", text, got, err)
		}
	}
}
