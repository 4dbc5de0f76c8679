package figures

import (
	"github.com/modewise/modewise/internal/spec/sketching"
	"github.com/modewise/modewise/internal/tucker/synthetic"
	"github.com/modewise/modewise/pkg/tensor"
)

// SketchRequest asks for the sketch of a small film, once so many of its frames have gone by.
type SketchRequest struct {
	Shape  [3]int `json:"shape"`
	Size   int64  `json:"size"`
	Frames int    `json:"frames"`
}

// Sketched is the last of those frames, and the measurements so far as a square.
type Sketched struct {
	Frame        Tensor           `json:"frame"`
	Measurements Tensor           `json:"measurements"`
	Report       sketching.Report `json:"-"`
	File         []byte           `json:"-"`
}

// SketchFilm begins anew for each request, which costs little at the figure's size.
func SketchFilm(r SketchRequest) (Sketched, error) {
	job, err := sketching.Start(sketching.Options{Size: r.Size, Shape: r.Shape[:], Seed: 1})
	if err != nil {
		return Sketched{}, err
	}
	film, frame := synthetic.NewFilm(r.Shape, 0), &tensor.Dense{}
	for i := range r.Frames {
		frame = film.Frame(i)
		if err := job.AddTensor(frame); err != nil {
			return Sketched{}, err
		}
	}
	taken, err := job.Finish()
	if err != nil {
		return Sketched{}, err
	}
	file, report, err := sketching.Store(taken, nil)
	return Sketched{Tensor{frame.Shape, frame.Data}, asSquare(taken.Y), report, file}, err
}
