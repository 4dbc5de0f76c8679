// Package npy reads and writes NumPy's .npy and .npz files.
package npy

import (
	"encoding/binary"
	"errors"
	"io"
	"strconv"
	"strings"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/base/limits"
	"github.com/modewise/modewise/internal/formats/array"
)

// Magic opens every .npy file.
const Magic = "\x93NUMPY"

type header struct {
	// descr is NumPy's name of the type, such as "<f8". It is "" for records.
	descr   string
	fortran bool
	shape   []int
	// length is the offset of the data.
	length int64
}

// readHeader reads up to the data of a .npy file of the given size.
func readHeader(r io.Reader, size int64) (*header, error) {
	var lead [12]byte
	if _, err := io.ReadFull(r, lead[:10]); err != nil {
		return nil, array.Damaged(err)
	}
	if string(lead[:6]) != Magic {
		return nil, fault.Errorf("damaged", nil, "it does not begin as a .npy file does: save it with numpy.save")
	}
	start := int64(10)
	switch lead[6] {
	case 1:
	case 2, 3:
		start = 12
		if _, err := io.ReadFull(r, lead[10:]); err != nil {
			return nil, array.Damaged(err)
		}
	default:
		return nil, fault.Errorf("unsupported-format", fault.Details{"format": "npy", "version": lead[6]},
			"it is .npy version %d, and versions 1 to 3 can be read: save it with numpy.save", lead[6])
	}
	length := int64(binary.LittleEndian.Uint32(lead[8:]))
	if start+length > size {
		return nil, array.Truncated("the header", length, size-start)
	}
	if length > limits.MaxHeaderBytes {
		return nil, fault.Errorf("too-large", fault.Details{"most": limits.MaxHeaderBytes},
			"the header takes %d bytes, and the limit is %d", length, limits.MaxHeaderBytes)
	}
	text := make([]byte, length)
	if _, err := io.ReadFull(r, text); err != nil {
		return nil, array.Damaged(err)
	}
	h, ok := parseHeader(string(text))
	if !ok {
		return nil, fault.Errorf("damaged", nil, "the .npy header is damaged (%s): save the array again", array.Quote(strings.TrimSpace(string(text))))
	}
	h.length = start + length
	return h, nil
}

// parseHeader reads the Python dictionary that describes the array.
func parseHeader(text string) (*header, bool) {
	body, ok := enclosed(text, "{}")
	if !ok {
		return nil, false
	}
	fields := map[string]string{}
	for strings.TrimSpace(body) != "" {
		var item string
		item, body = cutItem(body)
		key, value, _ := strings.Cut(item, ":")
		name, ok := enclosed(key, "''", `""`)
		if _, repeated := fields[name]; !ok || repeated || len(fields) == 3 {
			return nil, false
		}
		fields[name] = strings.TrimSpace(value)
	}
	h := &header{fortran: fields["fortran_order"] == "True"}
	if !h.fortran && fields["fortran_order"] != "False" {
		return nil, false
	}
	if _, records := enclosed(fields["descr"], "[]"); !records {
		if h.descr, _ = enclosed(fields["descr"], "''", `""`); h.descr == "" {
			return nil, false
		}
	}
	h.shape, ok = parseShape(fields["shape"])
	return h, ok
}

func parseShape(text string) ([]int, bool) {
	body, ok := enclosed(text, "()", "[]")
	shape := []int{}
	for ok && strings.TrimSpace(body) != "" && len(shape) <= limits.MaxFileOrder {
		var item string
		item, body = cutItem(body)
		// Python 2 wrote long integers as 2L. A size past the range becomes the largest, which Count refuses.
		size, err := strconv.Atoi(strings.TrimSuffix(strings.TrimSpace(item), "L"))
		ok = err == nil || errors.Is(err, strconv.ErrRange)
		shape = append(shape, size)
	}
	return shape, ok
}

// enclosed strips one of the given pairs of brackets or quotes.
func enclosed(text string, pairs ...string) (string, bool) {
	text = strings.Trim(text, " \t\r\n\x00")
	for _, pair := range pairs {
		if len(text) >= 2 && text[0] == pair[0] && text[len(text)-1] == pair[1] {
			return text[1 : len(text)-1], true
		}
	}
	return "", false
}

// cutItem splits text at its first comma outside brackets and quotes.
func cutItem(text string) (item, rest string) {
	depth, quote := 0, byte(0)
	for at := 0; at < len(text); at++ {
		switch c := text[at]; {
		case quote != 0 && c == '\\':
			at++
		case quote != 0:
			if c == quote {
				quote = 0
			}
		case c == '\'' || c == '"':
			quote = c
		case c == '(' || c == '[' || c == '{':
			depth++
		case c == ')' || c == ']' || c == '}':
			depth--
		case c == ',' && depth == 0:
			return text[:at], text[at+1:]
		}
	}
	return text, ""
}
