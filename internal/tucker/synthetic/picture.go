package synthetic

import (
	"math"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/base/limits"
	"github.com/modewise/modewise/pkg/tensor"
)

// The picture is a robot that winks and flashes its lamp: row × column × colour × frame.
// Each part is a row profile times a column profile times a colour times a
// rhythm. Parts share them, so the rank is exactly their numbers, at any shape.
var (
	PictureShape    = []int{48, 48, 3, 12}
	smallestPicture = []int{16, 16, 3, 4}
	PictureRank     = []int{len(pictureRows), len(pictureColumns), 3, len(pictureRhythms)}

	pictureRows    = []profile{band(0.25, 0.94), band(0.37, 0.56), band(0.65, 0.75), band(0.75, 0.85), band(0.05, 0.21)}
	pictureColumns = []profile{band(0.17, 0.83), band(0.27, 0.42), band(0.58, 0.73), band(0.34, 0.66), band(0.42, 0.58), ears}
	pictureRhythms = []profile{func(float64) float64 { return 1 }, wink, flash}
)

// A profile is a function on [0, 1].
type profile func(float64) float64

// band is 1 between from and to, with soft edges.
func band(from, to float64) profile {
	const edge = 0.04
	rise := func(x float64) float64 {
		t := min(max(x/edge+0.5, 0), 1)
		return t * t * (3 - 2*t)
	}
	return func(x float64) float64 { return rise(x-from) - rise(x-to) }
}

func ears(x float64) float64  { return band(0.04, 0.17)(x) + band(0.83, 0.96)(x) }
func wink(t float64) float64  { return 1 - band(0.5, 0.84)(t) }
func flash(t float64) float64 { return 0.6 + 0.4*math.Cos(3*math.Pi*t) }

// CheckPictureShape refuses a shape that cannot hold the picture.
func CheckPictureShape(shape []int) error {
	fits := len(shape) == len(PictureShape) && shape[2] == 3
	for k := 0; fits && k < len(shape); k++ {
		fits = shape[k] >= smallestPicture[k]
	}
	if !fits {
		return fault.Keyf("bad-shape", "shape", "of the picture is rows, columns, 3 colours and frames, at least %s: %s is not", limits.List(smallestPicture), limits.List(shape))
	}
	return nil
}

// Picture draws the robot, with orthonormal factors.
func Picture(shape []int) *tensor.Tucker {
	const (
		head, eyes, corners, mouth, lamp                    = 0, 1, 2, 3, 4
		wide, leftEye, rightEye, middle, centre, eitherSide = 0, 1, 2, 3, 4, 5
		steady, winking, flashing                           = 0, 1, 2
	)
	// What is drawn on the face adds to its blue, making white eyes and a yellow smile.
	blue, white, yellow := [3]float64{0.05, 0.3, 0.6}, [3]float64{0.95, 0.7, 0.4}, [3]float64{0.95, 0.55, -0.6}
	core := tensor.New(PictureRank...)
	for _, part := range []struct {
		row, column, rhythm int
		colour              [3]float64
	}{
		{head, wide, steady, blue},
		{eyes, leftEye, steady, white},
		{eyes, rightEye, winking, white},
		{eyes, eitherSide, steady, [3]float64{0.1, 0.9, 0.35}},
		{corners, leftEye, steady, yellow},
		{corners, rightEye, steady, yellow},
		{mouth, middle, steady, yellow},
		{lamp, centre, flashing, [3]float64{1, 0.15, 0.1}},
	} {
		for c, value := range part.colour {
			core.Data[((part.row*PictureRank[1]+part.column)*3+c)*PictureRank[3]+part.rhythm] = value
		}
	}
	channels := []profile{band(0, 1.0/3), band(1.0/3, 2.0/3), band(2.0/3, 1)}
	picture := &tensor.Tucker{Core: core}
	for k, profiles := range [][]profile{pictureRows, pictureColumns, channels, pictureRhythms} {
		factor := tensor.New(shape[k], len(profiles))
		for i := range shape[k] {
			for j, value := range profiles {
				factor.Data[i*len(profiles)+j] = value((float64(i) + 0.5) / float64(shape[k]))
			}
		}
		picture.Factors = append(picture.Factors, factor)
	}
	return picture.Orthonormal()
}
