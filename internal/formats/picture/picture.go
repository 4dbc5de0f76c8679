// Package picture reads PNG, JPEG and GIF images as small tensors: row × column × colour (× frame), from 0 to 1.
package picture

import (
	"bytes"
	"fmt"
	"image"
	"image/jpeg"
	"image/png"
	"io"

	"github.com/modewise/modewise/internal/formats/array"
	"github.com/modewise/modewise/internal/limits"
	"github.com/modewise/modewise/pkg/tensor"
)

// codec is a still format, with the worst that its decoder does.
type codec struct {
	name   string
	config func(io.Reader) (image.Config, error)
	decode func(io.Reader) (image.Image, error)
	// bytesPerPixel is the decoder's memory, and pixelsPerByte the best that the format packs.
	bytesPerPixel, pixelsPerByte float64
}

// ReadPNG decodes a PNG image.
func ReadPNG(content []byte, s *array.Session) (*tensor.Dense, error) {
	if pixels, _, _ := bytes.Cut(content, []byte("IDAT")); bytes.Contains(pixels, []byte("\x00\x00\x00\x08acTL")) {
		s.Notef("Only the first frame of an animated PNG is read. Save it as a GIF to keep the others.")
	}
	// At best a pixel takes a bit, which deflate packs further.
	format := codec{name: "PNG", config: png.DecodeConfig, decode: png.Decode, bytesPerPixel: 4, pixelsPerByte: 8 * 1032}
	const depthAt, interlaceAt = 24, 28
	if len(content) > interlaceAt && (content[depthAt] == 16 || content[interlaceAt] != 0) {
		format.bytesPerPixel = 16
	}
	return format.read(content, 1, s)
}

// ReadJPEG decodes a JPEG image, and turns it the way up that the camera recorded.
func ReadJPEG(content []byte, s *array.Session) (*tensor.Dense, error) {
	// Each scan of a progressive image goes over every block, however short the scan is.
	const usualScans = 16
	passes := 1 + bytes.Count(content, []byte("\xff\xda\x00"))/usualScans
	// At best a block of 8×8 takes a bit.
	format := codec{name: "JPEG", config: jpeg.DecodeConfig, decode: jpeg.Decode, bytesPerPixel: 8, pixelsPerByte: 8 * 64}
	if progressive := bytes.Contains(content, []byte("\xff\xc2\x00")); progressive {
		format.bytesPerPixel += 16 // an int32 for each channel
	}
	t, err := format.read(content, passes, s)
	if err != nil {
		return nil, err
	}
	if orientation := exifOrientation(content); orientation != upright {
		s.Notef("The image was turned upright, as its EXIF orientation asks.")
		t = orient(t, orientation)
	}
	return t, nil
}

func (c codec) read(content []byte, passes int, s *array.Session) (*tensor.Dense, error) {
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
	if err != nil {
		return nil, undecodable(c.name, err)
	}
	// Every image type of the standard decoders has this quicker method.
	source, ok := decoded.(image.RGBA64Image)
	if !ok {
		return nil, undecodable(c.name, fmt.Errorf("unknown pixel type %T", decoded))
	}
	scaled := newScaler(source.Bounds(), 1, s)
	scaled.add(source, 0)
	return scaled.finish(), nil
}

// admit refuses an image that would take too long, or too much memory, to decode.
func admit(config image.Config, pixels, memory float64, s *array.Session) error {
	what := fmt.Sprintf("decoding this %d×%d image", config.Width, config.Height)
	if pixels > limits.MaxPixels {
		return fmt.Errorf("%s goes over %.0f pixels, and the limit is %d: scale it down first", what, pixels, limits.MaxPixels)
	}
	return s.Reserve(memory, what)
}

func overclaimed(config image.Config, size int) error {
	return fmt.Errorf("the image claims %d×%d pixels, which its %d bytes cannot hold: the file is truncated or damaged", config.Width, config.Height, size)
}

func undecodable(format string, err error) error {
	return fmt.Errorf("the %s image is truncated, damaged or of a rare kind (%w): save it again as an ordinary PNG", format, err)
}
