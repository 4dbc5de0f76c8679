package tensorio_test

import (
	"bytes"
	"image"
	"image/color"
	"image/gif"
	"image/png"
	"math"
	"slices"
	"testing"

	"github.com/modewise/modewise/pkg/tensorio"
)

var holesAreGaps = tensorio.Options{Transparent: "missing"}

// restored fills each gap with the value that fill gives for its entry.
func restored(t *testing.T, data *tensorio.Data, fill func(flat int) float64) *bytes.Buffer {
	t.Helper()
	values, gaps := slices.Clone(data.Tensor.Data), 0
	for flat, value := range values {
		if math.IsNaN(value) {
			values[flat], gaps = fill(flat), gaps+1
		}
	}
	var out bytes.Buffer
	if err := tensorio.WriteOriginal(&out, data, tensorio.Filled{Values: values}); err != nil || gaps == 0 {
		t.Fatalf("got %d gaps and the error %v", gaps, err)
	}
	return &out
}

func TestHolesAreFilledAtThePicturesOwnSize(t *testing.T) {
	const width, height = 128, 32
	for name, c := range map[string]struct {
		side int
		hole image.Rectangle
	}{
		"not scaled":         {128, image.Rect(30, 8, 50, 20)},
		"scaled":             {32, image.Rect(30, 8, 50, 20)},
		"smaller than a box": {32, image.Rect(41, 9, 42, 10)},
	} {
		// Red rises to the right. Blue is too fine for the scaled tensor, and must stay all the same.
		truth := func(x, y int) color.NRGBA { return color.NRGBA{uint8(2 * x), 77, uint8(x * y), 255} }
		source := image.NewNRGBA(image.Rect(0, 0, width, height))
		for at := range width * height {
			if p := image.Pt(at%width, at/width); !p.In(c.hole) {
				source.SetNRGBA(p.X, p.Y, truth(p.X, p.Y))
			}
		}
		var content bytes.Buffer
		must(0, png.Encode(&content, source))
		offer := wantNote(t, read(t, content.Bytes(), "", tensorio.Options{}), "transparent")
		data := read(t, content.Bytes(), "", answer(tensorio.Options{MaxSide: c.side}, offer.Details["options"]))
		got := must(png.Decode(restored(t, data, func(flat int) float64 {
			return []float64{((2*float64(flat/3%c.side)+1)*width/float64(c.side) - 1) / 255, 77.0 / 255, 0}[flat%3]
		})))
		for at := range width * height {
			p := image.Pt(at%width, at/width)
			pixel, want := color.NRGBAModel.Convert(got.At(p.X, p.Y)).(color.NRGBA), truth(p.X, p.Y)
			if p.In(c.hole) {
				want.B = pixel.B
			}
			if pixel != want {
				t.Fatalf("%s: the pixel %v is %v, not %v", name, p, pixel, want)
			}
		}
	}
}

func TestAFilledPictureIsUprightAndKeepsItsDescription(t *testing.T) {
	content := fixture("lab/turned.png")
	const resolution = "\x00\x00\x00\x09pHYs\x00\x00\x0b\x13\x00\x00\x0b\x13\x01\x00\x9a\x9c\x18"
	content = slices.Concat(content[:33], []byte(resolution), content[33:])
	data := read(t, content, "", tensorio.Options{})
	want := dense(slices.Clone(data.Tensor.Data), data.Tensor.Shape...)
	data.MarkMissing(want.Data[5])
	out := restored(t, data, func(flat int) float64 { want.Data[flat] = 0.2; return 0.2 }).Bytes()
	if wantTensor(t, read(t, out, "", tensorio.Options{}).Tensor, want, 1e-12); !bytes.Contains(out, []byte(resolution)) {
		t.Error("the resolution was lost")
	}
}

func TestAFilledGIFKeepsItsFramesTimingAndColours(t *testing.T) {
	const frames, side = 47, 20
	source := &gif.GIF{LoopCount: 3}
	for i := range frames {
		palette := color.Palette{color.RGBA{}}
		for level := range 200 {
			palette = append(palette, color.RGBA{uint8(level), uint8(i), 9, 255})
		}
		frame := image.NewPaletted(image.Rect(0, 0, side, side), palette)
		for at := range 200 {
			frame.Pix[at] = uint8(1 + at)
		}
		source.Image, source.Delay = append(source.Image, frame), append(source.Delay, 2+i%5)
	}
	var content bytes.Buffer
	must(0, gif.EncodeAll(&content, source))
	data := read(t, content.Bytes(), "", holesAreGaps)
	// The fills have 200 colours of their own. Green counts the frames, of which every second one is in the tensor.
	got := must(gif.DecodeAll(restored(t, data, func(flat int) float64 {
		return []float64{float64(flat/72-200) / 255, float64(2*(flat%24)) / 255, 1}[flat/24%3]
	})))
	if !slices.Equal(got.Delay, source.Delay) || got.LoopCount != 3 || data.Extension() != ".gif" {
		t.Fatalf("got the delays %v and the loop count %d", got.Delay, got.LoopCount)
	}
	for i, frame := range got.Image {
		for at := range side * side {
			pixel := frame.At(at%side, at/side).(color.RGBA)
			isKept := at < 200 && pixel == source.Image[i].At(at%side, at/side)
			isFill := at >= 200 && pixel.B == 255 && int(pixel.G) == i && math.Abs(float64(int(pixel.R)-(at-200))) <= 4
			if !isKept && !isFill {
				t.Fatalf("pixel %d of frame %d is %v", at, i, pixel)
			}
		}
	}
}
