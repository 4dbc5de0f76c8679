package main

import (
	"bytes"
	"os"
	"testing"
)

func TestCommittedModulesAreCurrent(t *testing.T) {
	for name, want := range modules() {
		got, err := os.ReadFile("../../../../site/api/" + name)
		if err != nil {
			t.Fatal(err)
		}
		if !bytes.Equal(got, want) {
			t.Errorf("%s is stale: run go generate ./internal/numeric/kernel", name)
		}
	}
}
