package sitebuild

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"testing"
)

func TestProgramRunsAlikeWithoutSourcePositions(t *testing.T) {
	if _, err := exec.LookPath("node"); err != nil || !strings.HasPrefix(runtime.Version(), knownGo) {
		t.Skip("it needs Node.js and " + knownGo)
	}
	goRoot, err := goTool(".", "env", "GOROOT")
	if err != nil {
		t.Fatal(err)
	}
	for goVersion, hasPositions := range map[string]bool{knownGo: false, "go1.99": true} {
		module, err := compile(".", "./testdata/runtime", "", goVersion)
		if err != nil {
			t.Fatal(err)
		}
		binary := filepath.Join(t.TempDir(), "runtime.wasm")
		if err := os.WriteFile(binary, module, 0o644); err != nil {
			t.Fatal(err)
		}
		node := exec.Command("node", filepath.Join(strings.TrimSpace(goRoot), "lib", "wasm", "wasm_exec_node.js"), binary)
		node.Env = []string{"GODEBUG=clobberfree=1"}
		got, err := node.CombinedOutput()
		want := "25005000\nruntime error: index out of range [7] with length 2 <nil>\n" +
			"value method main.node.String called using nil *node pointer\n" + strconv.FormatBool(hasPositions) + "\n"
		if err != nil || string(got) != want {
			t.Errorf("%s: got %q (%v), want %q", goVersion, got, err, want)
		}
	}
}
