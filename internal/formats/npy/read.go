package npy

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"path"
	"strconv"
	"strings"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/base/limits"
	"github.com/modewise/modewise/internal/formats/array"
	"github.com/modewise/modewise/internal/formats/codec"
	"github.com/modewise/modewise/pkg/tensor"
)

// member is a .npy file, alone or within an archive.
type member struct {
	*header
	open func() (io.ReadCloser, error)
	size int64
}

// Read decodes a .npy file.
func Read(content []byte, s *array.Session) (*tensor.Dense, error) {
	m := &member{size: int64(len(content))}
	m.open = func() (io.ReadCloser, error) { return io.NopCloser(bytes.NewReader(content)), nil }
	a, err := m.describe()
	if err != nil {
		return nil, err
	}
	return a.Dense(s)
}

// ListArchive returns the arrays of a .npz file of the given size. It inflates their headers only.
func ListArchive(archive *codec.ZipReader, size int, s *array.Session) ([]*array.Array, error) {
	var arrays []*array.Array
	seen, packedLeft := map[string]bool{}, uint64(size)
	for _, file := range archive.File {
		name, isArray := strings.CutSuffix(file.Name, ".npy")
		// macOS adds a "._" twin for each file that it zips.
		if !isArray || strings.HasPrefix(path.Base(name), "._") {
			continue
		}
		if seen[name] {
			return nil, fault.Errorf("repeated-name", fault.Details{"array": name},
				"two arrays are named %s: save them under different names", array.Quote(name))
		}
		seen[name] = true
		// Members that overlap would let a small archive stand for any amount of work.
		if file.CompressedSize64 > packedLeft || !array.Inflatable(file.CompressedSize64, file.UncompressedSize64) ||
			(codec.IsStored(file) && file.CompressedSize64 != file.UncompressedSize64) {
			return nil, fault.Errorf("damaged", fault.Details{"array": name},
				"array %s claims more bytes than the archive can hold: the file is damaged", array.Quote(name))
		}
		packedLeft -= file.CompressedSize64
		m := &member{open: file.Open, size: int64(file.UncompressedSize64)}
		a, err := m.describe()
		if err == nil {
			err = s.ReserveList(int(m.length))
		}
		if err != nil {
			return nil, fmt.Errorf("array %s: %w", array.Quote(name), err)
		}
		a.Name = name
		arrays = append(arrays, a)
	}
	if len(arrays) == 0 {
		return nil, notArrays(archive)
	}
	return arrays, nil
}

// notArrays says what a zip archive with no .npy file in it is instead.
func notArrays(archive *codec.ZipReader) error {
	for _, file := range archive.File {
		switch {
		case file.Name == "xl/workbook.bin" || file.Name == "content.xml":
			return fault.Errorf("unsupported-format", fault.Details{"format": "workbook"},
				"it is an OpenDocument file or a binary workbook: save the sheet as .xlsx or CSV")
		case strings.HasPrefix(file.Name, "word/") || strings.HasPrefix(file.Name, "ppt/"):
			return fault.Errorf("unsupported-format", fault.Details{"format": "document"},
				"it is a Word or PowerPoint document: paste its table into a sheet, and save that as .xlsx or CSV")
		case strings.HasSuffix(file.Name, "data.pkl"):
			return fault.Errorf("unsupported-format", fault.Details{"format": "pytorch"},
				"it is a PyTorch file: save the tensor with numpy.save(name, tensor.numpy())")
		}
	}
	return fault.Errorf("no-array", nil, "the zip archive holds no .npy array: unpack it and open the file within, or save it with numpy.savez")
}

// stream hands the member to read, from the given offset.
func (m *member) stream(offset int64, read func(io.Reader) error) error {
	r, err := m.open()
	if errors.Is(err, codec.ErrZipMethod) {
		return fault.Errorf("unsupported-format", fault.Details{"format": "zip"},
			"it is packed by a method other than deflate: save it with numpy.savez or numpy.savez_compressed")
	}
	if err != nil {
		return array.Damaged(err)
	}
	if _, err := io.CopyN(io.Discard, r, offset); err != nil {
		return errors.Join(array.Damaged(err), r.Close())
	}
	return errors.Join(read(r), r.Close())
}

