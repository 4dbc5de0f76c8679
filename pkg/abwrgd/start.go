package abwrgd

import (
	"github.com/modewise/modewise/internal/kernel"
	"github.com/modewise/modewise/internal/linalg"
	"github.com/modewise/modewise/pkg/tensor"
)

// spectralStart is the paper's X₀ = H_r(L*y).
func spectralStart(p *scaledProblem, rank []int) *iterate {
	it := newIterate(p)
	var dominant linalg.Dominant
	it.next.SetOrder(len(rank))
	it.operator.Pull(p.Y)
	for k, r := range rank {
		dominant.Find(it.next.Factors[k], it.operator.Gram(k), p.Shape[k], r)
	}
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
