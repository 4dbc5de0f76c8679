package formula

import (
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// token is a number, a name or a sign. At the end of the formula its text is empty.
type token struct {
	text     string
	position int
}

func (t token) isNumber() bool { return t.text != "" && isNumeral(t.text[0]) }
func (t token) isName() bool   { return t.text != "" && isLetter(t.text[0]) }
func (t token) quoted() string { return `"` + t.text + `"` }

// mistake marks the token. Its position in bytes is also that in characters,
// since the first character beyond ASCII is itself a mistake.
func (t token) mistake(message string) *Error {
	return &Error{t.position, len(utf16.Encode([]rune(t.text))), message}
}

func isDigit(c byte) bool   { return '0' <= c && c <= '9' }
func isNumeral(c byte) bool { return isDigit(c) || c == '.' }
func isLetter(c byte) bool  { return 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' || c == '_' }
func isInName(c byte) bool  { return isLetter(c) || isDigit(c) }
func isSpace(c byte) bool   { return c == ' ' || c == '\t' || c == '\n' || c == '\r' }

// skip returns the first position from i on whose byte does not belong.
func skip(text string, i int, belongs func(byte) bool) int {
	for i < len(text) && belongs(text[i]) {
		i++
	}
	return i
}

// scan returns the first token from position i on.
func scan(text string, i int) token {
	start := skip(text, i, isSpace)
	rest := text[start:]
	_, length := utf8.DecodeRuneInString(rest)
	switch {
	case rest == "":
	case isLetter(rest[0]):
		length = skip(rest, 0, isInName)
	case isNumeral(rest[0]):
		length = numberLength(rest)
	case strings.HasPrefix(rest, "**"), len(rest) > 1 && rest[1] == '=' && strings.ContainsAny(rest[:1], "<>=!"):
		length = 2
	}
	return token{rest[:length], start}
}

func numberLength(text string) int {
	end := skip(text, 0, isNumeral)
	if end+1 >= len(text) || (text[end] != 'e' && text[end] != 'E') {
		return end
	}
	digits := end + 1
	if text[digits] == '+' || text[digits] == '-' {
		digits++
	}
	if last := skip(text, digits, isDigit); last > digits {
		return last
	}
	return end
}

// foreign explains a sign that formulas do not have, and is empty for any other token.
func (t token) foreign() string {
	switch t.text {
	case "", "+", "-", "*", "/", "^", "(", ")", ",", "?", ":", "<", "<=", ">", ">=", "==", "!=":
		return ""
	case "**", "²", "³":
		return "write a power with ^, as in 3^2"
	case "×", "·":
		return "write a product with *"
	case "−", "–":
		return "write a minus with the keyboard's -"
	case "=":
		return "compare with ==, or give only what follows the ="
	case "[", "]", "{", "}":
		return "only round brackets can be used"
	case "&", "|":
		return "join conditions with * for and, and + for or; an absolute value is abs(…)"
	case "%":
		return "there is no %; (-1)^n tells an even n from an odd one"
	}
	if t.isName() || t.isNumber() {
		return ""
	}
	return strconv.Quote(t.text) + " cannot be used in a formula"
}
