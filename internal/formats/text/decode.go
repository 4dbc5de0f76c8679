// Package text holds what the text formats share: encodings, lines and the spellings of numbers.
package text

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"slices"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/encoding"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/formats/array"
	"github.com/modewise/modewise/internal/formats/codec"
)

// ErrBinary reports that a file is not text.
var ErrBinary = errors.New("the file is not text")

const byteOrderMark = "\uFEFF"

// File is a text that can be written back in its own encoding. Text alone makes one in UTF-8.
type File struct {
	Text string
	// before and after are what was trimmed from the text.
	before, after string
	// The rest is set unless the file is in UTF-8. unit is the bytes of a code unit.
	content  []byte
	encoding encoding.Encoding
	unit     int
}

// Decode reads a file in UTF-8, UTF-16, UTF-32 or Windows-1252.
func Decode(content []byte, s *array.Session) (*File, error) {
	f := &File{}
	f.encoding, f.unit = encodingOf(content)
	if f.unit == 1 && bytes.IndexByte(bytes.TrimRight(content, "\x00"), 0) >= 0 {
		return nil, ErrBinary
	}
	// The decoder's buffer, the text and a copy of the file, at the worst.
	copies := 1.0
	if f.encoding != nil {
		copies = 7
	}
	if err := s.Reserve(copies*float64(len(content)), "the text"); err != nil {
		return nil, err
	}
	decoded := content
	if f.encoding != nil {
		f.content = slices.Clone(content)
		decoded, _ = f.encoding.NewDecoder().Bytes(content) // what it cannot decode becomes U+FFFD
	}
	whole := string(decoded)
	rest := strings.TrimLeft(whole, byteOrderMark)
	f.Text = strings.TrimRight(rest, "\x1a\x00") // old Windows programs end a file with Ctrl-Z
	f.before, f.after = whole[:len(whole)-len(rest)], rest[len(f.Text):]
	const probe = 4096
	switch {
	case strings.ContainsFunc(f.Text[:min(len(f.Text), probe)], func(r rune) bool { return r < '\t' || r > '\r' && r < '\x1b' }):
		return nil, ErrBinary
	case len(content)%f.unit != 0:
		return nil, fault.Errorf("truncated", nil, "the file is truncated: it ends in the middle of a character; copy or save it again")
	case f.encoding != nil && f.unit == 1:
		s.Notef("not-utf8", nil, "The text is not UTF-8, and was read as Windows-1252. If labels look wrong, save it as UTF-8.")
	}
	return f, nil
}

// encodingOf is nil for UTF-8. UTF-16 may lack its byte-order mark, and then begins with ASCII and its zeros.
func encodingOf(content []byte) (_ encoding.Encoding, unit int) {
	lead := string(content[:min(len(content), 4)]) + "    "
	switch {
	case strings.HasPrefix(lead, "\xff\xfe\x00\x00"):
		return codec.Encoding(4, true), 4
	case strings.HasPrefix(lead, "\x00\x00\xfe\xff"):
		return codec.Encoding(4, false), 4
	case strings.HasPrefix(lead, "\xff\xfe"), lead[0] != 0 && (lead[1] == 0 || lead[3] == 0):
		return codec.Encoding(2, true), 2
	case strings.HasPrefix(lead, "\xfe\xff"), lead[1] != 0 && (lead[0] == 0 || lead[2] == 0):
		return codec.Encoding(2, false), 2
	case utf8.Valid(content):
		return nil, 1
	}
	return codec.Encoding(1, false), 1
}

// Rewriter copies a file with parts of its text replaced.
type Rewriter struct {
	file *File
	out  *bufio.Writer
	// at is the offset that has been reached in the text, and rest the file's content from there.
	at   int
	rest []byte
}

// Rewrite begins a copy. Its first error comes from Close.
func (f *File) Rewrite(w io.Writer) *Rewriter {
	r := &Rewriter{file: f, out: bufio.NewWriter(w), rest: f.content}
	r.pass(f.before, r.out)
	return r
}

// Replace puts other text between two offsets, which must not go back.
func (r *Rewriter) Replace(from, to int, with string) {
	r.pass(r.file.Text[r.at:from], r.out)
	r.pass(r.file.Text[from:to], io.Discard)
	if r.at = to; r.file.encoding != nil {
		with, _ = encoding.ReplaceUnsupported(r.file.encoding.NewEncoder()).String(with)
	}
	_, _ = r.out.WriteString(with)
}

// Close copies the rest.
func (r *Rewriter) Close() error {
	r.pass(r.file.Text[r.at:], r.out)
	r.pass(r.file.after, r.out)
	return r.out.Flush()
}

// pass writes the bytes that the next piece of text came from. To encode it again would lose what did not decode.
func (r *Rewriter) pass(piece string, to io.Writer) {
	if r.file.encoding == nil {
		_, _ = io.WriteString(to, piece)
		return
	}
	size := 0
	for _, letter := range piece {
		if size += r.file.unit; r.file.unit == 2 && utf16.RuneLen(letter) == 2 {
			size += 2
		}
	}
	_, _ = to.Write(r.rest[:size])
	r.rest = r.rest[size:]
}
