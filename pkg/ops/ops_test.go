package ops_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/modewise/modewise/internal/tucker/tensortest"
	"github.com/modewise/modewise/pkg/ops"
	"github.com/modewise/modewise/pkg/tensor"
)

var ensembles = []ops.Ensemble{ops.Gaussian, ops.Rademacher, ops.SORS}

func explicit(op ops.Operator) *mat.Dense {
	rows, cols := op.Dims()
	return mat.NewDense(rows, cols, ops.ToMatrix(op).Data)
}

func TestEveryOperatorHasItsAdjointAndItsMatrix(t *testing.T) {
	tensortest.Trials(t, 90, func(s tensortest.Source) {
		shape, _ := s.Sizes()
		size, draw, q, seed := tensor.Size(shape), ensembles[s.IntN(3)], 1+s.IntN(3), s.Uint64()
		var m []int
		for group := range slices.Chunk(shape, q) {
			m = append(m, 1+s.IntN(tensor.Size(group)))
		}
		for name, op := range map[string]ops.Operator{
			"vectorized": ops.Vectorized(draw, shape, 1+s.IntN(min(size, 200)), seed),
			"one-stage":  ops.OneStage(draw, shape, q, m, seed),
			"two-stage":  ops.TwoStage(draw, shape, q, m, 1+s.IntN(tensor.Size(m)), seed),
			"given":      ops.FromMatrix(s.Dense(5, size)),
			"entries":    ops.Entries(size, slices.Sorted(slices.Values(s.Perm(size)[:1+s.IntN(size)]))),
		} {
			rows, cols := op.Dims()
			x, z, y, back := s.Dense(cols).Data, s.Dense(rows).Data, s.Dense(rows).Data, s.Dense(cols).Data
			op.Apply(y, x)
			op.Adjoint(back, z)
			tensortest.Close(t, name+": ⟨Lx, z⟩", []float64{floats.Dot(y, z)}, []float64{floats.Dot(x, back)}, 1e-11)
			var want mat.VecDense
			want.MulVec(explicit(op), mat.NewVecDense(cols, x))
			tensortest.Close(t, name+": Lx", y, want.RawVector().Data, 1e-13)
		}
	})
}

// Large enough for the products to be shared among cores, and for the transform to be pruned.
func TestLargeProductsMatchTheMatrix(t *testing.T) {
	s := tensortest.Seeded(1)
	for _, op := range []ops.Operator{ops.Gaussian(601, 4003, 1), ops.Rademacher(301, 7001, 1), ops.SORS(5, 400000, 1)} {
		rows, cols := op.Dims()
		matrix, x, z := ops.FromMatrix(ops.ToMatrix(op)), s.Dense(cols).Data, s.Dense(rows).Data
		got, want := make([]float64, rows+cols), make([]float64, rows+cols)
		op.Apply(got[:rows], x)
		op.Adjoint(got[rows:], z)
		matrix.Apply(want[:rows], x)
		matrix.Adjoint(want[rows:], z)
		tensortest.Close(t, "both products", got, want, 1e-12)
	}
}

func TestStagesAreKroneckerProductsInOrder(t *testing.T) {
	a, b, c, d := ops.Gaussian(4, 6, 1), ops.SORS(6, 7, 2), ops.Rademacher(2, 3, 3), ops.Gaussian(5, 8, 4)
	last := ops.SORS(7, 10, 5)
	var first, second, want mat.Dense
	first.Kronecker(explicit(a), explicit(b))
	second.Kronecker(explicit(c), explicit(d))
	want.Product(explicit(last), &second, &first)
	// The 4 × 6 output of the first stage is reshaped to 3 × 8 by the second.
	got := ops.Compose(ops.Compose(ops.Modewise(a, b), ops.Modewise(c, d)), last)
	tensortest.Close(t, "three stages", ops.ToMatrix(got).Data, want.RawMatrix().Data, 1e-13)
}

func TestEnsemblesHaveTheirMoments(t *testing.T) {
	const rows, cols = 500, 803
	for e, fourth := range []float64{3, 1, 1.5} {
		var moments [4]float64
		for _, entry := range ops.ToMatrix(ensembles[e](rows, cols, 1)).Data {
			for i := range moments {
				moments[i] += math.Pow(entry*math.Sqrt(rows), float64(i+1)) / (rows * cols)
			}
		}
		tensortest.Close(t, "moments", moments[:], []float64{0, 1, 0, fourth}, 0.01)
	}
}

func TestSORSRowsAreOrthogonal(t *testing.T) {
	a := explicit(ops.SORS(5, 23, 1))
	var gram mat.Dense
	gram.Mul(a, a.T())
	if !mat.EqualApprox(&gram, mat.NewDiagDense(5, slices.Repeat([]float64{23.0 / 5}, 5)), 1e-13) {
		t.Errorf("A·Aᵀ = %v", mat.Formatted(&gram))
	}
}

func TestGroupsGetMatricesOfTheirOwn(t *testing.T) {
	// Were both matrices the same, A ⊗ A would have equal entries at (0, 1) and (0, 3).
	matrix := ops.ToMatrix(ops.OneStage(ops.Gaussian, []int{3, 3}, 1, []int{2, 2}, 1))
	if math.Abs(matrix.Data[1]-matrix.Data[3]) < 1e-9 {
		t.Error("the groups share a stream")
	}
}

func TestStorage(t *testing.T) {
	twoStage := ops.TwoStage(ops.Rademacher, []int{4, 4, 4, 4}, 2, []int{8, 10}, 32, 1)
	got := []float64{ops.Bytes(ops.Gaussian(100, 800, 1)), ops.Bytes(ops.Rademacher(100, 800, 1)), ops.Bytes(twoStage)}
	if want := []float64{2 * 100 * 800, 100 * 800 / 8, 8*16*(8+10) + 32*80/8}; !slices.Equal(got, want) {
		t.Errorf("bytes %v, want %v", got, want)
	}
}
