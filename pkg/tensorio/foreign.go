package tensorio

import (
	"github.com/modewise/modewise/internal/base/fault"
)

const (
	saveAsNumPy = "save the array with numpy.save"
	saveAsPNG   = "save it as PNG, JPEG or GIF"
	saveAsV7    = "save it with -v7"
	saveAsCSV   = "save it as CSV"
	openInPage  = "open it in the page, or " + saveAsNumPy
	unpack      = "unpack it first"
	fetchAgain  = "download the data file itself"
)

// foreignFormats are files that people may well bring and that cannot be read, each with its cure.
var foreignFormats = []struct {
	offset                    int
	magic, format, what, cure string
}{
	{0, "\x89HDF\r\n", "hdf5", "an HDF5 or NetCDF file", "open it in the page, " + saveAsNumPy + ", or in MATLAB " + saveAsV7},
	{0, "MATLAB 7.3 MAT-file", "hdf5", "a MATLAB v7.3 file", saveAsV7},
	{0, "CDF\x01", "netcdf3", "a classic NetCDF file", openInPage},
	{0, "CDF\x02", "netcdf3", "a classic NetCDF file", openInPage},
	{0, "CDF\x05", "netcdf5", "a NetCDF file in the CDF-5 format", "convert it with nccopy -k nc4, or " + saveAsNumPy},
	{0, "MATLAB 5.0 MAT-file", "mat", "a truncated or damaged MAT-file", "copy it again, or " + saveAsV7},
	{0, "# Created by Octave", "octave", "in Octave's text format", saveAsV7},
	{0, "Octave-1-", "octave", "in Octave's binary format", saveAsV7},
	{0, "%%MatrixMarket", "matrix-market", "a Matrix Market file", saveAsNumPy},
	{0, "%PDF-", "pdf", "a PDF", "copy its table into a sheet, and " + saveAsCSV},
	{0, "\x80\x04\x95", "pickle", "a Python pickle", saveAsNumPy},
	{0, "\x80\x05\x95", "pickle", "a Python pickle", saveAsNumPy},
	{0, "X\n\x00\x00\x00", "r", "an R data file", saveAsCSV},
	{0, "RDX3\n", "r", "an R data file", saveAsCSV},
	{0, "PAR1\x15", "parquet", "a Parquet file", saveAsCSV},
	{0, "\xd0\xcf\x11\xe0", "xls", "an old or password-protected Excel workbook", "save it as .xlsx with no password, or as CSV"},
	{0, "\xfd7zXZ", "xz", "packed with xz", unpack},
	{4, "1AY&SY", "bzip2", "packed with bzip2", unpack},
	{0, "\x28\xb5\x2f\xfd", "zstd", "packed with zstd", unpack},
	{0, "II*\x00", "tiff", "a TIFF image", saveAsPNG},
	{0, "MM\x00*", "tiff", "a TIFF image", saveAsPNG},
	{8, "WEBPVP8", "webp", "a WebP image", saveAsPNG},
	{4, "ftyp", "heif", "a video or a HEIC or AVIF image", saveAsPNG},
	{0, "BM", "bmp", "a BMP image", saveAsPNG},
	{0, "<!DOCTYPE html", "html", "a web page", fetchAgain},
	{0, "<!doctype html", "html", "a web page", fetchAgain},
	{0, "version https://git-lfs", "git-lfs", "a Git LFS pointer", fetchAgain},
}

// refuseForeign gives their own codes to the files that JavaScript may be able to open.
func refuseForeign(content []byte) error {
	for _, f := range foreignFormats {
		// A table may begin with "BMI", but has no zeros after it.
		if !hasAt(content, f.offset, f.magic) || f.format == "bmp" && !hasAt(content, 6, "\x00\x00\x00\x00") {
			continue
		}
		details, message := fault.Details{"format": f.format}, "it is "+f.what+": "+f.cure
		switch {
		case f.format == "hdf5":
			return fault.Errorf("hdf5", details, "%s", message)
		case f.format == "netcdf3":
			return fault.Errorf("netcdf3", details, "%s", message)
		case f.format == "mat":
			return fault.Errorf("truncated", nil, "%s", message)
		case f.cure == saveAsPNG:
			return fault.Errorf("undecodable-picture", details, "%s", message)
		}
		return fault.Errorf("unsupported-format", details, "%s", message)
	}
	return nil
}

// unknownFormat explains a binary file that no reader took, by its name.
func unknownFormat(extension string) error {
	switch extension {
	case ".mat":
		return fault.Errorf("unsupported-format", fault.Details{"format": "mat4"},
			"it is a MATLAB v4 file or a damaged one: "+saveAsV7)
	case ".csv", ".tsv", ".txt", ".tns":
		return fault.Errorf("damaged", nil, "it holds zero bytes or control characters, so it is damaged or not text: save it again as UTF-8")
	case ".npy", ".npz", ".xlsx", ".png", ".jpg", ".jpeg", ".gif":
		return fault.Errorf("damaged", nil, "it does not begin as a %s file does, so it is truncated, damaged or wrongly named: copy or save it again", extension)
	}
	return fault.Errorf("unknown-format", nil, "its format is unknown: use .npy, .npz, .mat, .tns, a table as CSV or .xlsx, or a PNG, JPEG or GIF image")
}
