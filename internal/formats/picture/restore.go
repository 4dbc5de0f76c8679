package picture

import (
	"bytes"
	"image"
	"image/color"
	"image/draw"
	"image/gif"
	"image/png"
	"io"
	"math"

	"github.com/modewise/modewise/pkg/tensor"
)

// Picture is an image as a tensor, with what it takes to write the image again.
type Picture struct {
	Tensor *tensor.Dense
	// Extension is ".gif" for a GIF, and else ".png", which loses nothing more.
	Extension string

	options Options
	// holes is true at the entries that transparency made gaps.
	holes []bool
	// write decodes the file again, so that its pixels need not be held.
	write func(io.Writer, *retoucher) error
}

// Restore writes the image at its own size, with every frame, and with fills of the tensor's shape painted into its gaps.
func (p *Picture) Restore(w io.Writer, fills []float64) error {
	return p.write(w, &retoucher{p, fills})
}

type retoucher struct {
	*Picture
	fills []float64
}

// pixel gives a pixel's new colour. The place is that of its centre, from 0 to 1 down and across, and among the kept frames.
func (r *retoucher) pixel(old color.NRGBA64, down, across, frame float64) (_ color.NRGBA64, isFill bool) {
	shape := r.Tensor.Shape
	frames := frameCount(shape)
	place := [3]float64{down*float64(shape[0]) - 0.5, across*float64(shape[1]) - 0.5, frame}
	nearest := (int(down*float64(shape[0]))*shape[1]+int(across*float64(shape[1])))*colours*frames + int(math.Round(frame))
	levels, alpha := [colours]uint16{old.R, old.G, old.B}, old.A
	for k := range levels {
		// The fill shows through as much as the pixel is transparent, so the soft edge of a hole leaves no ring.
		through := 0.0
		if r.options.Holes {
			through = 1 - float64(old.A)/opaque
		}
		if entry := nearest + k*frames; math.IsNaN(r.Tensor.Data[entry]) && !r.holes[entry] {
			through = 1 // a value that was marked as missing
		}
		if through == 0 {
			continue
		}
		fill := r.interpolate(place, k)
		if math.IsNaN(fill) {
			return old, false
		}
		levels[k] = uint16(math.Round((1-through)*float64(levels[k]) + through*opaque*min(max(fill, 0), 1)))
		alpha, isFill = opaque, true
	}
	return color.NRGBA64{levels[0], levels[1], levels[2], alpha}, isFill
}

// interpolate is linear in rows, columns and frames, and leaves out the gaps that stayed empty.
func (r *retoucher) interpolate(place [3]float64, colour int) float64 {
	sizes := [3]int{r.Tensor.Shape[0], r.Tensor.Shape[1], frameCount(r.Tensor.Shape)}
	var sum, weights float64
	for corner := range 1 << len(place) {
		var index [3]int
		weight := 1.0
		for axis, at := range place {
			neighbour := math.Floor(at) + float64(corner>>axis&1)
			index[axis], weight = min(max(int(neighbour), 0), sizes[axis]-1), weight*(1-math.Abs(at-neighbour))
		}
		// Rounding must not lend a neighbour's colour to a gap that stayed.
		if value := r.fills[((index[0]*sizes[1]+index[1])*colours+colour)*sizes[2]+index[2]]; weight > 1e-9 && !math.IsNaN(value) {
			sum, weights = sum+weight*value, weights+weight
		}
	}
	return sum / weights
}

// frame paints the source upright onto out, and returns which of its pixels are fills.
func (r *retoucher) frame(out draw.Image, source image.Image, orientation int, frame float64) []bool {
	from, size := source.Bounds(), out.Bounds().Size()
	isFill := make([]bool, size.X*size.Y)
	for y := range from.Dy() {
		for x := range from.Dx() {
			row, column := turn(y, x, from.Dy(), from.Dx(), orientation)
			down, across := (float64(row)+0.5)/float64(size.Y), (float64(column)+0.5)/float64(size.X)
			var c color.NRGBA64
			c, isFill[row*size.X+column] = r.pixel(straight(source.At(from.Min.X+x, from.Min.Y+y)), down, across, frame)
			if small, is8Bit := out.(*image.NRGBA); is8Bit {
				small.SetNRGBA(column, row, color.NRGBA{toByte(c.R), toByte(c.G), toByte(c.B), toByte(c.A)})
			} else {
				out.Set(column, row, c)
			}
		}
	}
	return isFill
}

// straight does not go through premultiplied colours where it need not, since they round.
func straight(c color.Color) color.NRGBA64 {
	if small, is8Bit := c.(color.NRGBA); is8Bit {
		return color.NRGBA64{0x101 * uint16(small.R), 0x101 * uint16(small.G), 0x101 * uint16(small.B), 0x101 * uint16(small.A)}
	}
	converted, _ := color.NRGBA64Model.Convert(c).(color.NRGBA64)
	return converted
}

func toByte(level uint16) uint8 { return uint8((uint32(level) + 0x80) / 0x101) }

func (r *retoucher) writeStill(w io.Writer, source image.Image, orientation int, description []byte) error {
	area := image.Rectangle{Max: source.Bounds().Size()}
	if orientation >= firstSideways {
		area.Max.X, area.Max.Y = area.Max.Y, area.Max.X
	}
	var out draw.Image
	switch source.ColorModel() {
	case color.NRGBA64Model, color.RGBA64Model, color.Gray16Model:
		out = image.NewNRGBA64(area)
	default:
		out = image.NewNRGBA(area)
	}
	r.frame(out, source, orientation, 0)
	var encoded bytes.Buffer
	if err := png.Encode(&encoded, out); err != nil {
		return err
	}
	const headerEnd = 33
	_, err := io.Copy(w, io.MultiReader(bytes.NewReader(encoded.Next(headerEnd)), bytes.NewReader(description), &encoded))
	return err
}

func (r *retoucher) writeAnimation(w io.Writer, source *gif.GIF) error {
	out := &gif.GIF{Delay: source.Delay, LoopCount: source.LoopCount}
	frames, kept, before := len(source.Image), frameCount(r.Tensor.Shape), 0
	for i, canvas := range play(source) {
		if before+1 < kept && i >= keptFrame(before+1, kept, frames) {
			before++
		}
		from, to := keptFrame(before, kept, frames), keptFrame(before+1, kept, frames)
		painted := image.NewNRGBA(canvas.Rect)
		isFill := r.frame(painted, canvas, upright, float64(before)+float64(i-from)/float64(max(to-from, 1)))
		out.Image, out.Disposal = append(out.Image, quantize(painted, isFill)), append(out.Disposal, gif.DisposalBackground)
	}
	return gif.EncodeAll(w, out)
}
