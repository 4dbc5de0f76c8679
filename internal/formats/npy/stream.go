package npy

import (
	"bytes"
	"encoding/binary"
	"math"
	"strings"
	"unsafe"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/base/limits"
	"github.com/modewise/modewise/internal/formats/array"
)

// Layout describes the data of a .npy file that is read as it arrives.
type Layout struct {
	Shape []int
	// Fortran is set where the first index runs fastest.
	Fortran bool
	// NumberBytes is the size of one stored number.
	NumberBytes int
	// Decode fills dst from as many stored numbers.
	Decode func(dst []float64, stored []byte)
}

// HeaderBytes tells from the start of a file how many bytes ReadLayout needs. More of the file may raise the answer.
func HeaderBytes(start []byte) int {
	const longestLead = 12
	switch {
	case len(start) < longestLead || !bytes.HasPrefix(start, []byte(Magic)):
		return longestLead
	case start[6] == 1:
		return max(longestLead, 10+int(binary.LittleEndian.Uint16(start[8:])))
	}
	return longestLead + int(min(binary.LittleEndian.Uint32(start[8:]), limits.MaxHeaderBytes))
}

// ReadLayout reads a whole header.
func ReadLayout(header []byte) (*Layout, error) {
	h, err := readHeader(bytes.NewReader(header), math.MaxInt64)
	if err != nil {
		return nil, err
	}
	if _, err := array.Count(h.shape); err != nil {
		return nil, err
	}
	kind, size, order := splitType(h.descr)
	number, isReal := array.NumberType(kind, size, order)
	if !isReal {
		why := refusal(kind, h.descr)
		return nil, fault.Errorf(why.Code, nil, "the array %s", why.Reason)
	}
	layout := &Layout{Shape: h.shape, Fortran: h.fortran, NumberBytes: size, Decode: func(dst []float64, stored []byte) {
		for i := range dst {
			dst[i] = number.Decode(stored[i*size:])
		}
	}}
	// The usual types skip the call for each number, which would take longer than all else.
	switch native := order == binary.LittleEndian && binary.NativeEndian.Uint16([]byte{1, 0}) == 1; {
	case native && strings.HasSuffix(h.descr, "f8"):
		layout.Decode = func(dst []float64, stored []byte) {
			copy(unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(dst))), 8*len(dst)), stored)
		}
	case native && strings.HasSuffix(h.descr, "f4"):
		layout.Decode = func(dst []float64, stored []byte) {
			for i := range dst {
				dst[i] = float64(math.Float32frombits(binary.LittleEndian.Uint32(stored[4*i:])))
			}
		}
	}
	return layout, nil
}
