package sketching_test

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/formats/array"
	"github.com/modewise/modewise/internal/numeric/kernel"
	"github.com/modewise/modewise/internal/spec/sketching"
	"github.com/modewise/modewise/internal/tucker/sketch"
	"github.com/modewise/modewise/internal/tucker/tensortest"
	"github.com/modewise/modewise/pkg/experiment"
	"github.com/modewise/modewise/pkg/ops"
	"github.com/modewise/modewise/pkg/tensor"
	"github.com/modewise/modewise/pkg/tensorio"
)

// npyOf stores whole numbers in one of NumPy's types.
func npyOf(x *tensor.Dense, descr string, fortran bool) []byte {
	values, order := x.Data, "False"
	if fortran {
		values, order = array.Transposed(x).Data, "True"
	}
	header := fmt.Sprintf("{'descr': '%s', 'fortran_order': %s, 'shape': (%s), }\n", descr, order, strings.ReplaceAll(strings.Trim(fmt.Sprint(x.Shape), "[]"), " ", ","))
	file := append(binary.LittleEndian.AppendUint16([]byte("\x93NUMPY\x01\x00"), uint16(len(header))), header...)
	for _, v := range values {
		switch descr {
		case "<f4":
			file = binary.LittleEndian.AppendUint32(file, math.Float32bits(float32(v)))
		case "<i2":
			file = binary.LittleEndian.AppendUint16(file, uint16(int16(v)))
		case ">f8":
			file = binary.BigEndian.AppendUint64(file, math.Float64bits(v))
		default:
			file = binary.LittleEndian.AppendUint64(file, math.Float64bits(v))
		}
	}
	return file
}

