package tensorio_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/modewise/modewise/pkg/tensorio"
)

// samples holds public files from other projects, which this one may not ship.
const samples = "../../../shared/formats"

var (
	// sampleArray matches an array that SOURCES.md describes: its name, shape, first values and sum.
	sampleArray = regexp.MustCompile(`(?:(\w+): )?\(([\d, ]+)\) .[<>|]\w+., first values \(last index fastest\) \[([^\]]+)\], sum ([\d.]+)`)

	refusedSamples = map[string]string{
		"ndarray_c64_little_endian_standard.npy": "complex",
		"npyz_structured.npy":                    "not-numbers",
		"npyio_nans_inf.npy":                     "infinite",
		"matjl_v7.3_array.mat":                   "hdf5",
	}
	// otherSamples gives the shape and the sum of those that SOURCES.md describes in other words.
	otherSamples = map[string]string{
		"pyttb_tensor.tns":                "[3 3 3] 378",
		"pyttb_sptensor.tns":              "[5 4 3] 171",
		"pyttb_sptensor_0_based.tns":      "[5 4 3] 171",
		"splatt_small.tns":                "[2 3 2] 21",
		"splatt_small4.tns":               "[2 2 3 3] 25",
		"splatt_small4_zeroidx.tns":       "[3 3 4 3] 25",
		"scipy_teststruct_7.4_GLNX86.mat": "[1 3] 7.27409",
		"toolbox_aminoacids.mat":          "[5 201 61] 6.89637e+06",
	}
)

func sum(values []float64) (total float64) {
	for _, v := range values {
		total += v
	}
	return total
}

func TestPublicSamples(t *testing.T) {
	sources, err := os.ReadFile(filepath.Join(samples, "SOURCES.md"))
	if err != nil {
		t.Skip("the public samples are absent")
	}
	for _, section := range strings.Split(string(sources), "\n## ")[1:] {
		name, _, _ := strings.Cut(section, " ")
		t.Run(name, func(t *testing.T) {
			content := must(os.ReadFile(filepath.Join(samples, name)))
			if cause, ok := refusedSamples[name]; ok {
				wantRefusal(t, content, name, tensorio.Options{}, cause)
			} else if want, ok := otherSamples[name]; ok {
				got := read(t, content, name, tensorio.Options{}).Tensor
				if summary := fmt.Sprintf("%v %.6g", got.Shape, sum(got.Data)); summary != want {
					t.Errorf("got %s, want %s", summary, want)
				}
			} else {
				checkDescribed(t, content, sampleArray.FindAllStringSubmatch(section, -1))
			}
		})
	}
}

func checkDescribed(t *testing.T, content []byte, described [][]string) {
	t.Helper()
	if len(described) == 0 {
		t.Fatal("nothing is expected of this file")
	}
	for _, want := range described {
		got := read(t, content, "", tensorio.Options{Array: want[1]}).Tensor
		if shape := "[" + strings.ReplaceAll(want[2], ",", "") + "]"; fmt.Sprint(got.Shape) != shape {
			t.Errorf("%s: got shape %v, want %s", want[1], got.Shape, shape)
		}
		for i, first := range strings.Split(want[3], ", ") {
			if got.Data[i] != must(strconv.ParseFloat(first, 64)) {
				t.Errorf("%s: entry %d is %v, want %s", want[1], i, got.Data[i], first)
			}
		}
		if math.Abs(sum(got.Data)-must(strconv.ParseFloat(want[4], 64))) > 1e-9 {
			t.Errorf("%s: got sum %v, want %s", want[1], sum(got.Data), want[4])
		}
	}
}

func TestPublicWorkbook(t *testing.T) {
	content, err := os.ReadFile(filepath.Join(samples, "../benchmarks/eems_toolkit_1200sf.xlsx"))
	if err != nil {
		t.Skip("the public samples are absent")
	}
	data := read(t, content, "", tensorio.Options{})
	if got := fmt.Sprint(data.Tensor.Shape, data.Labels[0][0], data.Labels[1][:3], data.Tensor.Data[0]); got != "[104 46]290[230 235 240] 23819.245" {
		t.Errorf("got %s", got)
	}
}
