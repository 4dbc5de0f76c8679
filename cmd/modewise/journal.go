package main

import (
	"errors"
	"fmt"
	"os"
	"runtime"

	"github.com/gofrs/flock"

	"github.com/modewise/modewise/internal/base/limits"
	"github.com/modewise/modewise/internal/study/sweep"
)

// journal is a results file that is open for appending, and locked against other commands.
type journal struct {
	sweep.Results
	file *os.File
	lock *flock.Flock
}

// openJournal reads what the file holds and adds lines that begin with a header. It changes
// the file only once it is known to hold results that they can be pooled with.
func openJournal(c console, path string, lines []byte) (*journal, error) {
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE|os.O_APPEND, 0o666)
	if err != nil {
		return nil, fmt.Errorf("cannot write %s: %w", path, cause(err))
	}
	if runtime.GOOS == "windows" {
		// There a lock on the file itself would keep this command out of it too.
		path += ".lock"
	}
	// Over NFS, only a file that is open for writing can be locked.
	j := &journal{file: file, lock: flock.New(path, flock.SetFlag(os.O_CREATE|os.O_RDWR))}
	if err := j.resume(c, lines); err != nil {
		return nil, errors.Join(err, file.Close(), j.lock.Close())
	}
	return j, nil
}

func (j *journal) resume(c console, lines []byte) error {
	path := j.file.Name()
	if locked, err := j.lock.TryLock(); err != nil {
		// Some file systems of clusters have no locks.
		c.say("note", "%s cannot be locked (%v), so let no other command write it meanwhile", nameOf(path), err)
	} else if !locked {
		return failure{fmt.Errorf("cannot write %s: another modewise command is writing it; wait for that one to end, or name another file with --out", path)}
	}
	earlier, err := c.read(path, limits.MaxResultsBytes)
	if err != nil {
		return err
	}
	whole, err := j.Read(earlier)
	var added []byte
	if err == nil {
		added, err = j.Extend(lines)
	}
	if err != nil {
		return fmt.Errorf("cannot add to %s: %w (--out names the file)", path, err)
	}
	if whole > 0 && earlier[whole-1] != '\n' {
		added = append([]byte("\n"), added...)
	}
	if whole < len(earlier) {
		c.say("note", "the last line of %s was cut short, and is dropped", nameOf(path))
		if err := os.Truncate(path, int64(whole)); err != nil {
			return fmt.Errorf("cannot write %s: %w", path, cause(err))
		}
	}
	return j.write(added)
}

// record appends a trial's lines in one write.
func (j *journal) record(lines []byte) error {
	added, err := j.Extend(lines)
	if err != nil {
		return failure{err}
	}
	return j.write(added)
}

func (j *journal) write(lines []byte) error {
	if _, err := j.file.Write(lines); err != nil {
		return failure{fmt.Errorf("cannot write %s: %w; the trials before this one are kept", j.file.Name(), cause(err))}
	}
	return nil
}

func (j *journal) close() error {
	if err := errors.Join(j.file.Sync(), j.file.Close(), j.lock.Close()); err != nil {
		return failure{err}
	}
	return nil
}
