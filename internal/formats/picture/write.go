package picture

import (
	"image"
	"image/color"
	"image/gif"
	"image/png"
	"io"
	"math"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/formats/array"
	"github.com/modewise/modewise/pkg/tensor"
)

const (
	// GIF counts sides in 16 bits. The bound on pixels keeps an export within memory.
	mostSide, mostWritten = 1<<16 - 1, 1 << 24
	hundredthsPerFrame    = 10
)

// CheckShape refuses a shape that is no picture in this format, "png" or "gif". A matrix is a grey one.
func CheckShape(format string, shape []int) error {
	details := fault.Details{"shape": shape}
	if len(shape) < 2 || len(shape) > 4 || len(shape) > 2 && shape[2] != colours && shape[2] != 1 {
		return fault.Errorf("not-a-picture", details,
			"a %s tensor is no picture, which is rows × columns (× 3 colours × frames): choose another format", array.ShapeText(shape))
	}
	if format == "png" && len(shape) == 4 && shape[3] > 1 {
		return fault.Errorf("not-a-picture", details, "a PNG holds one frame, and this animation has %d: save it as a GIF", shape[3])
	}
	pixels := float64(shape[0]) * float64(shape[1]) * float64(frameCount(shape))
	if pixels > mostWritten || max(shape[0], shape[1]) > mostSide {
		return fault.Errorf("too-large", fault.Details{"size": pixels, "most": mostWritten},
			"a picture may have %d pixels in all and %d along a side, and this is %s: choose another format", mostWritten, mostSide, array.ShapeText(shape))
	}
	return nil
}

func frameCount(shape []int) int {
	if len(shape) < 4 {
		return 1
	}
	return shape[3]
}

// Write encodes a tensor that CheckShape accepts. Values are clipped to run from 0 to white, and NaN is transparent.
func Write(w io.Writer, format string, t *tensor.Dense, white float64) error {
	if format == "png" {
		return png.Encode(w, render(t, 0, white))
	}
	animation := &gif.GIF{}
	for frame := range frameCount(t.Shape) {
		animation.Image = append(animation.Image, quantize(render(t, frame, white), nil))
		animation.Delay = append(animation.Delay, hundredthsPerFrame)
		animation.Disposal = append(animation.Disposal, gif.DisposalBackground)
	}
	return gif.EncodeAll(w, animation)
}

func render(t *tensor.Dense, frame int, white float64) *image.NRGBA {
	rows, columns, frames := t.Shape[0], t.Shape[1], frameCount(t.Shape)
	depth := len(t.Data) / (rows * columns * frames)
	out := image.NewNRGBA(image.Rect(0, 0, columns, rows))
	for pixel := range rows * columns {
		var levels [colours]uint8
		known := true
		for k := range levels {
			v := t.Data[(pixel*depth+k%depth)*frames+frame]
			known = known && !math.IsNaN(v)
			levels[k] = uint8(math.Round(255 * min(max(v/white, 0), 1)))
		}
		if known {
			out.SetNRGBA(pixel%columns, pixel/columns, color.NRGBA{levels[0], levels[1], levels[2], 255})
		}
	}
	return out
}

// White tells the scale of a tensor that came from no image: 255 if many of its values are well above 1.
func White(t *tensor.Dense) float64 {
	bright := 0
	for _, v := range t.Data {
		if v > 2 {
			bright++
		}
	}
	if 10*bright > len(t.Data) {
		return 255
	}
	return 1
}
