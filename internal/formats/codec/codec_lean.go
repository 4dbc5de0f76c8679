//go:build lean

package codec

import (
	"errors"
	"io"

	"golang.org/x/text/encoding"
)

type (
	ZipReader struct{ File []*ZipFile }
	ZipFile   struct {
		Name                                 string
		CompressedSize64, UncompressedSize64 uint64
		Open                                 func() (io.ReadCloser, error)
	}
	ZipWriter struct{ io.Closer }
)

var ErrZipMethod = errors.ErrUnsupported

func OpenZip([]byte) (*ZipReader, bool)           { return nil, false }
func IsStored(*ZipFile) bool                      { return false }
func NewZip(io.Writer) *ZipWriter                 { return nil }
func Store(*ZipWriter, string) (io.Writer, error) { return nil, errors.ErrUnsupported }
func Gzip([]byte) (io.Reader, error)              { return nil, errors.ErrUnsupported }
func Zlib([]byte, io.Reader) (io.Reader, error)   { return nil, errors.ErrUnsupported }
func Encoding(int, bool) encoding.Encoding        { return nil }
