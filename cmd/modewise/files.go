package main

import (
	"bufio"
	"bytes"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/modewise/modewise/internal/base/limits"
)

// standardInput is the file name that stands for it.
const standardInput = "-"

// read returns a file's content, and refuses one of over limit bytes.
func (c console) read(path string, limit int64) ([]byte, error) {
	tooLarge := fmt.Errorf("%s is too large: the limit for such a file is %s", nameOf(path), limits.Bytes(float64(limit)))
	var content bytes.Buffer
	source := c.in
	if path != standardInput {
		file, err := os.Open(path)
		if err != nil {
			return nil, fmt.Errorf("cannot read %s: %w", nameOf(path), cause(err))
		}
		defer file.Close()
		if info, err := file.Stat(); err == nil {
			if info.Size() > limit {
				return nil, tooLarge
			}
			content.Grow(int(info.Size()) + bytes.MinRead)
		}
		source = file
	}
	if _, err := content.ReadFrom(io.LimitReader(source, limit+1)); err != nil {
		return nil, fmt.Errorf("cannot read %s: %w", nameOf(path), cause(err))
	}
	if int64(content.Len()) > limit {
		return nil, tooLarge
	}
	return content.Bytes(), nil
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// unusedName puts a word before the path's extension, and a number too if that name is taken.
func unusedName(path, word string) string {
	extension := filepath.Ext(path)
	stem := strings.TrimSuffix(path, extension) + "." + word
	name := stem + extension
	for number := 2; exists(name); number++ {
		name = fmt.Sprintf("%s-%d%s", stem, number, extension)
	}
	return name
}

// nameOf is for messages.
func nameOf(path string) string {
	if path == standardInput {
		return "standard input"
	}
	return printable(path, false)
}

// cause drops the path from an error, since the message around it has the one that the user gave.
func cause(err error) error {
	if failed, ok := errors.AsType[*fs.PathError](err); ok {
		return failed.Err
	}
	return err
}

// checkOutput finds out before the work, and not after, whether path can be written.
func checkOutput(path string, inputs ...string) error {
	if info, err := os.Stat(path); err == nil {
		if !info.Mode().IsRegular() {
			return fmt.Errorf("cannot write %s: it is not a plain file", nameOf(path))
		}
		for _, input := range inputs {
			if other, err := statInput(input); err == nil && os.SameFile(info, other) {
				return fmt.Errorf("%s is an input, and would be overwritten; choose another name", nameOf(path))
			}
		}
	}
	file, err := createBeside(path, 0o600)
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", nameOf(path), cause(err))
	}
	return errors.Join(file.Close(), os.Remove(file.Name()))
}

// statInput sees through standard input to a file that the shell opened as it.
func statInput(path string) (fs.FileInfo, error) {
	if path == standardInput {
		return os.Stdin.Stat()
	}
	return os.Stat(path)
}

// destination is the one name of the file that a write to path would replace.
func destination(path string) string {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	} else if folder, err := filepath.EvalSymlinks(filepath.Dir(path)); err == nil {
		path = filepath.Join(folder, filepath.Base(path))
	}
	if absolute, err := filepath.Abs(path); err == nil {
		return absolute
	}
	return path
}

func createBeside(path string, permissions fs.FileMode) (*os.File, error) {
	name := filepath.Join(filepath.Dir(path), ".modewise-"+rand.Text())
	return os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, permissions)
}

// writeWhole gives path its new content in one rename, so that it is never seen half written.
// A file that it replaces keeps its permissions.
func writeWhole(path string, write func(io.Writer) error) error {
	target, permissions := destination(path), fs.FileMode(0o666)
	old, err := os.Stat(target)
	replaces := err == nil
	if replaces {
		permissions = old.Mode().Perm()
	}
	file, err := createBeside(target, permissions)
	if err != nil {
		return failure{fmt.Errorf("cannot write %s: %w", nameOf(path), cause(err))}
	}
	defer os.Remove(file.Name())
	if replaces {
		// This undoes the umask. A file system that refuses has no permissions to keep.
		_ = file.Chmod(permissions)
	}
	buffered := bufio.NewWriter(file)
	refusal := write(buffered)
	// The buffer keeps a fault of the disk, which tells it from a refusal of the content.
	if err = errors.Join(buffered.Flush(), file.Sync(), file.Close()); err == nil && refusal != nil {
		return refusal
	}
	if err == nil {
		err = os.Rename(file.Name(), target)
	}
	if err != nil {
		return failure{fmt.Errorf("cannot write %s: %w", nameOf(path), cause(err))}
	}
	return nil
}
