//go:build !lean

// Package codec is the formats' way to the libraries for compression and text encodings.
// Merely importing those links them in, so the site's lean binary, which reads no files, has stand-ins.
package codec

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"compress/zlib"
	"io"
	"time"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// These are archive/zip's.
type (
	ZipReader = zip.Reader
	ZipFile   = zip.File
	ZipWriter = zip.Writer
)

// ErrZipMethod reports a member that is neither stored nor deflated.
var ErrZipMethod = zip.ErrAlgorithm

// OpenZip accepts any names, since none is used as a path.
func OpenZip(content []byte) (archive *ZipReader, ok bool) {
	archive, _ = zip.NewReader(bytes.NewReader(content), int64(len(content)))
	return archive, archive != nil
}

// IsStored reports whether a member is not compressed.
func IsStored(file *ZipFile) bool { return file.Method == zip.Store }

// NewZip starts an archive.
func NewZip(w io.Writer) *ZipWriter { return zip.NewWriter(w) }

// Store adds a member that is not compressed. Its fixed date makes equal results equal files.
func Store(archive *ZipWriter, name string) (io.Writer, error) {
	return archive.CreateHeader(&zip.FileHeader{Name: name, Modified: time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC)})
}

// Gzip inflates a gzip stream.
func Gzip(content []byte) (io.Reader, error) { return gzip.NewReader(bytes.NewReader(content)) }

// Zlib inflates a zlib stream, with the memory of an earlier result if it is given one.
func Zlib(content []byte, earlier io.Reader) (io.Reader, error) {
	if resetter, ok := earlier.(zlib.Resetter); ok {
		return earlier, resetter.Reset(bytes.NewReader(content), nil)
	}
	return zlib.NewReader(bytes.NewReader(content))
}

// Encoding is Windows-1252, UTF-16 or UTF-32, by the bytes of a code unit. It keeps a byte-order mark as text.
func Encoding(unit int, littleEndian bool) encoding.Encoding {
	switch unit {
	case 2:
		return unicode.UTF16(unicode.Endianness(littleEndian), unicode.IgnoreBOM)
	case 4:
		return utf32.UTF32(utf32.Endianness(littleEndian), utf32.IgnoreBOM)
	}
	return charmap.Windows1252
}
