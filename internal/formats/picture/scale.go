package picture

import (
	"cmp"
	"image"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/base/limits"
	"github.com/modewise/modewise/internal/formats/array"
	"github.com/modewise/modewise/pkg/tensor"
)

const (
	colours = 3
	opaque  = 0xffff
)

// scaler averages frames over boxes of equal area. Its sums are whole numbers, so a flat colour stays exact.
type scaler struct {
	session               *array.Session
	bounds                image.Rectangle
	rows, columns, frames int
	sums                  *tensor.Dense
	transparent           bool
}

func newScaler(bounds image.Rectangle, most, frames int, s *array.Session) (*scaler, error) {
	c := &scaler{session: s, bounds: bounds, rows: bounds.Dy(), columns: bounds.Dx(), frames: frames}
	if longest := max(c.rows, c.columns); longest > most {
		fit := func(side int) int { return max(1, (side*most+longest/2)/longest) }
		c.rows, c.columns = fit(c.rows), fit(c.columns)
		s.Notef("scaled-down", fault.Details{"width": bounds.Dx(), "height": bounds.Dy()},
			"The image was scaled down from %d×%d pixels to %d×%d (width × height).", bounds.Dx(), bounds.Dy(), c.columns, c.rows)
	}
	var err error
	c.sums, err = s.New([]int{c.rows, c.columns, colours, frames})
	return c, err
}

// overlap lays pixels and boxes over one line, on which a pixel is boxes long and a box pixels long.
// It returns the box in which a pixel begins, and the length that it has there. The rest is in the next box.
func overlap(pixel, pixels, boxes int) (box, length int) {
	box = pixel * boxes / pixels
	return box, min(boxes, (box+1)*pixels-pixel*boxes)
}

func (c *scaler) add(source image.RGBA64Image, frame int) {
	width, height := c.bounds.Dx(), c.bounds.Dy()
	line := make([]int, (c.columns+1)*colours)
	for y := range height {
		clear(line)
		for x := range width {
			pixel := source.RGBA64At(c.bounds.Min.X+x, c.bounds.Min.Y+y)
			// The colours are premultiplied, so this is the white that shows through.
			white := opaque - int(pixel.A)
			c.transparent = c.transparent || white > 0
			column, length := overlap(x, width, c.columns)
			for k, level := range [colours]uint16{pixel.R, pixel.G, pixel.B} {
				line[column*colours+k] += (int(level) + white) * length
				line[(column+1)*colours+k] += (int(level) + white) * (c.columns - length)
			}
		}
		row, length := overlap(y, height, c.rows)
		c.addLine(line, row, frame, length)
		if length < c.rows {
			c.addLine(line, row+1, frame, c.rows-length)
		}
	}
}

func (c *scaler) addLine(line []int, row, frame, weight int) {
	for at, sum := range line[:c.columns*colours] {
		c.sums.Data[(row*c.columns*colours+at)*c.frames+frame] += float64(sum * weight)
	}
}

func (c *scaler) finish() *tensor.Dense {
	full := float64(opaque * c.bounds.Dx() * c.bounds.Dy())
	for i := range c.sums.Data {
		c.sums.Data[i] /= full
	}
	if c.transparent {
		c.session.Notef("transparent", nil, "Transparent parts of the image were laid over white.")
	}
	if c.frames == 1 {
		c.sums.Shape = c.sums.Shape[:3]
	}
	return c.sums
}

// Side settles the most pixels along a side, from what was asked for or 0.
func Side(asked int) (int, error) {
	if asked < 0 || asked > limits.MaxPictureSide {
		return 0, fault.Errorf("bad-option", fault.Details{"option": "maxSide"}, "maxSide must be from 1 to %d, not %d", limits.MaxPictureSide, asked)
	}
	return cmp.Or(asked, limits.DefaultPictureSide), nil
}

// Modes names the modes of a picture's tensor.
func Modes(t *tensor.Dense) []string {
	return []string{"row", "column", "colour", "frame"}[:len(t.Shape)]
}
