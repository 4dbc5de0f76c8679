package tensorio

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"io"
	"path"
	"slices"
	"strings"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/base/limits"
	"github.com/modewise/modewise/internal/formats/array"
	"github.com/modewise/modewise/internal/formats/codec"
	"github.com/modewise/modewise/internal/formats/matfile"
	"github.com/modewise/modewise/internal/formats/npy"
	"github.com/modewise/modewise/internal/formats/table"
	"github.com/modewise/modewise/internal/formats/text"
	"github.com/modewise/modewise/internal/formats/tns"
	"github.com/modewise/modewise/pkg/tensor"
)

const gzipMagic = "\x1f\x8b\x08"

// opened is a file's content, unpacked if it came in gzip.
type opened struct {
	content []byte
	// archive is set for a zip file.
	archive *codec.ZipReader
}

func open(content []byte, s *array.Session) (file opened, err error) {
	if len(content) > limits.MaxFileBytes {
		return file, fault.Errorf("too-large", fault.Details{"size": len(content), "most": limits.MaxFileBytes},
			"it takes %s, and the limit is %s: save a part of the data", limits.Bytes(float64(len(content))), limits.Bytes(limits.MaxFileBytes))
	}
	if file.content = content; hasAt(content, 0, gzipMagic) {
		file.content, err = gunzip(content, s)
	}
	if hasAt(file.content, 0, "PK\x03\x04") || hasAt(file.content, 0, "PK\x05\x06") {
		file.archive, err = s.OpenZip(file.content)
	}
	return file, err
}

func (f opened) isWorkbook() bool {
	return f.archive != nil && slices.ContainsFunc(f.archive.File, func(part *codec.ZipFile) bool { return part.Name == "xl/workbook.xml" })
}

// arrays lists a file of named arrays. It returns nil and no error for any other.
func (f opened) arrays(s *array.Session) ([]*array.Array, error) {
	switch {
	case f.archive != nil:
		return npy.ListArchive(f.archive, len(f.content), s)
	case matfile.Detect(f.content):
		arrays, err := matfile.List(f.content, s)
		if err == nil && len(arrays) == 0 {
			err = fault.Errorf("no-array", nil, "the file holds no array")
		}
		return arrays, err
	}
	return nil, nil
}

// decode tells the format and hands the file to its reader.
func decode(content []byte, fileName string, options Options, s *array.Session) (*Data, error) {
	file, err := open(content, s)
	if err != nil {
		return nil, err
	}
	if file.isWorkbook() {
		data, err := decodeWorkbook(file, options, s)
		return data, cmp.Or(err, options.withoutArrays(s))
	}
	noteUnused(s, "sheet", options.Sheet, "sheets")
	arrays, err := file.arrays(s)
	if err != nil {
		return nil, err
	}
	if arrays != nil {
		options.withoutTable(s)
		return fromArrays(arrays, options, file.archive != nil, s)
	}
	data, err := decodeSingle(file.content, path.Ext(strings.TrimSuffix(strings.ToLower(fileName), ".gz")), options, s)
	return data, cmp.Or(err, options.withoutArrays(s))
}

func hasAt(content []byte, offset int, magic string) bool {
	return len(content) >= offset && bytes.HasPrefix(content[offset:], []byte(magic))
}

func noteUnused(s *array.Session, option, value, lacking string) {
	if value != "" {
		s.Notef("option-unused", fault.Details{"option": option},
			"This kind of file has no %s, so %q, which is %s, was not used.", lacking, option, array.Quote(value))
	}
}

// withoutArrays refuses a mask, since to go on without it would take gaps for values.
func (o Options) withoutArrays(s *array.Session) error {
	noteUnused(s, "array", o.Array, "named arrays")
	if o.Mask != "" {
		return fault.Errorf("bad-mask", fault.Details{"array": o.Mask},
			"this kind of file has no named arrays, so it has no mask %s: save both arrays in one .npz or .mat file", array.Quote(o.Mask))
	}
	return nil
}

func (o Options) withoutTable(s *array.Session) {
	for _, given := range o.forTable().Given() {
		noteUnused(s, given.Name, given.Value, "table")
	}
}

// gunzip inflates no more than the trailer declares, which is checked first.
func gunzip(content []byte, s *array.Session) ([]byte, error) {
	r, err := codec.Gzip(content)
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
		return nil, fault.Errorf("truncated", nil, "it unpacks to more than it declares, so it is truncated, in several parts or over 4 GB: unpack it with gunzip first")
	case !errors.Is(err, io.EOF):
		return nil, array.Damaged(err)
	}
	return unpacked[:count], nil
}

// decodeSingle reads the formats that hold one tensor with no name.
func decodeSingle(content []byte, extension string, options Options, s *array.Session) (*Data, error) {
	if hasAt(content, 0, npy.Magic) {
		options.withoutTable(s)
		return fromTensor(npy.Read(content, s))
	}
	if data, err := decodePicture(content, options, s); data != nil || err != nil {
		options.withoutTable(s)
		return data, err
	}
	if err := refuseForeign(content); err != nil {
		return nil, err
	}
	file, err := text.Decode(content, s)
	switch {
	case errors.Is(err, text.ErrBinary):
		return nil, unknownFormat(extension)
	case err != nil:
		return nil, err
	}
	return decodeText(file, extension, options, s)
}

// decodeText goes by the name where the content cannot tell: bare numbers may be FROSTT's, a table's or a matrix's.
func decodeText(file *text.File, extension string, options Options, s *array.Session) (*Data, error) {
	switch source := file.Text; {
	case strings.TrimSpace(source) == "":
		return nil, fault.Errorf("empty", nil, "it is empty")
	case tns.IsToolbox(source):
		options.withoutTable(s)
		return fromTensor(tns.ReadToolbox(source, s))
	case options.forTable().Given() != nil || !tns.MayBeFROSTT(source):
	case extension == ".mat": // MATLAB's save -ascii
		options.Layout = table.Matrix
	case !slices.Contains([]string{".csv", ".tsv", ".tab", ".txt", ".dat", ".asc"}, extension):
		asTable := *s
		data, err := fromTensor(tns.ReadFROSTT(source, s))
		if err == nil || extension == ".tns" || !tns.HasFractionalIndex(source) {
			return data, err
		}
		*s = asTable
	}
	return decodeTable(file, extension, options, s)
}

func fromTensor(t *tensor.Dense, err error) (*Data, error) { return &Data{Tensor: t}, err }
