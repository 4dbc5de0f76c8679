package picture

import (
	"cmp"
	"image"
	"math"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/base/limits"
	"github.com/modewise/modewise/internal/formats/array"
	"github.com/modewise/modewise/pkg/tensor"
)

const (
	colours = 3
	// channels are the colours and then alpha.
	channels = colours + 1
	opaque   = 0xffff
)

// scaler averages frames over boxes of equal area. Its sums are whole numbers, so a flat colour stays exact.
type scaler struct {
	session               *array.Session
	bounds                image.Rectangle
	rows, columns, frames int
	holes                 bool
	// sums is row × column × channel × frame, of premultiplied colours.
	sums *tensor.Dense
}

func newScaler(bounds image.Rectangle, options Options, frames int, s *array.Session) (*scaler, error) {
	c := &scaler{session: s, bounds: bounds, rows: bounds.Dy(), columns: bounds.Dx(), frames: frames, holes: options.Holes}
	most := options.Side
	if longest := max(c.rows, c.columns); longest > most {
		fit := func(side int) int { return max(1, (side*most+longest/2)/longest) }
		c.rows, c.columns = fit(c.rows), fit(c.columns)
		s.Notef("scaled-down", fault.Details{"width": bounds.Dx(), "height": bounds.Dy()},
			"The image was scaled down from %d×%d pixels to %d×%d (width × height).", bounds.Dx(), bounds.Dy(), c.columns, c.rows)
	}
	var err error
	c.sums, err = s.New([]int{c.rows, c.columns, channels, frames})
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
	line := make([]int, (c.columns+1)*channels)
	for y := range height {
		clear(line)
		for x := range width {
			pixel := source.RGBA64At(c.bounds.Min.X+x, c.bounds.Min.Y+y)
			column, length := overlap(x, width, c.columns)
			for k, level := range [channels]uint16{pixel.R, pixel.G, pixel.B, pixel.A} {
				line[column*channels+k] += int(level) * length
				line[(column+1)*channels+k] += int(level) * (c.columns - length)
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
	for at, sum := range line[:c.columns*channels] {
		c.sums.Data[(row*c.columns*channels+at)*c.frames+frame] += float64(sum * weight)
	}
}

// finish makes a gap of each box that is mostly transparent, if holes are gaps. Where every hole is smaller than that,
// it takes the most transparent boxes, so that a picture with holes has a gap.
func (c *scaler) finish() (*tensor.Dense, error) {
	t, err := c.session.New([]int{c.rows, c.columns, colours, c.frames})
	if err != nil {
		return nil, err
	}
	full := float64(opaque * c.bounds.Dx() * c.bounds.Dy())
	sum := func(box, channel, frame int) float64 { return c.sums.Data[(box*channels+channel)*c.frames+frame] }
	leastAlpha := full
	for at := range c.rows * c.columns * c.frames {
		leastAlpha = min(leastAlpha, sum(at/c.frames, colours, at%c.frames))
	}
	for entry := range t.Data {
		box, k, frame := entry/c.frames/colours, entry/c.frames%colours, entry%c.frames
		switch level, alpha := sum(box, k, frame), sum(box, colours, frame); {
		case !c.holes:
			t.Data[entry] = (level + full - alpha) / full
		case alpha < full && alpha <= max(full/2, leastAlpha):
			t.Data[entry] = math.NaN()
		default:
			t.Data[entry] = level / alpha
		}
	}
	switch {
	case leastAlpha == full:
	case c.holes:
		c.session.Notef("transparent", array.Offer("Lay them over white", array.Options{"transparent": "white"}, fault.Details{}),
			"Transparent parts of the image are taken as gaps. They can be laid over white instead.")
	default:
		c.session.Notef("transparent", array.Offer("Take them as gaps", array.Options{"transparent": array.Missing}, fault.Details{}),
			"Transparent parts of the image were laid over white. They can be taken as gaps instead.")
	}
	if c.frames == 1 {
		t.Shape = t.Shape[:3]
	}
	return t, nil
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
