package tensorio_test

import (
	"bytes"
	"encoding/csv"
	"image/png"
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/modewise/modewise/internal/fitting/gaps"
	"github.com/modewise/modewise/pkg/tensor"
	"github.com/modewise/modewise/pkg/tensorio"
)

func filledFile(format string, data *tensorio.Data, r *tensorio.Result) []byte {
	var out bytes.Buffer
	must(0, tensorio.WriteFilled(&out, format, data, r))
	return out.Bytes()
}

// exactly is a result that stands for t.
func exactly(t *tensor.Dense) *tensorio.Result {
	tucker := &tensor.Tucker{Core: t}
	for _, n := range t.Shape {
		tucker.Factors = append(tucker.Factors, filled(func(i int) float64 { return float64(1 - min(i%(n+1), 1)) }, n, n))
	}
	return &tensorio.Result{Tucker: tucker}
}

func TestFilledTable(t *testing.T) {
	data := &tensorio.Data{
		Tensor: dense([]float64{0.1, nan, 1234567, nan, -1e-9, nan}, 3, 2), ValueName: "OD, 600",
		Modes: []string{"=strain", "day"}, Labels: [][]string{{"DH5α", "=1+1", `a;@b "c"`}, {"-1", "+x"}},
	}
	r := exactly(dense([]float64{9, 2.5, 9, 4, 9, 6}, 3, 2))
	r.Unfillable = &gaps.Unfillable{Slices: [][]int{{1}, {}}}
	const want = "\uFEFF" + `'=strain,day,"OD, 600",filled
DH5α,-1,0.1,0
DH5α,'+x,2.5,1
'=1+1,-1,1234567,0
'=1+1,'+x,,0
"a;'@b ""c""",-1,-1e-09,0
"a;'@b ""c""",'+x,6,1
`
	if got := string(filledFile("csv", data, r)); got != want {
		t.Errorf("got\n%s", got)
	}
	wantTensor(t, read(t, filledFile("npy", data, r), "", tensorio.Options{}).Tensor, dense([]float64{0.1, 2.5, 1234567, nan, -1e-9, 6}, 3, 2), 0)
}

func TestFilledTableOpensAgain(t *testing.T) {
	data, truth := readLab(t, "lab_long.csv", tensorio.Options{}), readLab(t, "lab.truth.npy", tensorio.Options{}).Tensor
	back := read(t, filledFile("csv", data, exactly(truth)), "filled.csv", tensorio.Options{})
	if wantTensor(t, back.Tensor, truth, 0); !reflect.DeepEqual([]any{back.Modes, back.Labels, back.ValueName}, []any{data.Modes, data.Labels, "OD600"}) {
		t.Errorf("got %q, %q and %q", back.Modes, back.Labels, back.ValueName)
	}
	wantTensor(t, read(t, filledFile("csv", &tensorio.Data{Tensor: ramp()}, exactly(ramp())), "filled.csv", tensorio.Options{}).Tensor, ramp(), 0)
}

func TestNoLabelRunsAsAFormula(t *testing.T) {
	labels := []string{"=A1", "+A1", "-A1", "@A1", " =A1", "\t=A1", "\r=A1", "＝A1", `"=A1`, "a\n=A1", "a; =A1", "-1+A1", "-Inf"}
	data := &tensorio.Data{Tensor: counting(len(labels), 1), Labels: [][]string{labels, {}}}
	rows := must(csv.NewReader(bytes.NewReader(filledFile("csv", data, exactly(data.Tensor)))).ReadAll())
	for i, row := range rows[1:] {
		if strings.ReplaceAll(row[0], "'", "") != labels[i] || !strings.Contains(row[0], "'") {
			t.Errorf("%q became %q", labels[i], row[0])
		}
	}
}

func TestFilledRefusals(t *testing.T) {
	for _, c := range []struct {
		format, want string
		data         *tensorio.Data
	}{
		{"csv", "shape-mismatch", &tensorio.Data{Tensor: counting(2, 3)}},
		{"csv", "shape-mismatch", &tensorio.Data{Tensor: ramp(), Labels: [][]string{{"a"}, {}, {}}}},
		{"csv", "no-tensor", &tensorio.Data{Bundle: sorsBundle()}},
		{"gif", "not-a-picture", &tensorio.Data{Tensor: ramp()}},
		{"xlsx", "bad-option", &tensorio.Data{Tensor: ramp()}},
	} {
		var out bytes.Buffer
		if wantError(t, tensorio.WriteFilled(&out, c.format, c.data, rampResult(false)), c.want); out.Len() > 0 {
			t.Errorf("%s came after %d bytes", c.want, out.Len())
		}
	}
}

func TestPicturesComeBack(t *testing.T) {
	still := filled(func(i int) float64 { return float64(i*37%256) / 255 }, 5, 7, 3)
	data := &tensorio.Data{Tensor: filled(func(i int) float64 { return still.Data[i] + []float64{0, nan}[i/3%2] }, 5, 7, 3), Picture: true}
	for _, format := range []string{"png", "gif"} {
		wantTensor(t, read(t, filledFile(format, data, exactly(still)), "", tensorio.Options{}).Tensor, still, 1e-12)
	}
	bytesDeep := filled(func(i int) float64 { return 255 * still.Data[i] }, 5, 7, 3)
	wantTensor(t, read(t, resultFile("png", exactly(bytesDeep)), "", tensorio.Options{}).Tensor, still, 1e-12)

	r := exactly(filled(func(i int) float64 { return []float64{-0.5, 1.5, 0.2}[i%3] }, 5, 7, 3))
	r.Unfillable = &gaps.Unfillable{Slices: [][]int{{}, {3}, {}}}
	picture := must(png.Decode(bytes.NewReader(filledFile("png", data, r))))
	red, green, blue, _ := picture.At(1, 0).RGBA()
	if _, _, _, alpha := picture.At(3, 0).RGBA(); alpha != 0 || [3]uint32{red, green, blue} != [3]uint32{0, 0xffff, 0x3333} {
		t.Errorf("got the filled pixel %v and the unfillable one %v", picture.At(1, 0), picture.At(3, 0))
	}

	// Each frame has over 256 colours, which its palette must still show closely.
	film := filled(func(i int) float64 {
		frame, colour, column, row := i%4, i/4%3, i/12%40, i/480
		return 0.5 + 0.5*math.Sin(float64(row*(colour+1)+column*(2-colour))/30+float64(frame))
	}, 30, 40, 3, 4)
	wantTensor(t, read(t, resultFile("gif", exactly(film)), "", tensorio.Options{}).Tensor, film, 0.06)
	wantError(t, tensorio.WriteResult(&bytes.Buffer{}, "png", exactly(film)), "not-a-picture")
}
