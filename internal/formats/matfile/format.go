// Package matfile reads and writes MATLAB's level 5 MAT-files, which "save -v6" and "save -v7" make.
package matfile

const (
	headerBytes = 128
	tagBytes    = 8
	version5    = 0x0100
	version73   = 0x0200
)

// The types of data element.
const (
	typeInt8       = 1
	typeUint8      = 2
	typeInt16      = 3
	typeUint16     = 4
	typeInt32      = 5
	typeUint32     = 6
	typeSingle     = 7
	typeDouble     = 9
	typeInt64      = 12
	typeUint64     = 13
	typeMatrix     = 14
	typeCompressed = 15
	typeUTF8       = 16
	typeUTF16      = 17
	typeUTF32      = 18
)

// The classes of array. Those from classDouble to classUint64 are plain numbers.
const (
	classCell   = 1
	classStruct = 2
	classObject = 3
	classChar   = 4
	classSparse = 5
	classDouble = 6
	classUint64 = 15
	classOpaque = 17
)

// padding returns the bytes that bring size up to a multiple of 8.
func padding(size int64) int64 { return -size & 7 }
