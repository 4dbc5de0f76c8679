package matfile

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/base/limits"
	"github.com/modewise/modewise/internal/formats/array"
	"github.com/modewise/modewise/internal/formats/codec"
)

var errMalformed = fault.Errorf("damaged", nil, "the MAT-file is damaged: its parts do not fit together; save it again with -v7")

// variable is one top-level element as it is stored.
type variable struct {
	stored     []byte
	compressed bool
	verified   bool
}

// stream reads within variables by their inflated offsets. It holds no
// inflated data, so an array that is only listed costs no memory.
type stream struct {
	order binary.ByteOrder
	// inflater is at offset at of the variable current.
	inflater io.Reader
	current  *variable
	at       int64
}

// Read takes from the inflater and keeps count.
func (s *stream) Read(p []byte) (int, error) {
	n, err := s.inflater.Read(p)
	s.at += int64(n)
	return n, err
}

// open returns a reader from an offset. Going backwards in a compressed variable inflates it afresh.
func (s *stream) open(v *variable, offset int64) (io.Reader, error) {
	if !v.compressed {
		return bytes.NewReader(v.stored[min(offset, int64(len(v.stored))):]), nil
	}
	if s.current != v || s.at > offset {
		var err error
		if s.inflater, err = codec.Zlib(v.stored, s.inflater); err != nil {
			s.current = nil
			return nil, array.Damaged(err)
		}
		s.current, s.at = v, 0
	}
	if offset > s.at {
		if _, err := io.CopyN(io.Discard, s, offset-s.at); err != nil {
			return nil, array.Damaged(err)
		}
	}
	return s, nil
}

func (s *stream) readAt(v *variable, offset int64, p []byte) error {
	r, err := s.open(v, offset)
	if err != nil {
		return err
	}
	if _, err := io.ReadFull(r, p); err != nil {
		return array.Damaged(err)
	}
	return nil
}

// verify inflates the rest of the current variable, once, since zlib checks its sum at the end.
func (s *stream) verify(v *variable) error {
	if !v.compressed || v.verified || s.current != v {
		return nil
	}
	v.verified = true
	if _, err := io.CopyN(io.Discard, s, limits.MaxUnpackedBytes); err != nil && !errors.Is(err, io.EOF) {
		return array.Damaged(err)
	}
	return nil
}

// span is a run of elements within a variable.
type span struct {
	*stream
	variable    *variable
	offset, end int64
}

// element is a tagged piece of data: the span holds its contents.
type element struct {
	span
	kind uint32
}

func (s *span) size() int64 { return s.end - s.offset }

// next reads the tag of the span's first element, and takes that element off.
func (s *span) next() (element, error) {
	if s.size() < tagBytes {
		return element{}, errMalformed
	}
	var word [4]byte
	if err := s.readAt(s.variable, s.offset, word[:]); err != nil {
		return element{}, err
	}
	e := element{span: *s, kind: s.order.Uint32(word[:])}
	// The short form packs up to 4 bytes, with their count, into the tag.
	if size := int64(e.kind >> 16); size > 0 {
		if size > 4 {
			return element{}, errMalformed
		}
		e.kind, e.offset, e.end = e.kind&0xffff, s.offset+4, s.offset+4+size
		s.offset += tagBytes
		return e, nil
	}
	if err := s.readAt(s.variable, s.offset+4, word[:]); err != nil {
		return element{}, err
	}
	size := int64(s.order.Uint32(word[:]))
	if e.offset += tagBytes; size > e.size() {
		return element{}, array.Truncated("an array", size, e.size())
	}
	e.end = e.offset + size
	s.offset = min(e.end+padding(size), s.end)
	return e, nil
}

// nextBytes reads a small element whole: flags, sizes or names.
func (s *span) nextBytes() ([]byte, error) {
	e, err := s.next()
	if err != nil {
		return nil, err
	}
	if e.size() > limits.MaxHeaderBytes {
		return nil, fault.Errorf("too-large", fault.Details{"most": limits.MaxHeaderBytes},
			"an array's header takes %d bytes, and the limit is %d", e.size(), limits.MaxHeaderBytes)
	}
	data := make([]byte, e.size())
	return data, s.readAt(s.variable, e.offset, data)
}

// numberTypes gives each type of element as NumPy's letter and a size. Text counts as its code units.
var numberTypes = map[uint32]struct {
	kind byte
	size int
}{
	typeInt8: {'i', 1}, typeInt16: {'i', 2}, typeInt32: {'i', 4}, typeInt64: {'i', 8},
	typeUint8: {'u', 1}, typeUint16: {'u', 2}, typeUint32: {'u', 4}, typeUint64: {'u', 8},
	typeSingle: {'f', 4}, typeDouble: {'f', 8},
	typeUTF8: {'u', 1}, typeUTF16: {'u', 2}, typeUTF32: {'u', 4},
}

// count returns how many numbers the element holds. MATLAB stores an array
// in the smallest type that loses nothing, whatever its class.
func (e element) count() (int64, error) {
	number, ok := numberTypes[e.kind]
	if !ok {
		return 0, errMalformed
	}
	return e.size() / int64(number.size), nil
}

// each visits the element's first count numbers.
func (e element) each(count int, visit func(float64)) error {
	if held, err := e.count(); err != nil || int64(count) > held {
		return errMalformed
	}
	r, err := e.open(e.variable, e.offset)
	if err != nil {
		return err
	}
	number, _ := array.NumberType(numberTypes[e.kind].kind, numberTypes[e.kind].size, e.order)
	return number.Each(r, count, visit)
}
