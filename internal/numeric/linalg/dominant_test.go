package linalg_test

import (
	"testing"

	"github.com/modewise/modewise/internal/numeric/linalg"
	"github.com/modewise/modewise/internal/tucker/tensortest"
	"github.com/modewise/modewise/pkg/tensor"
)

func TestSubspaceIterationMatchesTheFullFactorisation(t *testing.T) {
	const n, r = linalg.MaxDirectSize + 20, 3
	x := tensortest.Seeded(1).Dense(n, 40)
	var gram linalg.Buffer
	linalg.Mul(&gram, x.Mat(), x.Mat().T())
	var full linalg.Eigen
	full.Factorise(gram.Mat)
	var dominant linalg.Dominant
	var vectors, got, want tensor.Dense
	dominant.Find(&vectors, &linalg.Stored{Mat: gram.Mat}, n, r)
	leading := full.Vectors.Block(0, 0, n, r)
	linalg.Mul(&got, vectors.Mat(), vectors.Mat().T())
	linalg.Mul(&want, leading, leading.T())
	tensortest.Close(t, "the projector", got.Data, want.Data, 1e-10)
	tensortest.Close(t, "the eigenvalues", dominant.Values()[:r], full.Values[:r], 1e-12)
}
