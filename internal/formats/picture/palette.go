package picture

import (
	"cmp"
	"image"
	"image/color"
	"slices"
)

// shade is a colour and the number of pixels that have it.
type shade struct {
	levels [colours]uint8
	pixels float64
	// isKnown is set if any of them is no fill.
	isKnown bool
}

// box is some shades that share one colour of the palette.
type box struct {
	shades []shade
	mean   [colours]float64
	// widest is the channel with the most squared error, and loss is that error.
	widest int
	loss   float64
}

func newBox(shades []shade) box {
	b := box{shades: shades}
	for k := range colours {
		var pixels, sum, loss float64
		for _, s := range shades {
			pixels, sum = pixels+s.pixels, sum+s.pixels*float64(s.levels[k])
		}
		b.mean[k] = sum / pixels
		for _, s := range shades {
			off := float64(s.levels[k]) - b.mean[k]
			loss += s.pixels * off * off
		}
		if loss > b.loss {
			b.widest, b.loss = k, loss
		}
	}
	return b
}

// split parts the shades at their mean in the widest channel.
func (b box) split() (below, above box) {
	count := 0
	for i, s := range b.shades {
		if float64(s.levels[b.widest]) < b.mean[b.widest] {
			b.shades[count], b.shades[i] = s, b.shades[count]
			count++
		}
	}
	return newBox(b.shades[:count]), newBox(b.shades[count:])
}

// cut gives at most so many colours for the shades, by splitting the worst box until there are enough.
func cut(shades []shade, most int) (palette color.Palette) {
	if len(shades) == 0 || most == 0 {
		return nil
	}
	boxes := []box{newBox(shades)}
	for len(boxes) < min(most, len(shades)) {
		slices.SortFunc(boxes, func(a, b box) int { return cmp.Compare(b.loss, a.loss) })
		below, above := boxes[0].split()
		boxes = append(boxes[1:], below, above)
	}
	for _, b := range boxes {
		palette = append(palette, color.RGBA{uint8(b.mean[0] + 0.5), uint8(b.mean[1] + 0.5), uint8(b.mean[2] + 0.5), 255})
	}
	return palette
}

// quantize gives a frame its own palette. The standard library has only fixed ones, whose dither would hide how
// good the recovery is. If isFill tells fills from known pixels, the known colours are kept where they all fit.
func quantize(frame *image.NRGBA, isFill []bool) *image.Paletted {
	var shades []shade
	out := image.NewPaletted(frame.Rect, nil)
	places := map[[colours]uint8]int{}
	for i := range out.Pix {
		pixel := frame.Pix[4*i:]
		if pixel[3] == 0 {
			out.Palette = color.Palette{color.Transparent}
			continue
		}
		levels := [colours]uint8(pixel)
		at, seen := places[levels]
		if !seen {
			at, shades = len(shades), append(shades, shade{levels: levels})
			places[levels] = at
		}
		shades[at].pixels++
		shades[at].isKnown = shades[at].isKnown || isFill != nil && !isFill[i]
	}
	const paletteSize = 256
	first := len(out.Palette)
	if known := slices.DeleteFunc(slices.Clone(shades), func(s shade) bool { return !s.isKnown }); first+len(known) <= paletteSize {
		out.Palette = append(out.Palette, cut(known, len(known))...)
		shades = slices.DeleteFunc(shades, func(s shade) bool { return s.isKnown })
	}
	out.Palette = append(out.Palette, cut(shades, paletteSize-len(out.Palette))...)
	for levels := range places {
		places[levels] = first + out.Palette[first:].Index(color.RGBA{levels[0], levels[1], levels[2], 255})
	}
	for i := range out.Pix {
		if pixel := frame.Pix[4*i:]; pixel[3] != 0 {
			out.Pix[i] = uint8(places[[colours]uint8(pixel)])
		}
	}
	return out
}
