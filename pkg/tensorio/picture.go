//go:build !lean

package tensorio

import (
	"github.com/modewise/modewise/internal/formats/array"
	"github.com/modewise/modewise/internal/formats/picture"
	"github.com/modewise/modewise/pkg/tensor"
)

// decodePicture returns nil and no error for a file that is not an image.
func decodePicture(content []byte, s *array.Session) (*Data, error) {
	var t *tensor.Dense
	var err error
	switch {
	case hasAt(content, 0, "\x89PNG\r\n\x1a\n"):
		t, err = picture.ReadPNG(content, s)
	case hasAt(content, 0, "\xff\xd8\xff"):
		t, err = picture.ReadJPEG(content, s)
	case hasAt(content, 0, "GIF87a") || hasAt(content, 0, "GIF89a"):
		t, err = picture.ReadGIF(content, s)
	}
	if t == nil || err != nil {
		return nil, err
	}
	return &Data{Tensor: t, Picture: true, Modes: []string{"row", "column", "colour", "frame"}[:len(t.Shape)]}, nil
}
