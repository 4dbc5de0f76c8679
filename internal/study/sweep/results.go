package sweep

import (
	"bytes"
	"encoding/json"
	"fmt"
	"slices"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/base/limits"
)

const format = "modewise-sweep-results"

// headerStart is how every header that we write begins.
var headerStart = []byte(`{"format":"` + format + `"`)

// Header opens the results, and comes again wherever the sweep was changed or files were joined.
type Header struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
	// Command and Machine say how the lines that follow were made.
	Command string `json:"command,omitempty"`
	Machine string `json:"machine,omitempty"`
	// DataDigest identifies the tensor of a sweep with data.
	DataDigest string          `json:"dataDigest,omitempty"`
	Sweep      json.RawMessage `json:"sweep"`

	file *File
}

// HeaderLine returns the line that goes before the outcomes of this sweep.
func (f *File) HeaderLine(command, machine string) []byte {
	return Header{Format: format, Version: f.version, Command: command, Machine: machine, DataDigest: f.Protocol.dataDigest, Sweep: f.Text}.line()
}

// ParseHeader returns the sweep that a header line stands for.
func ParseHeader(line []byte) (*File, error) {
	var r Results
	_, err := r.add(line)
	return r.latest, err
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
		return 0, tooLarge("results may hold %s at most", limits.Bytes(limits.MaxResultsBytes))
	}
	number, begun := 0, false
	for line := range bytes.Lines(text) {
		number++
		content := bytes.TrimSpace(bytes.TrimPrefix(line, byteOrderMark))
		if !bytes.HasSuffix(line, []byte("\n")) && isTorn(content, begun) {
			break
		}
		if len(content) > 0 {
			if _, err := r.add(content); err != nil {
				if !begun && !bytes.HasPrefix(content, headerStart) && fault.Describe(err).Code == codeDamaged {
					err = errNotResults
				}
				return 0, fmt.Errorf("line %d: %w", number, err)
			}
			begun = true
		}
		whole += len(line)
	}
	return whole, nil
}

// isTorn tells the start of one of our lines from some other file that lacks a final newline.
func isTorn(line []byte, begun bool) bool {
	ours := begun || bytes.HasPrefix(line, headerStart) || bytes.HasPrefix(headerStart, line)
	// A carriage return within it means many lines with other endings, which must not be dropped as one.
	return ours && !json.Valid(line) && !bytes.ContainsRune(line, '\r')
}

var errNotResults = fault.Errorf(codeNotResults, nil, "this is not the output of `modewise sweep`, which begins with %s", headerStart)

// Extend takes whole lines that begin with a header or go on from the last one, and returns
// what a file of the results so far needs appended to hold them too.
func (r *Results) Extend(lines []byte) (added []byte, err error) {
	// The last header of a file names the sweep that it stands for.
	standing := r.latest
	for line := range bytes.Lines(lines) {
		headers := len(r.headers)
		fresh, err := r.add(line)
		if err != nil {
			return nil, err
		}
		if fresh {
			added = append(added, line...)
		}
		if len(r.headers) > headers {
			standing = r.latest
		}
	}
	if standing != nil && !bytes.Equal(standing.Text, r.latest.Text) {
		at := slices.IndexFunc(r.headers, func(h Header) bool { return bytes.Equal(h.file.Text, r.latest.Text) })
		added = append(added, r.headers[at].line()...)
	}
	return added, nil
}

// add takes one line, and reports whether it was new.
func (r *Results) add(line []byte) (fresh bool, err error) {
	var either struct {
		Header
		Outcome
	}
	err = json.Unmarshal(line, &either)
	switch {
	case either.Format == format && either.Version > newestVersion:
		return false, fault.Errorf(codeNewer, nil, "these results have version %d, and need a newer Modewise", either.Version)
	case err == nil && either.Format == format && either.Version >= 1:
		return r.addHeader(either.Header)
	case r.latest == nil:
		return false, errNotResults
	case err == nil:
		err = either.check(r.latest.Protocol)
	}
	if err != nil {
		return false, fault.Errorf(codeDamaged, nil, "the line is damaged (%v); delete it, and resuming the sweep will run it again", err)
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
	// The shards of a sweep share one File.
	if header.file = r.latest; r.latest == nil || !bytes.Equal(r.latest.Text, header.Sweep) || r.latest.Protocol.dataDigest != header.DataDigest {
		if header.file, err = Parse(header.Sweep); err != nil {
			return false, fault.Errorf(codeDamaged, nil, "the header's sweep is damaged: %v", err)
		}
		header.file.Protocol.dataDigest = header.DataDigest
	}
	if r.latest == nil {
		r.seen, r.seenHeaders = map[runKey]bool{}, map[string]bool{}
	} else if !r.latest.Protocol.equal(header.file.Protocol) {
		return false, fault.Errorf(codeUnpoolable, nil,
			"these sweeps differ in spec, axis key, data, recovery or curveSeconds, so their results cannot be pooled; keep them in separate files")
	}
	r.latest = header.file
	line := string(header.line())
	if r.seenHeaders[line] {
		return false, nil
	}
	r.seenHeaders[line] = true
	r.headers = append(r.headers, header)
	return true, nil
}

// Finished reports whether every method of the trial has its outcome.
func (r *Results) Finished(trial Trial) bool {
	return !slices.ContainsFunc(trial.Methods, func(method Method) bool { return !r.seen[keyOf(trial.Problem, method)] })
}

// finished counts the trials of the latest sweep that have all their outcomes.
func (r *Results) finished() (count int) {
	for _, outcome := range r.outcomes {
		if trial, planned := r.latest.trialOf(outcome.Problem); planned && trial.Methods[0] == outcome.Method && r.Finished(trial) {
			count++
		}
	}
	return count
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
