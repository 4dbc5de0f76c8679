package picture

import (
	"bytes"
	"encoding/binary"

	"github.com/modewise/modewise/pkg/tensor"
)

// EXIF's orientations run from 1, which needs no change, to 8.
const upright = 1

// jpegOrientation finds the orientation of a JPEG. Damaged metadata counts as none, as it does in a browser.
func jpegOrientation(content []byte) int {
	const app1, startOfScan, fill = 0xe1, 0xda, 0xff
	for rest := content[2:]; len(rest) >= 4 && rest[0] == fill && rest[1] != startOfScan; {
		if rest[1] == fill {
			rest = rest[1:]
			continue
		}
		end := 2 + int(binary.BigEndian.Uint16(rest[2:]))
		if end < 4 || end > len(rest) {
			break
		}
		if tiff, ok := bytes.CutPrefix(rest[4:end], []byte("Exif\x00\x00")); ok && rest[1] == app1 {
			return tiffOrientation(tiff)
		}
		rest = rest[end:]
	}
	return upright
}

// pngOrientation looks before the pixels only, as browsers do.
func pngOrientation(content []byte) int {
	const signatureBytes, framingBytes = 8, 12
	for rest := content[signatureBytes:]; len(rest) >= framingBytes && string(rest[4:8]) != "IDAT"; {
		size := int64(binary.BigEndian.Uint32(rest))
		if size+framingBytes > int64(len(rest)) {
			break
		}
		if string(rest[4:8]) == "eXIf" {
			return tiffOrientation(rest[8:][:size])
		}
		rest = rest[size+framingBytes:]
	}
	return upright
}

func tiffOrientation(tiff []byte) int {
	const headerBytes, entryBytes, orientationTag = 8, 12, 0x0112
	if len(tiff) < headerBytes {
		return upright
	}
	var order binary.ByteOrder = binary.LittleEndian
	if tiff[0] == 'M' {
		order = binary.BigEndian
	}
	directory := int64(order.Uint32(tiff[4:]))
	if directory+2 > int64(len(tiff)) {
		return upright
	}
	entries := tiff[directory+2:]
	for i := range min(int(order.Uint16(tiff[directory:])), len(entries)/entryBytes) {
		entry := entries[i*entryBytes:]
		if value := int(order.Uint16(entry[8:])); order.Uint16(entry) == orientationTag && value >= upright && value <= 8 {
			return value
		}
	}
	return upright
}

// orient turns and mirrors a row × column × colour tensor.
func orient(t *tensor.Dense, orientation int) *tensor.Dense {
	rows, columns := t.Shape[0], t.Shape[1]
	flipColumns := orientation == 2 || orientation == 3 || orientation == 7 || orientation == 8
	flipRows := orientation == 3 || orientation == 4 || orientation == 6 || orientation == 7
	out, rowStride, columnStride := tensor.New(rows, columns, colours), columns, 1
	if orientation >= 5 {
		out.Shape[0], out.Shape[1], rowStride, columnStride = columns, rows, 1, rows
	}
	for pixel := range rows * columns {
		i, j := pixel/columns, pixel%columns
		if flipRows {
			i = rows - 1 - i
		}
		if flipColumns {
			j = columns - 1 - j
		}
		copy(out.Data[(i*rowStride+j*columnStride)*colours:], t.Data[pixel*colours:][:colours])
	}
	return out
}