func (m *member) describe() (*array.Array, error) {
	err := m.stream(0, func(r io.Reader) (err error) {
		m.header, err = readHeader(r, m.size)
		return err
	})
	if err != nil {
		return nil, err
	}
	count, err := array.Count(m.shape)
	if err != nil {
		return nil, err
	}
	a := &array.Array{Shape: m.shape, Order: len(m.shape)}
	kind, size, order := splitType(m.descr)
	number, isReal := array.NumberType(kind, size, order)
	a.Logical = kind == 'b'
	isLong := kind == 'f' && (size == 12 || size == 16)
	switch held := m.size - m.length; {
	case !isReal && !isLong:
		a.Refusal = refusal(kind, m.descr)
		if (kind == 'U' || kind == 'S') && count == 1 {
			a.Text = func() (string, error) { return m.text(kind, order) }
		}
		if kind == 'U' && len(m.shape) == 1 && size > 0 && count <= held/4/int64(size) {
			a.Texts = func(s *array.Session) ([]string, error) { return m.texts(s, size, order) }
		}
	case count == 0:
		a.Refusal, a.Order = array.Empty, 0
	case count*int64(size) > held:
		return nil, array.Truncated("a "+array.ShapeText(m.shape)+" array", count*int64(size), held)
	case isLong:
		a.Load = func(s *array.Session) (*tensor.Dense, error) { return m.loadLong(s, size, order) }
	default:
		a.Load = func(s *array.Session) (*tensor.Dense, error) { return m.load(s, number) }
	}
	return a, nil
}

// splitType takes a type such as "<f8" apart.
func splitType(descr string) (kind byte, size int, order binary.ByteOrder) {
	order = binary.LittleEndian
	if strings.HasPrefix(descr, ">") {
		order = binary.BigEndian
	}
	descr = strings.TrimLeft(descr, "<>|=")
	switch descr {
	case "":
		return 'V', 0, order
	case "?":
		return 'b', 1, order
	}
	size, _ = strconv.Atoi(descr[1:]) // no size matches no type
	return descr[0], size, order
}

func refusal(kind byte, descr string) *array.Refusal {
	reason := "has the unknown type " + array.Quote(descr) + ": convert it with astype(float)"
	switch kind {
	case 'c':
		return array.Complex
	case 'U', 'S', 'a':
		return array.Text
	case 'O':
		reason = "is an object array, whose pickled Python objects are never run here: convert it with astype(float) and save it again"
	case 'V':
		reason = "is a structured array (records with fields), not plain numbers: save one field, or stack the fields"
	case 'M', 'm':
		reason = "holds dates or durations, not plain numbers: convert it with astype(float)"
	}
	return &array.Refusal{Code: "not-numbers", Reason: reason}
}

func (m *member) load(s *array.Session, number array.Type) (*tensor.Dense, error) {
	t, err := s.New(m.shape)
	if err != nil {
		return nil, err
	}
	if spare := m.size - m.length - int64(len(t.Data)*number.Size); spare > 0 {
		s.Notef("spare-bytes", fault.Details{"bytes": spare},
			"The array is followed by %d more bytes, perhaps another array, which were not read.", spare)
	}
	err = m.stream(m.length, func(r io.Reader) error {
		if err := number.Each(r, len(t.Data), array.Filler(t, m.fortran)); err != nil {
			return err
		}
		// An archive verifies its checksum on reaching the end.
		if _, err := io.CopyN(io.Discard, r, limits.MaxHeaderBytes); err != nil && !errors.Is(err, io.EOF) {
			return array.Damaged(err)
		}
		return nil
	})
	return t, err
}

// text reads a string, which NumPy stores as UTF-32, or as bytes in the kind S.
func (m *member) text(kind byte, order binary.ByteOrder) (string, error) {
	var text strings.Builder
	width := 4
	if kind == 'S' {
		width = 1
	}
	letter, _ := array.NumberType('u', width, order)
	err := m.stream(m.length, func(r io.Reader) error {
		return letter.Each(r, int(min(m.size-m.length, limits.MaxListBytes))/width, func(v float64) { text.WriteRune(rune(int64(v))) })
	})
	return strings.TrimRight(text.String(), "\x00"), err
}

// texts reads a vector of strings, each padded to width letters.
func (m *member) texts(s *array.Session, width int, order binary.ByteOrder) ([]string, error) {
	const stringBytes = 16
	if err := s.Reserve(float64(m.shape[0])*float64(stringBytes+4*width)+float64(4*width), "the labels"); err != nil {
		return nil, err
	}
	texts, letters := make([]string, 0, m.shape[0]), []rune{}
	letter, _ := array.NumberType('u', 4, order)
	err := m.stream(m.length, func(r io.Reader) error {
		return letter.Each(r, m.shape[0]*width, func(v float64) {
			if letters = append(letters, rune(int64(v))); len(letters) == width {
				texts, letters = append(texts, strings.TrimRight(string(letters), "\x00")), letters[:0]
			}
		})
	})
	return texts, err
}
