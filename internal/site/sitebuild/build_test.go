package sitebuild

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestLayOutMovesAssetsAndRelinksPages(t *testing.T) {
	built := layOut(files{
		"index.html":  []byte(`<script src="boot.js"><script src="./ui/a.js"><a href="other.html#x"><a href="https://example.org/ui/a.js"><use href="ui/a.js#b">`),
		"other.html":  nil,
		"boot.js":     nil,
		"ui/a.js":     []byte("a"),
		"ui/a.d.ts":   nil,
		apiModule:     []byte("api"),
		serviceWorker: []byte("%FOLDER% %FILES%"),
	}, "build-1")
	want := files{
		"index.html":          []byte(`<script src="boot.js"><script src="build-1/ui/a.js"><a href="other.html#x"><a href="https://example.org/ui/a.js"><use href="build-1/ui/a.js#b">`),
		"other.html":          nil,
		"boot.js":             nil,
		"build-1/ui/a.js":     []byte("a"),
		"build-1/modewise.js": []byte("api"),
		apiModule:             []byte("export * from \"./build-1/modewise.js\";\n"),
		serviceWorker:         []byte("build-1 boot.js|build-1/modewise.js|build-1/ui/a.js|index.html|modewise.js|other.html"),
	}
	if !slices.Equal(built.names(), want.names()) {
		t.Fatalf("files %v, want %v", built.names(), want.names())
	}
	for name, content := range want {
		if !bytes.Equal(built[name], content) {
			t.Errorf("%s is %q, want %q", name, built[name], content)
		}
	}
}

// checkout writes the smallest project that builds.
func checkout(t *testing.T) string {
	root := t.TempDir()
	edit(t, root, files{
		"go.mod": []byte("module small\n\ngo 1.26\n"), "go.sum": nil, licence: nil, notices: nil,
		"pkg/doc.txt": nil, "internal/doc.txt": nil, "site/index.html": nil, "site/" + apiModule: nil,
		"wasm/main.go": []byte("package main\n\nfunc main() {}\n"),
	})
	return root
}

func edit(t *testing.T, dir string, changes files) {
	t.Helper()
	if err := changes.write(dir); err != nil {
		t.Fatal(err)
	}
}

func builds(t *testing.T, root, out string) bool {
	t.Helper()
	var progress bytes.Buffer
	if err := Build(root, out, &progress); err != nil {
		t.Fatal(err)
	}
	return progress.Len() > 0
}

func TestBuildsOnlyWhenStale(t *testing.T) {
	root, out := checkout(t), filepath.Join(t.TempDir(), "new", "dist")
	for _, step := range []struct {
		name    string
		changes files
		stale   bool
	}{
		{"nothing built", nil, true},
		{"no change", nil, false},
		{"tests changed", files{"pkg/a_test.go": nil, "pkg/testdata/a": nil, "site/.swap": nil}, false},
		{"a page changed", files{"site/index.html": []byte("new")}, true},
		{"Go changed", files{"wasm/more.go": []byte("package main\n")}, true},
	} {
		edit(t, root, step.changes)
		if got := builds(t, root, out); got != step.stale {
			t.Errorf("%s: built %v, want %v", step.name, got, step.stale)
		}
	}
	binaries, _ := filepath.Glob(filepath.Join(out, "*", "api", "modewise.wasm"))
	if len(binaries) != 1 {
		t.Fatalf("binaries %v, want the last build's alone", binaries)
	}
	if err := os.Remove(binaries[0]); err != nil {
		t.Fatal(err)
	}
	if !builds(t, root, out) {
		t.Error("a build that lost a file was kept")
	}
}

func TestBinariesAreKeptUntilGoChanges(t *testing.T) {
	root, out := checkout(t), t.TempDir()
	builds(t, root, out)
	for name, kept := range map[string]bool{"site/page.js": true, "pkg/more.txt": false} {
		folder, _ := readManifest(out)
		edit(t, out, files{folder + "/api/modewise.wasm": []byte("marked")})
		edit(t, root, files{name: nil})
		builds(t, root, out)
		folder, _ = readManifest(out)
		if binary, err := os.ReadFile(filepath.Join(out, folder, "api", "modewise.wasm")); err != nil || (string(binary) == "marked") != kept {
			t.Errorf("after a change to %s the binary has %d bytes (%v), want kept = %v", name, len(binary), err, kept)
		}
	}
}

func TestAFailedBuildLeavesTheLastOne(t *testing.T) {
	root, out := checkout(t), t.TempDir()
	builds(t, root, out)
	edit(t, root, files{"wasm/main.go": []byte("package main\n\nfunc main() { misspelt() }\n"), "site/index.html": []byte("new")})
	if err := Build(root, out, &bytes.Buffer{}); err == nil || !strings.Contains(err.Error(), "misspelt") {
		t.Errorf("error %v, want the compiler's", err)
	}
	if page, err := os.ReadFile(filepath.Join(out, "index.html")); err != nil || len(page) != 0 {
		t.Errorf("the page is %q (%v), want the old, empty one", page, err)
	}
}

func TestSomebodysFolderIsNotReplaced(t *testing.T) {
	out := t.TempDir()
	edit(t, out, files{"thesis.tex": nil})
	if err := Build(checkout(t), out, &bytes.Buffer{}); err == nil || !strings.Contains(err.Error(), "not an earlier build") {
		t.Errorf("error %v, want a refusal", err)
	}
	if _, err := os.Stat(filepath.Join(out, "thesis.tex")); err != nil {
		t.Error(err)
	}
}

func TestPagesPreloadTheirStaticImports(t *testing.T) {
	const script = `<script type="module" src="page/main.js"></script>`
	page := preload([]byte(script), files{
		"page/main.js": []byte("import {\n  a,\n} from \"../ui/a.js\";\nimport \"./b.js\";\n/** @import { T } from \"./types.js\" */\nimport(\"./later.js\");"),
		"ui/a.js":      []byte("export * from \"./c.js\";\nimport { main } from \"../page/main.js\";\nexport const from = \"./text.js\";"),
	})
	want := script
	for _, name := range []string{"ui/a.js", "page/b.js", "ui/c.js"} {
		want += "\n    <link rel=\"modulepreload\" href=\"" + name + "\">"
	}
	if string(page) != want {
		t.Errorf("got %s\nwant %s", page, want)
	}
}
