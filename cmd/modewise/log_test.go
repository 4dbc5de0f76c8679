package main

import (
	"bufio"
	"bytes"
	"io"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/modewise/modewise/internal/base/fault"
)

type logLine struct {
	Kind, Code, Message, Stage, Key string
}

func TestAJSONLogGivesTheCodesAndDetailsOfNotesAndErrors(t *testing.T) {
	for spec, want := range map[string]logLine{
		`{"shape": [6, 6, 6, 6], "rank": 2, "operator": {"m": 2}, "maxIterations": 1}`: {Kind: "note", Code: "m-too-small", Key: "operator.m"},
		`{"shape": [6, 6, 6], "rank": 2, "maxIterations": 1000000}`:                    {Kind: "error", Code: "over-budget", Key: "maxIterations"},
	} {
		var log bytes.Buffer
		run(console{strings.NewReader(spec), io.Discard, &log, true}, strings.Fields("solve - --memory 100MB"))
		found := false
		for text := range strings.Lines(log.String()) {
			line := decoded[logLine](t, text)
			found = found || (line.Kind == want.Kind && line.Code == want.Code && line.Key == want.Key && line.Message != "")
		}
		if !found {
			t.Errorf("no %+v in %s", want, &log)
		}
	}
}

func TestAJSONLogKeepsAMessageWhoseDetailsHaveNoJSON(t *testing.T) {
	var log bytes.Buffer
	console{log: &log, jsonLog: true}.sayError("", fault.Errorf("over-budget", fault.Details{"needed": math.Inf(1)}, "too\nlarge"))
	if got := decoded[logLine](t, log.String()); got != (logLine{Kind: "error", Code: "over-budget", Message: "too\nlarge"}) {
		t.Errorf("%+v", got)
	}
}

func TestAJSONLogShowsProgressAndEndsWithTheInterrupt(t *testing.T) {
	command := process(t, "solve", "-")
	command.Env = append(command.Env, "MODEWISE_LOG=json")
	command.Stdin = strings.NewReader(`{"shape": [6, 6, 6, 6], "rank": 2, "noise": 0.1, "tolerance": 0, "maxIterations": 1000000}`)
	log, err := command.StderrPipe()
	must(t, err)
	must(t, command.Start())
	var last logLine
	interrupted := false
	for lines := bufio.NewScanner(log); lines.Scan(); {
		if last = decoded[logLine](t, lines.Text()); last.Kind == "progress" && last.Stage == "iteration" && !interrupted {
			interrupted = true
			must(t, command.Process.Signal(os.Interrupt))
		}
	}
	if err := command.Wait(); last.Kind != "error" || last.Code != "interrupted" {
		t.Errorf("the log ends in %+v, and the command in %v", last, err)
	}
}
