package synthetic

import (
	"math"

	"github.com/modewise/modewise/internal/numeric/kernel"
	"github.com/modewise/modewise/internal/numeric/random"
	"github.com/modewise/modewise/pkg/tensor"
)

// Film is the picture in grey, frame × row × column. It makes a frame at a time, so it may be of any length.
type Film struct {
	picture *tensor.Tucker
	// deviation is that of the noise in each entry.
	deviation float64
	noise     []float64
}

// NewFilm adds noise of this share of the film's norm.
func NewFilm(shape [3]int, noise float64) *Film {
	picture := Picture([]int{shape[1], shape[2], 3, shape[0]})
	luminance := &tensor.Dense{Shape: []int{1, 3}, Data: []float64{0.3, 0.59, 0.11}}
	picture.Core = picture.Core.ModeProduct(2, picture.Factors[2].ModeProduct(0, luminance))
	picture.Factors[2] = &tensor.Dense{Shape: []int{1, 1}, Data: []float64{1}}
	deviation := noise * picture.Core.Norm() / math.Sqrt(float64(tensor.Size(shape[:])))
	return &Film{picture: picture, deviation: deviation, noise: make([]float64, shape[1]*shape[2])}
}

// Frame is the same whenever it is asked for.
func (f *Film) Frame(index int) *tensor.Dense {
	frame := f.picture.Slice([]int{0, 1}, []int{0, 0, 0, index})
	if f.deviation > 0 {
		random.New(random.Split(1, index)).Normals(f.noise)
		kernel.Axpy(frame.Data, f.deviation, f.noise)
	}
	return frame
}
