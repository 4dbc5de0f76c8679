package sitebuild

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// readSite returns the files that are published, by their paths within site/.
func readSite(root string) (files, error) {
	site, err := readTrees(filepath.Join(root, "site"), ".")
	if err != nil {
		return nil, err
	}
	legal, err := readTrees(root, licence, notices)
	maps.Copy(site, legal)
	return site, err
}

// readProgram returns what the binary, and this build, are made from.
func readProgram(root string) (files, error) {
	return readTrees(root, "go.mod", "go.sum", "wasm", "pkg", "internal")
}

// readTrees reads files and folders under dir, less tests and hidden files.
func readTrees(dir string, trees ...string) (files, error) {
	found, system := files{}, os.DirFS(dir)
	visit := func(name string, entry fs.DirEntry, err error) error {
		if err != nil || name == "." {
			return err
		}
		skip := strings.HasPrefix(entry.Name(), ".") || entry.Name() == "testdata" || strings.HasSuffix(name, "_test.go")
		if skip && entry.IsDir() {
			return fs.SkipDir
		}
		if !skip && !entry.IsDir() {
			found[name], err = fs.ReadFile(system, name)
		}
		return err
	}
	for _, tree := range trees {
		if err := fs.WalkDir(system, tree, visit); err != nil {
			return nil, err
		}
	}
	return found, nil
}

func (f files) names() []string {
	return slices.Sorted(maps.Keys(f))
}

func hash(groups ...files) string {
	digest := sha256.New()
	for _, group := range groups {
		for _, name := range group.names() {
			_, _ = fmt.Fprintf(digest, "%q %d\n", name, len(group[name]))
			digest.Write(group[name])
		}
	}
	return hex.EncodeToString(digest.Sum(nil)[:4])
}
