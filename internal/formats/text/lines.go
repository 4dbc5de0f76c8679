package text

import (
	"strings"
	"unicode/utf8"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/base/limits"
)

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
