package tensor_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/modewise/modewise/internal/tucker/tensortest"
	"github.com/modewise/modewise/pkg/tensor"
)

func indexOf(position int, shape []int) []int {
	index := make([]int, len(shape))
	for k := len(shape) - 1; k >= 0; k-- {
		index[k], position = position%shape[k], position/shape[k]
	}
	return index
}

func at(t *tensor.Dense, index ...int) float64 {
	position := 0
	for k, i := range index {
		position = position*t.Shape[k] + i
	}
	return t.Data[position]
}

func TestUnfoldAndModeProductFollowTheirIndexFormulas(t *testing.T) {
	tensortest.Trials(t, 60, func(s tensortest.Source) {
		shape, _ := s.Sizes()
		x, k := s.Dense(shape...), s.IntN(len(shape))
		unfolded, others := x.Unfold(k), slices.Delete(slices.Clone(shape), k, k+1)
		for position, got := range unfolded.Data {
			cell := indexOf(position, unfolded.Shape)
			if got != at(x, slices.Insert(indexOf(cell[1], others), k, cell[0])...) {
				t.Fatalf("the unfolding's entry %v is wrong", cell)
			}
		}
		matrix := s.Dense(1+s.IntN(7), shape[k])
		product := x.ModeProduct(k, matrix)
		want := make([]float64, len(product.Data))
		for position := range want {
			index := indexOf(position, product.Shape)
			row := index[k]
			for j := range shape[k] {
				index[k] = j
				want[position] += at(matrix, row, j) * at(x, index...)
			}
		}
		tensortest.Close(t, "the product", product.Data, want, 1e-14)
	})
}

func TestTuckerEntriesSlicesAndDistances(t *testing.T) {
	tensortest.Trials(t, 60, func(s tensortest.Source) {
		shape, rank := s.Sizes()
		x := s.Tucker(shape, rank)
		full := x.Full()
		index, entry := indexOf(s.IntN(len(full.Data)), shape), 0.0
		for position, term := range x.Core.Data {
			for k, j := range indexOf(position, rank) {
				term *= at(x.Factors[k], index[k], j)
			}
			entry += term
		}
		tensortest.Close(t, "an entry", []float64{at(full, index...)}, []float64{entry}, 1e-12)

		modes := s.Perm(len(shape))[:1+s.IntN(len(shape))]
		slice := full.Slice(modes, index)
		tensortest.Close(t, "the slice", x.Slice(modes, index).Data, slice.Data, 1e-13)
		for position, got := range slice.Data {
			for i, j := range indexOf(position, slice.Shape) {
				index[modes[i]] = j
			}
			if got != at(full, index...) {
				t.Fatalf("the slice over modes %v is wrong at %v", modes, index)
			}
		}

		rank[0]++
		y := s.Tucker(shape, rank)
		tensortest.Close(t, "the distance", []float64{tensor.Distance(x, y)}, []float64{floats.Distance(full.Data, y.Full().Data, 2)}, 1e-12)
	})
}

func TestDistanceResolvesTinyGaps(t *testing.T) {
	shape, rank := []int{9, 7, 8}, []int{3, 2, 3}
	x, y := tensortest.Seeded(1).Tucker(shape, rank), tensortest.Seeded(1).Tucker(shape, rank)
	y.Factors[1].Data[3] += 1e-11
	if got, want := tensor.Distance(x, y), floats.Distance(x.Full().Data, y.Full().Data, 2); math.Abs(got/want-1) > 1e-3 {
		t.Errorf("distance %g, want %g", got, want)
	}
}

func TestHOSVDMatchesSVDsOfTheUnfoldings(t *testing.T) {
	tensortest.Trials(t, 60, func(s tensortest.Source) {
		shape, rank := s.Sizes()
		x := s.Dense(shape...)
		want := x
		for k, r := range rank {
			var svd mat.SVD
			var left, projector mat.Dense
			unfolded := x.Unfold(k)
			svd.Factorize(mat.NewDense(shape[k], unfolded.Shape[1], unfolded.Data), mat.SVDFullU)
			svd.UTo(&left)
			leading := left.Slice(0, shape[k], 0, r)
			projector.Mul(leading, leading.T())
			want = want.ModeProduct(k, &tensor.Dense{Shape: []int{shape[k], shape[k]}, Data: projector.RawMatrix().Data})
		}
		got := tensor.HOSVD(x, rank)
		tensortest.Sound(t, got)
		tensortest.Close(t, "the truncation", got.Full().Data, want.Data, 1e-11)
	})
}

func TestHOSVDKeepsComponentsThatAGramMatrixWouldLose(t *testing.T) {
	x := tensortest.Seeded(1).Tucker([]int{8, 9, 7}, []int{2, 2, 2})
	x.Core.Data = []float64{1, 0, 0, 0, 0, 0, 0, 1e-10}
	full := x.Full()
	tensortest.Close(t, "the truncation", tensor.HOSVD(full, []int{2, 2, 2}).Full().Data, full.Data, 1e-14)
}

func TestShapesThatDoNotAgreePanic(t *testing.T) {
	x := tensor.New(2, 3, 4)
	for name, misuse := range map[string]func(){
		"negative sizes":      func() { tensor.New(-2, -3) },
		"sizes that overflow": func() { tensor.New(1<<32, 1<<32) },
		"a matrix of order 3": func() { x.ModeProduct(1, tensor.New(2, 3, 1)) },
		"a narrow matrix":     func() { x.ModeProduct(1, tensor.New(2, 2)) },
		"a sum of two shapes": func() { tensor.New(9, 9, 9).AddModeProduct(x, 1, tensor.New(2, 3).Mat()) },
		"a cross of two":      func() { new(tensor.Dense).SetCross(x, tensor.New(2, 3, 5), 1) },
		"a wide unfolding":    func() { x.UnfoldTo(tensor.New(3, 9).Mat(), 1) },
		"padding downwards":   func() { tensor.HOSVD(x, []int{2, 2, 2}).Pad([]int{2, 1, 2}) },
	} {
		func() {
			defer func() {
				if message, _ := recover().(string); !strings.HasPrefix(message, "tensor: ") {
					t.Errorf("%s: the panic is %q", name, message)
				}
			}()
			misuse()
		}()
	}
}
