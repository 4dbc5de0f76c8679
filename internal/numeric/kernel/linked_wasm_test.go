//go:build wasmsimd

package kernel

import "testing"

func TestSideModuleIsLinked(t *testing.T) {
	if !SIMD() {
		t.Fatal("the portable kernels would be compared with themselves: run with -exec wasmexec.js")
	}
}
