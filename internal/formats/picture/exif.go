package picture

import (
	"bytes"
	"encoding/binary"
	"iter"
	"slices"

	"github.com/modewise/modewise/pkg/tensor"
)

// EXIF's orientations run from 1, which needs no change, to 8. From 5 on, rows become columns.
const upright, firstSideways = 1, 5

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

// pngChunks gives the chunks before the pixels, by name and with their framing. Browsers look no further for metadata.
func pngChunks(content []byte) iter.Seq2[string, []byte] {
	const framingBytes = 12
	return func(yield func(string, []byte) bool) {
		rest, isPNG := bytes.CutPrefix(content, []byte("\x89PNG\r\n\x1a\n"))
		for isPNG && len(rest) >= framingBytes && string(rest[4:8]) != "IDAT" {
			size := int64(binary.BigEndian.Uint32(rest)) + framingBytes
			if size > int64(len(rest)) || !yield(string(rest[4:8]), rest[:size]) {
				return
			}
			rest = rest[size:]
		}
	}
}

func pngOrientation(content []byte) int {
	for name, chunk := range pngChunks(content) {
		if name == "eXIf" {
			return tiffOrientation(chunk[8 : len(chunk)-4])
		}
	}
	return upright
}

// pngDescription gives the chunks that say how a PNG is to be shown, and its texts.
func pngDescription(content []byte) (chunks []byte) {
	const colourTypeAt, inColour = 25, 2
	for name, chunk := range pngChunks(content) {
		// The new file is in colour, which a grey profile would not fit.
		if slices.Contains([]string{"gAMA", "cHRM", "sRGB", "cICP", "pHYs", "tEXt", "zTXt", "iTXt"}, name) || name == "iCCP" && content[colourTypeAt]&inColour != 0 {
			chunks = append(chunks, chunk...)
		}
	}
	return chunks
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

// turn gives the upright place of a pixel that is stored in an image of so many rows and columns.
func turn(row, column, rows, columns, orientation int) (uprightRow, uprightColumn int) {
	if orientation == 2 || orientation == 3 || orientation == 7 || orientation == 8 {
		column = columns - 1 - column
	}
	if orientation == 3 || orientation == 4 || orientation == 6 || orientation == 7 {
		row = rows - 1 - row
	}
	if orientation >= firstSideways {
		return column, row
	}
	return row, column
}

// orient turns and mirrors a row × column × colour tensor.
func orient(t *tensor.Dense, orientation int) *tensor.Dense {
	rows, columns := t.Shape[0], t.Shape[1]
	out := tensor.New(rows, columns, colours)
	if orientation >= firstSideways {
		out.Shape[0], out.Shape[1] = columns, rows
	}
	for pixel := range rows * columns {
		row, column := turn(pixel/columns, pixel%columns, rows, columns, orientation)
		copy(out.Data[(row*out.Shape[1]+column)*colours:], t.Data[pixel*colours:][:colours])
	}
	return out
}
