// Package text holds what the text formats share: encodings, lines and the spellings of numbers.
package text

import (
	"bytes"
	"encoding/binary"
	"errors"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/base/limits"
	"github.com/modewise/modewise/internal/formats/array"
)

// ErrBinary reports that a file is not text.
var ErrBinary = errors.New("the file is not text")

const byteOrderMark = "\uFEFF"

// Decode turns a file in UTF-8, UTF-16, UTF-32 or Windows-1252 into a string.
func Decode(content []byte, s *array.Session) (string, error) {
	width, order := detectUnits(content)
	if width == 1 && bytes.IndexByte(bytes.TrimRight(content, "\x00"), 0) >= 0 {
		return "", ErrBinary
	}
	plain, room := width == 1 && utf8.Valid(content), len(content)
	if !plain {
		room = 0
		eachRune(content, width, order, func(r rune) { room += utf8.RuneLen(r) })
	}
	if err := s.Reserve(float64(room), "the text"); err != nil {
		return "", err
	}
	var decoded strings.Builder
	decoded.Grow(room)
	if plain {
		decoded.Write(content)
	} else {
		eachRune(content, width, order, func(r rune) { decoded.WriteRune(r) })
	}
	// Old Windows programs end a file with Ctrl-Z.
	text := strings.TrimRight(strings.TrimLeft(decoded.String(), byteOrderMark), "\x1a\x00")
	const probe = 4096
	if strings.ContainsFunc(text[:min(len(text), probe)], func(r rune) bool { return r < '\t' || r > '\r' && r < '\x1b' }) {
		return "", ErrBinary
	}
	if len(content)%width != 0 {
		return "", fault.Errorf("truncated", nil, "the file is truncated: it ends in the middle of a character; copy or save it again")
	}
	if width == 1 && !plain {
		s.Notef("not-utf8", nil, "The text is not UTF-8, and was read as Windows-1252. If labels look wrong, save it as UTF-8.")
	}
	return text, nil
}

// detectUnits tells the bytes of a code unit by the byte-order mark, or else by where ASCII leaves zeros.
func detectUnits(content []byte) (int, binary.ByteOrder) {
	lead := string(content[:min(len(content), 4)])
	switch {
	case lead == "\xff\xfe\x00\x00":
		return 4, binary.LittleEndian
	case lead == "\x00\x00\xfe\xff":
		return 4, binary.BigEndian
	case strings.HasPrefix(lead, "\xff\xfe"):
		return 2, binary.LittleEndian
	case strings.HasPrefix(lead, "\xfe\xff"):
		return 2, binary.BigEndian
	}
	sample := content[:min(len(content), 512)]
	var zeros [2]int
	for at, b := range sample {
		if b == 0 {
			zeros[at%2]++
		}
	}
	switch most := len(sample) / 4; {
	case zeros[1] > most && zeros[0] <= most/4:
		return 2, binary.LittleEndian
	case zeros[0] > most && zeros[1] <= most/4:
		return 2, binary.BigEndian
	}
	return 1, nil
}

// windows1252 holds the characters from 0x80 to 0x9f. The others are Unicode's own.
var windows1252 = []rune("€�‚ƒ„…†‡ˆ‰Š‹Œ�Ž��‘’“”•–—˜™š›œ�žŸ")

func eachRune(content []byte, width int, order binary.ByteOrder, visit func(rune)) {
	for at := 0; at+width <= len(content); at += width {
		var r rune
		switch width {
		case 1:
			if r = rune(content[at]); r >= 0x80 && r < 0xa0 {
				r = windows1252[r-0x80]
			}
		case 2:
			if r = rune(order.Uint16(content[at:])); utf16.IsSurrogate(r) && at+4 <= len(content) {
				if pair := utf16.DecodeRune(r, rune(order.Uint16(content[at+2:]))); pair != utf8.RuneError {
					r, at = pair, at+2
				}
			}
		default:
			r = rune(order.Uint32(content[at:]))
		}
		if !utf8.ValidRune(r) {
			r = utf8.RuneError
		}
		visit(r)
	}
}

// CutLine splits text after its first line, which may end as on Unix, on Windows or on an old Mac.
func CutLine(text string) (line, rest string) {
	for at := range len(text) {
		switch text[at] {
		case '\n':
			return text[:at], text[at+1:]
		case '\r':
			// Python's csv module on Windows can leave "\r\r\n".
			if rest, doubled := strings.CutPrefix(text[at+1:], "\r\n"); doubled {
				return text[:at], rest
			}
			return text[:at], strings.TrimPrefix(text[at+1:], "\n")
		}
	}
	return text, ""
}

// LongLine is the error for a line past the limit.
func LongLine(line int) error {
	return fault.Errorf("too-large", fault.Details{"line": line, "most": limits.MaxLineBytes},
		"line %d is longer than %s: write one entry on each line, or save it as .npy", line, limits.Bytes(limits.MaxLineBytes))
}

// Trim strips spaces of every kind, and the invisible characters that come with pasted text.
func Trim(cell string) string {
	if cell == "" || cell[0] > ' ' && cell[0] < utf8.RuneSelf && cell[len(cell)-1] > ' ' && cell[len(cell)-1] < utf8.RuneSelf {
		return cell
	}
	return strings.TrimSpace(strings.Trim(strings.TrimSpace(cell), byteOrderMark+"\u200b\u200e\u200f"))
}
