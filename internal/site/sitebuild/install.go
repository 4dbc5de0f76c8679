package sitebuild

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// manifest marks a folder as ours to replace. It names the build, then each of its files.
const manifest = ".modewise-build"

// readManifest gives no folder where out is not a build.
func readManifest(out string) (folder string, names []string) {
	text, _ := os.ReadFile(filepath.Join(out, manifest))
	lines := strings.Split(string(text), "\n")
	return lines[0], lines[1:]
}

func isCurrent(out, folder string) bool {
	last, names := readManifest(out)
	if last != folder {
		return false
	}
	for _, name := range names {
		if _, err := os.Stat(filepath.Join(out, name)); err != nil {
			return false
		}
	}
	return true
}

// checkReplaceable keeps a mistyped -out from deleting somebody's files.
func checkReplaceable(out string) error {
	entries, err := os.ReadDir(out)
	if errors.Is(err, fs.ErrNotExist) || (err == nil && len(entries) == 0) {
		return nil
	}
	if _, err := os.Stat(filepath.Join(out, manifest)); err != nil {
		return fmt.Errorf("%s is not an earlier build, and a build replaces its folder whole: remove it, or give -out a new folder", out)
	}
	return nil
}

// install writes beside out and then renames, so that out never holds part of a build.
func install(built files, out, folder string) error {
	out, err := filepath.Abs(out)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Dir(out), 0o755); err != nil {
		return err
	}
	scratch, err := os.MkdirTemp(filepath.Dir(out), ".modewise-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(scratch) }()

	fresh, old := filepath.Join(scratch, "new"), filepath.Join(scratch, "old")
	built[manifest] = []byte(folder + "\n" + strings.Join(built.names(), "\n"))
	if err := built.write(fresh); err != nil {
		return err
	}
	// A build that ran at the same time may have got there first, here or between the renames.
	if isCurrent(out, folder) {
		return nil
	}
	if err := os.Rename(out, old); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	if err := os.Rename(fresh, out); err != nil && !isCurrent(out, folder) {
		_ = os.Rename(old, out)
		return err
	}
	return nil
}

func (f files) write(dir string) error {
	for name, content := range f {
		target := filepath.Join(dir, name)
		if err := os.MkdirAll(filepath.Dir(target), 0o755); err != nil {
			return err
		}
		if err := os.WriteFile(target, content, 0o644); err != nil {
			return err
		}
	}
	return nil
}
