package loadings

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/modewise/modewise/pkg/tensor"
	"gonum.org/v1/gonum/mat"
)

func gaussian(source *rand.Rand, shape ...int) *tensor.Dense {
	t := tensor.New(shape...)
	for i := range t.Data {
		t.Data[i] = source.NormFloat64()
	}
	return t
}

func TestLeadingMatchesTheSVDOfTheExpandedTensor(t *testing.T) {
	source := rand.New(rand.NewPCG(1, 2))
	for range 60 {
		rank := make([]int, 2+source.IntN(3))
		tucker := &tensor.Tucker{}
		for k := range rank {
			rank[k] = 1 + source.IntN(5)
			tucker.Factors = append(tucker.Factors, gaussian(source, 1+source.IntN(7), rank[k]))
		}
		tucker.Core = gaussian(source, rank...)
		modes, err := Leading(tucker, 3)
		if err != nil {
			t.Fatal(err)
		}
		for k, mode := range modes {
			compare(t, mode, tucker.Full().Unfold(k))
		}
	}
}

func compare(t *testing.T, mode Mode, unfolding *tensor.Dense) {
	t.Helper()
	var svd mat.SVD
	var want mat.Dense
	svd.Factorize(mat.NewDense(unfolding.Shape[0], unfolding.Shape[1], unfolding.Data), mat.SVDThin)
	svd.UTo(&want)
	values := svd.Values(nil)
	if count := min(3, svd.Rank(1e-10)); len(mode.Shares) != count {
		t.Fatalf("%d vectors for the singular values %v", len(mode.Shares), values)
	}
	got := mat.NewDense(mode.Vectors.Shape[0], mode.Vectors.Shape[1], mode.Vectors.Data)
	for j, share := range mode.Shares {
		vector := got.ColView(j)
		cosine := math.Abs(mat.Dot(vector, want.ColView(j)))
		if math.Abs(math.Sqrt(share)-values[j]/unfolding.Norm()) > 1e-8 || math.Abs(cosine-1) > 1e-8 {
			t.Errorf("vector %d has the share %g and the cosine %g", j, share, cosine)
		}
		if mat.Max(vector) < -mat.Min(vector) {
			t.Errorf("vector %d points down", j)
		}
	}
}

func TestLeadingOnZerosAndBadInput(t *testing.T) {
	zeros := &tensor.Tucker{Core: tensor.New(2, 2), Factors: []*tensor.Dense{tensor.New(3, 2), tensor.New(4, 2)}}
	if modes, err := Leading(zeros, 3); err != nil || len(modes[0].Shares) != 1 || modes[0].Shares[0] != 0 {
		t.Errorf("zeros give %v, %v", modes, err)
	}
	if _, err := Leading(zeros, 0); err == nil {
		t.Error("a count of 0 is accepted")
	}
	if _, err := Leading(&tensor.Tucker{Core: tensor.New(2, 3), Factors: zeros.Factors}, 1); err == nil {
		t.Error("factors that do not fit the core are accepted")
	}
	zeros.Core.Data[0] = math.NaN()
	if _, err := Leading(zeros, 1); err == nil {
		t.Error("NaN is accepted")
	}
}
