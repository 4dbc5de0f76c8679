//go:build !lean

package tensorio

import (
	"io"

	"github.com/modewise/modewise/internal/formats/array"
	"github.com/modewise/modewise/internal/formats/picture"
	"github.com/modewise/modewise/pkg/tensor"
)

// decodePicture returns nil and no error for a file that is not an image.
func decodePicture(content []byte, options Options, s *array.Session) (*Data, error) {
	var read func([]byte, picture.Options, *array.Session) (*picture.Picture, error)
	switch {
	case hasAt(content, 0, "\x89PNG\r\n\x1a\n"):
		read = picture.ReadPNG
	case hasAt(content, 0, "\xff\xd8\xff"):
		read = picture.ReadJPEG
	case hasAt(content, 0, "GIF87a") || hasAt(content, 0, "GIF89a"):
		read = picture.ReadGIF
	default:
		return nil, nil
	}
	side, err := picture.Side(options.MaxSide)
	if err != nil {
		return nil, err
	}
	p, err := read(content, picture.Options{Side: side, Holes: options.Transparent == array.Missing, Budget: options.Budget}, s)
	if err != nil {
		return nil, err
	}
	write := func(w io.Writer, filled Filled) error { return p.Restore(w, filled.Values) }
	return &Data{Tensor: p.Tensor, Picture: true, Modes: picture.Modes(p.Tensor), original: &original{p.Extension, write}}, nil
}

// writePicture gathers the values only once their shape has passed.
func writePicture(w io.Writer, format string, shape []int, values array.Pieces, isPicture bool) error {
	if err := picture.CheckShape(format, shape); err != nil {
		return err
	}
	t := &tensor.Dense{Shape: shape, Data: make([]float64, 0, tensor.Size(shape))}
	for piece := range values {
		t.Data = append(t.Data, piece...)
	}
	white := 1.0
	if !isPicture {
		white = picture.White(t)
	}
	return picture.Write(w, format, t, white)
}
