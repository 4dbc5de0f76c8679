//go:build !lean

package tensorio

import (
	"io"

	"github.com/modewise/modewise/internal/formats/array"
	"github.com/modewise/modewise/internal/formats/picture"
	"github.com/modewise/modewise/pkg/tensor"
)

// decodePicture returns nil and no error for a file that is not an image.
func decodePicture(content []byte, maxSide int, s *array.Session) (*Data, error) {
	var read func([]byte, int, *array.Session) (*tensor.Dense, error)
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
	side, err := picture.Side(maxSide)
	if err != nil {
		return nil, err
	}
	t, err := read(content, side, s)
	if err != nil {
		return nil, err
	}
	return &Data{Tensor: t, Picture: true, Modes: picture.Modes(t)}, nil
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
