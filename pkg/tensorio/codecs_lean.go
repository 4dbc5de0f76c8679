//go:build lean

package tensorio

import (
	"archive/zip"
	"errors"
	"io"

	"github.com/modewise/modewise/internal/formats/array"
)

// The site's lean binary reads and writes no files. Merely importing the codecs of images and workbooks would link them in.

func decodePicture([]byte, int, *array.Session) (*Data, error) { return nil, nil }

func decodeWorkbook(*zip.Reader, Options, *array.Session) (*Data, error) { return nil, nil }

func writePicture(io.Writer, string, []int, array.Pieces, bool) error { return errors.ErrUnsupported }
