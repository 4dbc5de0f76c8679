package kernel

import (
	"sync"

	"github.com/modewise/modewise/internal/numeric/parallel"
)

// butterflies does count neighbouring butterflies of each group. Distances are
// in bytes: in between a butterfly's inputs, run between its outputs and between groups of src.
type butterflies struct {
	dst, src, twiddles     *complex128
	groups, count, in, run int
}

//go:noescape
func radix2AVX2(b *butterflies)

//go:noescape
func radix3AVX2(b *butterflies)

//go:noescape
func radix4AVX2(b *butterflies)

//go:noescape
func radix5AVX2(b *butterflies)

type sharedPass struct {
	dst, src, twiddles        []complex128
	radix, groups, run, parts int
}

var passPool = sync.Pool{New: func() any { return new(sharedPass) }}

func fftPass(dst, src, twiddles []complex128, radix, groups, run int) {
	if !hasAVX2 {
		fftPassPortable(dst, src, twiddles, radix, groups, run)
		return
	}
	// A pass that is worth sharing is bound by memory, at the cost of about this many operations.
	operations := 16 * float64(len(src))
	pass := sharedPass{dst, src, twiddles, radix, groups, run, parallel.Parts(operations, mostParts)}
	if pass.parts == 1 {
		pass.Run(0, 0)
		return
	}
	shared := passPool.Get().(*sharedPass)
	*shared = pass
	parallel.For(pass.parts, parallel.Workers(operations), shared)
	*shared = sharedPass{}
	passPool.Put(shared)
}

// Run takes a share of the groups, or of each group where they are few.
func (p *sharedPass) Run(part, _ int) {
	group, groupEnd, first, end := 0, p.groups, 0, p.run
	if p.groups >= 4*p.parts {
		group, groupEnd = parallel.Span(part, p.parts, p.groups)
	} else {
		first, end = parallel.Span(part, p.parts, p.run)
	}
	b := butterflies{
		&p.dst[group*p.radix*p.run+first], &p.src[group*p.run+first], &p.twiddles[group*(p.radix-1)],
		groupEnd - group, end - first, 16 * p.groups * p.run, 16 * p.run,
	}
	switch p.radix {
	case 2:
		radix2AVX2(&b)
	case 3:
		radix3AVX2(&b)
	case 4:
		radix4AVX2(&b)
	default:
		radix5AVX2(&b)
	}
}
