package kernel

import (
	"sync"

	"github.com/modewise/modewise/internal/numeric/parallel"
)

const (
	// mostParts bounds the cores that share one kernel.
	mostParts = 64
	// A sum is shared through partial sums, which together have at most this many entries.
	partialEntries = 1 << 17
)

// A Series is Count products of one shape. From each to the next, the three
// matrices move on by their gaps, in entries. With a CGap of 0 the products are summed.
type Series struct {
	C, A, B          Mat
	Count            int
	CGap, AGap, BGap int
}

// Mul sets each C to its A·B.
func (s Series) Mul() { s.share(false) }

// MulAdd adds each A·B to its C.
func (s Series) MulAdd() { s.share(true) }

func (s *Series) operations() float64 {
	return 2 * float64(s.Count) * float64(s.A.Rows) * float64(s.A.Cols) * float64(s.B.Cols)
}

// skip drops the first count products.
func (s *Series) skip(count int) {
	s.C.Data, s.A.Data, s.B.Data = s.C.Data[count*s.CGap:], s.A.Data[count*s.AGap:], s.B.Data[count*s.BGap:]
}

func (s Series) run(add bool) {
	for i := range s.Count {
		if i > 0 {
			s.skip(1)
		}
		multiply(&s.C, &s.A, &s.B, add || (i > 0 && s.CGap == 0))
	}
}

// An axis is a way to cut a series into parts.
type axis int

const (
	byProduct axis = iota
	byRow
	byColumn
	byDepth
)

type sharedSeries struct {
	Series
	add   bool
	axis  axis
	parts int
	// partials holds one C for each part, or nothing if the parts write to places of their own.
	partials, buffer []float64
}

var seriesPool = sync.Pool{New: func() any { return new(sharedSeries) }}

// divide picks the axis that gives the most parts, none thinner than a few tiles.
func (s *Series) divide() (best axis, parts int, summed bool) {
	const thinnest, shallowest = 48, 256
	wanted, room := parallel.Parts(s.operations(), mostParts), partialEntries/(s.C.Rows*s.C.Cols)
	offers := [...]int{byProduct: s.Count, byRow: s.C.Rows / thinnest, byColumn: s.C.Cols / thinnest}
	if s.CGap == 0 {
		offers[byProduct] = min(s.Count, room)
	}
	for way, offer := range offers {
		if min(offer, wanted) > parts {
			best, parts = axis(way), min(offer, wanted)
		}
	}
	if offer := min(s.A.Cols/shallowest, room, wanted); s.CGap == 0 && offer > parts {
		return byDepth, offer, true
	}
	return best, max(parts, 1), best == byProduct && s.CGap == 0 && parts > 1
}

func (s *Series) share(add bool) {
	if !parallel.Possible || s.operations() < parallel.Worthwhile {
		s.run(add)
		return
	}
	s.C.checkFits(&s.A, &s.B)
	shared := seriesPool.Get().(*sharedSeries)
	way, parts, summed := s.divide()
	*shared = sharedSeries{Series: *s, add: add, axis: way, parts: parts, buffer: shared.buffer}
	if summed {
		if shared.buffer == nil {
			shared.buffer = make([]float64, partialEntries)
		}
		shared.partials = shared.buffer
	}
	parallel.For(parts, parallel.Workers(s.operations()), shared)
	if summed {
		shared.addPartials()
	}
	shared.Series = Series{}
	seriesPool.Put(shared)
}

func (s *sharedSeries) partial(part int) Mat {
	return View(s.partials[part*s.C.Rows*s.C.Cols:], s.C.Rows, s.C.Cols)
}

func (s *sharedSeries) addPartials() {
	for i := range s.C.Rows {
		if !s.add {
			clear(s.C.Row(i))
		}
		for part := range s.parts {
			Axpy(s.C.Row(i), 1, s.partial(part).Row(i))
		}
	}
}

// span is parallel.Span, with every part but the last made of whole tiles.
func (s *sharedSeries) span(part, n int) (first, size int) {
	const tile = 8
	first, end := parallel.Span(part, s.parts, (n+tile-1)/tile)
	return first * tile, min(end*tile, n) - first*tile
}

// Run does one part of the series.
func (s *sharedSeries) Run(part, _ int) {
	own := s.Series
	switch rows, depth, cols := s.A.Rows, s.A.Cols, s.B.Cols; s.axis {
	case byProduct:
		first, end := parallel.Span(part, s.parts, s.Count)
		own.skip(first)
		own.Count = end - first
	case byRow:
		first, size := s.span(part, rows)
		own.C, own.A = s.C.Block(first, 0, size, cols), s.A.Block(first, 0, size, depth)
	case byColumn:
		first, size := s.span(part, cols)
		own.C, own.B = s.C.Block(0, first, rows, size), s.B.Block(0, first, depth, size)
	case byDepth:
		first, size := s.span(part, depth)
		own.A, own.B = s.A.Block(0, first, rows, size), s.B.Block(first, 0, size, cols)
	}
	if s.partials != nil {
		own.C = s.partial(part)
	}
	own.run(s.add && s.partials == nil)
}
