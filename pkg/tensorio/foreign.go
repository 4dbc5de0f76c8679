package tensorio

import (
	"errors"
	"fmt"
)

const (
	saveAsNumPy = "save the array with numpy.save"
	saveAsPNG   = "save it as PNG, JPEG or GIF"
	saveAsV7    = "save it with -v7"
	saveAsCSV   = "save it as CSV, with a column for each mode and then the value"
	fetchAgain  = "download the data file itself"
)

// foreignFormats are files that people may well bring and that cannot be read, each with its cure.
var foreignFormats = []struct {
	offset            int
	magic, what, cure string
}{
	{0, "\x89HDF\r\n", "an HDF5 or NetCDF file", saveAsNumPy + ", or in MATLAB " + saveAsV7},
	{0, "CDF\x01", "a NetCDF file", saveAsNumPy},
	{0, "CDF\x02", "a NetCDF file", saveAsNumPy},
	{0, "MATLAB 5.0 MAT-file", "a truncated or damaged MAT-file", "copy it again, or " + saveAsV7},
	{0, "MATLAB 7.3 MAT-file", "a MATLAB v7.3 file", saveAsV7},
	{0, "# Created by Octave", "in Octave's text format", saveAsV7},
	{0, "Octave-1-", "in Octave's binary format", saveAsV7},
	{0, "%%MatrixMarket", "a Matrix Market file", saveAsNumPy},
	{0, "\x80\x04\x95", "a Python pickle", saveAsNumPy},
	{0, "\x80\x05\x95", "a Python pickle", saveAsNumPy},
	{0, "X\n\x00\x00\x00", "an R data file", saveAsCSV},
	{0, "RDX3\n", "an R data file", saveAsCSV},
	{0, "PAR1\x15", "a Parquet file", saveAsCSV},
	{0, "\xd0\xcf\x11\xe0", "an Excel workbook", saveAsCSV},
	{0, "\xfd7zXZ", "packed with xz", "unpack it first"},
	{4, "1AY&SY", "packed with bzip2", "unpack it first"},
	{0, "\x28\xb5\x2f\xfd", "packed with zstd", "unpack it first"},
	{0, "II*\x00", "a TIFF image", saveAsPNG},
	{0, "MM\x00*", "a TIFF image", saveAsPNG},
	{8, "WEBPVP8", "a WebP image", saveAsPNG},
	{4, "ftyp", "a video or a HEIC or AVIF image", saveAsPNG},
	{0, "<!DOCTYPE html", "a web page", fetchAgain},
	{0, "<!doctype html", "a web page", fetchAgain},
	{0, "version https://git-lfs", "a Git LFS pointer", fetchAgain},
}

func refuseForeign(content []byte) error {
	for _, format := range foreignFormats {
		if hasAt(content, format.offset, format.magic) {
			return fmt.Errorf("it is %s: %s", format.what, format.cure)
		}
	}
	return nil
}

// unknownFormat explains a binary file that no reader took, by its name.
func unknownFormat(extension string) error {
	switch extension {
	case ".mat":
		return errors.New("it is a MATLAB v4 file or a damaged one: " + saveAsV7)
	case ".csv", ".tsv", ".txt", ".tns":
		return errors.New("it holds zero bytes or control characters, so it is damaged or not text: save it again as UTF-8")
	case ".npy", ".npz", ".png", ".jpg", ".jpeg", ".gif":
		return fmt.Errorf("it does not begin as a %s file does, so it is truncated, damaged or wrongly named: copy or save it again", extension)
	}
	return errors.New("its format is unknown: use .npy, .npz, .mat, .tns, a long table as CSV, or a PNG, JPEG or GIF image")
}
