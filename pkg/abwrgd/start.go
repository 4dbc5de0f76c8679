package abwrgd

import (
	"github.com/modewise/modewise/internal/base/progress"
	"github.com/modewise/modewise/internal/numeric/kernel"
	"github.com/modewise/modewise/internal/tucker/factored"
	"github.com/modewise/modewise/pkg/tensor"
)

// spectralStart is the paper's X₀ = H_r(L*y).
func spectralStart(p *scaledProblem, rank []int) *iterate {
	return projectedStart(p, rank, factored.SpectralFactors)
}

// roughStart is as good a start, found without the Gram matrices that a large problem would wait for.
func roughStart(p *scaledProblem, rank []int) *iterate {
	return projectedStart(p, rank, factored.RoughFactors)
}

// projectedStart is L*y, projected on the factors that find takes from it.
func projectedStart(p *scaledProblem, rank []int, find func(dst []*tensor.Dense, e factored.Evaluator, shape, rank []int)) *iterate {
	it := newIterate(p)
	it.next.SetOrder(len(rank))
	it.operator.Pull(p.Y)
	finding := progress.Part(0.1, 0.9)
	find(it.next.Factors, it.operator, p.Shape, rank)
	finding.End()
	it.operator.Bind(it.next.Factors)
	it.operator.CoreGradient(it.next.Core)
	it.accept()
	return it
}

// givenStart is the caller's tensor, truncated or padded to the rank.
func givenStart(p *scaledProblem, start *tensor.Tucker, rank []int) *iterate {
	it := newIterate(p)
	it.next = start.Orthonormal()
	kernel.Scale(it.next.Core.Data, 1/p.unit)
	if kept := lesserRank(it.next.Core.Shape, rank); tensor.Size(kept) < len(it.next.Core.Data) {
		truncated := tensor.HOSVD(it.next.Core, kept)
		for k, factor := range it.next.Factors {
			truncated.Factors[k] = truncated.Factors[k].ModeProduct(0, factor)
		}
		it.next = truncated
	}
	it.next.Pad(rank)
	it.operator.Bind(it.next.Factors)
	it.accept()
	return it
}

func lesserRank(a, b []int) []int {
	lesser := make([]int, len(a))
	for k := range lesser {
		lesser[k] = min(a[k], b[k])
	}
	return lesser
}
