//go:build lean

package tensorio

import (
	"errors"
	"io"

	"github.com/modewise/modewise/internal/formats/array"
)

// The site's lean binary reads and writes no files. Merely importing the codecs of images would link them in.

func decodePicture([]byte, Options, *array.Session) (*Data, error) { return nil, nil }

func writePicture(io.Writer, string, []int, array.Pieces, bool) error { return errors.ErrUnsupported }
