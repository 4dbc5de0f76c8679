package npy

import (
	"encoding/binary"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"github.com/modewise/modewise/internal/formats/array"
	"github.com/modewise/modewise/internal/formats/codec"
)

// Writer writes a .npz file. It keeps its first error for Close to return.
type Writer struct {
	archive *codec.ZipWriter
	err     error
}

// NewWriter starts an archive. Arrays are stored as they are, since measured floats hardly deflate.
func NewWriter(w io.Writer) *Writer { return &Writer{archive: codec.NewZip(w)} }

// Close ends the archive.
func (w *Writer) Close() error {
	if w.err != nil {
		return w.err
	}
	return w.archive.Close()
}

// Floats adds a float64 array from its values in row-major order.
func (w *Writer) Floats(name string, shape []int, values array.Pieces) {
	w.Add(name, "'<f8'", shape, func(out io.Writer) error { return array.WriteFloats(out, values) })
}

// Integers adds an int64 array.
func (w *Writer) Integers(name string, shape, values []int) {
	stored := make([]byte, 0, 8*len(values))
	for _, v := range values {
		stored = binary.LittleEndian.AppendUint64(stored, uint64(v))
	}
	w.Add(name, "'<i8'", shape, Bytes(stored))
}

// Text adds a string, which numpy.load reads with no need of pickle.
func (w *Writer) Text(name, text string) { w.texts(name, nil, []string{text}) }

// Texts adds a vector of strings.
func (w *Writer) Texts(name string, texts []string) { w.texts(name, []int{len(texts)}, texts) }

// TextWidth is the letters that each of these strings is padded to. NumPy has no string type of length 0.
func TextWidth(texts []string) int {
	width := 1
	for _, text := range texts {
		width = max(width, utf8.RuneCountInString(text))
	}
	return width
}

func (w *Writer) texts(name string, shape []int, texts []string) {
	width := TextWidth(texts)
	w.Add(name, fmt.Sprintf("'<U%d'", width), shape, func(out io.Writer) error {
		padded := make([]byte, 4*width)
		for _, text := range texts {
			clear(padded)
			for at, letter := range []rune(text) {
				binary.LittleEndian.PutUint32(padded[4*at:], uint32(letter))
			}
			if _, err := out.Write(padded); err != nil {
				return err
			}
		}
		return nil
	})
}

// Write writes a .npy file of float64 from its values in row-major order.
func Write(w io.Writer, shape []int, values array.Pieces) error {
	if _, err := w.Write(encodeHeader("'<f8'", shape)); err != nil {
		return err
	}
	return array.WriteFloats(w, values)
}

// Bytes is a body for Add that is in its stored form already.
func Bytes(stored []byte) func(io.Writer) error {
	return func(out io.Writer) error {
		_, err := out.Write(stored)
		return err
	}
}

// Add adds an array of any type, which descr gives as a Python literal.
func (w *Writer) Add(name, descr string, shape []int, body func(io.Writer) error) {
	if w.err != nil {
		return
	}
	out, err := codec.Store(w.archive, name+".npy")
	if err == nil {
		_, err = out.Write(encodeHeader(descr, shape))
	}
	if err == nil {
		err = body(out)
	}
	w.err = err
}

func encodeHeader(descr string, shape []int) []byte {
	const lead, alignment = 10, 64
	text := fmt.Appendf(nil, "{'descr': %s, 'fortran_order': False, 'shape': (", descr)
	for _, n := range shape {
		text = fmt.Appendf(text, "%d,", n)
	}
	text = append(text, "), }"...)
	text = append(text, strings.Repeat(" ", alignment-1-(lead+len(text))%alignment)+"\n"...)
	return append(binary.LittleEndian.AppendUint16([]byte(Magic+"\x01\x00"), uint16(len(text))), text...)
}
