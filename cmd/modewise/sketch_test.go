package main

import (
	"bytes"
	"encoding/json"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/modewise/modewise/internal/formats/array"
	"github.com/modewise/modewise/internal/formats/npy"
	"github.com/modewise/modewise/internal/tucker/tensortest"
	"github.com/modewise/modewise/pkg/tensorio"
)

func TestSketchMergeAndSolve(t *testing.T) {
	x := tensortest.Seeded(1).Tucker([]int{4, 20, 24}, []int{2, 2, 2}).Full()
	slices := func(from, to int, shape ...int) string {
		var file bytes.Buffer
		must(t, npy.Write(&file, shape, array.Whole(x.Data[from*480:to*480])))
		return file.String()
	}
	whole := slices(0, 4, 4, 20, 24)
	inFolder(t, map[string]string{
		"whole.npy": whole, "front.npy": slices(0, 2, 2, 20, 24), "cut.npy": whole[:len(whole)-8],
		"0.npy": slices(0, 1, 20, 24), "1.npy": slices(1, 2, 20, 24), "2.npy": slices(2, 3, 20, 24), "3.npy": slices(3, 4, 20, 24),
	})
	const size = " --size 9kB --seed 5 "
	succeed(t, "", "sketch whole.npy --out file.npz"+size)
	succeed(t, whole, "sketch - --out pipe.npz"+size)
	succeed(t, "", "sketch 0.npy 1.npy 2.npy 3.npy --out stack.npz"+size)
	succeed(t, "", "sketch front.npy --shape 4,20,24 --out a.npz"+size)
	succeed(t, "", "sketch 2.npy --shape 4,20,24 --offset 2 --out b.npz"+size)
	succeed(t, "", "sketch 3.npy --shape 4,20,24 --offset 3 --out c.npz"+size)
	if got := succeed(t, "", "merge c.npz a.npz --out ac.npz"); !strings.Contains(got.log, "missing slice 2 ") {
		t.Errorf("a missing part is not named: %s", got.log)
	}
	succeed(t, "", "merge ac.npz b.npz --out merged.npz")
	read := func(name string) []float64 {
		content, err := os.ReadFile(name)
		must(t, err)
		data, err := tensorio.Read(content, name, tensorio.Options{})
		must(t, err)
		return data.Bundle.Y
	}
	for _, name := range []string{"pipe.npz", "stack.npz", "merged.npz"} {
		tensortest.Close(t, name, read(name), read("file.npz"), 1e-12)
	}

	var printed struct{ Estimate struct{ Error *float64 } }
	must(t, json.Unmarshal([]byte(succeed(t, `{"method": "self-tuning"}`, "solve - --data merged.npz --out result.npz").out), &printed))
	content, err := os.ReadFile("result.npz")
	must(t, err)
	result, err := tensorio.ReadResult(content, "result.npz", 0)
	must(t, err)
	tensortest.Close(t, "the result", result.Tucker.Full().Data, x.Data, 1e-7)
	if !(math.Abs(*printed.Estimate.Error) < 1e-7) {
		t.Errorf("the estimate is %g", *printed.Estimate.Error)
	}

	succeed(t, "", "sketch 3.npy --shape 4,20,24 --offset 3 --size 9kB --out other.npz")
	for line, words := range map[string]string{
		"sketch cut.npy --out bad.npz" + size:         "cut.npy: the file is truncated",
		"sketch 0.npy whole.npy --out bad.npz" + size: "whole.npy: it is 4×20×24",
		"sketch whole.npy --out bad.npz":              "--size",
		"merge a.npz ac.npz --out bad.npz":            "a.npz and ac.npz overlap",
		"merge a.npz other.npz --out bad.npz":         "other.npz has the seed 1",
		"merge a.npz whole.npy --out bad.npz":         "whole.npy is no sketch",
		"merge a.npz b.npz":                           "--out",
		"solve - --data ac.npz --out bad.npz":         "missing slice 2 ",
	} {
		if got := modewise("{}", line); got.code != exitBadInput || !strings.Contains(got.log, words) || exists("bad.npz") {
			t.Errorf("modewise %s: exit %d: %s", line, got.code, got.log)
		}
	}
}
