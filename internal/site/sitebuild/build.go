// Package sitebuild turns site/ and wasm/ into the static site.
//
// Pages and the few files that others link to stand at the top. All else goes
// into a folder named after hashes of every source, so that no cache can
// pair a script of one build with the binary of another.
package sitebuild

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

// files maps slash-separated paths to contents.
type files map[string][]byte

// binaries gives each binary's build tags. The lean one only solves, which keeps the first page small.
// The last is fetched only when a workbook arrives.
var binaries = map[string]string{
	"api/modewise.wasm":           "wasmsimd,lean",
	"api/modewise-full.wasm":      "wasmsimd,noworkbooks",
	"api/modewise-workbooks.wasm": "wasmsimd",
}

// coldPackages do next to none of an iteration's work, and are smaller without inlining.
var coldPackages = []string{
	"encoding/json", "reflect", "fmt", "./wasm", "./pkg/experiment",
	"./internal/assess/diagnosis", "./internal/spec/footprint", "./internal/spec/sizing", "./internal/base/strictjson",
	"./internal/assess/standings", "./internal/spec/bundling",
}

// FindRoot returns the checkout that holds the working directory.
func FindRoot() (string, error) {
	dir, err := os.Getwd()
	if err != nil {
		return "", err
	}
	for {
		if _, err := os.Stat(filepath.Join(dir, "site", apiModule)); err == nil {
			return dir, nil
		}
		if dir == filepath.Dir(dir) {
			return "", errors.New("run this in a clone of Modewise; the native solver is ./cmd/modewise")
		}
		dir = filepath.Dir(dir)
	}
}

// Build makes out the site of the checkout at root, unless it is that already.
func Build(root, out string, progress io.Writer) error {
	toolchain, err := goTool(root, "env", "GOROOT", "GOVERSION")
	if err != nil {
		return err
	}
	goRoot, goVersion, _ := strings.Cut(toolchain, "\n")
	site, err := readSite(root)
	if err != nil {
		return err
	}
	program, err := readProgram(root)
	if err != nil {
		return err
	}
	sameProgram := assetPrefix + hash(program, files{"go": []byte(goVersion)})
	folder := sameProgram + hash(site)
	if isCurrent(out, folder) {
		return nil
	}
	if err := checkReplaceable(out); err != nil {
		return err
	}
	_, _ = fmt.Fprintf(progress, "Building %s\n", out)
	if site["api/wasm_exec.js"], err = os.ReadFile(filepath.Join(strings.TrimSpace(goRoot), "lib", "wasm", "wasm_exec.js")); err != nil {
		return err
	}
	last, _ := readManifest(out)
	for name, tags := range binaries {
		// Linking takes seconds, which a change to a script should not cost.
		if site[name], err = os.ReadFile(filepath.Join(out, last, name)); err == nil && strings.HasPrefix(last, sameProgram) {
			continue
		}
		if site[name], err = compile(root, "./wasm", tags, goVersion); err != nil {
			return err
		}
	}
	return install(layOut(site, folder), out, folder)
}

func compile(root, program, tags, goVersion string) ([]byte, error) {
	scratch, err := os.MkdirTemp("", "modewise-wasm-")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(scratch) }()
	binary := filepath.Join(scratch, "modewise.wasm")
	args := []string{"build", "-tags=" + tags, "-trimpath", "-buildvcs=false", "-ldflags=-s -w", "-o", binary}
	for _, cold := range coldPackages {
		args = append(args, "-gcflags="+cold+"=-l")
	}
	if _, err := goTool(root, append(args, program)...); err != nil {
		return nil, err
	}
	module, err := os.ReadFile(binary)
	if err != nil {
		return nil, err
	}
	return rewriteData(module, func(memory []byte) {
		if strings.HasPrefix(goVersion, knownGo) {
			dropSourcePositions(memory)
		}
	})
}

// goTool runs the go command for the wasm target and returns what it prints.
func goTool(root string, args ...string) (string, error) {
	var complaints bytes.Buffer
	command := exec.Command("go", args...)
	command.Dir = root
	command.Env = append(os.Environ(), "GOOS=js", "GOARCH=wasm")
	command.Stderr = &complaints
	output, err := command.Output()
	if err != nil {
		return "", fmt.Errorf("go %s: %w\n%s", args[0], err, &complaints)
	}
	return string(output), nil
}