func stream(options sketching.Options, file []byte, piece int) (*sketch.Sketch, error) {
	job, err := sketching.Start(options)
	if err != nil {
		return nil, err
	}
	for chunk := range slices.Chunk(file, piece) {
		if _, err := job.Write(chunk); err != nil {
			return nil, err
		}
	}
	return job.Finish()
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestEveryTypeOrderAndCutGivesTheSameSketch(t *testing.T) {
	for seed, shape := range [][]int{{7, 19, 12}, {6, 5, 9, 8}, {3, 1, 8, 5, 13}} {
		s := tensortest.Seeded(seed)
		x := s.Dense(shape...)
		for i, v := range x.Data {
			x.Data[i] = math.Round(100 * v)
		}
		options := sketching.Options{Size: 6000}
		d := must(sketching.NewDesign(shape, options.Size, nil, 0))
		want := make([]float64, d.Measurements)
		d.Operator().Apply(want, x.Data)
		// This leaves room for a few hundred numbers of a Fortran array at a time.
		_, cols := d.Matrix()
		options.Budget = int64(d.PassBytes()) + 8*int64(cols+300)
		for _, descr := range []string{"<f8", ">f8", "<f4", "<i2"} {
			for _, fortran := range []bool{false, true} {
				name := fmt.Sprint(shape, descr, fortran)
				tensortest.Close(t, name, must(stream(options, npyOf(x, descr, fortran), 1+s.IntN(50))).Y, want, 1e-12)
				size := len(x.Data) / shape[0]
				slabs := slices.Concat(
					npyOf(&tensor.Dense{Shape: shape[1:], Data: x.Data[:size]}, descr, fortran),
					npyOf(&tensor.Dense{Shape: append([]int{shape[0] - 1}, shape[1:]...), Data: x.Data[size:]}, "<f8", fortran))
				inSlabs := options
				inSlabs.Shape = shape
				tensortest.Close(t, name+" in slabs", must(stream(inSlabs, slabs, 1+s.IntN(5000))).Y, want, 1e-12)
			}
		}
	}
}

func TestKeptSlicesAreTheTrueOnes(t *testing.T) {
	for seed, shape := range [][]int{{7, 19, 12}, {6, 5, 9, 8}, {2, 30, 3, 20}} {
		x := tensortest.Seeded(seed).Dense(shape...)
		for _, fortran := range []bool{false, true} {
			options := sketching.Options{Size: 6000, Keep: 3}
			d := must(sketching.NewDesign(shape, options.Size, nil, 0))
			// A Fortran array then comes in several runs.
			options.Budget = int64(d.PassBytes()) + 8*int64(len(x.Data)*3/2)
			job := must(sketching.Start(options))
			must(job.Write(npyOf(x, "<f8", fortran)))
			if len(job.Kept()) != min(3, shape[0]) {
				t.Fatalf("%v: %d slices were kept", shape, len(job.Kept()))
			}
			for _, kept := range job.Kept() {
				tensortest.Close(t, fmt.Sprint(shape, kept.Index), kept.Values.Data, x.Slice(kept.Modes, kept.Index).Data, 1e-15)
			}
		}
	}
}

func TestBadInputIsRefusedByItsCause(t *testing.T) {
	with := func(value float64) []byte {
		x := tensor.New(9, 20, 30)
		x.Data[4*600+2*30+7] = value
		return npyOf(x, "<f8", false)
	}
	good, usual := with(1), sketching.Options{Size: 8000}
	for _, c := range []struct {
		options     sketching.Options
		file        []byte
		code, words string
	}{
		{usual, with(math.NaN()), "sketch-gaps", "[4, 2, 7]"},
		{usual, with(math.Inf(-1)), "infinite", "[4, 2, 7]"},
		{usual, with(1e308), "bad-tensor", "scale them down"},
		{usual, good[:len(good)-3], "truncated", "needs 43200 bytes, but only 43197"},
		{usual, good[:30], "truncated", "truncated"},
		{usual, nil, "empty", "empty"},
		{usual, slices.Concat(good, good), "damaged", "more bytes"},
		{usual, []byte("a,b,c\n1,2,3\n4,5,6\n"), "unsupported-format", "numpy.save"},
		{usual, npyOf(tensor.New(9, 9, 9), "<c16", false), "complex", "complex"},
		{usual, npyOf(tensor.New(90, 90), "<f8", false), "bad-shape", "3 to 8 modes"},
		{usual, npyOf(tensor.New(0, 9, 9), "<f8", false), "bad-shape", "0×9×9"},
		{sketching.Options{Size: 100}, good, "sketch-too-small", "at least 6kB"},
		{sketching.Options{Size: 8000, Rank: []int{5}}, good, "sketch-too-small", "rank [5, 5, 5]"},
		{sketching.Options{Size: 8000, Rank: []int{2, 2}}, good, "bad-option", "one for each mode"},
		{sketching.Options{Size: 8000, Offset: 2}, good, "bad-option", "shape of the whole"},
		{sketching.Options{Size: 8000, Shape: []int{10, 20, 30}, Offset: 2}, good, "other-shape", "slices 2 to 10"},
		{sketching.Options{Size: 8000, Shape: []int{9, 30, 20}}, good, "other-shape", "are 30×20"},
		{sketching.Options{Size: 8000, Budget: 1000}, good, "over-budget", "raise the budget"},
	} {
		if _, err := stream(c.options, c.file, 1000); err == nil || fault.Describe(err).Code != c.code || !strings.Contains(err.Error(), c.words) {
			t.Errorf("got %v, want %s with %q", err, c.code, c.words)
		}
	}
}

func TestAFileHasItsSizeAndTheLeastSizeThatIsNamedWillDo(t *testing.T) {
	tensortest.Trials(t, 200, func(s tensortest.Source) {
		var shape []int
		for range 3 + s.IntN(4) {
			shape = append(shape, 1+s.IntN(1<<s.IntN(9)))
		}
		size := int64(1 + s.IntN(1<<(10+s.IntN(10))))
		d, err := sketching.NewDesign(shape, size, nil, 1)
		if err != nil {
			size = int64(fault.Describe(err).Details["least"].(float64))
			d = must(sketching.NewDesign(shape, size, nil, 1))
		}
		empty := &sketch.Sketch{Design: d, Spans: []sketch.Span{{0, 1}}, Y: make([]float64, d.Measurements), CheckY: make([]float64, d.Checks)}
		file, _, err := sketching.Store(empty, nil)
		if share := float64(len(file)) / float64(size); err != nil || share > 1 || (share < 0.9 && d.Measurements+d.Checks < tensor.Size(shape)) {
			t.Fatalf("%v into %d bytes took %d: %v", shape, size, len(file), err)
		}
	})
}

func TestTheModesAreGroupedSoThatNoTransformIsNeedlesslyLong(t *testing.T) {
	for leading, shape := range map[int][]int{1: {300, 200, 200, 3}, 2: {100, 100, 100, 100}, 3: {20, 20, 20, 20, 20, 20}} {
		if d := must(sketching.NewDesign(shape, 160000, nil, 1)); d.Leading != leading {
			t.Errorf("%v has %d modes in its first group", shape, d.Leading)
		}
	}
}

// waves has rank 3 in every mode.
func waves(shape ...int) *tensor.Dense {
	x, index := tensor.New(shape...), make([]int, len(shape))
	for i := range x.Data {
		phase, decay := 0.0, 1.0
		for k, at := range index {
			phase, decay = phase+float64((k+1)*at)/3, decay/(1+float64(at)/9)
		}
		x.Data[i] = math.Sin(phase) + 3*decay
		array.Advance(index, shape)
	}
	return x
}

func relativeError(result *experiment.Result, truth *tensor.Dense) float64 {
	squares := 0.0
	for i, value := range result.Tucker.Full().Data {
		squares += (value - truth.Data[i]) * (value - truth.Data[i])
	}
	return math.Sqrt(squares) / truth.Norm()
}

// The files are frozen: add to them, and never rewrite them.
func TestStoredSketchesStillGiveTheirTensors(t *testing.T) {
	for _, name := range []string{"waves-order-3.npz", "waves-order-4.npz"} {
		data := must(tensorio.Read(must(os.ReadFile("../../../tests/frozen/sketches/"+name)), name, tensorio.Options{}))
		result := must(experiment.Solve(t.Context(), experiment.Spec{Method: "auto"}, data))
		if e := relativeError(result, waves(data.Bundle.Shape...)); !(e < 1e-8 && result.Estimate.Error < 1e-8 && result.Verdict.Success) {
			t.Errorf("%s: error %g, estimate %+v, verdict %+v", name, e, result.Estimate, result.Verdict)
		}
	}
}

func TestTheEstimateIsTheRealErrorForEveryMethod(t *testing.T) {
	s, x := tensortest.Seeded(1), waves(12, 40, 45)
	// Noise that repeats along the first mode is what a first stage loses most of.
	noise := s.Dense(40 * 45).Data
	for i := range x.Data {
		x.Data[i] += 0.2 * noise[i%len(noise)]
	}
	for seed, method := range []string{"self-tuning", "weighted-rgd", "tiht", "auto"} {
		file, _, _ := sketching.Store(must(stream(sketching.Options{Size: 16000, Seed: int64(seed)}, npyOf(x, "<f8", false), 1<<20)), nil)
		data := must(tensorio.Read(file, "s.npz", tensorio.Options{}))
		result := must(experiment.Solve(t.Context(), experiment.Spec{Method: method, MaxIterations: new(12)}, data))
		if ratio := result.Estimate.Error / relativeError(result, x); !(ratio > 0.8 && ratio < 1.25) {
			t.Errorf("%s: the estimate is %g times the error", method, ratio)
		}
	}
}

func TestAPerfectFitOfTheMeasurementsIsNoSuccessIfTheFirstStageLostTheTensor(t *testing.T) {
	x := waves(24, 50, 60)
	d := must(sketching.NewDesign(x.Shape, 20000, nil, 0))
	first := ops.Modewise(ops.StructureOf(d.Operator()).Modewise...)
	lost, middle, seen := tensortest.Seeded(1).Dense(x.Shape...).Data, make([]float64, d.M[0]*d.M[1]), make([]float64, len(x.Data))
	first.Apply(middle, lost)
	first.Adjoint(seen, middle)
	kernel.Axpy(lost, -float64(len(middle))/float64(len(lost)), seen)
	kernel.Axpy(x.Data, x.Norm()/kernel.Norm(lost), lost)
	data := &tensorio.Data{Bundle: tensorio.SketchBundle(must(stream(sketching.Options{Size: 20000}, npyOf(x, "<f8", false), 1<<20)))}
	result := must(experiment.Solve(t.Context(), experiment.Spec{Method: "auto", Rank: experiment.Sizes{3}}, data))
	rmse := relativeError(result, x) * x.Norm() / math.Sqrt(float64(len(x.Data)))
	if ratio := result.Estimate.RMSE / rmse; result.Residual > 1e-6 || result.Verdict.Success || ratio < 0.8 || ratio > 1.25 {
		t.Errorf("residual %g, an estimate of %g times the error, and the verdict %+v", result.Residual, ratio, result.Verdict)
	}
}

func TestADamagedOrPartialSketchIsNotSolved(t *testing.T) {
	part := must(stream(sketching.Options{Size: 8000, Shape: []int{20, 20, 30}, Offset: 3}, npyOf(waves(9, 20, 30), "<f8", false), 1<<20))
	file, _, _ := sketching.Store(part, nil)
	_, err := experiment.Solve(t.Context(), experiment.Spec{}, must(tensorio.Read(file, "s.npz", tensorio.Options{})))
	if err == nil || !strings.Contains(err.Error(), "missing slices 0 to 2 and 12 to 19") {
		t.Errorf("a part gave %v", err)
	}
	for i, spoil := range []func(*sketch.Sketch){
		func(s *sketch.Sketch) { s.Leading = 3 },
		func(s *sketch.Sketch) { s.M[1] = 601 },
		func(s *sketch.Sketch) { s.M = [2]int{2, 2} },
		func(s *sketch.Sketch) { s.Spans = []sketch.Span{{0, 21}} },
		func(s *sketch.Sketch) { s.Spans = []sketch.Span{{0, 9}, {5, 20}} },
		func(s *sketch.Sketch) { s.CheckY = nil },
	} {
		spoilt := *part
		if spoil(&spoilt); tensorio.WriteBundle(&bytes.Buffer{}, tensorio.SketchBundle(&spoilt)) == nil {
			t.Errorf("damage %d went unnoticed", i)
		}
	}
}
