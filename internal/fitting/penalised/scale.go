package penalised

import (
	"math"

	"github.com/modewise/modewise/internal/numeric/kernel"
	"github.com/modewise/modewise/internal/numeric/linalg"
	"github.com/modewise/modewise/internal/tucker/multilinear"
	"github.com/modewise/modewise/pkg/tensor"
)

const scalingSweeps = 5

// scaler balances by scaling the columns only. That is cheap enough to repeat, which
// the modes need: each takes from the core what the others have left there.
type scaler struct {
	// costs[k][j] is uᵀQu for column j of factor k, and the core's squares along it are multiplied by shares[k][j].
	costs  [][]float64
	shares tensor.Tucker
	chain  multilinear.Chain
	rough  linalg.Buffer
}

func (s *scaler) equalise(x *tensor.Tucker, pen Penalty) {
	s.shares.SetOrder(len(x.Factors))
	s.costs = linalg.Resize(s.costs, len(x.Factors))
	squares := s.shares.Core
	squares.Resize(x.Core.Shape...)
	kernel.Times(squares.Data, x.Core.Data, x.Core.Data)
	for k, factor := range x.Factors {
		u := factor.Mat()
		clear(s.rough.ResizeMat(u.Rows, u.Cols).Data)
		pen.roughness[k].addTimes(s.rough.Mat, 1, u)
		s.costs[k] = columnProducts(s.costs[k], u, s.rough.Mat)
		for j := range s.shares.Factors[k].ResizeMat(1, u.Cols).Data {
			s.shares.Factors[k].Data[j] = 1
		}
	}
	for range scalingSweeps {
		for k, shares := range s.shares.Factors {
			for j, inCore := range s.chain.Expand(squares, s.shares.Factors, k).Data {
				if inCore > tiny && s.costs[k][j] > tiny {
					shares.Data[j] = math.Sqrt(s.costs[k][j] / inCore)
				}
			}
		}
	}
	for k, shares := range s.shares.Factors {
		r := len(shares.Data)
		for j, share := range shares.Data {
			shares.Data[j] = math.Sqrt(share)
		}
		for at := 0; at < len(x.Factors[k].Data); at += r {
			for j, scale := range shares.Data {
				x.Factors[k].Data[at+j] /= scale
			}
		}
		shares.Resize(r, 1)
		squares.Shape[k] = 1
	}
	squares.Resize(squares.Shape...)
	squares.Data[0] = 1
	for i, scale := range s.chain.Expand(squares, s.shares.Factors, multilinear.NoMode).Data {
		x.Core.Data[i] *= scale
	}
}
