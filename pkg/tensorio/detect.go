package tensorio

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"

	"github.com/modewise/modewise/internal/formats/array"
	"github.com/modewise/modewise/internal/formats/matfile"
	"github.com/modewise/modewise/internal/formats/npy"
	"github.com/modewise/modewise/internal/formats/table"
	"github.com/modewise/modewise/internal/formats/text"
	"github.com/modewise/modewise/internal/formats/tns"
	"github.com/modewise/modewise/internal/limits"
	"github.com/modewise/modewise/pkg/tensor"
)

const gzipMagic = "\x1f\x8b\x08"

// decode tells the format and hands the file to its reader.
func decode(content []byte, fileName, choice string, s *array.Session) (*Data, error) {
	if len(content) > limits.MaxFileBytes {
		return nil, fmt.Errorf("it takes %s, and the limit is %s: save a part of the data",
			limits.Bytes(float64(len(content))), limits.Bytes(limits.MaxFileBytes))
	}
	fileName = strings.ToLower(fileName)
	if hasAt(content, 0, gzipMagic) {
		var err error
		if content, err = gunzip(content, s); err != nil {
			return nil, err
		}
	}
	var arrays []*array.Array
	var err error
	switch {
	case hasAt(content, 0, npy.Magic):
		arrays, err = npy.List(content)
		choice = ignoreChoice(choice, s)
	case hasAt(content, 0, "PK\x03\x04") || hasAt(content, 0, "PK\x05\x06"):
		arrays, err = npy.ListArchive(content, s)
	case matfile.Detect(content):
		arrays, err = matfile.List(content, s)
	default:
		ignoreChoice(choice, s)
		return decodeSingle(content, path.Ext(strings.TrimSuffix(fileName, ".gz")), s)
	}
	if err != nil {
		return nil, err
	}
	return fromArrays(arrays, choice, hasAt(content, 0, "PK"), s)
}

func hasAt(content []byte, offset int, magic string) bool {
	return len(content) >= offset && bytes.HasPrefix(content[offset:], []byte(magic))
}

func ignoreChoice(choice string, s *array.Session) string {
	if choice != "" {
		s.Notef("This kind of file has no named arrays, so the name %s was not used.", array.Quote(choice))
	}
	return ""
}

// gunzip inflates no more than the trailer declares, which is checked first.
func gunzip(content []byte, s *array.Session) ([]byte, error) {
	r, err := gzip.NewReader(bytes.NewReader(content))
	if err != nil {
		return nil, array.Damaged(err)
	}
	size := int64(binary.LittleEndian.Uint32(content[len(content)-4:]))
	if !array.Inflatable(uint64(len(content)), uint64(size)) {
		return nil, array.Damaged(io.ErrUnexpectedEOF)
	}
	if err := s.Reserve(float64(size), "unpacking it"); err != nil {
		return nil, err
	}
	// One spare byte makes the reader reach the end, where it verifies the checksum.
	unpacked, count := make([]byte, size+1), 0
	for err == nil && count < len(unpacked) {
		var n int
		n, err = r.Read(unpacked[count:])
		count += n
	}
	switch {
	case count == len(unpacked):
		return nil, errors.New("it unpacks to more than it declares, so it is truncated, in several parts or over 4 GB: unpack it with gunzip first")
	case !errors.Is(err, io.EOF):
		return nil, array.Damaged(err)
	}
	return unpacked[:count], nil
}

// decodeSingle reads the formats that hold one tensor with no name.
func decodeSingle(content []byte, extension string, s *array.Session) (*Data, error) {
	if data, err := decodePicture(content, s); data != nil || err != nil {
		return data, err
	}
	if err := refuseForeign(content); err != nil {
		return nil, err
	}
	source, err := text.Decode(content, s)
	switch {
	case errors.Is(err, text.ErrBinary):
		return nil, unknownFormat(extension)
	case err != nil:
		return nil, err
	case strings.TrimSpace(source) == "":
		return nil, errors.New("it is empty")
	case tns.IsToolbox(source):
		return fromTensor(tns.ReadToolbox(source, s))
	// Bare indices and values may be FROSTT's or a table's. Only there does the name decide.
	case tns.MayBeFROSTT(source) && !slices.Contains([]string{".csv", ".tsv", ".tab", ".txt", ".dat"}, extension):
		return fromTensor(tns.ReadFROSTT(source, s))
	}
	t, err := table.Read(source, s)
	if err != nil {
		return nil, err
	}
	return &Data{Tensor: t.Tensor, Modes: t.Modes, Labels: t.Labels}, nil
}

func fromTensor(t *tensor.Dense, err error) (*Data, error) { return &Data{Tensor: t}, err }
