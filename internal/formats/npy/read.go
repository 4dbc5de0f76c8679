package npy

import (
	"archive/zip"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"path"
	"strconv"
	"strings"

	"github.com/modewise/modewise/internal/formats/array"
	"github.com/modewise/modewise/internal/limits"
	"github.com/modewise/modewise/pkg/tensor"
)

// member is a .npy file, alone or within an archive.
type member struct {
	*header
	open func() (io.ReadCloser, error)
	size int64
}

// List returns the one array of a .npy file.
func List(content []byte) ([]*array.Array, error) {
	m := &member{size: int64(len(content))}
	m.open = func() (io.ReadCloser, error) { return io.NopCloser(bytes.NewReader(content)), nil }
	a, err := m.describe()
	if err != nil {
		return nil, err
	}
	return []*array.Array{a}, nil
}

// ListArchive returns the arrays of a .npz file. It inflates their headers only.
func ListArchive(content []byte, s *array.Session) ([]*array.Array, error) {
	// archive/zip builds its whole directory at once, at about this much memory an entry.
	const entryBytes = 300
	if err := s.ReserveList(entryBytes * bytes.Count(content, []byte("PK\x01\x02"))); err != nil {
		return nil, err
	}
	archive, err := zip.NewReader(bytes.NewReader(content), int64(len(content)))
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return nil, errors.New("the zip archive is truncated or damaged: copy or save it again")
	}
	if len(archive.File) > limits.MaxArrays {
		return nil, fmt.Errorf("the archive holds %d files, and the limit is %d: save the tensor alone", len(archive.File), limits.MaxArrays)
	}
	var arrays []*array.Array
	seen, packedLeft := map[string]bool{}, uint64(len(content))
	for _, file := range archive.File {
		name, isArray := strings.CutSuffix(file.Name, ".npy")
		// macOS adds a "._" twin for each file that it zips.
		if !isArray || strings.HasPrefix(path.Base(name), "._") {
			continue
		}
		if seen[name] {
			return nil, fmt.Errorf("two arrays are named %s: save them under different names", array.Quote(name))
		}
		seen[name] = true
		// Members that overlap would let a small archive stand for any amount of work.
		if file.CompressedSize64 > packedLeft || !array.Inflatable(file.CompressedSize64, file.UncompressedSize64) ||
			(file.Method == zip.Store && file.CompressedSize64 != file.UncompressedSize64) {
			return nil, fmt.Errorf("array %s claims more bytes than the archive can hold: the file is damaged", array.Quote(name))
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
func notArrays(archive *zip.Reader) error {
	for _, file := range archive.File {
		switch {
		case strings.HasPrefix(file.Name, "xl/") || file.Name == "content.xml":
			return errors.New("it is a spreadsheet workbook: save the sheet as CSV, with a column for each mode and then the value")
		case strings.HasSuffix(file.Name, "data.pkl"):
			return errors.New("it is a PyTorch file: save the tensor with numpy.save(name, tensor.numpy())")
		}
	}
	return errors.New("the zip archive holds no .npy array: unpack it and open the file within, or save it with numpy.savez")
}

// stream hands the member to read, from the given offset.
func (m *member) stream(offset int64, read func(io.Reader) error) error {
	r, err := m.open()
	if errors.Is(err, zip.ErrAlgorithm) {
		return errors.New("it is packed by a method other than deflate: save it with numpy.savez or numpy.savez_compressed")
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
	isLong := kind == 'f' && (size == 12 || size == 16)
	switch held := m.size - m.length; {
	case !isReal && !isLong:
		a.Refusal = refusal(kind, m.descr)
		if kind == 'U' && count == 1 {
			a.Text = func() (string, error) { return m.text(order) }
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

func refusal(kind byte, descr string) string {
	switch kind {
	case 'c':
		return array.Complex
	case 'O':
		return "is an object array, whose pickled Python objects are never run here: convert it with astype(float) and save it again"
	case 'V':
		return "is a structured array (records with fields), not plain numbers: save one field, or stack the fields"
	case 'U', 'S', 'a':
		return array.Text
	case 'M', 'm':
		return "holds dates or durations, not plain numbers: convert it with astype(float)"
	}
	return "has the unknown type " + array.Quote(descr) + ": convert it with astype(float)"
}

func (m *member) load(s *array.Session, number array.Type) (*tensor.Dense, error) {
	t, err := s.New(m.shape)
	if err != nil {
		return nil, err
	}
	if spare := m.size - m.length - int64(len(t.Data)*number.Size); spare > 0 {
		s.Notef("The array is followed by %d more bytes, perhaps another array, which were not read.", spare)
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

// text reads a string, which NumPy stores as UTF-32.
func (m *member) text(order binary.ByteOrder) (string, error) {
	var text strings.Builder
	letter, _ := array.NumberType('u', 4, order)
	err := m.stream(m.length, func(r io.Reader) error {
		return letter.Each(r, int(min(m.size-m.length, limits.MaxHeaderBytes)/4), func(v float64) { text.WriteRune(rune(int64(v))) })
	})
	return strings.TrimRight(text.String(), "\x00"), err
}
