package sweep

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"github.com/modewise/modewise/internal/limits"
)

const format = "modewise-sweep-results"

// headerStart is how every header that we write begins.
var headerStart = []byte(`{"format":"` + format + `"`)

// Header opens the results, and comes again wherever the sweep was changed or files were joined.
type Header struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
	// Command and Machine say how the lines that follow were made.
	Command string          `json:"command,omitempty"`
	Machine string          `json:"machine,omitempty"`
	Sweep   json.RawMessage `json:"sweep"`

	file *File
}

// HeaderLine returns the line that goes before the outcomes of this sweep.
func (f *File) HeaderLine(command, machine string) []byte {
	return Header{Format: format, Version: version, Command: command, Machine: machine, Sweep: f.Text}.line()
}

func (h Header) line() []byte {
	return append(mustMarshal(h), '\n')
}

// Results pools the lines of any number of results files. The zero value is empty.
type Results struct {
	headers  []Header
	outcomes []Outcome
	// seen holds the runs and header lines so far: one that comes twice counts once.
	seen        map[runKey]bool
	seenHeaders map[string]bool
	latest      *File
}

// Read adds the text of a results file. A last line that an interruption cut
// short is left out, and whole is the length of the text without it.
func (r *Results) Read(text []byte) (whole int, err error) {
	if len(text) > limits.MaxResultsBytes {
		return 0, fmt.Errorf("results may hold %s at most", limits.Bytes(limits.MaxResultsBytes))
	}
	number := 0
	for line := range bytes.Lines(text) {
		number++
		content := bytes.TrimSpace(bytes.TrimPrefix(line, byteOrderMark))
		if !bytes.HasSuffix(line, []byte("\n")) && r.isTorn(content) {
			break
		}
		if len(content) > 0 {
			if _, err := r.Add(content); err != nil {
				return 0, fmt.Errorf("line %d: %w", number, err)
			}
		}
		whole += len(line)
	}
	return whole, nil
}

// isTorn tells the start of one of our lines from some other file that lacks a final newline.
func (r *Results) isTorn(line []byte) bool {
	ours := r.latest != nil || bytes.HasPrefix(line, headerStart) || bytes.HasPrefix(headerStart, line)
	return ours && !json.Valid(line)
}

var errNotResults = errors.New("this is not the output of `modewise sweep`, which begins with " + string(headerStart))

// Add takes one line, and reports whether it was new.
func (r *Results) Add(line []byte) (fresh bool, err error) {
	var either struct {
		Header
		Outcome
	}
	err = json.Unmarshal(line, &either)
	switch {
	case either.Format == format && either.Version > version:
		return false, fmt.Errorf("these results have version %d, and need a newer Modewise", either.Version)
	case err == nil && either.Format == format && either.Version == version:
		return r.addHeader(either.Header)
	case r.latest == nil:
		return false, errNotResults
	case err == nil:
		err = either.check()
	}
	if err != nil {
		return false, fmt.Errorf("the line is damaged (%w); delete it, and resuming the sweep will run it again", err)
	}
	key := keyOf(either.Problem, either.Method)
	if r.seen[key] {
		return false, nil
	}
	r.seen[key] = true
	r.outcomes = append(r.outcomes, either.Outcome)
	return true, nil
}

func (r *Results) addHeader(header Header) (fresh bool, err error) {
	if header.file, err = Parse(header.Sweep); err != nil {
		return false, fmt.Errorf("the header's sweep is damaged: %w", err)
	}
	if r.latest == nil {
		r.seen, r.seenHeaders = map[runKey]bool{}, map[string]bool{}
	} else if !r.latest.Protocol.equal(header.file.Protocol) {
		return false, errors.New("these sweeps differ in spec or curveSeconds, so their results cannot be pooled; keep them in separate files")
	}
	changed := r.latest == nil || !bytes.Equal(r.latest.Text, header.file.Text)
	r.latest = header.file
	line := string(header.line())
	if r.seenHeaders[line] {
		return changed, nil
	}
	r.seenHeaders[line] = true
	r.headers = append(r.headers, header)
	return true, nil
}

// Finished reports whether every method of the trial has its outcome.
func (r *Results) Finished(trial Trial) bool {
	return !slices.ContainsFunc(trial.Methods, func(method string) bool { return !r.seen[keyOf(trial.Problem, method)] })
}

// Merged returns the results as one file, with no line twice.
func (r *Results) Merged() []byte {
	var text, latest []byte
	for _, header := range r.headers {
		// The last header names the sweep that the file stands for.
		if bytes.Equal(header.file.Text, r.latest.Text) {
			latest = append(latest, header.line()...)
		} else {
			text = append(text, header.line()...)
		}
	}
	text = append(text, latest...)
	for _, outcome := range r.outcomes {
		text = append(append(text, mustMarshal(outcome)...), '\n')
	}
	return text
}
