package tensorio_test

import (
	"bytes"
	"image"
	"image/color"
	"image/gif"
	"image/png"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/modewise/modewise/pkg/tensorio"
)

func TestImagesAgainstPillow(t *testing.T) {
	for _, expected := range fixtures(t, "forms/images/*.npy") {
		name := strings.TrimSuffix(expected, ".npy")
		t.Run(filepath.Base(name), func(t *testing.T) {
			tolerance := 0.001 // the expected values are float16
			if strings.HasSuffix(name, ".jpg") {
				tolerance = 0.012 // decoders round differently
			}
			data := read(t, fixture(name), "", tensorio.Options{})
			wantTensor(t, data.Tensor, read(t, fixture(expected), "", tensorio.Options{}).Tensor, tolerance)
			if !data.Picture || len(data.Modes) != len(data.Tensor.Shape) {
				t.Errorf("got picture %v with modes %q", data.Picture, data.Modes)
			}
		})
	}
}

func TestScalingAveragesBoxes(t *testing.T) {
	const width, height, columns, rows = 100, 30, 64, 19
	source := image.NewGray(image.Rect(0, 0, width, height))
	for i := range source.Pix {
		source.Pix[i] = uint8(i * i % 251)
	}
	var content bytes.Buffer
	must(0, png.Encode(&content, source))
	data := read(t, content.Bytes(), "", tensorio.Options{})
	wantNote(t, data, "scaled-down width=100 height=30")

	// Enlarged so that every box is whole pixels, a box is their plain mean.
	want := filled(func(flat int) float64 {
		row, column, total := flat/3/columns, flat/3%columns, 0.0
		for y := range height {
			for x := range width {
				total += float64(source.GrayAt((column*width+x)/columns, (row*height+y)/rows).Y)
			}
		}
		return total / (255 * width * height)
	}, rows, columns, 3)
	wantTensor(t, data.Tensor, want, 1e-12)
}

func TestLongAnimationKeepsEvenFrames(t *testing.T) {
	const frames = 47
	animation := &gif.GIF{Delay: make([]int, frames)}
	for i := range frames {
		animation.Image = append(animation.Image, image.NewPaletted(image.Rect(0, 0, 2, 1), color.Palette{color.Gray{Y: uint8(i)}}))
	}
	var content bytes.Buffer
	must(0, gif.EncodeAll(&content, animation))
	data := read(t, content.Bytes(), "", tensorio.Options{})
	wantNote(t, data, "frames-dropped frames=47 kept=24")
	wantTensor(t, data.Tensor, filled(func(flat int) float64 { return float64(2*(flat%24)) / 255 }, 1, 2, 3, 24), 1e-15)

	content.Reset()
	must(0, gif.Encode(&content, animation.Image[0], nil))
	if shape := read(t, content.Bytes(), "", tensorio.Options{}).Tensor.Shape; !slices.Equal(shape, []int{1, 2, 3}) {
		t.Errorf("a still GIF has shape %v", shape)
	}
}

func TestTruncatedImages(t *testing.T) {
	for _, name := range []string{"alpha.png", "turned_1.jpg", "kept.gif"} {
		content := fixture("forms/images/" + name)
		wantRefusal(t, content[:len(content)-20], name, tensorio.Options{}, "truncated")
	}
}

func TestOrientationWhereverItIsStored(t *testing.T) {
	for _, name := range []string{"turned.png", "fill_byte.jpg"} {
		data := read(t, fixture("lab/"+name), name, tensorio.Options{})
		if wantNote(t, data, "turned-upright orientation=6"); !slices.Equal(data.Tensor.Shape, []int{24, 16, 3}) {
			t.Errorf("%s has shape %v", name, data.Tensor.Shape)
		}
	}
	// A quarter turn clockwise brings the stored bottom left corner to the top left.
	stored := must(png.Decode(bytes.NewReader(fixture("lab/turned.png"))))
	wantTensor(t, read(t, fixture("lab/turned.png"), "", tensorio.Options{}).Tensor, filled(func(flat int) float64 {
		r, g, b, _ := stored.At(flat/3/16, 15-flat/3%16).RGBA()
		return float64([]uint32{r, g, b}[flat%3]) / 0xffff
	}, 24, 16, 3), 1e-12)
	wantRefusal(t, fixture("lab/progressive_restart.jpg"), "", tensorio.Options{}, "undecodable-picture")
}

func TestMaxSide(t *testing.T) {
	var content bytes.Buffer
	must(0, png.Encode(&content, image.NewGray(image.Rect(0, 0, 600, 300))))
	for side, want := range map[int][]int{0: {32, 64, 3}, 100: {50, 100, 3}, 256: {128, 256, 3}} {
		if got := read(t, content.Bytes(), "", tensorio.Options{MaxSide: side}).Tensor.Shape; !slices.Equal(got, want) {
			t.Errorf("at most %d a side gave %v", side, got)
		}
	}
	wantRefusal(t, content.Bytes(), "", tensorio.Options{MaxSide: 257}, "bad-option option=maxSide")
}
