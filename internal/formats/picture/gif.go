package picture

import (
	"bytes"
	"encoding/binary"
	"image"
	"image/color"
	"image/gif"
	"io"
	"iter"
	"slices"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/base/limits"
	"github.com/modewise/modewise/internal/formats/array"
	"github.com/modewise/modewise/pkg/tensor"
)

// ReadGIF decodes a GIF as a browser would show it. One with a single frame has no frame mode.
func ReadGIF(content []byte, options Options, s *array.Session) (*Picture, error) {
	config, err := gif.DecodeConfig(bytes.NewReader(content))
	if err != nil {
		return nil, undecodable("GIF", err)
	}
	const (
		pixelsPerByte = 2731    // LZW at its best: 4096 pixels for 12 bits
		frameBytes    = 6000    // a frame's own palette
		freeCanvas    = 1 << 22 // a canvas may be this much larger than what is drawn on it
	)
	frames, drawn := surveyGIF(content)
	screen, kept := float64(config.Width)*float64(config.Height), min(frames, limits.MaxPictureFrames)
	if screen == 0 || max(drawn, screen-freeCanvas) > pixelsPerByte*float64(len(content)) {
		return nil, overclaimed(config, len(content))
	}
	// The decoder holds every frame, twice if interlaced. The canvas has a copy for restoring.
	if err := admit(config, max(drawn, screen*float64(kept)), 2*drawn+8*screen+frameBytes*float64(frames), s); err != nil {
		return nil, err
	}
	animation, err := gif.DecodeAll(bytes.NewReader(content))
	if err != nil {
		return nil, undecodable("GIF", err)
	}
	t, err := sample(animation, options, s)
	if err != nil {
		return nil, err
	}
	return newPicture(t, ".gif", options, func(w io.Writer, r *retoucher) error {
		// Every frame is written whole.
		if err := admit(config, screen*float64(frames), 2*drawn+screen*float64(16+frames), array.NewSession(options.Budget, "")); err != nil {
			return err
		}
		animation, err := gif.DecodeAll(bytes.NewReader(content))
		if err != nil {
			return err
		}
		return r.writeAnimation(w, animation)
	}), nil
}

// surveyGIF counts the frames and their pixels without decoding any. Faults are left for the decoder to name.
func surveyGIF(content []byte) (frames int, pixels float64) {
	const screenBytes, descriptorBytes, extension, frame = 13, 10, 0x21, 0x2c
	paletteBytes := func(flags byte) int { return int(flags>>7) * 3 << (flags&7 + 1) }
	for at := screenBytes + paletteBytes(content[10]); at < len(content); at++ {
		switch block := content[at:]; {
		case block[0] == extension:
			at += 2
		case block[0] == frame && len(block) >= descriptorBytes:
			frames++
			pixels += float64(binary.LittleEndian.Uint16(block[5:])) * float64(binary.LittleEndian.Uint16(block[7:]))
			at += descriptorBytes + paletteBytes(block[9]) + 1
		default:
			return frames, pixels
		}
		for at < len(content) && content[at] != 0 {
			at += 1 + int(content[at])
		}
	}
	return frames, pixels
}

// keptFrame gives the place of one of the evenly spaced frames that the tensor holds.
func keptFrame(i, kept, frames int) int { return i * (frames - 1) / max(kept-1, 1) }

func sample(animation *gif.GIF, options Options, s *array.Session) (*tensor.Dense, error) {
	frames := len(animation.Image)
	kept := min(frames, limits.MaxPictureFrames)
	if kept < frames {
		s.Notef("frames-dropped", fault.Details{"frames": frames, "kept": kept},
			"Of the %d frames, %d evenly spaced ones were kept.", frames, kept)
	}
	scaled, err := newScaler(image.Rect(0, 0, animation.Config.Width, animation.Config.Height), options, kept, s)
	if err != nil {
		return nil, err
	}
	next := 0
	for i, canvas := range play(animation) {
		if next < kept && i == keptFrame(next, kept, frames) {
			scaled.add(canvas, next)
			next++
		}
	}
	return scaled.finish()
}

// play draws each frame over what the last one left, on one canvas.
func play(animation *gif.GIF) iter.Seq2[int, *image.RGBA] {
	return func(yield func(int, *image.RGBA) bool) {
		canvas := image.NewRGBA(image.Rect(0, 0, animation.Config.Width, animation.Config.Height))
		var covered []byte
		for i, frame := range animation.Image {
			disposal := animation.Disposal[i]
			if disposal == gif.DisposalPrevious {
				covered = slices.Grow(covered[:0], 4*len(frame.Pix))
				eachLine(canvas, frame.Rect, func(_ int, line []byte) { covered = append(covered, line...) })
			}
			if paint(canvas, frame); !yield(i, canvas) {
				return
			}
			eachLine(canvas, frame.Rect, func(y int, line []byte) {
				switch disposal {
				case gif.DisposalBackground:
					clear(line)
				case gif.DisposalPrevious:
					copy(line, covered[y*len(line):])
				}
			})
		}
	}
}

// eachLine visits the canvas's bytes within an area, a line at a time.
func eachLine(canvas *image.RGBA, area image.Rectangle, visit func(y int, line []byte)) {
	for y := 0; y < area.Dy() && area.Dx() > 0; y++ {
		visit(y, canvas.Pix[canvas.PixOffset(area.Min.X, area.Min.Y+y):][:4*area.Dx()])
	}
}

func paint(canvas *image.RGBA, frame *image.Paletted) {
	eachLine(canvas, frame.Rect, func(y int, line []byte) {
		for x, index := range frame.Pix[y*frame.Stride:][:frame.Rect.Dx()] {
			if c, ok := frame.Palette[index].(color.RGBA); ok && c.A != 0 {
				line[4*x], line[4*x+1], line[4*x+2], line[4*x+3] = c.R, c.G, c.B, c.A
			}
		}
	})
}
