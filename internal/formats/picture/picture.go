// Package picture reads PNG, JPEG and GIF images as small tensors, row × column × colour (× frame) from 0 to 1,
// and writes such tensors as PNG and GIF.
package picture

import (
	"bytes"
	"fmt"
	"image"
	"image/jpeg"
	"image/png"
	"io"
	"math"
	"strings"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/base/limits"
	"github.com/modewise/modewise/internal/formats/array"
	"github.com/modewise/modewise/pkg/tensor"
)

// Options say how an image becomes a tensor.
type Options struct {
	// Side is the most pixels along a side. A larger image is scaled down.
	Side int
	// Holes makes gaps of transparent pixels, which otherwise lie over white.
	Holes bool
	// Budget is the memory that writing the image again may take.
	Budget int64
}

// codec is a still format, with the worst that its decoder does.
type codec struct {
	name string
	// A whole file has ending after its last pixelsStart.
	pixelsStart, ending string
	orientation         func(content []byte) int
	config              func(io.Reader) (image.Config, error)
	decode              func(io.Reader) (image.Image, error)
	// bytesPerPixel is the decoder's memory, and pixelsPerByte the best that the format packs.
	bytesPerPixel, pixelsPerByte float64
}

// ReadPNG decodes a PNG image.
func ReadPNG(content []byte, options Options, s *array.Session) (*Picture, error) {
	if pixels, _, _ := bytes.Cut(content, []byte("IDAT")); bytes.Contains(pixels, []byte("\x00\x00\x00\x08acTL")) {
		s.Notef("frames-dropped", fault.Details{"kept": 1},
			"Only the first frame of an animated PNG is read. Save it as a GIF to keep the others.")
	}
	// At best a pixel takes a bit, which deflate packs further.
	format := codec{
		name: "PNG", pixelsStart: "IDAT", ending: "IEND\xae\x42\x60\x82", orientation: pngOrientation,
		config: png.DecodeConfig, decode: png.Decode, bytesPerPixel: 4, pixelsPerByte: 8 * 1032,
	}
	const depthAt, interlaceAt = 24, 28
	if len(content) > interlaceAt && (content[depthAt] == 16 || content[interlaceAt] != 0) {
		format.bytesPerPixel = 16
	}
	return format.read(content, 1, options, s)
}

// ReadJPEG decodes a JPEG image.
func ReadJPEG(content []byte, options Options, s *array.Session) (*Picture, error) {
	// Each scan of a progressive image goes over every block, however short the scan is.
	const usualScans = 16
	passes := 1 + bytes.Count(content, []byte("\xff\xda\x00"))/usualScans
	// At best a block of 8×8 takes a bit.
	format := codec{
		name: "JPEG", pixelsStart: "\xff\xda", ending: "\xff\xd9", orientation: jpegOrientation,
		config: jpeg.DecodeConfig, decode: jpeg.Decode, bytesPerPixel: 8, pixelsPerByte: 8 * 64,
	}
	if progressive := bytes.Contains(content, []byte("\xff\xc2\x00")); progressive {
		format.bytesPerPixel += 16 // an int32 for each channel
	}
	return format.read(content, passes, options, s)
}

func (c codec) read(content []byte, passes int, options Options, s *array.Session) (*Picture, error) {
	config, err := c.config(bytes.NewReader(content))
	if err != nil {
		return nil, undecodable(c.name, err)
	}
	pixels := float64(config.Width) * float64(config.Height)
	if pixels == 0 || pixels > c.pixelsPerByte*float64(len(content)) {
		return nil, overclaimed(config, len(content))
	}
	if err := admit(config, pixels*float64(passes), pixels*c.bytesPerPixel, s); err != nil {
		return nil, err
	}
	decoded, err := c.decode(bytes.NewReader(content))
	// A browser would show the part that is there, so this must not pass for a rare kind.
	if err != nil && !bytes.Contains(content[max(0, bytes.LastIndex(content, []byte(c.pixelsStart))):], []byte(c.ending)) {
		return nil, array.Damaged(io.ErrUnexpectedEOF)
	}
	if err != nil {
		return nil, undecodable(c.name, err)
	}
	// Every image type of the standard decoders has this quicker method.
	source, ok := decoded.(image.RGBA64Image)
	if !ok {
		return nil, undecodable(c.name, fmt.Errorf("unknown pixel type %T", decoded))
	}
	scaled, err := newScaler(source.Bounds(), options, 1, s)
	if err != nil {
		return nil, err
	}
	scaled.add(source, 0)
	t, err := scaled.finish()
	orientation := c.orientation(content)
	if err == nil && orientation != upright {
		s.Notef("turned-upright", fault.Details{"orientation": orientation}, "The image was turned upright, as its EXIF orientation asks.")
		t = orient(t, orientation)
	}
	if err != nil {
		return nil, err
	}
	return newPicture(t, ".png", options, func(w io.Writer, r *retoucher) error {
		// The new pixels, and at worst as much again once they are packed.
		if err := array.NewSession(options.Budget, "").Reserve(pixels*3*c.bytesPerPixel, "writing the image"); err != nil {
			return err
		}
		source, err := c.decode(bytes.NewReader(content))
		if err != nil {
			return err
		}
		return r.writeStill(w, source, orientation, pngDescription(content))
	}), nil
}

func newPicture(t *tensor.Dense, extension string, options Options, write func(io.Writer, *retoucher) error) *Picture {
	p := &Picture{Tensor: t, Extension: extension, options: options, holes: make([]bool, len(t.Data)), write: write}
	for entry, value := range t.Data {
		p.holes[entry] = math.IsNaN(value)
	}
	return p
}

// admit refuses an image that would take too long, or too much memory, to decode.
func admit(config image.Config, pixels, memory float64, s *array.Session) error {
	what := fmt.Sprintf("decoding this %d×%d image", config.Width, config.Height)
	if pixels > limits.MaxPixels {
		return fault.Errorf("too-large", fault.Details{"most": limits.MaxPixels},
			"%s goes over %.0f pixels, and the limit is %d: scale it down first", what, pixels, limits.MaxPixels)
	}
	return s.Reserve(memory, what)
}

func overclaimed(config image.Config, size int) error {
	return fault.Errorf("damaged", fault.Details{"width": config.Width, "height": config.Height},
		"the image claims %d×%d pixels, which its %d bytes cannot hold: the file is truncated or damaged", config.Width, config.Height, size)
}

func undecodable(format string, err error) error {
	// The GIF decoder does not wrap its causes.
	if strings.HasSuffix(err.Error(), io.EOF.Error()) {
		return array.Damaged(io.ErrUnexpectedEOF)
	}
	return fault.Errorf("undecodable-picture", fault.Details{"format": strings.ToLower(format)},
		"the %s image is damaged or of a rare kind (%v): save it again as an ordinary PNG", format, err)
}
