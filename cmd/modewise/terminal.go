package main

import (
	"bytes"
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// steersTerminal is true for escape codes, and for the marks that reorder the text around them.
func steersTerminal(r rune) bool {
	return unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r)
}

// printable spells out whatever in a text could steer the terminal. Line ends too, unless they are to be kept.
func printable(text string, keepLines bool) string {
	var out strings.Builder
	for text != "" {
		r, size := utf8.DecodeRuneInString(text)
		if letter := text[:size]; r == utf8.RuneError && size == 1 || steersTerminal(r) && (r != '\n' || !keepLines) {
			out.WriteString(strings.Trim(strconv.Quote(letter), `"`))
		} else {
			out.WriteString(letter)
		}
		text = text[size:]
	}
	return out.String()
}

// printableJSON escapes what encoding/json lets through.
func printableJSON(text []byte) []byte {
	if !bytes.ContainsFunc(text, steersTerminal) {
		return text
	}
	var out []byte
	for _, r := range string(text) {
		if steersTerminal(r) {
			out = fmt.Appendf(out, `\u%04x`, r)
		} else {
			out = utf8.AppendRune(out, r)
		}
	}
	return out
}

// shellWord quotes a word so that a POSIX shell passes it on as it is.
func shellWord(word string) string {
	isPlain := func(r rune) bool {
		return r < utf8.RuneSelf && (unicode.IsLetter(r) || unicode.IsDigit(r) || strings.ContainsRune("_-+.,/", r))
	}
	if word != "" && strings.TrimFunc(word, isPlain) == "" {
		return word
	}
	var out strings.Builder
	for _, r := range word {
		switch {
		case r == '\'' || r == '\\':
			out.WriteString(`'\` + string(r) + `'`)
		case steersTerminal(r):
			out.WriteString(`'$'`)
			for _, b := range []byte(string(r)) {
				fmt.Fprintf(&out, `\%03o`, b)
			}
			out.WriteString(`''`)
		default:
			out.WriteRune(r)
		}
	}
	return "'" + out.String() + "'"
}
