package limits

const (
	// MaxArrays bounds the arrays, structs and cells that one file may hold.
	MaxArrays = 100_000
	// MaxHeaderBytes bounds the header of a .npy file and the names and sizes of a MATLAB array.
	MaxHeaderBytes = 1 << 20
	// MaxListBytes bounds the memory for the names and headers of all of a file's arrays.
	MaxListBytes = 1 << 26
	// MaxLineBytes bounds one line of a text file.
	MaxLineBytes = 1 << 20
	// MaxFileOrder bounds the dimensions of a stored array. It is NumPy's own bound.
	MaxFileOrder = 64
	// MaxExpansionWork bounds the multiplications that expand a factored tensor from a file.
	MaxExpansionWork = 1 << 33
	// MaxWorkbookBytes bounds what a workbook may unpack to.
	MaxWorkbookBytes = 1 << 27
	// An image is scaled down to DefaultPictureSide, or on request to at most MaxPictureSide, and to MaxPictureFrames.
	DefaultPictureSide = 64
	MaxPictureSide     = 256
	MaxPictureFrames   = 24
	// MaxPixels bounds the pixels of an image, summed over its frames.
	MaxPixels = 1 << 29
)
