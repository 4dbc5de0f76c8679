package ops

import "math"

type entries struct {
	dims
	observed []int
	scale    float64
}

// Entries reads the given row-major positions, which ascend, of a tensor with
// size entries. It scales them by √(size/len(observed)), so that like the
// random ensembles it keeps norms on average. A solver's iteration then costs
// what the observed entries do, whatever the size.
//
// Measurements that go with it must be scaled likewise. For plain values,
// abwrgd.Completion makes the operator and scales them.
func Entries(size int, observed []int) Operator {
	previous := -1
	for _, position := range observed {
		if position <= previous || position >= size {
			panic("ops: observed positions must ascend within the tensor")
		}
		previous = position
	}
	return &entries{newDims(len(observed), size), observed, math.Sqrt(float64(size) / float64(len(observed)))}
}

func (e *entries) Structure() Structure { return Structure{Observed: e.observed, Scale: e.scale} }

func (e *entries) Bytes() float64 { return 8 * float64(e.rows) }

func (e *entries) Apply(dst, x []float64) {
	e.check(dst, x)
	for i, position := range e.observed {
		dst[i] = e.scale * x[position]
	}
}

func (e *entries) Adjoint(dst, z []float64) {
	e.check(z, dst)
	clear(dst)
	for i, position := range e.observed {
		dst[position] = e.scale * z[i]
	}
}
