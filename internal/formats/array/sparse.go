package array

import (
	"fmt"
	"math"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/pkg/tensor"
)

// Sparse fills a dense tensor from entries that a file lists one by one.
type Sparse struct {
	session *Session
	dense   *tensor.Dense
	listed  []uint64 // a bit an entry
	count   int
}

// NewSparse allocates the whole tensor within the budget.
func (s *Session) NewSparse(shape []int) (*Sparse, error) {
	what := "holding every entry of this " + ShapeText(shape) + " tensor, listed or not,"
	if err := s.Reserve(denseBytes(shape)*65/64, what); err != nil {
		return nil, err
	}
	dense := tensor.New(shape...)
	return &Sparse{session: s, dense: dense, listed: make([]uint64, len(dense.Data)/64+1)}, nil
}

// Set stores a value at a row-major index. It reports false if that entry was set before.
func (p *Sparse) Set(flat int, value float64) bool {
	if p.has(flat) {
		return false
	}
	p.listed[flat/64] |= 1 << (flat % 64)
	p.dense.Data[flat] = value
	p.count++
	return true
}

// Add adds a value to what a row-major index holds.
func (p *Sparse) Add(flat int, value float64) {
	if !p.Set(flat, value) {
		p.dense.Data[flat] += value
	}
}

func (p *Sparse) has(flat int) bool { return p.listed[flat/64]>>(flat%64)&1 == 1 }

// Finish gives the unlisted entries their meaning, which is the format's usual one unless the user chose, and says so.
func (p *Sparse) Finish(usual string) *tensor.Dense {
	total := len(p.dense.Data)
	if p.count == total {
		return p.dense
	}
	meaning := p.session.unlisted
	if meaning == "" {
		meaning = usual
	}
	listed := fmt.Sprintf("The file lists %d of %d entries.", p.count, total)
	details := fault.Details{"listed": p.count, "entries": total}
	if meaning == Zero {
		p.session.Notef("unlisted-zero", Offer("Take them as missing", Options{"unlisted": Missing}, details),
			`%s The others are taken as zeros, unless you say that they are missing.`, listed)
		return p.dense
	}
	for flat := range p.dense.Data {
		if !p.has(flat) {
			p.dense.Data[flat] = math.NaN()
		}
	}
	p.session.Notef("unlisted-missing", Offer("Take them as zeros", Options{"unlisted": Zero}, details),
		`%s The others are taken as missing, unless you say that they are zeros.`, listed)
	return p.dense
}

// UnlistedChosen reports whether the user said what the unlisted entries are.
func (s *Session) UnlistedChosen() bool { return s.unlisted != "" }
