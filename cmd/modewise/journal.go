package main

import (
	"bytes"
	"errors"
	"fmt"
	"os"

	"github.com/modewise/modewise/internal/limits"
	"github.com/modewise/modewise/internal/sweep"
)

// journal is a results file that is open for appending.
type journal struct {
	sweep.Results
	file *os.File
}

// openJournal reads what an earlier run left, and changes the file only once
// it is known to hold results that the header's sweep can add to.
func openJournal(c console, path string, header []byte) (*journal, error) {
	j := &journal{}
	var earlier []byte
	if exists(path) {
		var err error
		if earlier, err = c.read(path, limits.MaxResultsBytes); err != nil {
			return nil, err
		}
	}
	whole, err := j.Read(earlier)
	if err != nil {
		return nil, fmt.Errorf("cannot resume %s: %w", path, err)
	}
	opening, err := j.fresh(header)
	if err != nil {
		return nil, fmt.Errorf("cannot add to %s: %w (--out names the file)", path, err)
	}
	if whole > 0 && earlier[whole-1] != '\n' {
		opening = append([]byte("\n"), opening...)
	}
	if whole < len(earlier) {
		fmt.Fprintf(c.log, "note: the last line of %s was cut short, so its trial runs again\n", path)
		if err := os.Truncate(path, int64(whole)); err != nil {
			return nil, fmt.Errorf("cannot write %s: %w", path, cause(err))
		}
	}
	if j.file, err = os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o666); err != nil {
		return nil, fmt.Errorf("cannot write %s: %w", path, cause(err))
	}
	if err := j.write(opening); err != nil {
		return nil, errors.Join(err, j.file.Close())
	}
	return j, nil
}

// fresh takes in lines, and returns those that the file lacks.
func (j *journal) fresh(lines []byte) ([]byte, error) {
	var kept []byte
	for line := range bytes.Lines(lines) {
		isNew, err := j.Add(line)
		if err != nil {
			return nil, err
		}
		if isNew {
			kept = append(kept, line...)
		}
	}
	return kept, nil
}

// record appends a trial's lines in one write.
func (j *journal) record(lines []byte) error {
	kept, err := j.fresh(lines)
	if err != nil {
		return failure{err}
	}
	return j.write(kept)
}

func (j *journal) write(lines []byte) error {
	if _, err := j.file.Write(lines); err != nil {
		return failure{fmt.Errorf("cannot write %s: %w; the trials before this one are kept", j.file.Name(), cause(err))}
	}
	return nil
}
