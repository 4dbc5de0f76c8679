package matfile

import (
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/modewise/modewise/internal/formats/array"
	"github.com/modewise/modewise/pkg/tensor"
)

// Value is a MATLAB array that is ready to be written.
type Value struct {
	class uint32
	shape []int
	// The contents are lead, then the floats, then the children.
	lead     []byte
	floats   array.Pieces
	count    int64
	children []Value
}

// Field is a variable of a file or a field of a struct.
type Field struct {
	Name  string
	Value Value
}

// Dense is a double array. A vector becomes a column.
func Dense(t *tensor.Dense) Value {
	return doubles(t.Shape, array.Whole(array.Transposed(t).Data))
}

// Expanded is the double array that a Tucker tensor stands for, which is never held whole.
func Expanded(t *tensor.Tucker, shape []int) Value {
	reversed := &tensor.Tucker{Core: array.Transposed(t.Core), Factors: slices.Clone(t.Factors)}
	slices.Reverse(reversed.Factors)
	return doubles(shape, array.Slabs(reversed))
}

func doubles(shape []int, columnMajor array.Pieces) Value {
	v := Value{class: classDouble, shape: slices.Clone(shape), floats: columnMajor, count: 1}
	for len(v.shape) < 2 {
		v.shape = append(v.shape, 1)
	}
	for _, n := range shape {
		v.count *= int64(n)
	}
	v.lead = encodeTag(typeDouble, 8*v.count)
	return v
}

// Text is a row of characters. MATLAB and SciPy count those beyond 16 bits differently, and
// one of them would refuse the file, so such a character is spelled out as \U0001F9EB.
func Text(text string) Value {
	var stored []byte
	for _, letter := range text {
		units := string(letter)
		if letter > math.MaxUint16 {
			units = fmt.Sprintf(`\U%08X`, letter)
		}
		for _, unit := range units {
			stored = binary.LittleEndian.AppendUint16(stored, uint16(unit))
		}
	}
	return Value{class: classChar, shape: []int{1, len(stored) / 2}, lead: encodeElement(typeUTF16, stored)}
}

// Texts is a column of cells that hold text.
func Texts(texts []string) Value {
	cells := make([]Value, len(texts))
	for i, text := range texts {
		cells[i] = Text(text)
	}
	return Cell(cells)
}

// Cell is a column of cells.
func Cell(cells []Value) Value {
	return Value{class: classCell, shape: []int{len(cells), 1}, children: cells}
}

// Struct is a single struct.
func Struct(fields []Field) Value {
	const nameBytes = 32
	v := Value{class: classStruct, shape: []int{1, 1}}
	names := make([]byte, nameBytes*len(fields))
	for i, field := range fields {
		copy(names[i*nameBytes:], field.Name)
		v.children = append(v.children, field.Value)
	}
	// MATLAB expects the length of a name in the short form of an element.
	v.lead = append(encodeWords(4<<16|typeInt32, nameBytes), encodeElement(typeInt8, names)...)
	return v
}

// Write writes a little-endian file with no compression.
func Write(w io.Writer, variables []Field) error {
	header := fmt.Appendf(nil, "%-116s", "MATLAB 5.0 MAT-file, written by Modewise")
	header = append(binary.LittleEndian.AppendUint16(append(header, make([]byte, 8)...), version5), "IM"...)
	if _, err := w.Write(header); err != nil {
		return err
	}
	for _, variable := range variables {
		if err := variable.Value.write(w, variable.Name); err != nil {
			return err
		}
	}
	return nil
}

// head returns what stands between the array's tag and its floats or children.
func (v Value) head(name string) []byte {
	return slices.Concat(
		encodeElement(typeUint32, encodeWords(int(v.class), 0)),
		encodeElement(typeInt32, encodeWords(v.shape...)),
		encodeElement(typeInt8, []byte(name)),
		v.lead,
	)
}

func (v Value) size(name string) int64 {
	size := int64(len(v.head(name))) + 8*v.count
	for _, child := range v.children {
		size += tagBytes + child.size("")
	}
	return size
}

func (v Value) write(w io.Writer, name string) error {
	if _, err := w.Write(append(encodeTag(typeMatrix, v.size(name)), v.head(name)...)); err != nil {
		return err
	}
	if v.floats != nil {
		return array.WriteFloats(w, v.floats)
	}
	for _, child := range v.children {
		if err := child.write(w, ""); err != nil {
			return err
		}
	}
	return nil
}

func encodeWords(words ...int) []byte {
	var stored []byte
	for _, word := range words {
		stored = binary.LittleEndian.AppendUint32(stored, uint32(word))
	}
	return stored
}

func encodeTag(kind int, size int64) []byte { return encodeWords(kind, int(size)) }

func encodeElement(kind int, data []byte) []byte {
	size := int64(len(data))
	return slices.Concat(encodeTag(kind, size), data, make([]byte, padding(size)))
}
